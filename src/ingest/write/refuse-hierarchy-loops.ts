import type { Transaction } from '../../graph/connection/transaction';
import { isIndirect } from '../../model/keys';
import type { Draft } from '../entries/draft';
import { Rejection } from '../entries/rejection';
import type { Changes } from '../plan/batch-changes';
import type { NodeWrite } from '../plan/node-writes';
import { lookupOf, lookupsTouchedBy } from './match-indirect-reference';

interface ParentRow {
  key: string;
  parent: string;
  via: string | null;
}

const MEMBERS_NAMED = 20;

/** Thrown to roll a batch back. It can be written again without these entries. */
export class LoopsFound extends Error {
  constructor(readonly culprits: Map<Draft, Rejection>) {
    super([...culprits.values()].map(({ message }) => message).join(' '));
  }
}

/** A new loop passes through a new parent, so walking up from those finds every one. */
export async function refuseLoops(
  transaction: Transaction,
  drafts: Draft[],
  { writes, edges }: Changes,
  newParents: string[],
): Promise<void> {
  if (newParents.length === 0) return;
  const loops = loopsIn(await transaction.read<ParentRow>('ingest/read-parents', { keys: newParents }));
  if (loops.length === 0) return;
  const draftOf = (write: NodeWrite | undefined): Draft | undefined => write?.draft?.unmerged ?? write?.draft;
  const arrival = new Map<Draft | undefined, number>(drafts.map((draft, index) => [draft, index]));
  const latest = (candidates: NodeWrite[]): NodeWrite | undefined =>
    candidates.toSorted((a, b) => (arrival.get(draftOf(a)) ?? -1) - (arrival.get(draftOf(b)) ?? -1)).at(-1);
  const culprits = new Map<Draft, Rejection>();
  for (const loop of loops) {
    const keys = loop.map(({ key }) => key);
    const members = new Set(keys);
    const lookups = loop.flatMap(({ via }) => (via && isIndirect(via) ? lookupOf(via) : []));
    // The latest entry that moved a member is at fault. If none did, it is the one that made an indirect `partOf`
    // match a member.
    const culprit =
      latest(edges.moved.filter(({ key }) => members.has(key))) ??
      latest(writes.filter((write) => lookupsTouchedBy(write).some((lookup) => lookups.includes(lookup))));
    const start = Math.max(keys.indexOf(culprit?.key ?? ''), 0);
    const rejection = new Rejection(
      'HIERARCHY_LOOP',
      `partOf would close a loop: ${describe([...keys.slice(start), ...keys.slice(0, start)])}.`,
    );
    const atFault = draftOf(culprit);
    for (const draft of atFault ? [atFault] : drafts) culprits.set(draft, rejection);
  }
  throw new LoopsFound(culprits);
}

function describe(keys: string[]): string {
  const unnamed = keys.length - MEMBERS_NAMED;
  return [...keys.slice(0, MEMBERS_NAMED), ...(unnamed > 0 ? [`${unnamed} more`] : []), keys[0]].join(' → ');
}

function loopsIn(rows: ParentRow[]): ParentRow[][] {
  const unvisited = new Map(rows.map((row) => [row.key, row]));
  const loops: ParentRow[][] = [];
  for (const start of rows) {
    const path: ParentRow[] = [];
    for (let row = unvisited.get(start.key); row; row = unvisited.get(row.parent)) {
      unvisited.delete(row.key);
      path.push(row);
    }
    const entry = path.findIndex(({ key }) => key === path.at(-1)?.parent);
    if (entry >= 0) loops.push(path.slice(entry));
  }
  return loops;
}
