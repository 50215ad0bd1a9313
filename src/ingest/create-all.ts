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
  source: unknown;
  type: unknown;
  rows: unknown[][];
}

interface EdgeGroup {
  type: string;
  properties: Record<string, unknown> | undefined;
  /** From and to, in pairs, as places in the statement's list of nodes. */
  ends: number[];
}

/**
 * New nodes and edges for one statement. Encoding values is most of the driver's cost and finding
 * keys much of the server's, so what rows share is sent once, and edges name their ends by number.
 */
export interface Creation {
  nodes: NodeGroup[];
  /** The keys of ends that are not among the new nodes. */
  others: string[];
  edges: EdgeGroup[];
}

/** In the order of cypher/ingest/create-all.cypher. Any other property goes into a map after them. */
const COLUMNS = ['key', 'json', 'hash', 'terms', 'facts', 'name', 'parent', 'position', 'tag'];
/** A new node is imported, and a new person first seen, at the time of the write. */
const PLACED = new Set([...COLUMNS, 'source', 'type', 'importedAt', 'firstSeen']);

export function creationOf(nodes: NodeWrite[], edges: NewEdge[]): Creation {
  const nodeGroups = new Map<string, NodeGroup>();
  for (const { labels, properties } of nodes) {
    const { source, type } = properties;
    const kind = [source, type, ...labels].join();
    ensure(nodeGroups, kind, () => ({ labels, source, type, rows: [] })).rows.push(rowOf(properties));
  }

  const places = new Map<unknown, number>();
  for (const { rows } of nodeGroups.values()) for (const row of rows) places.set(row[0], places.size);
  const others: string[] = [];
  const placeOf = (key: string): number => ensure(places, key, () => nodes.length + others.push(key) - 1);
  const edgeGroups = new Map<string, EdgeGroup>();
  for (const { key, link, end } of edges) {
    const { type, to, part, from, until, written } = link;
    const via = !isIdentifierKey(to) && isIndirect(to) ? to : undefined;
    const properties =
      (via ?? part ?? from ?? until ?? written) === undefined
        ? undefined
        : { via, part, from, until, written };
    const kind = properties ? type + JSON.stringify(properties) : type;
    ensure(edgeGroups, kind, () => ({ type, properties, ends: [] })).ends.push(placeOf(key), placeOf(end));
  }
  return { nodes: [...nodeGroups.values()], others, edges: [...edgeGroups.values()] };
}

export async function createAll(transaction: Transaction, creation: Creation, now: number): Promise<void> {
  if (creation.nodes.length === 0 && creation.edges.length === 0) return;
  await transaction.write('ingest/create-all', { ...creation, now });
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
