import { groupBy, unique } from '../../collections';
import type { Graph } from '../../graph/graph';
import { isSupply } from '../../model/mapping/lots';
import type { Draft } from '../entries/draft';
import type { Rejection } from '../entries/rejection';
import type { ImportOutcomes } from '../rejections/record-entry-outcomes';
import { type Applied, applyDrafts } from './apply-drafts';
import { saveBatchRecords } from './import-ledger';
import type { Lookahead } from './plan-ahead';
import { LoopsFound } from './refuse-hierarchy-loops';
import { type SmallBatch, writeSmallBatches } from './small-batches';

interface WriteOptions {
  lookahead: Lookahead;
  dryRun: boolean;
  /** Gives what is stored of the batch in its own transaction. */
  recordsOf: SmallBatch['recordsOf'];
}

const SMALL_BATCH = 50;

/** Writes entries in one database transaction, and notes the outcome of each. */
export async function writeBatch(
  graph: Graph,
  drafts: Draft[],
  outcomes: ImportOutcomes,
  options: WriteOptions,
): Promise<void> {
  const { decisions, warnings } = await applyWithoutLoops(graph, drafts, options);
  const { report } = outcomes;
  const rolledBack = drafts.filter((draft) => !decisions.has(draft));
  for (const draft of drafts) {
    const decision = decisions.get(draft);
    if (!decision) continue;
    const { outcome, rejection, warning } = decision;
    if (rejection) {
      outcomes.reject(draft.origin, draft.entry, rejection);
      continue;
    }
    if (draft.entry?.fromRow === 'withdrawal' && outcome !== 'deleted') continue;
    const isHidden = draft.content?.held === false && !isSupply(draft.content.resource);
    const isSkipped = isHidden || (draft.action === 'drop' && outcome === 'skipped');
    outcomes.onApplied?.(draft.origin, isSkipped ? 'skipped' : outcome, decision.key ?? draft.key);
    if (isSkipped) report.skip(draft.type);
    else report.count(outcome);
    // New settings may show a supply to be a unit, so it is noted as a skipped record is.
    if (draft.entry && (isSkipped || draft.content?.held === false)) outcomes.noteSkipped(draft.entry);
    else if (draft.entry) outcomes.noteArrival(draft.entry, outcome !== 'unchanged' && !decision.isOlder);
    report.count(outcome, draft.content?.heldInside.length ?? 0);
    for (const each of warning ? [...draft.warnings, warning] : draft.warnings)
      report.warn(draft.origin, each);
  }
  for (const [draft, warning] of warnings) report.warn(draft?.origin, warning);
  for (const entries of groupBy(rolledBack, ({ transaction }) => transaction).values()) {
    for (const { entry } of entries) outcomes.noteRolledBack(entry);
    if (entries[0]) outcomes.countRolledBack(entries[0].origin, entries.length);
  }
}

async function applyWithoutLoops(graph: Graph, drafts: Draft[], options: WriteOptions): Promise<Applied> {
  const refused = new Map<Draft, Rejection>();
  const { dryRun, lookahead, recordsOf } = options;
  const sources = unique(drafts.map(({ source }) => source));
  for (;;) {
    try {
      if (drafts.length <= SMALL_BATCH && !dryRun && refused.size === 0)
        return await graph.writeWithOthers(writeSmallBatches, { drafts, recordsOf }, sources);
      return await graph.write(
        async (transaction) => {
          const applied = await applyDrafts(transaction, drafts, refused, lookahead);
          await saveBatchRecords(transaction, recordsOf(applied));
          if (dryRun) transaction.discard();
          return applied;
        },
        { sources },
      );
    } catch (error) {
      if (!(error instanceof LoopsFound)) throw error;
      const known = refused.size;
      for (const [draft, rejection] of error.culprits) refused.set(draft, rejection);
      // Without a new culprit, the next try would end the same way, for ever.
      if (refused.size === known) throw error;
    }
  }
}
