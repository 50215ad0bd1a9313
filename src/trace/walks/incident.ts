import { ensure, unique } from '../../collections';
import { intersect, offsetsOf, parseTime, type Period, type Span, spanOf, widen } from '../../fhir/time';
import type { Reader } from '../../graph/connection';
import type { TraceBuilder } from './builder';
import type { Timeline } from '../rules/stays';
import type { Lineage } from '../rules/lineage';
import { unitAlone, walkDown } from './walk-down';
import { noteRejection } from './mention-gaps';
import { isMove, timeInside, timelineOf } from '../rules/movements';
import type { Node } from '../records/records';
import type { Presence, Trace } from './result';
import type { Unit } from '../records/units';

/** What the records at a place and its parts name: a product, by an indirect reference or not; or nothing. */
export interface Visitor {
  key: string;
  via: string | null;
  /** `key` is then the move itself, or a rejection that names the place. */
  empty: boolean;
}

export interface Occupant {
  unit: Unit;
  inside: Presence[];
  timeline: Timeline<Node>;
}

/** Offsets run from −12 to +14 hours, so a date is nowhere further from UTC. */
const ANY_ZONE = [-14 * 60, 14 * 60];

export function readVisitors(reader: Reader, place: string, during: Period): Promise<Visitor[]> {
  return reader.read<Visitor>('trace/visitors', { place, ...spanOf(during, ANY_ZONE) });
}

/** Every unit that ever passed through the place, with its time there during the period. */
export function occupantsOf(lineage: Lineage, place: Node, visitors: Visitor[], during: Period): Occupant[] {
  const { records, units, references } = lineage;
  const candidates = visitors
    .filter(({ empty }) => !empty)
    .flatMap(({ key, via }) => [
      ...references.meaning({ node: records.node(key, 'near'), via: via ?? undefined }, 'near').materials,
    ])
    .flatMap((material) => (material.kind === 'unit' ? material : units.carriers(material)));
  return unique(candidates).map((unit) => {
    const timeline = timelineOf(lineage, unit, during);
    const period = spanOf(
      during,
      offsetsOf([during.start, during.end, ...timeline.stays.flatMap(({ from, until }) => [from, until])]),
    );
    const inside = timeline.stays.flatMap((stay) => {
      const shared = intersect(stay.possible, period);
      return (shared ? timeInside(records, stay.place, place, shared) : []).map((span) => ({
        ...span,
        place: {
          key: stay.place.key,
          type: 'Location',
          resolved: records.need(stay.place, 'up').state === 'held',
        },
        certain: intersect(span, stay.sure) !== undefined,
      }));
    });
    return { unit, inside, timeline };
  });
}

export function incident(trace: TraceBuilder, place: Node, visitors: Visitor[], during: Period): Trace {
  const { lineage } = trace;
  const period = spanOf(during);
  const occupants = occupantsOf(lineage, place, visitors, during);
  const affected = occupants.filter(({ inside }) => inside.length > 0);
  const own = new Set(affected.map(({ unit }) => unit));
  for (const { unit, inside, timeline } of affected) {
    trace.unit(unit).inside = inside;
    if (!inside.some(({ certain }) => certain)) trace.gap('UNCERTAIN_STAY', unit.records[0].key);
    for (const { code, record } of timeline.gaps) trace.gap(code, record);
  }
  for (const occupant of occupants) {
    if (!own.has(occupant.unit) && mayHaveComeEarlier(lineage, occupant, place, period))
      trace.gap('UNKNOWN_ARRIVAL', occupant.unit.records[0].key);
  }
  for (const { key } of visitors.filter(({ empty }) => empty)) {
    const move = lineage.records.node(key, 'row');
    if (move.facts.rejection) noteRejection(trace, move);
    else if (isMove(move)) trace.gap('MOVE_WITHOUT_UNIT', key);
  }
  if (place.state !== 'held')
    trace.gap('UNRESOLVED_REFERENCE', place.key, { detail: 'This place is missing.' });
  // That nothing was ever recorded here does not show that nothing was here.
  if (occupants.every(({ timeline }) => timeline.stays.length === 0)) trace.gap('NO_UNITS', place.key);

  const making = new Map<Unit, ReturnType<typeof madeWhen>>();
  const starts = affected.map(({ unit }) => {
    const steps = unitAlone(trace, unit).steps.filter(({ other: child }) => {
      if (child.kind !== 'unit') return true;
      const made = ensure(making, child, () => madeWhen(lineage, child, during));
      if (made.until <= spanOf(during, made.offsets).from) return false;
      if (made.from < period.from && !own.has(child)) trace.gap('UNKNOWN_SPLIT_TIME', child.records[0].key);
      return true;
    });
    return { thing: unit, steps };
  });
  return trace.finish(
    affected.map(({ unit }) => trace.unit(unit)),
    walkDown(trace, starts),
    { down: true, up: () => false },
  );
}

function mayHaveComeEarlier(
  lineage: Lineage,
  { unit, timeline }: Occupant,
  place: Node,
  period: Span,
): boolean {
  const [first] = timeline.stays;
  if (!first?.firstCounted || first.possible.from < period.until) return false;
  const collected = lineage.collectionTimes(unit).map((time) => spanOf(time).from);
  return (
    (collected.length === 0 || Math.min(...collected) < period.until) &&
    timeInside(lineage.records, first.place, place, period).length > 0
  );
}

/** The time within which the child came to be, and the zones of the records that say so. */
function madeWhen(lineage: Lineage, child: Unit, during: Period): Span & { offsets: number[] } {
  const offsets = offsetsOf([during.start, during.end]);
  const spans = (texts: (string | null | undefined)[]): Span[] =>
    texts
      .flatMap((text) => parseTime(text) ?? [])
      .map((time) =>
        time.offset === undefined ? widen(time, offsets) : { from: time.from, until: time.from + 1 },
      );
  const doneBy = (unit: Unit): number =>
    Math.max(
      ...spans(
        unit.records.flatMap(({ facts }) => [facts.processed, facts.when?.end ?? facts.when?.start]),
      ).map(({ until }) => until),
    );
  // Dates that a child shares with any of its parents are those of the donations, not of the split or the pooling.
  const parents = lineage
    .parents(child)
    .map(({ other }) => (other.kind === 'unit' ? doneBy(other) : -Infinity));
  const parentsDone = parents.includes(-Infinity)
    ? Infinity
    : parents.reduce((latest, done) => Math.max(latest, done), -Infinity);
  const begun = spans(child.records.flatMap(({ facts }) => [facts.processed, facts.when?.start])).filter(
    ({ from }) => from >= parentsDone,
  );
  const made =
    begun.length > 0 ? { from: Math.min(...begun.map(({ from }) => from)), until: doneBy(child) } : undefined;
  const seen = lineage.references
    .referrers(child)
    .filter(
      ({ edge, certain }) =>
        certain &&
        edge.type !== 'PARENT_PRODUCT' &&
        edge.type !== 'MENTIONS' &&
        isMove(lineage.records.need(edge.node, 'near')),
    )
    .map(
      ({ edge: { node, part } }) =>
        node.facts.counted?.[part ?? 0] ?? node.facts.when?.start ?? node.facts.when?.end,
    );
  return {
    from: made?.from ?? -Infinity,
    until: Math.min(made?.until ?? Infinity, ...spans(seen).map(({ until }) => until)),
    offsets: offsetsOf([
      ...seen,
      ...child.records.flatMap(({ facts }) => [facts.processed, facts.when?.end]),
    ]),
  };
}
