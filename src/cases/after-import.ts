// What an import does for the cases once it has written its records.
import { counted } from '../counted';
import { UserError } from '../errors';
import { Graph } from '../graph/graph';
import { type ImportReport, warnIn } from '../sources/import-report';
import { movable } from '../threads/movable';
import { changesOfCase } from './model/case';
import type { ChangeKind } from './model/task';
import { readCase, weighCase } from './store/cases';
import { checkWaitingCases } from './watch/recheck';

/** A rejected file can touch every case. The import then reports how many are left, and the next reader goes on. */
const MOST_SECONDS = 30;

/** Checks the cases that this import has `touched`, and waits for no other. The report lists those that it has changed. */
export async function reportOnCases(
  graph: Graph,
  report: ImportReport,
  began: number,
  touched: ReadonlySet<string>,
): Promise<void> {
  if (touched.size === 0) return;
  const warn = (message: string): void => warnIn(report, 'CASES_NOT_CHECKED', message);
  const later = 'That is done when the cases are next listed, or by "fhirtrace case list".';
  try {
    const left = await checkWaitingCases(graph, { seconds: MOST_SECONDS, among: touched });
    if (left > 0) warn(`${counted(left, 'case')} must still be traced again. ${later}`);
  } catch (error) {
    // The records are in, and the sender must learn that.
    if (!(error instanceof UserError)) throw error;
    warn(`The cases could not be traced again. ${error.message} ${later}`);
  }
  for (const { id } of await graph.read<{ id: string }>('cases/changed-since', { since: began })) {
    if (touched.has(id)) (report.investigations ??= []).push(await changesSince({ graph }, id, began));
  }
}

const changesSince = movable('changes of case', async ({ graph }, id: string, since: number) => {
  await weighCase(graph, id);
  const theCase = await readCase(graph, id);
  const changes = changesOfCase(theCase).filter(({ at }) => at >= since);
  const count = (kind: ChangeKind): number => changes.filter((change) => change.kind === kind).length;
  return {
    id,
    status: theCase.header.progress.status,
    newTasks: count('ADDED'),
    reopenedTasks: count('REOPENED'),
    closedTasks: count('CLOSED'),
    withdrawnTasks: count('WITHDRAWN'),
  };
});
