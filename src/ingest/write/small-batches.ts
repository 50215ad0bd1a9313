// Writes the small batches of several imports as if they were one, so that they share their statements.
import type { Transaction } from '../../graph/connection/transaction';
import type { Draft } from '../entries/draft';
import { type Applied, applyDrafts } from './apply-drafts';
import { type BatchRecord, saveBatchRecords } from './import-ledger';

export interface SmallBatch {
  drafts: Draft[];
  recordsOf: (applied: Applied) => BatchRecord[];
}

/** Each gets the result that it would have had in its turn. It throws if that cannot be told. */
export async function writeSmallBatches(transaction: Transaction, batches: SmallBatch[]): Promise<Applied[]> {
  const [results, records]: [Applied[], BatchRecord[]] = [[], []];
  for (const together of unrelatedRuns(batches)) {
    const all = await applyDrafts(
      transaction,
      together.flatMap(({ drafts }) => drafts),
    );
    for (const { drafts, recordsOf } of together) {
      const own = together.length === 1 ? all : partOf(all, new Set(drafts));
      results.push(own);
      records.push(...recordsOf(own));
    }
  }
  await saveBatchRecords(transaction, records);
  return results;
}

/** Splits them, in their order, wherever a batch may be about the same resource as one before it. */
function unrelatedRuns(batches: SmallBatch[]): SmallBatch[][] {
  const runs: SmallBatch[][] = [];
  for (const batch of batches) {
    const last = runs.at(-1);
    const isRelated = ({ drafts }: SmallBatch): boolean =>
      drafts.some((earlier) => batch.drafts.some((draft) => mayBeSame(earlier, draft)));
    if (last && !last.some(isRelated)) last.push(batch);
    else runs.push([batch]);
  }
  return runs;
}

function mayBeSame(a: Draft, b: Draft): boolean {
  return (
    a.source === b.source && a.type === b.type && (a.key === b.key || Boolean(a.condition ?? b.condition))
  );
}

function partOf({ decisions, warnings }: Applied, own: Set<Draft>): Applied {
  if (warnings.some(([draft]) => !draft)) throw new Error('A warning may be about any of the batches.');
  return {
    decisions: new Map([...decisions].filter(([draft]) => own.has(draft))),
    warnings: warnings.filter(([draft]) => draft && own.has(draft)),
  };
}
