import { ensure, present, unique } from '../collections';
import { isIndirect, resourceKey } from '../graph/keys';
import type { Transaction } from '../graph/transaction';
import type { Draft } from './draft';
import { Holders } from './holders';
import { refuseLoops } from './loops';
import { type NodeWrite, nodeWritesOf, versionProperties } from './node-writes';
import { changesNothing, type Decision, type Known, type Plan, planBatch } from './plan';
import type { Rejection, Remark } from './report';
import { bundleScopes } from './scopes';
import { readDetails, readSummaries } from './stored';
import { writeEdges } from './write-edges';

export interface Applied {
  /** Entries that fell with their transaction have no decision. */
  decisions: Map<Draft, Decision>;
  /** A remark without an entry is about a reference that was stored earlier. */
  remarks: [Draft | undefined, Remark][];
}

/** The one write path: every import and every edit comes through here. Throws LoopsFound. */
export async function applyDrafts(
  transaction: Transaction,
  drafts: Draft[],
  refused = new Map<Draft, Rejection>(),
): Promise<Applied> {
  const now = Date.now();
  const known = await readKnown(transaction, drafts);
  const plan = planWholeTransactions(drafts, refused, known, now);
  const context = { scopeOf: bundleScopes(plan.decisions), details: known.details, now };
  const writes = plan.nodes.flatMap((node) => nodeWritesOf(node, context));
  if (writes.length === 0) return { decisions: plan.decisions, remarks: [] };

  const inMode = (mode: NodeWrite['mode']): unknown[] =>
    writes
      .filter((write) => write.mode === mode)
      .map(({ key, labels, properties }) => [key, labels, properties]);
  await transaction.change('ingest/replace-nodes', inMode('replace'));
  await transaction.change('ingest/amend-nodes', inMode('amend'));
  await transaction.change(
    'ingest/create-versions',
    plan.nodes.flatMap(({ key, archived }) =>
      archived.map((version) => ({ ...versionProperties(version), since: version.since, of: key })),
    ),
  );
  const edges = await writeEdges(transaction, writes, now);
  await refuseLoops(transaction, drafts, writes, edges);
  const emptied = writes.filter(({ labels }) => labels.includes('Placeholder')).map(({ key }) => key);
  const freed = await transaction.change<{ key: string }>(
    'ingest/drop-unused-indirect',
    edges.abandoned.filter(isIndirect),
  );
  await transaction.change(
    'ingest/drop-unused-nodes',
    unique([...edges.abandoned, ...emptied, ...freed.map(({ key }) => key)]),
  );

  const remarks: Applied['remarks'] = [];
  const unclaimed = new Map(edges.remarks);
  for (const { draft, links, remarks: own } of writes) {
    for (const remark of [...own, ...links.map(({ to }) => edges.remarks.get(to)).filter(present)])
      remarks.push([draft, remark]);
    for (const { to } of links) unclaimed.delete(to);
  }
  for (const remark of unclaimed.values())
    if (remark.code === 'AMBIGUOUS_REFERENCE') remarks.push([undefined, remark]);
  return { decisions: plan.decisions, remarks };
}

async function readKnown(transaction: Transaction, drafts: Draft[]): Promise<Known> {
  const holders = await Holders.read(
    transaction,
    drafts.flatMap(
      ({ source, condition }) => condition?.identifiers.flat().map((token) => ({ source, token })) ?? [],
    ),
  );
  const meanings = new Map<string, Draft[]>();
  for (const draft of drafts) {
    const { key, condition, source, type } = draft;
    const matches = condition
      ? [
          ...holders.matching(condition.identifiers, source, [type]),
          condition.id && resourceKey(source, type, condition.id),
        ]
      : [];
    for (const each of [key, ...matches]) if (each) ensure(meanings, each, () => []).push(draft);
  }
  const summaries = await readSummaries(transaction, [...meanings.keys()]);
  // A condition may come to match what another entry writes, so then any stored node of the batch may change.
  const untouched = (draft: Draft): boolean => {
    const summary = summaries.get(draft.key ?? '');
    return !draft.condition || (summary !== undefined && changesNothing(draft, summary));
  };
  const settled = drafts.every(untouched);
  const changing = [...summaries.values()].filter(
    (summary) => !settled || !meanings.get(summary.key)?.every((draft) => changesNothing(draft, summary)),
  );
  return {
    holders,
    summaries,
    details: await readDetails(
      transaction,
      changing.map(({ key }) => key),
    ),
  };
}

/** Plans again without each transaction that holds a rejected entry, since later entries may have built on it. */
function planWholeTransactions(
  drafts: Draft[],
  refused: Map<Draft, Rejection>,
  known: Known,
  now: number,
): Plan {
  const rejections = new Map(refused);
  for (;;) {
    const failed = new Set([...rejections.keys()].map(({ transaction }) => transaction).filter(present));
    const standing = drafts.filter(
      (draft) => !rejections.has(draft) && !(draft.transaction && failed.has(draft.transaction)),
    );
    const plan = planBatch(standing, known, now);
    const failing = standing.find(
      (draft) => draft.transaction && plan.decisions.get(draft)?.rejection,
    )?.transaction;
    if (!failing) {
      for (const [draft, rejection] of rejections)
        plan.decisions.set(draft, { outcome: 'rejected', rejection });
      return plan;
    }
    for (const [draft, { rejection }] of plan.decisions)
      if (rejection && draft.transaction === failing) rejections.set(draft, rejection);
  }
}
