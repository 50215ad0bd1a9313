// The end of an import: it goes on record as finished, the import that it replaces is withdrawn, and the source's rows that
// are void or in doubt are worked out again.
import { UserError } from '../errors';
import type { Graph } from '../graph/graph';
import { nameOf } from '../sources/batches';
import { type ImportReport, warnIn } from '../sources/import-report';
import { type PastImport, requireWithdrawable } from '../sources/imports';
import { closeJobs, type Job, jobKey, readJobs } from '../sources/jobs';
import type { TableReport } from '../tables/table-report';
import { beginCorrection, runCorrection } from './corrections/correction-job';
import { needsReconsidering } from './corrections/reconsider-rows';
import { previewImport } from './corrections/preview';
import type { ImportOutcomes } from './rejections/record-entry-outcomes';
import type { ImportLedger } from './write/import-ledger';
import { progressOf } from './write/input-progress';
import { resumeCorrection } from './resume-jobs';
import { UNKNOWN_REACH } from '../model/job-reach';

export interface Finishing {
  ledger: ImportLedger;
  outcomes: ImportOutcomes;
  sources: string[];
  replaced: Withdrawable | undefined;
  /** The imports that were unfinished when this one began. */
  interrupted: Job[];
  reason?: string | undefined;
  /** The list to which the reader of the events adds the tables that it meets. */
  tables?: TableReport[] | undefined;
  /** The marks of the rows that later imports have to leave out. */
  keepsOut?: string[] | undefined;
  /** Runs when the records are written, and may add to the report before that is stored. */
  afterwards?: ((graph: Graph, report: ImportReport, began: number) => Promise<void>) | undefined;
}

type Withdrawable = PastImport & { tag: string };

export async function replacedImport(
  graph: Graph,
  source: string,
  id: string | undefined,
): Promise<Withdrawable | undefined> {
  const replaced = id === undefined ? undefined : await requireWithdrawable(graph, id);
  if (!replaced || replaced.source === source) return replaced;
  throw new UserError(
    'BAD_INPUT',
    `The import to replace is of the source "${replaced.source}", and this one of "${source}".`,
  );
}

/** Adds to the report. */
export async function finishImport(graph: Graph, report: ImportReport, finishing: Finishing): Promise<void> {
  const { ledger, outcomes, sources, interrupted } = finishing;
  const { source, actor, dryRun } = ledger.about;
  const replaced = mayReplace(report, finishing) ? finishing.replaced : undefined;
  if (dryRun) {
    if (replaced) report.withdrawal = await previewImport(graph, replaced, ledger.claims);
    return;
  }

  const registers = [...ledger.registers.values()];
  for (const { file, sheet, outcome } of finishing.tables ?? [])
    if (sheet !== null && outcome !== 'READ') ledger.registers.get(nameOf(file))?.unreadSheets.push(sheet);
  const rows = (): object[] =>
    sources.map((each) => ({
      ...ledger.importIn(each, report, Date.now()),
      state: 'FINISHED',
      replaced: replaced?.id ?? null,
      skippedSamples: [...outcomes.skippedSamples.values()],
      skippedProducts: [...outcomes.skippedProducts.values()],
      keepsOut: finishing.keepsOut?.length ? finishing.keepsOut : null,
      ...(registers.length > 0 && {
        registers: JSON.stringify(registers),
        registerNames: [...ledger.registers.keys()],
      }),
    }));
  const completed = interrupted.filter(
    (job) =>
      sources.includes(job.source) && job.tag !== replaced?.tag && ledger.progress.completes(progressOf(job)),
  );
  const jobs = [...ledger.open].map((each) => ledger.jobIn(each));
  if (replaced) await ledger.lockRows();
  const isRecount = report.deleted > 0;
  const corrects =
    replaced !== undefined ||
    (ledger.hasRows && (isRecount || (await needsReconsidering(graph, source, registers))));
  if (jobs.length > 0 || corrects) {
    const reason = [`Replaced by the import ${ledger.idIn(source)}.`, finishing.reason]
      .filter(Boolean)
      .join(' ');
    const correction = await graph.write(async (transaction) => {
      await transaction.namingTopics(() => transaction.change('sources/record-import', rows()));
      const withdrawal = replaced && { tag: replaced.tag, reason, actor };
      const begun =
        corrects &&
        (await beginCorrection(
          transaction,
          source,
          { follows: ledger.tag, withdrawal, isRecount },
          withdrawal ? UNKNOWN_REACH : (ledger.knownReach ?? { source: true }),
        ));
      await closeJobs(transaction, jobs.map(jobKey));
      return begun;
    });
    if (correction) await ledger.lockRows();
    if (correction) await runCorrection(graph, correction, report);
  }
  await ledger.release();
  for (const job of completed) await takeOver(graph, job, ledger);
  await finishing.afterwards?.(graph, report, ledger.began);
  const hasMore = outcomes.skippedSamples.size > 0 || finishing.keepsOut?.length;
  if (hasMore || !sources.every((each) => ledger.hasStored(each, report)))
    await graph.execute('sources/record-import', { rows: rows() });
  if (sources.length === 1) report.importId = ledger.idIn(sources[0] ?? source);
}

/** Withdraws an interrupted import that this one has completed, so that only this one answers for the records. */
async function takeOver(graph: Graph, interrupted: Job, ledger: ImportLedger): Promise<void> {
  const { source, tag = '', state } = interrupted;
  const withdrawal = {
    tag,
    actor: ledger.about.actor,
    reason: `Interrupted, and completed by the import ${ledger.idIn(source)}.`,
  };
  const correction = await graph.write(async (transaction) => {
    // One that has moved on since was not interrupted.
    const isStill = (await readJobs(transaction)).some(
      (job) => jobKey(job) === jobKey(interrupted) && job.state === state,
    );
    return isStill
      ? beginCorrection(transaction, source, { withdrawal }, ledger.knownReach ?? { source: true })
      : undefined;
  });
  if (correction) await resumeCorrection(graph, correction);
}

/** A file that could not be read must not take the place of one that could. */
function mayReplace(report: ImportReport, { replaced, outcomes }: Finishing): boolean {
  if (!replaced) return false;
  if (!outcomes.isFileLost && report.created + report.updated + report.unchanged + report.deleted > 0)
    return true;
  warnIn(
    report,
    'NOT_REPLACED',
    'The earlier import was not withdrawn, since this one was not read to its end or gave no record.',
  );
  return false;
}
