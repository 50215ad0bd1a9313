// The records that say that a case's bag was, or may have been, given or handed out. A new one for a held bag is an alert.
import { closure, groupBy } from '../../collections';
import { mayBeSameProduct } from '../../trace/answer/same-product';
import { diagramOf } from '../../trace/answer/diagram';
import type { Trace, TracedUnit, TraceNode } from '../../trace/answer/trace';
import type { CaseBag } from '../model/subject';

export function usesOfBags(
  trace: Trace,
  bags: ReadonlyMap<TracedUnit, CaseBag>,
): (unit: TracedUnit) => NonNullable<CaseBag['uses']> {
  const exposures = trace.recipients
    .flatMap((each) => each.exposures)
    .filter(({ explainedBy }) => !explainedBy);
  const usesOf = groupBy<TraceNode | string, (typeof exposures)[number]>(exposures, ({ material }) =>
    material.kind === 'unit' ? material : material.value,
  );
  const making = diagramOf(trace).edges.filter(({ kind }) => kind === 'MADE_INTO' || kind === 'COLLECTED');
  const [madeFrom, made] = [groupBy(making, ({ from }) => from), new Set(making.map(({ to }) => to))];
  const withoutOrigin = groupBy(
    trace.units.filter((unit) => !made.has(unit)),
    (unit) => bags.get(unit)?.donation,
  );
  return (unit) => {
    const { donation, records: [record = ''] = [], lastSeen } = bags.get(unit) ?? {};
    const into = closure<TraceNode>([unit], (each) =>
      unit.fate === 'PROCESSED' ? (madeFrom.get(each) ?? []).map(({ to }) => to) : [],
    );
    // A ward may give only the donation number, or a label that is not joined to this bag, such as that of a part.
    const alike =
      unit.toStop && donation
        ? [
            donation,
            ...(withoutOrigin.get(donation) ?? []).filter(
              (other) => other !== unit && mayBeSameProduct(unit, other),
            ),
          ]
        : [];
    const uses = [...into, ...alike].flatMap((material) => usesOf.get(material) ?? []);
    if (uses.length > 0)
      return uses.map((use) => [use.record, use.when?.end ?? use.when?.start ?? undefined]);
    return unit.fate === 'APPLIED' || unit.fate === 'ISSUED' ? [[record, lastSeen]] : [];
  };
}
