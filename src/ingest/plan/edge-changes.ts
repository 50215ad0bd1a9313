// Compares the edges that each node should have with those that it has.
import type { Link } from '../../model/edges';
import { fitsIndex, isIdentifierKey, isIndirect } from '../../model/keys';
import { type Creation, creationOf, type NewEdge } from './creation-parameters';
import type { NodeWrite } from './node-writes';
import type { StoredEdge } from './stored/read-nodes';

/** Only the edges that differ are written, so a reader never finds an edge missing that is there before and after. */
export interface EdgeChanges {
  removed: StoredEdge[];
  /** The new nodes, and the new edges whose ends are known. */
  creation: Creation;
  /** New edges from indirect references, whose ends are looked up during the write. */
  indirect: NewEdge[];
  /** Resources outside the batch at which new edges end. */
  targets: string[];
  events: string[];
  /** The writes that give their node another parent, and those parents that are named directly. */
  moved: NodeWrite[];
  parents: string[];
}

export function edgeChangesOf(writes: NodeWrite[]): EdgeChanges {
  const [removed, direct, indirect] = [[] as StoredEdge[], [] as NewEdge[], [] as NewEdge[]];
  const [events, targets, parents] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const moved = new Set<NodeWrite>();
  for (const write of writes) {
    const differing = differences(write);
    for (const edge of differing.removed) removed.push(edge);
    for (const link of differing.added) {
      const isIdentifier = isIdentifierKey(link.to);
      const waits = !isIdentifier && isIndirect(link.to);
      (waits ? indirect : direct).push({ key: write.key, link, end: link.to });
      if (link.type === 'BIOLOGICAL_SOURCE_EVENT') events.add(link.to);
      else if (!isIdentifier && !waits) targets.add(link.to);
      if (link.type !== 'PART_OF') continue;
      moved.add(write);
      if (!waits) parents.add(link.to);
    }
  }
  for (const { key } of writes) targets.delete(key);
  const created = writes.filter(({ mode }) => mode === 'create');
  return {
    removed,
    creation: creationOf(created, direct),
    indirect,
    targets: [...targets],
    events: [...events],
    moved: [...moved],
    parents: [...parents],
  };
}

/** A forwarded edge never equals the one that its resource states. It is written anew, and forwarded again. */
function signature({ type, to, part, from, until, written, element, undeclared, forwarded }: Link): string {
  return `${type} ${part} ${from} ${until} ${written} ${element} ${undeclared} ${forwarded?.length} ${to}`;
}

export function differences(write: NodeWrite): { removed: StoredEdge[]; added: Link[] } {
  const links = write.links.filter(({ to }) => fitsIndex(to));
  const wanted = new Map(links.map((link) => [signature(link), link]));
  const removed = (write.stored?.edges ?? []).filter((edge) => !wanted.delete(signature(edge)));
  return { removed, added: [...wanted.values()] };
}
