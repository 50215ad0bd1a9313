// A product whose record names another unit or donation, and is not identified by it, may have been made from it.
import type { JoinedRecords } from '../../records/joined-records';
import { isAwaitedDevice, isProduct, type Material, type Unit } from '../../records/material';
import type { Edge, Node } from '../../records/node';
import type { Referrer } from '../../records/unit-references';
import { covers, type Mentioned } from './redundant-mentions';
import { comesFrom } from './stated-parents';
import type { FlowStep } from './step';

export function mentionedParents(joined: JoinedRecords, unit: Unit): FlowStep[] {
  return unit.records.flatMap((record) =>
    record.out.flatMap((edge) => {
      if (edge.type !== 'MENTIONS' || edge.node === record) return [];
      const meaning = joined.references.meaning(edge, 'up');
      return [...meaning.materials].flatMap((material) =>
        isNews(joined, unit, { material, meaning }) ? stepTo(material, record, edge) : [],
      );
    }),
  );
}

/** The reverse of `mentionedParents`. */
export function mentionedChildren(
  joined: JoinedRecords,
  material: Material,
  referrers: readonly Referrer[],
): FlowStep[] {
  return referrers.flatMap(({ edge, meaning }) => {
    if (edge.type !== 'MENTIONS' || !isProduct(joined.subgraph.need(edge.node, 'down'))) return [];
    if (joined.units.isVoid(edge.node)) return [];
    const unit = joined.units.of(edge.node);
    return isNews(joined, unit, { material, meaning }) ? stepTo(unit, edge.node, edge) : [];
  });
}

function stepTo(other: Material, { key }: Node, { element = '' }: Edge): FlowStep {
  return { kind: 'MADE_INTO', other, weak: { record: key, element } };
}

/**
 * Whether the mention tells something new. Narrative often repeats the lineage: where the unit came from, what it
 * went into, and what else its donation gave.
 */
function isNews(joined: JoinedRecords, unit: Unit, mentioned: Mentioned): boolean {
  const { units, references, subgraph } = joined;
  const { material } = mentioned;
  if (material.kind === 'unit') {
    if (isAwaitedDevice(material)) return false;
    const events = units.eventsOf(unit);
    const isRelative =
      comesFrom(joined, unit, material) ||
      comesFrom(joined, material, unit) ||
      units.eventsOf(material).some((event) => events.includes(event));
    if (isRelative) return false;
  }
  const children = references
    .referrers(unit)
    .flatMap(({ edge }) =>
      edge.type === 'PARENT_PRODUCT' ? units.of(subgraph.need(edge.node, 'near')) : [],
    );
  return ![unit, ...children].some((known) => covers(joined, known, mentioned));
}
