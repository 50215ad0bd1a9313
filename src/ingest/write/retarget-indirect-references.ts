// A reference by identifier, URN or foreign URL may point at another resource after any write. Each has a node that
// records its present target. Edges made from it carry that node's key as `via`, and are moved when the target
// changes. While nothing matches, the node is its own target, like a placeholder.
import { unique } from '../../collections';
import type { Transaction } from '../../graph/connection/transaction';
import { arrivalsKey } from '../../graph/consistency/watches';
import { numberOf } from '../../model/condition';
import type { Diagnostic } from '../../model/diagnostic';
import { ITEM_TYPES } from '../../model/families/moves';
import { placeholderFor } from '../../model/node-data';
import { keysOfNumber } from '../../model/unit-numbers';
import type { NodeWrite } from '../plan/node-writes';
import { IdentifierOwners } from '../plan/stored/identifier-owners';
import { readSummaries } from '../plan/stored/read-nodes';
import type { MovedEdge } from './forward-edges';
import {
  identifiersNamedBy,
  keysNamedBy,
  lookupOf,
  lookupsTouchedBy,
  matchesOf,
  parseIndirect,
  tokensOf,
  warningOn,
} from './match-indirect-reference';

export interface Relinked {
  targets: Map<string, string>;
  /** Parents that gained a child, and nodes that lost an edge. */
  newParents: string[];
  abandoned: string[];
  /** The keys that cases may watch, of the references that are new or have changed. */
  touched: string[];
  warnings: Map<string, Diagnostic>;
}

/** Below this, asking whether there is any such reference costs as much as looking for them. */
const MANY_WRITES = 200;

/** Call when the batch's nodes and identifiers are written. `needed` are the references of its new edges. */
export async function relink(
  transaction: Transaction,
  writes: NodeWrite[],
  needed: string[],
  now: number,
): Promise<Relinked> {
  const result: Relinked = {
    targets: new Map(),
    newParents: [],
    abandoned: [],
    touched: [],
    warnings: new Map(),
  };
  const any = writes.length <= MANY_WRITES || (await transaction.read('ingest/any-indirect')).length > 0;
  const lookups = any ? unique([...writes.flatMap(lookupsTouchedBy), ...needed.map(lookupOf)]) : [];
  const stored = any
    ? await transaction.read<{ key: string; target: string }>('ingest/find-indirect', { lookups })
    : [];
  const before = new Map(stored.map(({ key, target }) => [key, target]));
  const references = unique([...before.keys(), ...needed]).map(parseIndirect);
  if (references.length === 0) return result;

  const owners = await IdentifierOwners.read(
    transaction,
    references.flatMap((each) => tokensOf(each).map((token) => ({ source: each.source, token }))),
  );
  const nodes = await readSummaries(transaction, unique(references.flatMap(keysNamedBy)));
  const rows = references.map((reference) => {
    const { key } = reference;
    const matches = matchesOf(reference, owners, nodes);
    const target = (matches.length === 1 && matches[0]) || key;
    result.targets.set(key, target);
    const warning = warningOn(reference, matches.length);
    if (warning) result.warnings.set(key, warning);
    const { labels, properties } = placeholderFor(key, now);
    const identifiers = identifiersNamedBy(reference, owners);
    // Without a single match, the reference is linked to the donation number in it. A product that matches has that
    // link already.
    const number =
      matches.length === 1 || reference.types !== ITEM_TYPES ? undefined : numberOf(reference.condition);
    const byNumber = number ? keysOfNumber(number).filter((each) => !identifiers.includes(each)) : [];
    return {
      key,
      target,
      was: before.get(key) ?? target,
      matches: matches.length,
      identifiers: [...identifiers, ...byNumber],
      byNumber,
      labels: labels.filter((label) => label !== 'Placeholder'),
      properties: { ...properties, lookup: lookupOf(key) },
    };
  });
  const moved = rows.filter(({ was, target }) => was !== target);
  const missing = rows.flatMap(({ key, target }) =>
    target !== key && keysNamedBy(parseIndirect(key)).includes(target) && !nodes.has(target) ? target : [],
  );
  await transaction.change(
    'graph/merge-placeholders',
    unique(missing).map((key) => ({ key, ...placeholderFor(key, now) })),
  );
  const dropped = await transaction.change<{ key: string }>('ingest/save-indirect', rows);
  const movedEdges = await transaction.change<MovedEdge>(
    'ingest/move-edges',
    moved.map(({ key, was, target }) => ({ key, was, target })),
  );
  result.newParents = unique(movedEdges.filter(({ type }) => type === 'PART_OF').map(({ end }) => end));
  result.abandoned = [...moved.map(({ was }) => was), ...dropped.map(({ key }) => key)];
  const ends = moved.flatMap(({ was, target }) => [was, target]);
  result.touched = [
    ...movedEdges.map(({ from }) => from),
    ...ends,
    ...ends.map(arrivalsKey),
    ...dropped.map(({ key }) => key),
    ...rows.flatMap(({ key, was, target, identifiers, matches }) =>
      before.has(key) && was === target && matches === 1 ? [] : [key, ...identifiers],
    ),
  ];
  return result;
}
