// Reads and writes cases. Each case's header and each task is one node, with its content as JSON. Beside that stand
// only the properties that are searched.
import { gunzipSync, gzipSync } from 'node:zlib';
import { groupBy, unique } from '../../collections';
import { counted } from '../../counted';
import { UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import { Transaction } from '../../graph/connection/transaction';
import type { DependsOn } from '../../graph/consistency/topics';
import { topicOfCase } from '../../graph/consistency/watches';
import type { Graph, PlannedWrite } from '../../graph/graph';
import { type Page, pageOfFetched, type PageRequest } from '../../graph/paging';
import { senderKey } from '../../model/keys';
import {
  type Case,
  type CaseHeader,
  type CaseStatus,
  deadlinesOf,
  progressOf,
  STATUSES,
} from '../model/case';
import { concernsOf } from '../model/concerns';
import { applyResult } from '../model/further-test';
import { overdueFrom } from '../model/schedule';
import { holdsBag, isJoinTask, isOpenTask, type Task, taskId } from '../model/task';

/** More are written before the lock is taken. */
export const MANY_NODES = 1000;

interface CaseRow {
  json: string;
  checkAt: number | null;
}

interface TasksRow extends CaseRow {
  tasks: string[];
}

export interface CaseTotals {
  open: number;
  needingReview: number;
  /** Cases that a write has touched, and that have not been traced again yet. */
  unchecked: number;
  overdueTasks: number;
}

export async function findCaseHeader(reader: Reader, id: string): Promise<CaseHeader | undefined> {
  const [row] = await reader.read<CaseRow>('cases/read', { id: plainId(id), withTasks: false });
  return row && headerOf(row);
}

export async function readCase(reader: Reader, id: string, dependsOn?: DependsOn): Promise<Case> {
  let found: Case | undefined;
  const take = ({ json, checkAt, tasks }: Omit<TasksRow, 'json'> & { json: string | null }): void => {
    // After a retry, the rows begin again.
    if (json) found = { header: headerOf({ json, checkAt }), tasks: [] };
    found?.tasks.push(...tasks.map(parseTask));
  };
  await reader.each('cases/read', { id: plainId(id), withTasks: true }, take, dependsOn);
  if (!found) throw noSuchCase();
  found.tasks.sort(byNumber);
  return found;
}

/** The id is not repeated, since someone may have typed a title or a name in its place. */
export function noSuchCase(): UserError {
  return new UserError('NOT_FOUND', 'No case has this reference. One looks like CASE-2026-0001.');
}

export async function readCasesConcerning(reader: Reader, own: string[], id?: string): Promise<Case[]> {
  const params = { own, id: id === undefined ? null : plainId(id) };
  const rows = await reader.read<TasksRow>('cases/concerning', params);
  return rows.map((row) => ({ header: headerOf(row), tasks: row.tasks.map(parseTask).sort(byNumber) }));
}

const parseTask = (json: string): Task => JSON.parse(json) as Task;
const byNumber = (a: Task, b: Task): number => a.number - b.number;

export function taskOf({ header, tasks }: Case, number: number): Task {
  const task = tasks.find((each) => each.number === number);
  const numbers = tasks.map((each) => each.number).filter(Boolean);
  if (!task)
    throw new UserError(
      'NOT_FOUND',
      `${header.id} has no task ${number}. ${numbers.at(-1) === numbers.length ? `It has ${counted(numbers.length, 'task')}` : `Yours are ${someOf(numbers) || 'none'}`}.`,
    );
  return task;
}

export function someOf(numbers: number[]): string {
  return `${numbers.slice(0, 20).join(', ')}${numbers.length > 20 ? ' and more' : ''}`;
}

/** Newest first. */
export async function listCaseHeaders(
  reader: Reader,
  status: CaseStatus | undefined,
  { size, after }: PageRequest,
): Promise<Page<CaseHeader>> {
  const statuses = status ? [status] : STATUSES;
  const rows = await reader.read<CaseRow>('cases/list', {
    statuses,
    before: after ? -after[0] : Number.MAX_SAFE_INTEGER,
    limit: size + 1,
  });
  const count = async (): Promise<number> =>
    (await reader.read<{ count: number }>('cases/count', { statuses }))[0]?.count ?? 0;
  return pageOfFetched(rows.map(headerOf), ({ number }) => [-number, ''], { size, after }, count);
}

export async function readTotals(reader: Reader): Promise<CaseTotals> {
  return (await reader.read<CaseTotals>('cases/totals', { now: Date.now() }))[0] as CaseTotals;
}

export async function nextNumber(transaction: Transaction): Promise<number> {
  return ((await transaction.read<{ number: number }>('cases/last-number'))[0]?.number ?? 0) + 1;
}

export type CaseWrite = (transaction: Transaction) => Promise<void>;

/**
 * Reads a case, lets `change` alter it, and stores what differs after the writes that `change` returns. If someone else
 * changes the case meanwhile, all of it runs again, so two officers at once lose nothing.
 */
export async function changeCase(
  graph: Graph,
  id: string,
  change: (theCase: Case, reader: Reader) => Promise<CaseWrite[]> | CaseWrite[],
): Promise<Case> {
  await weighCase(graph, id);
  const plan = async (reader: Reader): Promise<PlannedWrite<Case>> => {
    const theCase = await readCase(reader, id, () => [topicOfCase(id)]);
    const before = storedTasksOf(theCase);
    return savingOf(theCase, before, await change(theCase, reader));
  };
  // Taking turns only saves work, since two changes at once would each make the other start again.
  return graph.turns.take(`change of ${topicOfCase(id)}`, () => graph.writeAsPlanned(plan));
}

/** Call before a case is read whole. Work on a large one then moves to another thread. */
export async function weighCase(graph: Graph, id: string): Promise<void> {
  if (graph.allowance.left < Infinity)
    graph.allowance.spend((await findCaseHeader(graph, id))?.progress.tasks ?? 0);
}

/** Call before the case is changed. Format 6 stored no concerns, so all tasks of such a case are written once more. */
export function storedTasksOf(theCase: Case): TaskRow[] {
  return theCase.header.revision ? taskRowsOf(theCase) : [];
}

/** Runs writes that change only this case. They disturb no trace, and no check of another case. */
export function writingCase<T>(transaction: Transaction, id: string, writes: () => Promise<T>): Promise<T> {
  transaction.topics.add([topicOfCase(id)]);
  return transaction.namingTopics(writes);
}

/** Works out what to store, which needs no lock, and returns the write. `others` are written first. */
export function savingOf(theCase: Case, before: TaskRow[], others: CaseWrite[]): PlannedWrite<Case> {
  applyResult(theCase);
  Object.assign(theCase.header, {
    progress: progressOf(theCase),
    revision: (theCase.header.revision ?? 0) + 1,
  });
  // `checkAt` stays out of the JSON, because imports set it.
  const { checkAt = null, ...content } = theCase.header;
  const { id, number, progress, changedAt = null } = content;
  const rows = taskRowsOf(theCase);
  const concerns = unique([
    ...(content.openedFor ?? []).map(senderKey),
    ...rows.flatMap((row) => row.concerns),
  ]);
  const waitsFor = unique(theCase.tasks.filter(isOpenTask).flatMap(concernsOf));
  const header = {
    id,
    number,
    status: progress.status,
    requestKey: content.requestKey ?? null,
    ...(content.isDrill ? { isDrill: true } : alertsOf(theCase)),
    checkAt,
    changedAt,
    concerns,
    waitsFor,
    json: JSON.stringify(content),
  };
  const changed = rows.filter(
    (row, at) =>
      row.json !== before[at]?.json ||
      row.overdueFrom !== before[at].overdueFrom ||
      row.usedOnHold !== before[at].usedOnHold,
  );
  const saveTasks: CaseWrite = async (transaction) => {
    await writingCase(transaction, id, () => transaction.change('cases/save-tasks', changed));
  };
  const ahead = changed.length > MANY_NODES ? saveTasks : undefined;
  return {
    ahead,
    async write(transaction) {
      for (const write of ahead ? others : [...others, saveTasks]) await write(transaction);
      await writingCase(transaction, id, () => transaction.change('cases/save', [header]));
      return theCase;
    },
  };
}

/** What alerts/cases.cypher looks for. */
function alertsOf({ header, tasks }: Case): object {
  // The desks get the alert for a review, so it must not depend on the centre's task to confirm joins.
  const { status } = progressOf({ header, tasks: tasks.filter((task) => !isJoinTask(task)) });
  return { needsReview: status === 'NEEDS_REVIEW', awaitsJoins: header.awaitsJoins ?? null };
}

/** For each list of one unit's records, the cases that hold it. */
export async function readHolds(reader: Reader, units: readonly string[][]): Promise<Hold[][]> {
  const found = groupBy(
    await reader.read<Hold & { key: string }>('cases/holds', { keys: units.flat() }),
    ({ key }) => key,
  );
  return units.map((keys) => keys.flatMap((key) => found.get(key) ?? []));
}

export interface Hold {
  investigation: string;
  /** The records say that the unit is used or discarded. */
  isSettled: boolean;
}

interface TaskRow {
  id: string;
  investigation: string;
  /** Null unless the task is open and has a deadline. */
  overdueFrom: number | null;
  concerns: string[];
  /** The key of the unit that it holds. */
  holds: string | null;
  isSettled: boolean;
  /** Its unit was used while on hold, and the case has not been closed since. */
  usedOnHold: true | null;
  json: string;
}

function taskRowsOf({ header, tasks }: Case): TaskRow[] {
  const due = deadlinesOf(header);
  return tasks.map((task) => ({
    id: taskId(header.id, task.number),
    investigation: header.id,
    overdueFrom: isOpenTask(task) && !header.isDrill ? (overdueFrom(due(task)?.at) ?? null) : null,
    concerns: concernsOf(task),
    holds: (!header.isDrill && holdsBag(task) && task.subject.keys[0]) || null,
    isSettled: task.isSettled ?? false,
    usedOnHold: (!header.isDrill && task.usedOnHold?.round === header.closings.length) || null,
    json: JSON.stringify(task),
  }));
}

function headerOf({ json, checkAt }: CaseRow): CaseHeader {
  return { ...(JSON.parse(json) as CaseHeader), checkAt: checkAt ?? undefined };
}

function plainId(id: string): string {
  return id.trim().toUpperCase();
}

export function packOpening(answer: unknown): string {
  return gzipSync(JSON.stringify(answer)).toString('base64');
}

export async function saveOpening(transaction: Transaction, id: string, packed: string): Promise<void> {
  await writingCase(transaction, id, () => transaction.write('cases/save-opening', { id, packed }));
}

export async function unpackOpening<Answer>(reader: Reader, id: string): Promise<Answer> {
  const [row] = await reader.read<{ packed: string }>('cases/read-opening', { id });
  return JSON.parse(gunzipSync(Buffer.from(row?.packed ?? '', 'base64')).toString()) as Answer;
}
