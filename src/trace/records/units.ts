import { closure, compareText, ensure, unique } from '../../collections';
import { PRODUCT_TYPES } from '../../fhir/content/product';
import { DONATION_SYSTEM, UNIT_SYSTEM } from '../../fhir/tokens';
import { isContained, parseIdentifierKey, parseKey } from '../../model/keys';
import { describeSameProduct } from './same-product';
import { keyOfLabel, keysOfMarks, marksOf } from './label-fit';
import type { Node, Records } from './records';

/** One physical unit, with every source's record of it. The first record stands for it. */
export interface Unit {
  kind: 'unit';
  records: [Node, ...Node[]];
}

export interface SourceEvent {
  kind: 'event';
  node: Node;
}

export type Material = Unit | SourceEvent;

/** What an identifier that products hold amounts to. */
export interface Reading {
  meaning: 'event' | 'unit' | 'lot' | 'conflict';
  holders: Node[];
  /** Indirect references that name it. */
  references: Node[];
}

/** Where a number stands that ties a record to a donation, when nothing declares it to be a donation number. */
export interface UndeclaredNumber {
  record: string;
  element: string;
}

const MANY_EDGES = 20;

export function isProduct(node: Node): boolean {
  return node.state === 'held' && PRODUCT_TYPES.includes(node.type);
}

/** Most devices are no units, so a use or a mention of one that has not arrived leaves no gap. */
export function isAwaitedDevice(material: Material): boolean {
  return (
    material.kind === 'unit' && material.records[0].state !== 'held' && material.records[0].type === 'Device'
  );
}

function byStanding(a: Node, b: Node): number {
  return Number(isContained(a.key)) - Number(isContained(b.key)) || compareText(a.key, b.key);
}

/** Joins product records into units and donations. Nothing of this is stored, so a correction undoes a join. */
export class Units {
  private readonly units = new Map<Node, Unit>();
  private readonly events = new Map<Node, SourceEvent>();
  private readonly eventsOfLarge = new Map<Unit, Map<SourceEvent, UndeclaredNumber | undefined>>();
  private readonly carriersByLabel = new Map<SourceEvent, Map<string, Set<Unit>>>();
  private readonly readings = new Map<Node, Reading>();

  constructor(private readonly records: Records) {}

  of(record: Node): Unit {
    const known = this.units.get(record);
    if (known) return known;
    const joined = closure([record], (each) =>
      isProduct(each)
        ? this.identifiers(each).flatMap((node) =>
            this.read(node).meaning === 'unit' ? this.read(node).holders : [],
          )
        : [],
    );
    const unit: Unit = {
      kind: 'unit',
      records: (joined.size === 1 ? [record] : [...joined].sort(byStanding)) as Unit['records'],
    };
    for (const each of joined) this.units.set(each, unit);
    return unit;
  }

  event(node: Node): SourceEvent {
    return ensure(this.events, node, () => ({ kind: 'event', node }));
  }

  /** Those of its identifiers that something else holds or names too. */
  identifiers(record: Node): Node[] {
    return record.out.flatMap(({ type, node, byNumber }) =>
      type === 'IDENTIFIED_BY' && !byNumber ? this.records.need(node, 'row') : [],
    );
  }

  read(identifier: Node): Reading {
    return ensure(this.readings, identifier, () => {
      const { system } = parseIdentifierKey(identifier.key);
      const isEvent =
        system === DONATION_SYSTEM || identifier.in.some(({ type }) => type === 'BIOLOGICAL_SOURCE_EVENT');
      const all = unique(
        identifier.in.flatMap(({ node, byNumber }) => (byNumber ? [] : this.records.need(node, 'row'))),
      );
      const holders = all.filter((record) => isProduct(record) && !this.isVoid(record));
      const references = all.filter(({ state, type }) => state === 'indirect' && type !== 'Patient');
      if (isEvent) return { meaning: 'event', holders, references };
      // The MPHO identifier names one unit by definition, also where a source repeats the record in its deliveries.
      const sources = new Set(holders.map(({ key }) => parseKey(key).source));
      if (system !== UNIT_SYSTEM && sources.size < holders.length)
        return { meaning: 'lot', holders, references };
      return {
        meaning: describeSameProduct(holders.map(({ facts }) => facts)) ? 'unit' : 'conflict',
        holders,
        references,
      };
    });
  }

  /** Entered in error. While another record still points at it, it stays a unit, since that record may be right. */
  isVoid(record: Node): boolean {
    const inError = ({ facts }: Node): boolean => facts.status === 'entered-in-error';
    return inError(record) && record.in.every(({ node }) => inError(this.records.need(node, 'row')));
  }

  eventsOf(unit: Unit): SourceEvent[] {
    return [...this.carried(unit).keys()];
  }

  /** Undefined if any record of the unit states the event, or gives its number under a declared system. */
  undeclaredTie(unit: Unit, event: SourceEvent): UndeclaredNumber | undefined {
    return this.carried(unit).get(event);
  }

  carriers(event: SourceEvent): Unit[] {
    return unique(this.read(event.node).holders.map((record) => this.of(record)));
  }

  /** The carriers with this product code, and with this division if one is given. */
  carriersLabelled(event: SourceEvent, productCode: string, division: string | undefined): Unit[] {
    const index = ensure(this.carriersByLabel, event, () => {
      const byLabel = new Map<string, Set<Unit>>();
      for (const unit of this.carriers(event))
        for (const key of keysOfMarks(marksOf(unit.records))) ensure(byLabel, key, () => new Set()).add(unit);
      return byLabel;
    });
    return [...(index.get(keyOfLabel(productCode, division)) ?? [])];
  }

  private carried(unit: Unit): Map<SourceEvent, UndeclaredNumber | undefined> {
    // Each child of a large pool asks for the pool's events, which lie among the edges to all its parents.
    const isLarge = unit.records.some(({ out }) => out.length > MANY_EDGES);
    return isLarge ? ensure(this.eventsOfLarge, unit, () => this.findEvents(unit)) : this.findEvents(unit);
  }

  private findEvents(unit: Unit): Map<SourceEvent, UndeclaredNumber | undefined> {
    const events = new Map<SourceEvent, UndeclaredNumber | undefined>();
    for (const record of unit.records.filter(isProduct)) {
      for (const { type, node, undeclared, element = '' } of record.out) {
        if (type !== 'BIOLOGICAL_SOURCE_EVENT') continue;
        const event = this.event(this.records.need(node, 'near'));
        if (!undeclared || !events.has(event))
          events.set(event, undeclared ? { record: record.key, element } : undefined);
      }
      for (const node of this.identifiers(record))
        if (this.read(node).meaning === 'event') events.set(this.event(node), undefined);
    }
    return events;
  }
}
