// Reads cases after checking those that writes have touched. A reader waits only briefly for that, since a backup or
// a full disk can hold up every write. A case that is still unchecked then says so, in `upToDate`.
import type { CallContext } from '../access/call-context';
import { waitAtMost } from '../deadline';
import { Graph } from '../graph/graph';
import { type Page, pageOfFetched, type PageRequest } from '../graph/paging';
import type { TracedUnit } from '../trace/answer/trace';
import { type Case, type CaseHeader, type CaseStatus, needsCheck, overdueTasksOf } from './model/case';
import { readOwnPart, readOwnParts } from './own-part';
import {
  type CaseTotals,
  findCaseHeader,
  type Hold,
  listCaseHeaders,
  readHolds,
  readTotals,
} from './store/cases';
import { checkCase, checkWaitingCases } from './watch/recheck';

const PATIENCE_SECONDS = 5;

/** False if some are left. */
export async function checkCasesBriefly(graph: Graph, seconds = PATIENCE_SECONDS): Promise<boolean> {
  return (await briefly(graph, checkWaitingCases(graph, { seconds: seconds / 2 }), seconds)) === 0;
}

export async function findCurrent(
  context: CallContext,
  id: string,
  seconds = PATIENCE_SECONDS,
): Promise<CaseHeader | undefined> {
  const { graph, pseudonyms, caller } = context;
  const found = await findCaseHeader(graph, id);
  const checked =
    found && needsCheck(found)
      ? await briefly(graph, checkCase(graph, pseudonyms, found.id), seconds)
      : undefined;
  const header = checked ?? found;
  const part = caller.sources ? (await readOwnParts(context, id))[0]?.header : header;
  return part && { ...part, checkAt: header?.checkAt };
}

export async function readCurrent(context: CallContext, id: string, seconds?: number): Promise<Case> {
  const current = await findCurrent(context, id, seconds);
  context.graph.allowance.spend(current?.progress.tasks ?? 0);
  const { header, tasks } = await readOwnPart(context, id);
  return { header: { ...header, checkAt: header.checkAt ?? current?.checkAt }, tasks };
}

/** Newest first. A desk is told that its cases are unchecked if any case is, and not which ones its records have touched. */
async function readOwnHeaders(context: CallContext, isChecked: boolean): Promise<CaseHeader[]> {
  return (await readOwnParts(context)).map(({ header }) => (isChecked ? header : { ...header, checkAt: 0 }));
}

/** Newest first. */
export async function listCurrent(
  context: CallContext,
  status: CaseStatus | undefined,
  page: PageRequest,
  seconds?: number,
): Promise<Page<CaseHeader>> {
  const isChecked = await checkCasesBriefly(context.graph, seconds);
  if (!context.caller.sources) return listCaseHeaders(context.graph, status, page);
  const all = (await readOwnHeaders(context, isChecked)).filter(
    ({ progress }) => progress.status === (status ?? progress.status),
  );
  const later = all.filter(({ number }) => !page.after || -number > page.after[0]).slice(0, page.size + 1);
  return pageOfFetched(
    later,
    ({ number }) => [-number, ''],
    page,
    () => Promise.resolve(all.length),
  );
}

export async function readCurrentTotals(context: CallContext): Promise<CaseTotals> {
  const isChecked = await checkCasesBriefly(context.graph);
  if (!context.caller.sources) return readTotals(context.graph);
  const headers = await readOwnHeaders(context, isChecked);
  const real = headers.filter(({ isDrill }) => !isDrill);
  const count = (status: CaseStatus, among: CaseHeader[]): number =>
    among.filter(({ progress }) => progress.status === status).length;
  return {
    open: count('OPEN', headers),
    needingReview: count('NEEDS_REVIEW', real),
    unchecked: headers.filter(needsCheck).length,
    overdueTasks: real.reduce((sum, header) => sum + overdueTasksOf(header), 0),
  };
}

/** For each unit, the cases that hold it. A bag that has just arrived is held as soon as its case is checked. */
export async function readCurrentHolds(
  graph: Graph,
  units: readonly Pick<TracedUnit, 'records'>[],
): Promise<Hold[][]> {
  await checkCasesBriefly(graph);
  return readHolds(
    graph,
    units.map(({ records }) => records.map(({ key }) => key)),
  );
}

/** Undefined if the work fails or takes too long. The cases that it has not checked stay marked. */
function briefly<T>(graph: Graph, work: Promise<T>, seconds: number): Promise<T | undefined> {
  work.catch((error: unknown) => graph.onError?.(error));
  return waitAtMost(seconds, work);
}
