import { closure, ensure, unique } from '../../collections';
import { mayOverlap, type Period } from '../../fhir/time';
import type { TraceBuilder } from './builder';
import { useState } from '../rules/fate';
import { noteExposures, noteFateGaps, noteJoinGaps, noteOriginGaps } from './find-gaps';
import { type Thing, USE_EDGES } from '../rules/lineage';
import { walkDown } from './lookback';
import type { Person } from '../records/people';
import type { Trace, TracedPerson, TraceNode } from './result';
import type { Material, Unit } from '../records/units';

/** A donor, donation or pool upstream of several recipients. */
export interface SharedSource {
  node: TraceNode;
  recipients: TracedPerson[];
}

export interface CommonSources {
  sources: SharedSource[];
  trace: Trace;
}

const UPWARD = { down: false, up: () => true };

export function tracebackFromRecipient(
  trace: TraceBuilder,
  recipient: Person,
  applied: Period | undefined,
): Trace {
  const units = walkUp(trace, givenTo(trace, recipient, applied, true), true).units;
  return trace.finish([trace.person(recipient, 'recipient')], units, UPWARD);
}

export function tracebackFromUnits(trace: TraceBuilder, starts: Unit[]): Trace {
  for (const unit of starts) noteExposures(trace, unit, trace.assessment(unit).exposures);
  const { units } = walkUp(trace, starts, true);
  return trace.finish(
    starts.map((unit) => trace.unit(unit)),
    units,
    UPWARD,
  );
}

/** Back to the donors, and from there forward to their other recipients and stock. */
export function relatedExposures(trace: TraceBuilder, recipient: Person, applied: Period | undefined): Trace {
  const { reached } = walkUp(trace, givenTo(trace, recipient, applied, false), false);
  const units = walkDown(
    trace,
    [...reached].map((thing) => ({ thing })),
  );
  const above = new Set([
    trace.person(recipient, 'recipient'),
    ...[...reached].map((thing) => trace.node(thing)),
  ]);
  return trace.finish([trace.person(recipient, 'recipient')], units, {
    down: true,
    up: ({ from, to }) => above.has(from) && above.has(to),
  });
}

export function commonSources(
  trace: TraceBuilder,
  recipients: Person[],
  applied: Period | undefined,
): CommonSources {
  const { lineage } = trace;
  const reaching = new Map<Thing, TracedPerson[]>();
  const given = unique(recipients).flatMap((recipient) => {
    const own = givenTo(trace, recipient, applied, true);
    for (const thing of lineage.reach(own, 'upstream')) {
      ensure(reaching, thing, () => []).push(trace.person(recipient, 'recipient'));
    }
    return own;
  });
  const isPool = (unit: Unit): boolean => unique(lineage.parents(unit).map(({ other }) => other)).length > 1;
  const sources = [...reaching]
    .filter(([thing, people]) => people.length > 1 && (thing.kind !== 'unit' || isPool(thing)))
    .map(([thing, people]) => ({ node: trace.node(thing), recipients: people }));
  const starts = unique(recipients).map((recipient) => trace.person(recipient, 'recipient'));
  return { sources, trace: trace.finish(starts, walkUp(trace, unique(given), true).units, UPWARD) };
}

/** What the person was or may have been given. It is found by the same reading of each unit as a lookback's, so the two agree. */
function givenTo(
  trace: TraceBuilder,
  recipient: Person,
  applied: Period | undefined,
  notes: boolean,
): Material[] {
  const { units, people, records } = trace.lineage;
  const uses = unique(
    people.edgesTo(recipient, 'SUBJECT', 'FOCUS').map(({ node }) => records.need(node, 'up')),
  );
  const candidates = uses.flatMap((use) => {
    const { status, when, unusable = [] } = use.facts;
    const mayCount =
      ['applied', 'issued'].includes(useState(use.type.endsWith('Dispense'), status)) &&
      (!applied || !when || mayOverlap(when, applied));
    if (mayCount && (unusable.includes('USED') || unusable.includes('PRODUCT')))
      trace.gap('UNUSABLE_REFERENCE', use.key);
    return use.out.flatMap((edge) => {
      if (!USE_EDGES.includes(edge.type)) return [];
      // A mention of something that never arrived counts only if it says that it is a product.
      const isPhantom = (material: Material): boolean =>
        edge.type === 'MENTIONS' &&
        material.kind === 'unit' &&
        material.records[0].state !== 'held' &&
        material.records[0].type !== 'BiologicallyDerivedProduct';
      return [...units.meaning(edge, 'up')].filter((material) => !isPhantom(material));
    });
  });
  trace.start(recipient, 'recipient');
  const given = unique(candidates).filter((material) => {
    const all = trace.assessment(material).exposures.filter(({ who }) => who === recipient);
    // A confirmed use dates the exposure better than the issue before it.
    const dating = all.some(({ exposure }) => exposure === 'CONFIRMED')
      ? all.filter(({ exposure }) => exposure === 'CONFIRMED')
      : all;
    const within = dating.filter(({ when }) => !applied || !when || mayOverlap(when, applied));
    for (const { when, record } of within) if (applied && !when) trace.gap('UNDATED', record);
    if (notes) noteExposures(trace, material, within.length > 0 ? all : []);
    return within.length > 0;
  });
  if (given.length === 0) trace.gap('NO_UNITS', undefined, { person: trace.person(recipient, 'recipient') });
  return given;
}

/** Lists the units given and their ancestors. Donors are found through source events too. */
function walkUp(
  trace: TraceBuilder,
  given: Material[],
  notes: boolean,
): { reached: Set<Thing>; units: Unit[] } {
  const { lineage } = trace;
  const reached = closure<Thing>(given, (thing) => {
    const steps = lineage.upstream(thing);
    if (notes) for (const step of steps) trace.step(step.other, thing, step);
    return steps.map(({ other }) => other);
  });
  const parentsOf = (thing: Thing): Thing[] =>
    thing.kind === 'unit' ? lineage.parents(thing).map(({ other }) => other) : [];
  const units = [...closure<Thing>(given, parentsOf)].filter((thing) => thing.kind === 'unit');
  for (const unit of units) noteFateGaps(trace, unit);
  noteOriginGaps(trace, reached, new Set([...given, ...[...reached].flatMap(parentsOf)]));
  noteJoinGaps(trace, reached);
  return { reached, units };
}
