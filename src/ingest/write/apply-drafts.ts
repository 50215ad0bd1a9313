import { unique } from '../../collections';
import { isIndirect, resourceKey } from '../../model/keys';
import type { Transaction } from '../../graph/transaction';
import { type Changes, changesOf } from '../plan/changes';
import type { Draft } from '../entries/draft';
import { Holders } from '../plan/holders';
import { refuseLoops } from './loops';
import { type NodeWrite, versionProperties } from '../plan/node-writes';
import { changesNothing, type Decision, type Known } from '../plan/plan';
import type { Remark } from '../../model/remark';
import type { Rejection } from '../entries/report';
import { readDetails, readSummaries } from '../plan/stored';
import { writeEdges } from './write-edges';

export interface Applied {
  /** Entries that fell with their transaction have no decision. */
  decisions: Map<Draft, Decision>;
  /** A remark without an entry is about a reference that was stored earlier. */
  remarks: [Draft | undefined, Remark][];
}

/** How a batch meets the graph. `new`: none of its keys is there, not even as a placeholder. `same`: most of it is. */
export type Novelty = 'new' | 'mixed' | 'same';

/** Lets an import work on its next batch while this one is written. */
export interface Lookahead {
  ifAllNew: Changes | undefined;
  onNovelty: (novelty: Novelty) => void;
}

/** The one write path: every import and every edit comes through here. Throws LoopsFound. */
export async function applyDrafts(
  transaction: Transaction,
  drafts: Draft[],
  refused = new Map<Draft, Rejection>(),
  lookahead?: Lookahead,
): Promise<Applied> {
  const now = Date.now();
  const known = await readKnown(transaction, drafts);
  const novelty = noveltyOf(drafts, known);
  lookahead?.onNovelty(novelty);
  const ready = novelty === 'new' && refused.size === 0 ? lookahead?.ifAllNew : undefined;
  const changes = ready ?? changesOf(drafts, refused, known, now);
  const { plan, writes } = changes;
  if (writes.length === 0) return { decisions: plan.decisions, remarks: [] };
  await transaction.change('sources/ensure', unique(drafts.map(({ source }) => source)));
  const remarks = await writeChanges(transaction, drafts, changes, now);
  return { decisions: plan.decisions, remarks: remarksOn(writes, remarks) };
}

/** Returns the remarks on indirect references. Throws LoopsFound. */
export async function writeChanges(
  transaction: Transaction,
  drafts: Draft[],
  changes: Changes,
  now: number,
): Promise<Map<string, Remark>> {
  const { plan, writes } = changes;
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
  const edges = await writeEdges(transaction, changes, now);
  await refuseLoops(transaction, drafts, changes, edges.newParents);
  const emptied = writes.filter(({ labels }) => labels.includes('Placeholder')).map(({ key }) => key);
  const freed = await transaction.change<{ key: string }>(
    'ingest/drop-unused-indirect',
    edges.abandoned.filter(isIndirect),
  );
  await transaction.change(
    'graph/drop-unused-nodes',
    unique([...edges.abandoned, ...emptied, ...freed.map(({ key }) => key)]),
  );
  return edges.remarks;
}

function noveltyOf(drafts: Draft[], { summaries, details }: Known): Novelty {
  if (summaries.size === 0) return 'new';
  return 2 * (summaries.size - details.size) > drafts.length ? 'same' : 'mixed';
}

function remarksOn(writes: NodeWrite[], onReferences: Map<string, Remark>): Applied['remarks'] {
  const remarks: Applied['remarks'] = [];
  const unclaimed = new Map(onReferences);
  for (const { draft, links, remarks: own } of writes) {
    for (const remark of own) remarks.push([draft, remark]);
    if (onReferences.size === 0) continue;
    for (const { to } of links) {
      const remark = onReferences.get(to);
      if (remark) remarks.push([draft, remark]);
      unclaimed.delete(to);
    }
  }
  for (const remark of unclaimed.values())
    if (remark.code === 'AMBIGUOUS_REFERENCE') remarks.push([undefined, remark]);
  return remarks;
}

async function readKnown(transaction: Transaction, drafts: Draft[]): Promise<Known> {
  const holders = await Holders.read(
    transaction,
    drafts.flatMap(
      ({ source, condition }) => condition?.identifiers.flat().map((token) => ({ source, token })) ?? [],
    ),
  );
  const meanings = new Map<string, Draft[]>();
  const note = (key: string | undefined, draft: Draft): void => {
    if (key && !meanings.get(key)?.push(draft)) meanings.set(key, [draft]);
  };
  for (const draft of drafts) {
    const { key, condition, source, type } = draft;
    note(key, draft);
    if (!condition) continue;
    for (const match of holders.matching(condition.identifiers, source, [type])) note(match, draft);
    note(condition.id && resourceKey(source, type, condition.id), draft);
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
