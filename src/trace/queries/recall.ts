// Groups the units to stop by who holds them.
import { groupBy, sortedBy, unique } from '../../collections';
import type { Graph } from '../../graph/graph';
import type { Ref } from '../../graph/resources';
import { cachedRead } from '../../threads/movable';
import type { TracedUnit } from '../answer/trace';
import { type Party, readContacts, readDistinctParties, withAllContacts } from './read-parties';
import { readWhereabouts, type Whereabouts } from './whereabouts';

export interface RecallGroup {
  holder: Party;
  organization: Ref | undefined;
  units: TracedUnit[];
}

/** It reads more than its trace did, such as who manages a place, so it has a cache entry of its own. */
const cachedWhereabouts = cachedRead(
  'recall',
  { rowsIn: ({ length }: Whereabouts[]) => length, bytesPerRow: 600 },
  (reader, { graph }, keys: string[]) => readWhereabouts(graph, reader, keys),
);

/** Those with no known organization come last. */
export async function readRecall(graph: Graph, traced: TracedUnit[]): Promise<RecallGroup[]> {
  const units = traced.filter(({ toStop }) => toStop);
  const keys = units.map(({ records }) => records[0].key);
  const held = await cachedWhereabouts({ graph }, keys);
  const partyOf = await readDistinctParties(graph, unique(held.map(({ holder }) => holder)));
  const sites = held.map(({ holder, place }) => ({ party: partyOf(holder).key, place: place?.key }));
  const holders = await readContacts(graph, sites);
  const groups = groupBy(
    units.keys(),
    (at) => `${held[at]?.organization?.key ?? '\uffff'} ${holders[at]?.key}`,
  );
  return sortedBy(groups, ([key]) => key).map(([, own]) => ({
    holder: withAllContacts(own.map((at) => holders[at] as Party)),
    organization: held[own[0] ?? 0]?.organization,
    units: own.map((at) => units[at] as TracedUnit),
  }));
}
