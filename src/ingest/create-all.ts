import { ensure } from '../collections';
import { isIdentifierKey, isIndirect } from '../graph/keys';
import type { Transaction } from '../graph/transaction';
import type { Link } from './links';
import type { NodeWrite } from './node-writes';

export interface NewEdge {
  key: string;
  link: Link;
  /** The key of the node at which it ends. */
  end: string;
}

interface NodeGroup {
  labels: string[];
  shared: Record<string, unknown>;
  rows: unknown[][];
  keys: string[];
}

interface EdgeGroup {
  type: string;
  properties: Record<string, unknown>;
  /** From and to, in pairs, as places in the statement's list of nodes. */
  ends: number[];
}

/** In the order of cypher/ingest/create-all.cypher. Any other property goes into a map after them. */
const COLUMNS = ['key', 'json', 'hash', 'terms', 'facts', 'name', 'parent', 'position'];
const SHARED = ['source', 'type', 'importedAt'];
const PLACED = new Set([...COLUMNS, ...SHARED]);

/**
 * New nodes and edges in one statement. Encoding values is most of the driver's cost and finding
 * keys much of the server's, so what rows share is sent once, and edges name their ends by number.
 */
export async function createAll(
  transaction: Transaction,
  nodes: NodeWrite[],
  edges: NewEdge[],
): Promise<void> {
  if (nodes.length === 0 && edges.length === 0) return;
  const nodeGroups = new Map<string, NodeGroup>();
  for (const { key, labels, properties } of nodes) {
    const group = ensure(nodeGroups, [...labels, ...SHARED.map((name) => properties[name])].join(), () => ({
      labels,
      shared: Object.fromEntries(SHARED.map((name) => [name, properties[name]])),
      rows: [],
      keys: [],
    }));
    group.keys.push(key);
    group.rows.push(rowOf(properties));
  }

  const places = new Map(
    [...nodeGroups.values()].flatMap(({ keys }) => keys).map((key, place) => [key, place]),
  );
  const others: string[] = [];
  const placeOf = (key: string): number => ensure(places, key, () => nodes.length + others.push(key) - 1);
  const edgeGroups = new Map<string, EdgeGroup>();
  for (const { key, link, end } of edges) {
    const { type, to, part, from, until, written } = link;
    const via = !isIdentifierKey(to) && isIndirect(to) ? to : undefined;
    const properties = { via, part, from, until, written };
    const kind =
      (via ?? part ?? from ?? until ?? written) === undefined ? type : type + JSON.stringify(properties);
    ensure(edgeGroups, kind, () => ({ type, properties, ends: [] })).ends.push(placeOf(key), placeOf(end));
  }
  await transaction.write('ingest/create-all', {
    nodes: [...nodeGroups.values()].map(({ labels, shared, rows }) => ({ labels, shared, rows })),
    others,
    edges: [...edgeGroups.values()],
  });
}

function rowOf(properties: Record<string, unknown>): unknown[] {
  const row = COLUMNS.map((name) => properties[name] ?? null);
  let rest: Record<string, unknown> | undefined;
  for (const name in properties) {
    if (properties[name] !== undefined && !PLACED.has(name)) (rest ??= {})[name] = properties[name];
  }
  if (rest) row.push(rest);
  else while (row.at(-1) === null) row.pop();
  return row;
}
