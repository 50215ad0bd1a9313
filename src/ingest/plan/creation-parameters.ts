// Builds the parameters of cypher/ingest/create-all.cypher, which creates a batch's new nodes and edges in one
// statement.
import type { Point } from 'neo4j-driver';
import { ensure, groupBy } from '../../collections';
import { type Packed, packed } from '../../graph/connection/packed';
import type { Link } from '../../model/edges';
import { isIdentifierKey, isIndirect } from '../../model/keys';
import type { NodeWrite } from './node-writes';

export interface NewEdge {
  key: string;
  link: Link;
  /** The key of the node at which it ends. */
  end: string;
}

interface NodeGroup {
  labels: string[];
  source: unknown;
  type: unknown;
  /** For each node, its COLUMNS and then its longitude and latitude. Empty text stands for a missing value. */
  cells: Packed;
}

interface EdgeGroup {
  type: string;
  properties: Record<string, unknown> | undefined;
  /** The start and end of each edge, as indexes into the statement's list of nodes. */
  ends: Packed;
}

/**
 * Most of the driver's time goes into encoding values, and much of Neo4j's into finding keys. So what nodes have in
 * common is sent once for each group, and edges name their ends by index.
 */
export interface Creation {
  nodes: NodeGroup[];
  /** The rarer properties, which have no column, with the index of their node. */
  rests: [place: number, properties: Record<string, unknown>][];
  /** The keys of ends that are not among the new nodes. */
  others: Packed;
  edges: EdgeGroup[];
}

/** The common properties, in the order of cypher/ingest/create-all.cypher. Their values are never empty text. */
const COLUMNS = ['key', 'json', 'hash', 'terms', 'facts', 'name', 'parent', 'tag', 'origin', 'year'];
/**
 * The properties that the statement sets itself. It takes `importedAt` and `firstSeen` from the time of the write.
 */
const PLACED = new Set([...COLUMNS, 'position', 'source', 'type', 'importedAt', 'firstSeen']);

export function creationOf(nodes: NodeWrite[], edges: NewEdge[]): Creation {
  const kinds = groupBy(nodes, ({ labels, properties: { source, type } }) => [source, type, labels].join());
  const places = new Map<string, number>();
  const rests: Creation['rests'] = [];
  const nodeGroups = [...kinds.values()].map((members): NodeGroup => {
    const cells: (string | number)[] = [];
    for (const { key, properties } of members) {
      for (const name of COLUMNS) cells.push((properties[name] as string | undefined) ?? '');
      const position = properties.position as Point | undefined;
      cells.push(position?.x ?? '', position?.y ?? '');
      const rest = restOf(properties);
      if (rest) rests.push([places.size, rest]);
      places.set(key, places.size);
    }
    const { labels, properties } = members[0] as NodeWrite;
    return { labels, source: properties.source, type: properties.type, cells: packed(cells) };
  });

  const others: string[] = [];
  const placeOf = (key: string): number => ensure(places, key, () => nodes.length + others.push(key) - 1);
  const edgeKinds = new Map<string, Omit<EdgeGroup, 'ends'> & { ends: number[] }>();
  for (const { key, link, end } of edges) {
    const properties = propertiesOf(link);
    const { type } = link;
    const kind = properties ? type + JSON.stringify(properties) : type;
    ensure(edgeKinds, kind, () => ({ type, properties, ends: [] })).ends.push(placeOf(key), placeOf(end));
  }
  const edgeGroups = [...edgeKinds.values()].map((group) => ({ ...group, ends: packed(group.ends) }));
  return { nodes: nodeGroups, rests, others: packed(others), edges: edgeGroups };
}

function restOf(properties: Record<string, unknown>): Record<string, unknown> | undefined {
  let rest: Record<string, unknown> | undefined;
  for (const name in properties) {
    if (properties[name] !== undefined && !PLACED.has(name)) (rest ??= {})[name] = properties[name];
  }
  return rest;
}

function propertiesOf({
  to,
  part,
  from,
  until,
  written,
  element,
  undeclared,
}: Link): EdgeGroup['properties'] {
  const via = !isIdentifierKey(to) && isIndirect(to) ? to : undefined;
  return (via ?? part ?? from ?? until ?? written ?? element ?? undeclared) === undefined
    ? undefined
    : { via, part, from, until, written, element, undeclared };
}
