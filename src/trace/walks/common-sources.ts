// Traces back from several recipients, and finds the donors, donations and pools that they share.
import { ensure, unique } from '../../collections';
import type { Period } from '../../time/time';
import type { Trace, TracedPerson, TraceNode } from '../answer/trace';
import type { Person } from '../records/join-people';
import type { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { reachable, upstream } from '../rules/lineage/flow';
import { parentsOf } from '../rules/lineage/stated-parents';
import type { Entity, FlowStep } from '../rules/lineage/step';
import type { TraceDraft } from './draft/trace-draft';
import { finishTrace } from './finish/finish-trace';
import { UPWARD } from './finish/lineage-diagram';
import { givenTo } from './units-given-to';
import { walkUp } from './walk-up';

/** A donor, donation or pool upstream of several recipients. */
export interface SharedSource {
  node: TraceNode;
  recipients: TracedPerson[];
  /** Those of them who may not have received it, or whom only a doubtful step links to it. */
  possibleRecipients: TracedPerson[];
}

export interface CommonSources {
  sources: SharedSource[];
  trace: Trace;
}

export function commonSources(
  trace: TraceDraft,
  recipients: Person[],
  applied: Period | undefined,
): CommonSources {
  const { joined } = trace;
  const reaching = new Map<Entity, TracedPerson[]>();
  const surelyReached = new Map<TracedPerson, Set<Entity>>();
  const given = unique(recipients).flatMap((recipient) => {
    const own = givenTo(trace, recipient, applied, true);
    const person = trace.nodes.person(recipient, 'recipient');
    for (const entity of reachable(joined, own, upstream)) ensure(reaching, entity, () => []).push(person);
    const confirmed = own.filter((material) =>
      trace.fates
        .of(material)
        .exposures.some(({ who, exposure }) => who === recipient && exposure === 'CONFIRMED'),
    );
    surelyReached.set(person, reachable(joined, confirmed, surelyUpstream));
    return own;
  });
  const isPool = (unit: Unit): boolean =>
    joined.units.isPool(unit) || unique(parentsOf(joined, unit).map(({ other }) => other)).length > 1;
  const sources = [...reaching]
    .filter(([entity, people]) => people.length > 1 && (entity.kind !== 'unit' || isPool(entity)))
    .map(([entity, people]) => ({
      node: trace.nodes.of(entity),
      recipients: people,
      possibleRecipients: people.filter((person) => !surelyReached.get(person)?.has(entity)),
    }));
  const starts = unique(recipients).map((recipient) => trace.nodes.person(recipient, 'recipient'));
  // The trace comes first for the reason that `Trace.reached` gives.
  return { trace: finishTrace(trace, starts, walkUp(trace, unique(given), true).units, UPWARD), sources };
}

function surelyUpstream(joined: JoinedRecords, entity: Entity): FlowStep[] {
  return upstream(joined, entity).filter(({ weak, doubtedBy }) => !weak && !doubtedBy);
}
