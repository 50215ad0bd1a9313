import { unique } from '../collections';
import { fitsIndex, isIdentifierKey, isIndirect, parseIdentifierKey } from '../graph/keys';
import type { Transaction } from '../graph/transaction';
import type { Link } from './links';
import type { NodeWrite } from './node-writes';
import { relink, type Relinked } from './relink';
import { placeholderFor } from './shapes';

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

/** Changes only the edges that differ, so that a reader never finds a link missing that stays. */
export async function writeEdges(
  transaction: Transaction,
  writes: NodeWrite[],
  now: number,
): Promise<WrittenEdges> {
  const changes = writes.map((write) => {
    const wanted = new Map(
      write.links.filter(({ to }) => fitsIndex(to)).map((link) => [signature(link), link]),
    );
    const removed = (write.stored?.edges ?? []).filter((edge) => !wanted.delete(signature(edge)));
    return { write, removed, added: [...wanted.values()] };
  });
  const removed = changes.flatMap((change) => change.removed);
  const added = changes.flatMap(({ write, added }) => added.map((link) => ({ key: write.key, link })));
  const toResources = added.filter(({ link }) => !isIdentifierKey(link.to));
  const toIdentifiers = added.filter(({ link }) => isIdentifierKey(link.to));
  const events = unique(
    toIdentifiers.flatMap(({ link }) => (link.type === 'BIOLOGICAL_SOURCE_EVENT' ? link.to : [])),
  );
  const targets = unique(toResources.map(({ link }) => link.to));
  const written = new Set(writes.map(({ key }) => key));

  await transaction.change(
    'ingest/delete-edges',
    removed.map(({ id }) => id),
  );
  await transaction.change(
    'ingest/link-identifiers',
    toIdentifiers.map(({ key, link }) => [key, link.type, link.to]),
  );
  await transaction.change(
    'ingest/mark-events',
    events.map((key) => ({ key, ...parseIdentifierKey(key) })),
  );
  await transaction.change(
    'ingest/merge-placeholders',
    targets
      .filter((key) => !isIndirect(key) && !written.has(key))
      .map((key) => ({ key, ...placeholderFor(key, now) })),
  );
  const relinked = await relink(transaction, writes, targets.filter(isIndirect), now);
  const endOf = ({ to }: Link): string => relinked.targets.get(to) ?? to;
  await transaction.change(
    'ingest/create-edges',
    toResources.map(({ key, link }) => {
      const { type, to, part, from, until, written } = link;
      return [key, type, endOf(link), { via: isIndirect(to) ? to : undefined, part, from, until, written }];
    }),
  );
  const isParent = ({ type }: Link): boolean => type === 'PART_OF';
  return {
    moved: changes.filter((change) => change.added.some(isParent)).map(({ write }) => write),
    newParents: unique([
      ...toResources.flatMap(({ link }) => (isParent(link) ? endOf(link) : [])),
      ...relinked.newParents,
    ]),
    abandoned: unique([...removed.flatMap(({ to, end }) => [to, end]), ...relinked.abandoned]),
    remarks: relinked.remarks,
  };
}
