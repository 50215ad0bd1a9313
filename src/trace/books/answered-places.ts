// Proposes what a source stands for, from the destinations of other sources' deliveries that it has answered.
import { groupBy, sortedBy } from '../../collections';
import { DAY_MS } from '../../time/time';
import type { Graph } from '../../graph/graph';
import { recordTypeNamed } from '../../model/families/all-types';
import { keyRange } from '../../model/keys';
import { runRulesOnEach } from '../queries/run-rules-outside-trace';
import type { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { type Node, sourceOf } from '../records/node';
import { movementsOf } from '../rules/custody/movements-of-unit';
import { organizationOf, placeAndAbove } from '../rules/custody/place-hierarchy';
import { parallelDeliveries, sourceOfMovement, timeOf } from '../rules/custody/receivers';
import { sendersAt } from '../rules/custody/senders';
import { isReceipt } from '../rules/stock/doubtful-stock';
import { makersOf } from '../rules/custody/parties';

export interface AnsweredPlace {
  /** The key of the destination's organization, or else of the topmost place. */
  key: string;
  name: string | undefined;
  /** How many of the deliveries that were looked at went there. */
  deliveries: number;
}

const NUMBERS_LOOKED_AT = 1000;
/** A few bags reach every hospital by way of another, without a record of that. */
const LEAST_SHARE = 0.1;

/** Most answered first. It leaves out what the source stands for already. */
export async function readAnsweredPlaces(graph: Graph, source: string): Promise<AnsweredPlace[]> {
  const rows = await graph.read<{ key: string }>('trace/some-numbers', {
    source,
    limit: NUMBERS_LOOKED_AT,
    ...keyRange(source),
  });
  const answered = await runRulesOnEach(graph, rows, (joined, { key }) =>
    joined.units.carriers(joined.units.event(joined.subgraph.node(key, 'down'))).flatMap((unit) => {
      const place = answeredPlaceOf(joined, unit, source);
      if (!place) return [];
      const party = organizationOf(joined, place) ?? placeAndAbove(joined, place).at(-1) ?? place;
      const isKnown = sendersAt(joined, place).includes(source);
      return { key: party.key, name: joined.subgraph.need(party, 'row').name, isKnown };
    }),
  );
  const places = [
    ...groupBy(
      answered.filter(({ isKnown }) => !isKnown),
      ({ key }) => key,
    ),
  ].map(([key, own]) => ({
    key,
    name: own[0]?.name,
    deliveries: own.length,
  }));
  return sortedBy(places, ({ key }) => key)
    .filter(({ deliveries }) => deliveries >= LEAST_SHARE * answered.length)
    .sort((a, b) => b.deliveries - a.deliveries);
}

/** Where another source last sent the unit before this one first spoke of it. */
function answeredPlaceOf(joined: JoinedRecords, unit: Unit, source: string): Node | undefined {
  const movements = movementsOf(joined, unit).filter(({ mayMeanOthers }) => !mayMeanOthers);
  const own = movements.filter((move) => sourceOfMovement(move) === source);
  const isNamed = own.length > 0 || unit.records.some((record) => sourceOf(record) === source);
  if (!isNamed || parallelDeliveries(joined, unit).length > 0) return undefined;
  if (makersOf(unit, []).includes(source)) return undefined;
  const first = Math.min(...own.map(timeOf).filter(Number.isFinite));
  const deliveries = movements.filter(
    (move) =>
      move.to &&
      !own.includes(move) &&
      recordTypeNamed(joined.subgraph.node(move.record, 'row').type)?.move === 'transfer' &&
      timeOf(move) <= first + DAY_MS &&
      joined.subgraph.node(move.record, 'row').facts.stage !== 'receipt',
  );
  const sent = deliveries.filter(({ record }) => !isReceipt(joined, unit, { record }));
  return (sent.length > 0 ? sent : deliveries)
    .toSorted((a, b) => Math.sign(timeOf(a) - timeOf(b)) || 0)
    .at(-1)?.to;
}
