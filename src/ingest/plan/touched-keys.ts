// What a batch may change for a reader: for a case (graph/watches.ts), and for a cached answer (graph/topics.ts).
import { DIRECTORY_TYPES } from '../../access/scopes';
import { DIRECTORY, SUPPLIES } from '../../graph/consistency/topics';
import { arrivalsKey } from '../../graph/consistency/watches';
import { EDGE_LISTS, type EdgeType, ORIGIN_EDGES, PLACE_EDGES } from '../../model/edges';
import { isContained, parseKey } from '../../model/keys';
import { SUPPLY_TYPES } from '../../model/mapping/lots';
import type { Changes } from './batch-changes';
import { differences } from './edge-changes';
import type { NodeWrite } from './node-writes';

const SEEN_FROM_THEIR_END = new Set<EdgeType>(EDGE_LISTS.INCOMING_EDGES);
const INTO_PLACE = new Set<EdgeType>([...PLACE_EDGES, 'PART_OF', 'WAS_PART_OF', 'MERGED_INTO', 'NAMES']);

/** `targetOf` gives the present target of an indirect reference. */
export function* touchedKeys(
  { writes, edges }: Changes,
  targetOf: (key: string) => string,
): Generator<string> {
  for (const edge of edges.removed) yield* touchedByEdge(edge.type, edge.end);
  for (const write of writes) {
    const { removed, added } = differences(write);
    if (removed.length + added.length > 0 || !isOnlyReworded(write)) yield write.key;
    if (mayBeCollection(write)) yield SUPPLIES;
    for (const { type, to } of added) yield* touchedByEdge(type, targetOf(to));
  }
}

/** What readers of the written nodes depend on, beside the keys that `touchedKeys` gives. */
export function* topicsOfNodes(writes: NodeWrite[]): Generator<string> {
  for (const write of writes) {
    const { key, labels, properties, stored } = write;
    const { type } = parseKey(key);
    // A case reads a place's name afresh, but a cached trace holds it.
    if (isOnlyReworded(write)) yield key;
    if (labels.includes('Patient') && typeof properties.terms === 'string')
      yield* properties.terms.trim().split(' ');
    // A contained resource that has changed may have been a place before.
    if (
      DIRECTORY_TYPES.some((each) => each === type || labels.includes(each)) ||
      (stored && isContained(key))
    )
      yield DIRECTORY;
  }
}

export function touchedByEdge(type: EdgeType, end: string): string[] {
  return [
    ...(SEEN_FROM_THEIR_END.has(type) ? [end] : []),
    ...(type === 'LOT' ||
    ORIGIN_EDGES.includes(type) ||
    ((type === 'USED' || type === 'MENTIONS') && SUPPLY_TYPES.includes(parseKey(end).type))
      ? [SUPPLIES]
      : []),
    ...(INTO_PLACE.has(type) ? [arrivalsKey(end)] : []),
  ];
}

function mayBeCollection({ labels, properties: { facts } }: NodeWrite): boolean {
  return (
    typeof facts === 'string' &&
    facts.includes(labels.includes('Product') ? '"when"' : '"purpose":"donation"')
  );
}

/**
 * Whether a place or an organization was there before, and still is. A trace then goes by its edges alone. Nearly
 * every case reads the same few, so a new phone number must not have them all traced again.
 */
function isOnlyReworded({ key, labels, stored }: NodeWrite): boolean {
  return (
    DIRECTORY_TYPES.includes(parseKey(key).type) &&
    labels.includes('Resource') &&
    stored?.current?.json !== undefined
  );
}
