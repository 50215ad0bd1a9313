// Collects the movements of one unit from all the records that name it.
import { isBefore, offsetsOf, type Period, spanOf } from '../../../time/time';
import { recordTypeNamed } from '../../../model/families/all-types';
import { useState } from '../../../model/families/uses';
import { recordKeyOf } from '../../../model/keys';
import { cachedPerRun, type JoinedRecords } from '../../records/joined-records';
import type { Material, Unit } from '../../records/material';
import { endOf, type Node, sourceOf } from '../../records/node';
import type { Referrer } from '../../records/unit-references';
import { collectionsOf, collectionTimes } from '../lineage/collection';
import { onlyRepeats } from '../lineage/redundant-mentions';
import { changesHands } from './change-of-holder';
import type { Custody, Movement } from './custody';
import { custodyFrom } from './movements-to-stays';
import { containsPlace } from './place-hierarchy';
import { movementIn } from './record-to-movement';

/**
 * The stays that the unit's own records give. Dates without a time are read in UTC, in the zones of its records and
 * their sources, and in those of `asked`.
 */
export function ownCustodyOf(joined: JoinedRecords, unit: Unit, asked: Period = {}): Custody<Node> {
  const zones = offsetsOf([asked.start, asked.end]);
  return zones.length === 1 ? usualCustodyOf(joined, unit) : custodyIn(joined, unit, zones);
}

const usualCustodyOf = cachedPerRun((joined, unit: Unit) => custodyIn(joined, unit, []));

function custodyIn(joined: JoinedRecords, unit: Unit, zones: number[]): Custody<Node> {
  const movements = movementsOf(joined, unit).filter(({ kind, to }) => kind !== 'count' || to);
  const offsets = [
    ...zones,
    ...offsetsOf(movements.flatMap(({ when }) => [when?.start, when?.end])),
    ...new Set(movements.flatMap(({ record }) => joined.subgraph.node(record, 'row').facts.offset ?? [])),
  ];
  return custodyFrom(movements, {
    offsets,
    holds: (outer, inner, at) => containsPlace(joined, outer, inner, at),
    deliveries: { sourceOf, mayChangeHands: (move) => changesHands(joined, unit, move) !== 'no' },
  });
}

/** The unit's movements, in no order. A count among them may have no place. */
export const movementsOf = cachedPerRun<Unit, readonly Movement<Node>[]>(findMovements);

function findMovements(joined: JoinedRecords, unit: Unit): Movement<Node>[] {
  const { subgraph, units, references } = joined;
  // A mention places a unit only in a record of a move, and then with doubt.
  const placing = (material: Material): Referrer[] =>
    references.referrers(material).flatMap((referrer) => {
      if (referrer.edge.type !== 'MENTIONS') return referrer;
      const isPlacing =
        recordTypeNamed(subgraph.need(referrer.edge.node, 'near').type)?.move &&
        !onlyRepeats(joined, referrer, material);
      return isPlacing ? { ...referrer, certain: false } : [];
    });
  const referrers = [unit, ...units.ownEventsOf(unit)].flatMap(placing);
  const all = [...referrers, ...references.referrersThroughItems(referrers)];
  const named = new Set(all.filter(({ certain }) => certain).map(({ edge }) => edge.node));
  const dispenses = all
    .filter(({ edge }) => edge.type === 'PRODUCT')
    .map(({ edge }) => subgraph.need(edge.node, 'near'));
  const movements = all
    .filter(({ edge, certain }) => edge.type !== 'PARENT_PRODUCT' && (certain || !named.has(edge.node)))
    .filter(({ edge }) => !isWithdrawn(joined, subgraph.need(edge.node, 'near')))
    .flatMap((referrer): Movement<Node>[] => {
      const movement = movementIn(unit, referrer, dispenses);
      return movement
        ? [{ ...movement, mayMeanOthers: !referrer.certain && mayMeanOthers(joined, referrer, unit) }]
        : [];
    });
  const collections = collectionsOf(joined, unit).filter(
    ({ facts }) => useState(false, facts.status) === 'applied',
  );
  const times = collectionTimes(joined, unit);
  const collected = collections.length > 0 ? collections : unit.records.filter(({ facts }) => facts.when);
  for (const record of collected) {
    const when = record.facts.when ?? times[0];
    movements.push({
      record: record.key,
      kind: 'collection',
      when,
      from: undefined,
      to: endOf(record, 'LOCATION'),
      doubt: undefined,
    });
  }
  const applications = movements.filter(
    ({ kind, mayMeanOthers }) => kind === 'application' && !mayMeanOthers,
  );
  // Two records of one unit may both be named by the same delivery.
  return [
    ...new Map(
      movements
        .filter((movement) => !isFollowedByUse(movement, applications))
        .map((movement) => withArrival(joined, movement, movements))
        .map((movement) => [`${movement.record} ${movement.to?.key} ${movement.when?.end}`, movement]),
    ).values(),
  ];
}

function mayMeanOthers({ units }: JoinedRecords, { meaning }: Referrer, unit: Unit): boolean {
  const named = [...(meaning?.materials ?? [])].flatMap((each) =>
    each.kind === 'unit' ? each : units.carriers(each),
  );
  return named.length === 0 || named.some((each) => each !== unit);
}

/** Whether a later use shows that this use did not take the whole unit. */
function isFollowedByUse({ kind, when }: Movement<Node>, applications: Movement<Node>[]): boolean {
  return kind === 'application' && applications.some((later) => isBefore(when?.end, later.when?.start));
}

/** A count in an earlier version still holds, unless the record now says that it was entered in error. */
function isWithdrawn({ subgraph }: JoinedRecords, version: Node): boolean {
  if (version.state !== 'earlier') return false;
  const present = subgraph.node(recordKeyOf(version.key), 'row');
  const place = endOf(present, 'LOCATION');
  return present.facts.status === 'entered-in-error' && (!place || place === endOf(version, 'LOCATION'));
}

/** A dispatch has arrived once a later record finds the unit at its destination, or comes from another source. */
function withArrival(joined: JoinedRecords, move: Movement<Node>, all: Movement<Node>[]): Movement<Node> {
  const { doubt, to, when, record } = move;
  if (
    doubt !== 'UNFINISHED_MOVE' ||
    !to ||
    !when?.end ||
    joined.subgraph.node(record, 'row').facts.stage !== 'dispatch'
  )
    return move;
  const hasArrived = all.some((other) => {
    const place = other.from ?? other.to;
    const time = spanOf({ start: other.when?.end, end: other.when?.end });
    if (
      other.doubt ||
      other.kind === 'collection' ||
      !place ||
      !other.when?.end ||
      time.until <= spanOf(when).from
    )
      return false;
    return sourceOf(place) !== sourceOf(to) || containsPlace(joined, to, place, time.from);
  });
  return hasArrived ? { ...move, doubt: undefined } : move;
}
