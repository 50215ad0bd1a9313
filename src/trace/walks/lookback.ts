import { unique } from '../../collections';
import { mayOverlap, type Period } from '../../fhir/time';
import type { TraceBuilder } from './builder';
import { canBeStopped } from '../rules/fate';
import { noteExposures, noteFateGaps, noteJoinGaps, noteOriginGaps, noteUnfollowedEvents } from './find-gaps';
import type { Step, Thing } from '../rules/lineage';
import { timelineOf } from '../rules/movements';
import type { Person } from '../records/people';
import type { Trace, TraceNode } from './result';
import type { Material, SourceEvent, Unit } from '../records/units';

/** Where a walk down begins. With `steps`, only those are taken from the start, unless the walk comes to it again. */
export interface Start {
  thing: Thing;
  steps?: Step[];
}

export function lookbackFromDonor(trace: TraceBuilder, donor: Person, collected: Period | undefined): Trace {
  const { lineage } = trace;
  const units = lineage.collectedFrom(donor).filter((unit) => {
    const times = collected ? lineage.collectionTimes(unit) : [];
    if (collected && times.length === 0) trace.gap('UNDATED', unit.records[0].key);
    return times.length === 0 || times.some((time) => mayOverlap(time, collected ?? {}));
  });
  const start = trace.start(donor, 'donor');
  if (units.length === 0) trace.gap('NO_UNITS', undefined, { person: start });
  return trace.finish([start], walkDown(trace, [{ thing: donor, steps: lineage.fromDonor(units) }]), {
    down: true,
    up: () => false,
  });
}

export function lookbackFromMaterial(trace: TraceBuilder, starts: Material[], coComponents: boolean): Trace {
  const { lineage } = trace;
  const upstream = lineage.reach(starts, 'upstream');
  const widens = coComponents && starts.some(({ kind }) => kind === 'unit');
  const from = widens
    ? [...upstream].flatMap((thing) => (thing.kind === 'person' ? [] : { thing }))
    : starts.map((thing) => (thing.kind === 'unit' ? unitAlone(trace, thing) : { thing }));
  const units = walkDown(trace, from);
  if (units.length === 0) trace.gap('NO_UNITS', undefined);
  // Co-components hang on the start's ancestors, so what is missing above it can hide them.
  if (widens) noteOriginGaps(trace, upstream, new Set());

  const traced = new Set<Thing>([...units, ...trace.events.keys()]);
  for (const thing of upstream) {
    if (thing.kind === 'person') trace.person(thing, 'donor');
    if (!traced.has(thing)) continue;
    for (const step of lineage.upstream(thing))
      if (step.other.kind === 'person') trace.step(step.other, thing, step);
  }
  const above = new Set<TraceNode>(
    [...upstream].filter((thing) => traced.has(thing)).map((thing) => trace.node(thing)),
  );
  return trace.finish(
    starts.map((thing) => trace.node(thing)),
    units,
    { down: true, up: ({ to }) => above.has(to) },
  );
}

/** The unit and what was made from it. A parent given only as the unit's donation number may mean this unit too. */
export function unitAlone({ lineage }: TraceBuilder, unit: Unit): Required<Start> {
  return {
    thing: unit,
    steps: [unit, ...lineage.units.eventsOf(unit)].flatMap((material) => lineage.children(material)),
  };
}

/** Follows the material to every recipient, and notes the gaps on the way. Returns the units. */
export function walkDown(trace: TraceBuilder, starts: Start[]): Unit[] {
  const { lineage } = trace;
  const traced = new Set(starts.map(({ thing }) => thing));
  const pending = new Set(starts.flatMap(({ thing, steps }) => (steps ? [] : thing)));
  const take = (from: Thing, steps: Step[]): void => {
    trace.node(from);
    for (const step of steps) {
      trace.step(from, step.other, step);
      traced.add(step.other);
      pending.add(step.other);
    }
  };
  for (const { thing, steps } of starts) if (steps) take(thing, steps);
  for (const thing of pending) take(thing, lineage.downstream(thing));

  // A use that names only the number on a starting unit may be of that very unit.
  const ownEvents = new Set<SourceEvent>();
  for (const { thing } of starts) {
    if (thing.kind !== 'unit') continue;
    for (const event of lineage.units.eventsOf(thing)) {
      if (traced.has(event) || trace.assessment(event).exposures.length === 0) continue;
      trace.step(thing, event, { kind: 'LABELS', other: event });
      ownEvents.add(event);
    }
  }
  const units: Unit[] = [];
  for (const thing of unique([...traced, ...ownEvents])) {
    if (thing.kind === 'person') continue;
    const { fate, exposures } = trace.assessment(thing);
    noteExposures(trace, thing, exposures);
    if (thing.kind === 'event') continue;
    units.push(thing);
    noteFateGaps(trace, thing);
    // Where a unit is matters while it can still be stopped.
    if (canBeStopped(fate))
      for (const { code, record } of timelineOf(lineage, thing).gaps) trace.gap(code, record);
  }
  noteUnfollowedEvents(trace, traced, ownEvents);
  noteJoinGaps(trace, traced);
  return units;
}
