// Joins product records into units, by identifier and by label, and finds the source events that each unit carries.
import { closure, compareText, ensure, groupBy, unique } from '../../collections';
import { BAG_LABEL_SYSTEM, DONATION_SYSTEM, UNIT_SYSTEM } from '../../fhir/tokens';
import { recordTypeNamed } from '../../model/families/all-types';
import { isContained, parseIdentifierKey } from '../../model/keys';
import { bagKeyOf, keyOfLabel, keysOfLabelCodes, labelCodesOf, standardCodeOf } from './compare-labels';
import { describeSameProduct } from './compare-products';
import { sameBags } from './join-by-component';
import { isProduct, type SourceEvent, type Unit, type WeakLink } from './material';
import { type Node, sourceOf } from './node';
import type { Subgraph } from './subgraph';

/**
 * What an identifier stands for, judged by the products that own it: a source event, one unit, a lot of several
 * units, or units that contradict each other.
 */
export interface IdentifierInfo {
  meaning: 'event' | 'unit' | 'lot' | 'conflict';
  owners: Node[];
  /** The indirect references that name it. */
  references: Node[];
}

/** The fetch brings this many records of a donation along. One source's records are not worth fetching more. */
const FETCHED_ALONG = 50;

function byStanding(a: Node, b: Node): number {
  const rank = ({ key, out }: Node): number =>
    out.some(({ type }) => type === 'LINK') ? 2 : Number(isContained(key));
  return rank(a) - rank(b) || compareText(a.key, b.key);
}

function vagueness(record: Node): number {
  return standardCodeOf([record]) ? 0 : record.facts.codes?.length ? 1 : 2;
}

function declaredCarriers(event: Node): Node[] {
  return event.in.flatMap(({ type, node, undeclared }) =>
    type === 'BIOLOGICAL_SOURCE_EVENT' && !undeclared ? node : [],
  );
}

/**
 * No join is stored: each trace works them out again. So when a wrong identifier is corrected, the wrong join is
 * gone too.
 */
export class Units {
  private readonly units = new Map<Node, Unit>();
  private readonly events = new Map<Node, SourceEvent>();
  private readonly eventsCarried = new Map<Unit, Map<SourceEvent, WeakLink | undefined>>();
  private readonly carriersByLabel = new Map<SourceEvent, Map<string, Set<Unit>>>();
  private readonly bags = new Map<Node, Map<Node, Node[]>>();
  private readonly namedOtherwise = new Map<Node, Map<Node, Node[]>>();
  private readonly listed = new Map<Node, Set<string>>();
  private readonly lookedUp = new Map<Node, IdentifierInfo>();

  constructor(private readonly subgraph: Subgraph) {}

  of(record: Node): Unit {
    const known = this.units.get(record);
    if (known) return known;
    const group = closure([record], (each) => [...this.surelySame(each), ...this.withOtherName(each)]);
    const records = group.size === 1 ? [record] : [...group].sort(byStanding);
    // The first record gives the unit its label, and a code says more than a word.
    if (records.some((each) => this.withOtherName(each).length > 0))
      records.sort((a, b) => vagueness(a) - vagueness(b));
    const unit: Unit = { kind: 'unit', records: records as Unit['records'] };
    for (const each of group) this.units.set(each, unit);
    return unit;
  }

  /** The unit's records, in the groups that give it one name. */
  byName({ records }: Unit): Node[][] {
    return this.grouped(records);
  }

  /** The records of its bag, if some of them name it in another way. See join-by-component.ts. */
  withOtherName(record: Node): Node[] {
    return (isProduct(record) ? record.out : []).flatMap(({ type, node }) =>
      type === 'BIOLOGICAL_SOURCE_EVENT'
        ? (this.namedOtherwiseIn(this.subgraph.need(node, 'row')).get(record) ?? [])
        : [],
    );
  }

  /** The records that an identifier joins to this one. With `counts`, only by those identifiers. */
  withSameIdentifier(record: Node, counts?: (identifier: Node) => boolean): Node[] {
    return (isProduct(record) ? this.identifiers(record) : []).flatMap((node) =>
      this.lookUp(node).meaning === 'unit' && (counts?.(node) ?? true) ? this.lookUp(node).owners : [],
    );
  }

