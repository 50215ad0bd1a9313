import { groupBy } from '../../collections';
import type { Origin } from '../../fhir/entry';
import type { Graph } from '../../graph/graph';
import { type Applied, applyDrafts, type Lookahead } from './apply-drafts';
import type { Draft } from '../entries/draft';
import { LoopsFound } from './loops';
import type { Rejection, ReportBuilder } from '../entries/report';

interface WriteOptions extends Lookahead {
  dryRun: boolean;
}

/** Writes entries in one database transaction, and adds what came of each to the report. */
export async function writeBatch(
  graph: Graph,
  drafts: Draft[],
  report: ReportBuilder,
  options: WriteOptions,
): Promise<void> {
  const { decisions, remarks } = await applyWithoutLoops(graph, drafts, options);
  const fallen = drafts.filter((draft) => !decisions.has(draft));
  for (const draft of drafts) {
    const decision = decisions.get(draft);
    if (!decision) continue;
    const { outcome, rejection, remark } = decision;
    if (rejection) {
      report.reject(draft.origin, rejection);
      continue;
    }
    report.count(draft.content?.held === false ? 'skipped' : outcome);
    report.count(outcome, draft.content?.containedCount ?? 0);
    for (const each of remark ? [...draft.remarks, remark] : draft.remarks) report.warn(draft.origin, each);
  }
  for (const [draft, remark] of remarks) report.warn(draft?.origin, remark);
  for (const entries of groupBy(fallen, ({ transaction }) => transaction).values()) {
    if (entries[0]) rejectTransaction(report, entries[0].origin, entries.length);
  }
}

export function rejectTransaction(report: ReportBuilder, { file }: Origin, others: number): void {
  const message = `A transaction goes in whole or not at all, so ${others === 1 ? 'its other entry' : `its other ${others} entries`} stayed out too.`;
  if (others > 0)
    report.reject({ file, place: undefined }, { code: 'TRANSACTION_REJECTED', message }, others);
}

async function applyWithoutLoops(graph: Graph, drafts: Draft[], options: WriteOptions): Promise<Applied> {
  const refused = new Map<Draft, Rejection>();
  for (;;) {
    try {
      return await graph.write(async (transaction) => {
        const applied = await applyDrafts(transaction, drafts, refused, options);
        if (options.dryRun) transaction.discard();
        return applied;
      });
    } catch (error) {
      if (!(error instanceof LoopsFound)) throw error;
      for (const [draft, rejection] of error.culprits) refused.set(draft, rejection);
    }
  }
}
