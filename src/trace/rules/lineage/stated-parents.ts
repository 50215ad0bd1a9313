// The parents and children that products state in their `parent` element.
import { cachedPerRun, type JoinedRecords } from '../../records/joined-records';
import type { Material, Unit } from '../../records/material';
import type { Node } from '../../records/node';
import type { Referrer } from '../../records/unit-references';
import type { Entity, FlowStep } from './step';

export const parentsOf = cachedPerRun(({ references }: JoinedRecords, unit: Unit): FlowStep[] =>
  unit.records.flatMap((record) =>
    record.out
      .filter(({ type }) => type === 'PARENT_PRODUCT')
      .flatMap((edge) => {
        const { materials, certain, number } = references.parentMeaning(edge, record, 'up');
        return [...materials].flatMap((other) => {
          const isCertain = other === certain;
          // A child may name its parent by a lot number that it has too. That does not make it its own parent.
          return !isCertain && other === unit
            ? []
            : parentStep(other, record, isCertain, number && edge.element);
        });
      }),
  ),
);

/** The reverse of `parentsOf`. `referrers` are the records that point at the material. */
export function statedChildren(
  { units, subgraph }: JoinedRecords,
  material: Material,
  referrers: readonly Referrer[],
): FlowStep[] {
  return referrers.flatMap(({ edge, certain, found }) => {
    if (edge.type !== 'PARENT_PRODUCT') return [];
    const other = units.of(subgraph.need(edge.node, 'down'));
    return !certain && other === material
      ? []
      : parentStep(other, edge.node, certain, found ? edge.element : undefined);
  });
}

/** Whether `start` or one of its ancestors is the material, or carries it as a source event. */
export function comesFrom(joined: JoinedRecords, start: Entity, material: Material): boolean {
  const line = new Set([start]);
  for (const entity of line) {
    if (entity === material) return true;
    if (entity.kind !== 'unit') continue;
    if (material.kind === 'event' && joined.units.eventsOf(entity).includes(material)) return true;
    for (const { other } of parentsOf(joined, entity)) line.add(other);
  }
  return false;
}

/** `foundIn` is given if the parent was found by a number in that element, and not by a reference. */
function parentStep(other: Entity, child: Node, isCertain: boolean, foundIn: string | undefined): FlowStep {
  if (child.doubt) return { kind: 'MADE_INTO', other, weak: { cause: 'ROW_IN_DOUBT', record: child.key } };
  if (isCertain) return { kind: 'MADE_INTO', other };
  return foundIn === undefined
    ? { kind: 'MADE_INTO', other, doubtedBy: child }
    : { kind: 'MADE_INTO', other, weak: { record: child.key, element: foundIn } };
}