  /**
   * The records of the bag with this one's donation number, product code and division. Empty unless another source
   * has one.
   */
  withSameLabel(record: Node): Node[] {
    if (!isProduct(record)) return [];
    return record.out.flatMap(({ type, node }) =>
      type === 'BIOLOGICAL_SOURCE_EVENT'
        ? (this.bagsOf(this.subgraph.need(node, 'row')).get(record) ?? [])
        : [],
    );
  }

  event(node: Node): SourceEvent {
    return ensure(this.events, node, () => ({ kind: 'event', node }));
  }

  /** The record's identifiers. The fetch leaves out any that no other record owns or names. */
  identifiers(record: Node): Node[] {
    return record.out
      .filter(({ type, byNumber }) => type === 'IDENTIFIED_BY' && !byNumber)
      .map(({ node }) => this.subgraph.need(node, 'row'));
  }

  lookUp(identifier: Node): IdentifierInfo {
    return ensure(this.lookedUp, identifier, () => {
      const { system } = parseIdentifierKey(identifier.key);
      const isEvent =
        system === DONATION_SYSTEM || identifier.in.some(({ type }) => type === 'BIOLOGICAL_SOURCE_EVENT');
      const all = unique(
        identifier.in.flatMap(({ type, node, byNumber }) =>
          byNumber || type === 'RESEMBLES' ? [] : this.subgraph.need(node, 'row'),
        ),
      );
      const owners = all.filter((record) => isProduct(record) && !this.isVoid(record));
      const references = all.filter(({ state, type }) => state === 'indirect' && type !== 'Patient');
      if (isEvent) return { meaning: 'event', owners, references };
      // The MPHO identifier and a table's label name one unit by definition, also where a source has several records of it.
      const sources = new Set(owners.map(sourceOf));
      if (system !== UNIT_SYSTEM && system !== BAG_LABEL_SYSTEM && sources.size < owners.length)
        return { meaning: 'lot', owners, references };
      return {
        meaning: describeSameProduct(owners.map(({ facts }) => facts)) ? 'unit' : 'conflict',
        owners,
        references,
      };
    });
  }

  /**
   * Whether the product was entered in error. While another record still points at it, it stays a unit, since that
   * record may be right.
   */
  isVoid(record: Node): boolean {
    const inError = ({ facts }: Node): boolean => facts.status === 'entered-in-error';
    return (
      inError(record) &&
      record.in.every(({ node }) => inError(this.subgraph.need(node, 'row')) || node.state === 'earlier')
    );
  }

  eventsOf(unit: Unit): SourceEvent[] {
    return [...this.carried(unit).keys()];
  }

  /** The unit is a pool, and lists this donation as one that went into it. */
  isPooledFrom({ records }: Unit, { node }: SourceEvent): boolean {
    return records.some((record) => this.lists(record, node));
  }

  isPool({ records }: Unit): boolean {
    return records.some(({ facts }) => facts.pooled);
  }

  /** The unit's source events, without those that it only lists as a pool. */
  ownEventsOf(unit: Unit): SourceEvent[] {
    return this.eventsOf(unit).filter((event) => !this.isPooledFrom(unit, event));
  }

  /**
   * Why the unit may not carry the event after all. Undefined if any of its records states the event, or gives the
   * number under a declared system.
   */
  weakTie(unit: Unit, event: SourceEvent): WeakLink | undefined {
    return this.carried(unit).get(event);
  }

  carriers(event: SourceEvent): Unit[] {
    return unique(this.lookUp(event.node).owners.map((record) => this.of(record)));
  }

  /** The carriers with this product code, and with this division if one is given. */
  carriersLabelled(event: SourceEvent, productCode: string, division: string | undefined): Unit[] {
    const index = ensure(this.carriersByLabel, event, () => {
      const byLabel = new Map<string, Set<Unit>>();
      for (const unit of this.carriers(event))
        for (const key of keysOfLabelCodes(labelCodesOf(unit.records)))
          ensure(byLabel, key, () => new Set()).add(unit);
      return byLabel;
    });
    return [...(index.get(keyOfLabel(productCode, division)) ?? [])];
  }

