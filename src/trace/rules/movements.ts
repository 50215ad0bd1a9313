import { intersect, offsetsOf, type Period, type Span, spanOf } from '../../fhir/time';
import { type Movement, timeline, type Timeline } from './stays';
import { useState } from './fate';
import type { GapCode } from './gaps';
import type { Lineage } from './lineage';
import type { Node, Records } from '../records/records';
import type { Referrer } from '../records/references';
import type { Material, Unit } from '../records/units';
import { kindOf } from '../../model/kinds';
import { onlyRepeats } from './repeats';

const UNMOVED = ['planned', 'preparation', 'cancelled', 'not-done', 'entered-in-error'];
const UNCOUNTED = ['draft', 'requested', 'inactive', 'entered-in-error'];

/** The unit's stays. Dates without a time are read in UTC, in the zones of its records and their sources, and in those of `asked`. */
export function timelineOf(lineage: Lineage, unit: Unit, asked: Period = {}): Timeline<Node> {
  const movements = movementsOf(lineage, unit);
  const offsets = [
    ...offsetsOf([asked, ...movements.map(({ when }) => when)].flatMap((when) => [when?.start, when?.end])),
    ...new Set(movements.flatMap(({ record }) => lineage.records.node(record, 'row').facts.offset ?? [])),
  ];
  const holds = (outer: Node, inner: Node, at: number): boolean =>
    timeInside(lineage.records, inner, outer, { from: at, until: at + 1 }).length > 0;
  return timeline(movements, { offsets, holds });
}

/** The parts of `during` in which `inner` was `outer` or lay below it. */
export function timeInside(records: Records, inner: Node, outer: Node, during: Span): Span[] {
  const spans: Span[] = [];
  const pending = [{ place: inner, span: during, below: new Set<Node>() }];
  for (const { place, span, below } of pending) {
    if (place === outer) spans.push(span);
    // Versions that arrive late can make a loop in the past.
    if (place === outer || below.has(place)) continue;
    const edges = records
      .need(place, 'up')
      .out.filter(({ type }) => type === 'PART_OF' || type === 'WAS_PART_OF');
    for (const { node, from = -Infinity, until = Infinity } of edges) {
      const shared = intersect(span, { from, until });
      if (shared)
        pending.push({
          place: node,
          span: shared,
          below: (edges.length > 1 ? new Set(below) : below).add(place),
        });
    }
  }
  return spans.sort((a, b) => a.from - b.from);
}

/** Whether a Transport or SupplyDelivery says that anything set out. */
export function isMove({ facts }: Node): boolean {
  return !UNMOVED.includes(facts.status ?? '');
}

function movementsOf(lineage: Lineage, unit: Unit): Movement<Node>[] {
  const { records, units, references } = lineage;
  // A mention places a unit only in a record of a move, and then with doubt.
  const placing = (material: Material): Referrer[] =>
    references.referrers(material).flatMap((referrer) => {
      if (referrer.edge.type !== 'MENTIONS') return referrer;
      const isPlacing =
        kindOf(records.need(referrer.edge.node, 'near').type)?.isMove &&
        !onlyRepeats(lineage, referrer, material);
      return isPlacing ? { ...referrer, certain: false } : [];
    });
  const referrers = [unit, ...units.eventsOf(unit)].flatMap(placing);
  const all = [...referrers, ...references.referrersThroughItems(referrers)];
  const named = new Set(all.filter(({ certain }) => certain).map(({ edge }) => edge.node));
  const dispenses = all
    .filter(({ edge }) => edge.type === 'PRODUCT')
    .map(({ edge }) => records.need(edge.node, 'near'));
  const movements = all
    .filter(({ edge, certain }) => edge.type !== 'PARENT_PRODUCT' && (certain || !named.has(edge.node)))
    .flatMap(
      (referrer) =>
        movementIn(records.need(referrer.edge.node, 'near'), referrer, (back) =>
          answersIssue(back, dispenses),
        ) ?? [],
    );
  const collections = lineage
    .collectionsOf(unit)
    .filter(({ facts }) => useState(false, facts.status) === 'applied');
  const times = lineage.collectionTimes(unit);
  const collected = collections.length > 0 ? collections : unit.records.filter(({ facts }) => facts.when);
  for (const record of collected) {
    const when = record.facts.when ?? times[0];
    movements.push({
      record: record.key,
      kind: 'collection',
      when,
      from: undefined,
      to: placeAt(record, 'LOCATION'),
      doubt: undefined,
    });
  }
  // Two records of one unit may both be named by the same delivery.
  return [
    ...new Map(
      movements.map((movement) => [`${movement.record} ${movement.to?.key} ${movement.when?.end}`, movement]),
    ).values(),
  ];
}

