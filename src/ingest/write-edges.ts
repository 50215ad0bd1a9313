import { unique } from '../collections';
import { fitsIndex, isIdentifierKey, isIndirect, parseIdentifierKey } from '../graph/keys';
import type { Transaction } from '../graph/transaction';
import { createAll, type NewEdge } from './create-all';
import type { Link } from './links';
import type { NodeWrite } from './node-writes';
import { relink, type Relinked } from './relink';
import { placeholderFor } from './shapes';
import type { StoredEdge } from './stored';

export interface WrittenEdges {
  /** The writes that gave their node another parent. */
  moved: NodeWrite[];
  newParents: string[];
  /** Nodes that may have lost their last edge. */
  abandoned: string[];
  remarks: Relinked['remarks'];
}

function signature({ type, to, part, from, until, written }: Link): string {
  return `${type} ${part} ${from} ${until} ${written} ${to}`;
}

function differences(write: NodeWrite): { write: NodeWrite; removed: StoredEdge[]; added: Link[] } {
  const links = write.links.filter(({ to }) => fitsIndex(to));
  // Most nodes are new, with a few edges to different things.
  const isPlain =
    !write.stored &&
    links.length <= 8 &&
    links.every(({ to }, i) => links.findIndex((link) => link.to === to) === i);
  if (isPlain) return { write, removed: [], added: links };
  const wanted = new Map(links.map((link) => [signature(link), link]));
  const removed = (write.stored?.edges ?? []).filter((edge) => !wanted.delete(signature(edge)));
  return { write, removed, added: [...wanted.values()] };
}

/** Creates the new nodes with their edges. Of the others it changes only the edges that differ, so that a reader never finds a link missing that stays. */
export async function writeEdges(
  transaction: Transaction,
  writes: NodeWrite[],
  now: number,
): Promise<WrittenEdges> {
  const changes = writes.map(differences);
  const removed = changes.flatMap((change) => change.removed);
  const [direct, indirect] = [[] as NewEdge[], [] as NewEdge[]];
  const [events, targets] = [new Set<string>(), new Set<string>()];
  for (const { write, added } of changes) {
    for (const link of added) {
      const isIdentifier = isIdentifierKey(link.to);
      const waits = !isIdentifier && isIndirect(link.to);
      (waits ? indirect : direct).push({ key: write.key, link, end: link.to });
      if (link.type === 'BIOLOGICAL_SOURCE_EVENT') events.add(link.to);
      else if (!isIdentifier && !waits) targets.add(link.to);
    }
  }
  for (const { key } of writes) targets.delete(key);

  await transaction.change(
    'ingest/delete-edges',
    removed.map(({ id }) => id),
  );
  await transaction.change(
    'ingest/merge-placeholders',
    [...targets].map((key) => ({ key, ...placeholderFor(key, now) })),
  );
  await createAll(
    transaction,
    writes.filter(({ mode }) => mode === 'create'),
    direct,
  );
  await transaction.change(
    'ingest/mark-events',
    [...events].map((key) => ({ key, ...parseIdentifierKey(key) })),
  );
  const relinked = await relink(transaction, writes, unique(indirect.map(({ link }) => link.to)), now);
  for (const edge of indirect) edge.end = relinked.targets.get(edge.link.to) ?? edge.end;
  await createAll(transaction, [], indirect);

  const isParent = ({ type }: Link): boolean => type === 'PART_OF';
  return {
    moved: changes.filter((change) => change.added.some(isParent)).map(({ write }) => write),
    newParents: unique([
      ...[...direct, ...indirect].filter(({ link }) => isParent(link)).map(({ end }) => end),
      ...relinked.newParents,
    ]),
    abandoned: unique([...removed.flatMap(({ to, end }) => [to, end]), ...relinked.abandoned]),
    remarks: relinked.remarks,
  };
}
