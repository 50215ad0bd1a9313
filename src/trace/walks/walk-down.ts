// The walk that every forward trace shares: from its starts along the material to each recipient.
import { ensure, unique } from '../../collections';
import { parseKey } from '../../model/keys';
import { marksOf, mayBeSameBag } from '../records/label-fit';
import type { SourceEvent, UndeclaredNumber, Unit } from '../records/units';
import { canBeStopped } from '../rules/fate';
import type { Step, Thing } from '../rules/lineage';
import { timelineOf } from '../rules/movements';
import type { TraceBuilder } from './builder';
import { noteExposures, noteFateGaps, noteJoinGaps, noteUnfollowedEvents } from './find-gaps';
import { noteMentions } from './mention-gaps';
import { type Beginning, noteUndeclared, StepsTaken } from './undeclared';

/** Where a walk down begins. With `steps`, only those are taken from the start, unless the walk comes to it again. */
export interface Start extends Beginning {
  steps?: Step[];
}

/** The unit and what was made from it. A parent given only as the unit's donation number may mean this unit too. */
export function unitAlone({ lineage }: TraceBuilder, unit: Unit): Start & { steps: Step[] } {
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
  const taken = new StepsTaken();
  const take = (from: Thing, steps: Step[]): void => {
    trace.node(from);
    taken.add(from, steps);
    for (const step of steps) {
      trace.step(from, step.other, step);
      traced.add(step.other);
      pending.add(step.other);
    }
  };
  const startUnits = starts.flatMap(({ thing }) => (thing.kind === 'unit' ? thing : []));
  for (const { thing, steps } of starts) if (steps) take(thing, steps);
  const alone = starts.flatMap(({ thing, steps }) => (steps && thing.kind === 'unit' ? thing : []));
  const twins = possibleTwins(trace, alone);
  for (const { unit, step } of twins) {
    trace.step(unit, step.other, step);
    taken.add(unit, [step]);
  }
  // Like the start that it may be, a twin leads to what was made from it and not to its donation's other units.
  for (const twin of unique(twins.map(({ step }) => step.other))) {
    traced.add(twin);
    take(twin, lineage.children(twin));
  }
  for (const thing of pending) take(thing, lineage.downstream(thing));

  const ownEvents = usedOwnEvents(trace, startUnits, traced);
  const unsure = taken.unsure(starts);
  const units = [...traced].filter((thing) => thing.kind === 'unit');
  const events = [...traced].filter((thing) => thing.kind === 'event');
  for (const material of [...units, ...events, ...ownEvents]) {
    const { fate, exposures } = trace.assessment(material);
    const undeclared = unsure.get(material);
    if (undeclared && (material.kind === 'unit' || exposures.length > 0)) noteUndeclared(trace, undeclared);
    noteExposures(
      trace,
      material,
      undeclared ? exposures.map((use) => ({ ...use, exposure: 'POSSIBLE' })) : exposures,
    );
    if (material.kind === 'event') continue;
    noteFateGaps(trace, material);
    // Where a unit is matters while it can still be stopped.
    if (canBeStopped(fate))
      for (const { code, record } of timelineOf(lineage, material).gaps) trace.gap(code, record);
  }
  noteUnfollowedEvents(trace, traced, ownEvents);
  noteJoinGaps(trace, traced);
  noteMentions(
    trace,
    unique([...units, ...events, ...units.flatMap((unit) => lineage.units.eventsOf(unit))]),
  );
  return units;
}

/** A use that names only the number on a starting unit may be of that very unit. Returns those numbers' events. */
export function usedOwnEvents(trace: TraceBuilder, starts: Unit[], traced: Set<Thing>): Set<SourceEvent> {
  const events = new Set<SourceEvent>();
  for (const unit of starts) {
    for (const event of trace.lineage.units.eventsOf(unit)) {
      if (traced.has(event) || trace.assessment(event).exposures.length === 0) continue;
      trace.step(unit, event, { kind: 'LABELS', other: event });
      events.add(event);
    }
  }
  return events;
}

type StepToTwin = Step & { other: Unit; undeclared: UndeclaredNumber };

/** A record in which a starting unit's number was found may be another sender's record of that bag. */
export function possibleTwins({ lineage }: TraceBuilder, starts: Unit[]): { unit: Unit; step: StepToTwin }[] {
  const { units, records } = lineage;
  const own = new Set(starts);
  const found = new Map<SourceEvent, StepToTwin[]>();
  const foundAt = (event: SourceEvent): StepToTwin[] =>
    event.node.in.flatMap(({ type, node, element: foundIn }) => {
      if (type !== 'BIOLOGICAL_SOURCE_EVENT' || units.isVoid(records.need(node, 'near'))) return [];
      // A hospital records the tissue that a bank calls a product as a Device.
      const element = foundIn ?? (node.type === 'Device' ? node.type : undefined);
      const other = units.of(node);
      return element === undefined || own.has(other)
        ? []
        : { kind: 'MADE_INTO', other, undeclared: { record: node.key, element } };
    });
  return starts.flatMap((unit) => {
    const senders = new Set(unit.records.map(({ key }) => parseKey(key).source));
    // One sender's two records, each with its origin, are two bags.
    const mayBeTwin = ({ other }: { other: Unit }): boolean =>
      (!lineage.hasOrigin(other) || !other.records.some(({ key }) => senders.has(parseKey(key).source))) &&
      mayBeSameBag(marksOf(unit.records), marksOf(other.records));
    return units
      .eventsOf(unit)
      .flatMap((event) => ensure(found, event, () => foundAt(event)))
      .filter(mayBeTwin)
      .map((step) => ({ unit, step }));
  });
}