/** Whether a returned Dispense is a record of its own, after an issue that no other return has answered. */
function answersIssue(back: Node, dispenses: Node[]): boolean {
  const earlier = (state: string): number =>
    dispenses.filter(
      (other) =>
        other !== back &&
        useState(true, other.facts.status) === state &&
        spanOf(other.facts.when ?? {}).from <= spanOf(back.facts.when ?? {}).until,
    ).length;
  return back.out.some(({ type }) => type === 'FOLLOWS') || earlier('issued') > earlier('returned');
}

function placeAt(record: Node, type: string, part?: number): Node | undefined {
  return record.out.find((edge) => edge.type === type && edge.part === part)?.node;
}

function movementIn(
  record: Node,
  { edge, certain }: Referrer,
  answersIssue: (back: Node) => boolean,
): Movement<Node> | undefined {
  const { status, stage, when, counted, prepared, updated } = record.facts;
  const movement = (kind: Movement<Node>['kind'], parts: Partial<Movement<Node>>): Movement<Node> => ({
    record: record.key,
    kind,
    when,
    from: undefined,
    to: undefined,
    ...parts,
    doubt: certain ? parts.doubt : 'AMBIGUOUS_REFERENCE',
  });
  const [from, to] = [placeAt(record, 'ORIGIN'), placeAt(record, 'DESTINATION')];
  switch (record.type) {
    case 'Transport':
    case 'SupplyDelivery': {
      const arrived = status === 'completed' && stage !== 'dispatch';
      const doubt: GapCode | undefined = !arrived ? 'UNFINISHED_MOVE' : to ? undefined : 'MOVE_WITHOUT_PLACE';
      return isMove(record) ? movement('move', { from, to, doubt }) : undefined;
    }
    case 'InventoryItem':
    case 'InventoryReport': {
      const time = counted?.[edge.part ?? 0];
      const place = placeAt(record, 'LOCATION', edge.part);
      if (!place || UNCOUNTED.includes(status ?? '') || stage === 'subtraction') return undefined;
      return movement('count', { to: place, when: time ? { start: time, end: time } : when });
    }
    case 'BiologicallyDerivedProductDispense': {
      const state = useState(true, status);
      if (state === 'reserved')
        return from && movement('count', { to: from, when: { end: prepared ?? updated } });
      if (state === 'returned' && answersIssue(record))
        return movement('return', { to: from, when: when ?? { end: updated } });
      // The record of the issue itself was marked as returned: it says when the unit left, and not when it came back.
      if (state === 'returned')
        return movement(to ? 'move' : 'return', { from, to: to ?? from, doubt: to && 'UNDATED_MOVE' });
      return state === 'issued'
        ? movement('move', { from, to, doubt: status === 'issued' ? undefined : 'UNFINISHED_MOVE' })
        : undefined;
    }
    default: {
      const state = useState(false, status);
      const doubt = state === 'issued' ? 'ISSUED_NOT_CONFIRMED' : undefined;
      const isApplication = kindOf(record.type)?.use === 'application' && record.facts.purpose !== 'donation';
      return state === 'void' || record.state !== 'held' || !isApplication
        ? undefined
        : movement('application', { to: placeAt(record, 'LOCATION'), doubt });
    }
  }
}
