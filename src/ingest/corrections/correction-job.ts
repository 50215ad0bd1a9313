// A correction withdraws an import, if it has one, and then works out again which rows are void or in doubt. Every step is safe
// to repeat, so a process that finds the job unfinished runs all of it again.
import { counted } from '../../counted';
import type { Graph } from '../../graph/graph';
import type { Transaction } from '../../graph/connection/transaction';
import { eventTimeOf } from '../../model/event-time';
import { type JobReach, UNKNOWN_REACH } from '../../model/job-reach';
import { keyRange } from '../../model/keys';
import { type ImportReport, warnIn } from '../../sources/import-report';
import { closeJobs, handOver, type Job, jobKey, saveJob } from '../../sources/jobs';
import { noteLastEvents } from '../../sources/last-event';
import { withdrawRejections } from '../../sources/rejections';
import { reconsiderRows } from './reconsider-rows';
import { takeBackImport } from './take-back-import';

interface Correction {
  /** The tag of the import that has just ended. */
  follows?: string | undefined;
  withdrawal?: { tag: string; reason: string; actor: string | null } | undefined;
  /** Records were deleted, so the source's newest event may be an earlier one now. */
  isRecount?: boolean | undefined;
}

export async function beginCorrection(
  transaction: Transaction,
  source: string,
  correction: Correction,
  reach: JobReach = UNKNOWN_REACH,
): Promise<Job> {
  const { withdrawal, follows } = correction;
  const [tag, state] = [withdrawal?.tag ?? follows, JSON.stringify(correction)];
  const job: Job = { kind: 'CORRECTION', source, tag, startedAt: Date.now(), state };
  if (withdrawal) {
    await transaction.change('corrections/mark-withdrawn', [{ ...withdrawal, source, at: Date.now() }]);
    await closeJobs(transaction, [jobKey({ kind: 'IMPORT', source, tag })]);
  }
  if (follows) await handOver(transaction, jobKey({ kind: 'IMPORT', source, tag: follows }), jobKey(job));
  await saveJob(transaction, job, reach);
  return job;
}

/** Call it under the source's lock of rows. It adds to `report`, which a process that resumes the job does not have. */
export async function runCorrection(graph: Graph, job: Job, report?: ImportReport): Promise<void> {
  const { source, state = '{}' } = job;
  const { follows, withdrawal, isRecount } = JSON.parse(state) as Correction;
  const taken = withdrawal && (await takeBackImport(graph, source, withdrawal.tag));
  const found = await reconsiderRows(graph, source, withdrawal || isRecount ? undefined : follows);
  await graph.write(async (transaction) => {
    // Another process has finished it, or the source is gone.
    if ((await closeJobs(transaction, [jobKey(job)])) === 0) return;
    const isAllSaidAgain = report && taken && taken.deleted + taken.restored === 0;
    if (withdrawal)
      await withdrawRejections(transaction, source, withdrawal.tag, isAllSaidAgain ? taken.heir : undefined);
    if (withdrawal || isRecount) await recountLastEvent(transaction, source);
  });
  if (!report) return;
  if (taken) {
    report.deleted += taken.deleted;
    report.updated += taken.restored;
    if (!follows) report.unchanged += taken.kept;
    if (taken.older > 0)
      warnIn(
        report,
        'KEPT_FROM_EARLIER_RELEASE',
        `An earlier release had stored ${counted(taken.older, 'record')} of the withdrawn import too, so that stays.`,
      );
    for (const key of taken.looping)
      warnIn(
        report,
        'HIERARCHY_LOOP',
        `${key} stays as it is, since its earlier version would close a loop.`,
      );
  }
  if (found.newDoubts > 0)
    warnIn(
      report,
      'ROWS_IN_DOUBT',
      `${counted(found.newDoubts, 'earlier row is', 'earlier rows are')} in doubt now: gone from a table that came again, or perhaps taken back by a later row. Withdraw or keep them on the source's page, or see "fhirtrace source books".`,
    );
  if (found.voidedNothing > 0)
    warnIn(
      report,
      'NOTHING_TO_VOID',
      `${counted(found.voidedNothing, 'row takes', 'rows take')} back an earlier one, and no row with that bag and patient is on record.`,
    );
}

async function recountLastEvent(transaction: Transaction, source: string): Promise<void> {
  const now = Date.now();
  let last: number | undefined;
  await transaction.each<{ facts: string }>(
    'corrections/dated-facts',
    { source, ...keyRange(source) },
    ({ facts }) => {
      const time = eventTimeOf(facts, now);
      if (time !== undefined) last = Math.max(time, last ?? time);
    },
  );
  await noteLastEvents(transaction, new Map([[source, last]]), true);
}
