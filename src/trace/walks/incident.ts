// An incident, such as a freezer failure: the units that were in a place during a period, and everyone whom they
// reached.
import { ensure, unique } from '../../collections';
import { type Period, type Span, spanOf } from '../../time/time';
import type { Trace } from '../answer/trace';
import type { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { type Node, sourceOf } from '../records/node';
import { hasSetOut } from '../rules/classify-record';
import { ownCustodyOf } from '../rules/custody/movements-of-unit';
import { placeAndAbove, timeInside } from '../rules/custody/place-hierarchy';
import { madeWhen, type Making } from '../rules/custody/production-time';
import { collectionTimes } from '../rules/lineage/collection';
import { discardTime } from '../rules/stock/left-after-use';
import type { TraceDraft } from './draft/trace-draft';
import { finishTrace } from './finish/finish-trace';
import { DOWNWARD } from './finish/lineage-diagram';
import { noteRejection } from './gaps/rejection-gaps';
import { ANY_ZONE, type Occupant, occupantsOf, type Visitor, wasIn } from './units-in-place';
import { unitAlone, walkDown } from './walk-down';

export function incident(trace: TraceDraft, place: Node, visitors: Visitor[], during: Period): Trace {
  const { joined } = trace;
  const period = spanOf(during);
  const occupants = occupantsOf(joined, place, visitors, during).map((each) => untilDiscard(trace, each));
  const affected = occupants.filter(({ inside }) => inside.length > 0);
  const own = new Set(affected.map(({ unit }) => unit));
  for (const { unit, inside, custody, sureUntil = Infinity } of affected) {
    trace.nodes.unit(unit).inside = inside.map((each) => ({
      ...each,
      certain: each.certain && each.from < sureUntil,
    }));
    if (!inside.some(({ certain }) => certain)) {
      const isInherited = ownCustodyOf(joined, unit, during).stays.every(
        (stay) => !wasIn(joined, stay, place),
      );
      const code =
        isInherited && !madeWhen(joined, unit, during).isDated ? 'UNKNOWN_SPLIT_TIME' : 'UNCERTAIN_STAY';
      trace.gaps.add(code, unit.records[0].key, { place, since: during.start });
    }
    for (const { code, record } of custody.gaps) trace.gaps.add(code, record, { about: unit });
  }
  for (const occupant of occupants) {
    if (!own.has(occupant.unit) && mayHaveComeEarlier(joined, occupant, place, period))
      trace.gaps.add('UNKNOWN_ARRIVAL', occupant.unit.records[0].key, { place, since: during.start });
  }
  for (const { key } of visitors.filter(({ kind }) => kind === 'nothing')) {
    const move = joined.subgraph.node(key, 'row');
    if (move.facts.rejection) noteRejection(trace, move);
    else if (hasSetOut(move)) trace.gaps.add('MOVE_WITHOUT_UNIT', key);
  }
  for (const twin of twinsOf(joined, place, occupants))
    trace.gaps.add('SAME_PLACE_ELSEWHERE', twin.key, { place: twin });
  // An empty answer has to say whose records it rests on.
  for (const { unit } of occupants) trace.consulted.push(...unit.records);
  if (place.state !== 'held')
    trace.gaps.add('UNRESOLVED_REFERENCE', place.key, { detail: 'This place is missing.' });
  // A place without any records may still have held units, so an empty answer gets a gap.
  if (occupants.every(({ custody }) => custody.stays.length === 0)) trace.gaps.add('NO_UNITS', place.key);

  const making = new Map<Unit, Making>();
  const starts = affected.map(({ unit }) => {
    const steps = unitAlone(trace, unit).steps.filter(({ other: child }) => {
      if (child.kind !== 'unit') return true;
      const made = ensure(making, child, () => madeWhen(joined, child, during));
      if (made.until <= spanOf(during, made.offsets).from) return false;
      if (made.from < period.from && !own.has(child))
        trace.gaps.add('UNKNOWN_SPLIT_TIME', child.records[0].key);
      return true;
    });
    return { entity: unit, steps };
  });
  return finishTrace(
    trace,
    affected.map(({ unit }) => trace.nodes.unit(unit)),
    walkDown(trace, starts, during.start),
    DOWNWARD,
  );
}

/**
 * A sender and its receiver each have their own record of one hospital. These are the other sources' places through which this
 * one's units have passed, and that have its name.
 */
function twinsOf(joined: JoinedRecords, place: Node, occupants: Occupant[]): Node[] {
  const visited = unique(occupants.flatMap(({ custody }) => custody.stays.map((stay) => stay.place)));
  const nameOf = (each: Node): string | undefined => joined.subgraph.need(each, 'row').name?.toLowerCase();
  return unique(visited.flatMap((each) => placeAndAbove(joined, each))).filter(
    (other) =>
      sourceOf(other) !== sourceOf(place) && nameOf(other) !== undefined && nameOf(other) === nameOf(place),
  );
}

function isDiscarded({ fates }: TraceDraft, unit: Unit): boolean {
  const { fate, exposures } = fates.of(unit);
  return fate === 'DISCARDED' && exposures.length === 0 && !fates.isToStop(unit);
}

/** No move ends the last stay of a discarded bag. It is over by the discard, and sure only as far as a record dates it. */
function untilDiscard(trace: TraceDraft, occupant: Occupant): Occupant & { sureUntil?: number } {
  const { unit, inside, custody } = occupant;
  if (inside.length === 0 || !isDiscarded(trace, unit)) return occupant;
  const discards = unit.records.filter(({ facts }) => facts.status === 'discarded');
  const endOf = (time: string | undefined): number => spanOf({ end: time }, ANY_ZONE).until;
  const lastSeen = custody.lastSeen === undefined ? -Infinity : endOf(custody.lastSeen);
  const gone = Math.max(lastSeen, ...discards.map((record) => endOf(discardTime(trace.joined, record))));
  // A row has the time of the discard. A FHIR record has only the time at which that was entered.
  const sureUntil = discards.every(({ facts }) => facts.fromRow && facts.updated) ? gone : lastSeen;
  const before = inside.filter(({ from }) => from < gone);
  return {
    ...occupant,
    sureUntil,
    inside: before.map((each) => ({ ...each, until: Math.min(each.until, gone) })),
  };
}

function mayHaveComeEarlier(
  joined: JoinedRecords,
  { unit, custody }: Occupant,
  place: Node,
  period: Span,
): boolean {
  const first = custody.stays.find(({ firstCounted }) => firstCounted);
  if (!first || first.possible.from < period.until) return false;
  const collected = collectionTimes(joined, unit).map((time) => spanOf(time).from);
  return (
    (collected.length === 0 || Math.min(...collected) < period.until) &&
    timeInside(joined, first.place, place, period).length > 0
  );
}
