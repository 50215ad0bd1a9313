import { mayOverlap, type Period } from '../../fhir/time';
import type { Person } from '../records/people';
import type { Material } from '../records/units';
import type { Thing } from '../rules/lineage';
import type { TraceBuilder } from './builder';
import { noteOriginGaps } from './find-gaps';
import { noteDisputesOf } from './mention-gaps';
import type { Trace, TraceNode } from './result';
import { noteUnsureDonors, reachUp } from './undeclared';
import { unitAlone, walkDown } from './walk-down';

export function lookbackFromDonor(trace: TraceBuilder, donor: Person, collected: Period | undefined): Trace {
  const { lineage } = trace;
  const isInPeriod = (times: Period[], key: string): boolean => {
    if (collected && times.length === 0) trace.gap('UNDATED', key);
    return times.length === 0 || times.some((time) => mayOverlap(time, collected ?? {}));
  };
  const donated = lineage
    .collectedFrom(donor)
    .filter((unit) => !collected || isInPeriod(lineage.collectionTimes(unit), unit.records[0].key));
  const steps = [
    ...lineage.fromDonor(donated),
    ...lineage.donationProcedures.stepsFrom(donor, ({ key, facts }) =>
      isInPeriod(facts.when ? [facts.when] : [], key),
    ),
  ];
  const start = trace.start(donor, 'donor');
  const units = walkDown(trace, [{ thing: donor, steps }]);
  if (units.length === 0) trace.gap('NO_UNITS', undefined, { person: start });
  noteDisputesOf(trace, donor);
  return trace.finish([start], units, { down: true, up: () => false });
}

export function lookbackFromMaterial(trace: TraceBuilder, starts: Material[], coComponents: boolean): Trace {
  const { lineage } = trace;
  const { reached: upstream, unsure } = reachUp(trace, starts);
  const widens = coComponents && starts.some(({ kind }) => kind === 'unit');
  const from = widens
    ? [...upstream].flatMap((thing) =>
        thing.kind === 'person' ? [] : { thing, undeclared: unsure.get(thing) },
      )
    : starts.map((thing) => (thing.kind === 'unit' ? unitAlone(trace, thing) : { thing }));
  const units = walkDown(trace, from);
  if (units.length === 0) trace.gap('NO_UNITS', undefined);
  // Co-components hang on the start's ancestors, so what is missing above it can hide them.
  if (widens) noteOriginGaps(trace, upstream, new Set());
  noteUnsureDonors(trace, unsure);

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