  /** An answer in an organization's workbook is linked to the record about which it was asked. */
  linkedTo(record: Node): Node[] {
    const { subgraph } = this;
    return isProduct(record)
      ? [...subgraph.ends(record.out, 'LINK', 'near'), ...subgraph.ends(record.in, 'LINK', 'near')].filter(
          isProduct,
        )
      : [];
  }

  private lists(record: Node, event: Node): boolean {
    const { pooled } = record.facts;
    return pooled !== undefined && ensure(this.listed, record, () => new Set(pooled)).has(event.key);
  }

  /**
   * Groups the records of a donation by product code and division. A record maps to its group if another source has
   * a record in that group too.
   */
  private bagsOf(event: Node): Map<Node, Node[]> {
    return ensure(this.bags, event, () => {
      const bags = new Map<Node, Node[]>();
      const carriers = declaredCarriers(event);
      if (unique(carriers.map(sourceOf)).length < 2) return bags;
      for (const [label, alike] of groupBy(this.labelledWith(event, carriers), bagKeyOf)) {
        // Two products of one source with one label are two bags, and nothing says which another source means.
        const single = [...groupBy(alike, sourceOf).values()].filter((own) => this.areOneUnit(own));
        if (label === undefined || single.length < 2) continue;
        const records = single.flat();
        for (const record of records) bags.set(record, records);
      }
      return bags;
    });
  }

  private namedOtherwiseIn(event: Node): Map<Node, Node[]> {
    return ensure(this.namedOtherwise, event, () => {
      const carriers = declaredCarriers(event);
      const isWorthIt =
        carriers.length > 1 &&
        (carriers.length <= FETCHED_ALONG || unique(carriers.map(sourceOf)).length > 1);
      const labelled = isWorthIt ? this.labelledWith(event, carriers) : [];
      const isDelivered = (record: Node): boolean =>
        this.subgraph
          .ends(record.in, 'ITEM', 'row')
          .some(({ type }) => recordTypeNamed(type)?.move === 'transfer');
      const mayJoin = labelled.some(({ facts }) => facts.component ?? facts.fromRow);
      const same = mayJoin ? sameBags(this.grouped(labelled), isDelivered) : [];
      // Each record leads to the first, and the first to all, so that a large bag needs no list for each.
      return new Map(
        same.flatMap((records) =>
          records.map((record, at) => [record, at === 0 ? records : records.slice(0, 1)]),
        ),
      );
    });
  }

  /** The records that have the event as their own donation. */
  private labelledWith(event: Node, carriers: Node[]): Node[] {
    return unique(carriers).filter(
      (record) =>
        isProduct(this.subgraph.need(record, 'row')) && !this.isVoid(record) && !this.lists(record, event),
    );
  }

  private surelySame(record: Node): Node[] {
    return [...this.withSameIdentifier(record), ...this.withSameLabel(record), ...this.linkedTo(record)];
  }

  private grouped(records: Node[]): Node[][] {
    const seen = new Set<Node>();
    return records.flatMap((record) => {
      const group = seen.has(record) ? [] : [...closure([record], (each) => this.surelySame(each))];
      for (const each of group) seen.add(each);
      return group.length > 0 ? [group] : [];
    });
  }

  private areOneUnit(records: Node[]): boolean {
    const group = closure(records.slice(0, 1), (each) => this.withSameIdentifier(each));
    return records.every((record) => group.has(record));
  }

  private carried(unit: Unit): Map<SourceEvent, WeakLink | undefined> {
    return ensure(this.eventsCarried, unit, () => this.findEvents(unit));
  }

  private findEvents(unit: Unit): Map<SourceEvent, WeakLink | undefined> {
    const events = new Map<SourceEvent, WeakLink | undefined>();
    for (const record of unit.records.filter(isProduct)) {
      for (const { type, node, undeclared, element = '' } of record.out) {
        if (type !== 'BIOLOGICAL_SOURCE_EVENT') continue;
        const event = this.event(this.subgraph.need(node, 'near'));
        if (!undeclared || !events.has(event))
          events.set(event, undeclared ? { record: record.key, element } : undefined);
      }
      for (const node of this.identifiers(record))
        if (this.lookUp(node).meaning === 'event') events.set(this.event(node), undefined);
    }
    return events;
  }
}
