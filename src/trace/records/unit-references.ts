// Finds the units that a record's edge stands for, and the reverse: the records that point at a unit or a donation.
import { ensure, unique } from '../../collections';
import { UNIT_SYSTEM } from '../../fhir/tokens';
import { canBeMadeInto } from '../../labels/components';
import { ANY_TYPE, numberOf, parseIndirectKey } from '../../model/condition';
import { type EdgeType, UNIT_EDGES } from '../../model/edges';
import { recordTypeNamed } from '../../model/families/all-types';
import { identifierKey, namesAddress } from '../../model/keys';
import { donationKey, type UnitNumber } from '../../model/unit-numbers';
import { componentOfRecords } from './join-by-component';
import type { Units } from './join-units';
import type { Material, SourceEvent, Unit } from './material';
import type { Edge, Node } from './node';
import type { Reach, Subgraph } from './subgraph';

/** What one edge to a product stands for. */
export interface Meaning {
  /** One unit, or several candidates, or a donation. */
  materials: Set<Material>;
  /** The unit that the reference names beyond doubt, if there is one. */
  certain: Unit | undefined;
  /** Set when no address or identifier led to the materials, but a number in the reference did. */
  number?: UnitNumber | undefined;
}

/** A record that points at a unit or event. */
export interface Referrer {
  edge: Edge;
  /** False when its reference could as well mean another unit. */
  certain: boolean;
  /** It was found by searching the record, and is not a standard link to this very unit. */
  found: boolean;
  meaning?: Meaning | undefined;
}

const REFERRING_EDGES = new Set<EdgeType>([...UNIT_EDGES, 'PARENT_PRODUCT', 'ONCE_USED']);
/**
 * Most resources of these types are no units. So a reference to one that has not arrived is not taken for a missing
 * unit.
 */
const SELDOM_UNITS = ['Medication', 'Substance', ANY_TYPE];
const NOTHING: Meaning = { materials: new Set(), certain: undefined };

function meaningOf(materials: Material[]): Meaning {
  const distinct = new Set(materials);
  const [first] = materials;
  return { materials: distinct, certain: distinct.size === 1 && first?.kind === 'unit' ? first : undefined };
}

export class References {
  private readonly meanings = new Map<string, Meaning>();
  private readonly referring = new Map<Material, Referrer[]>();
  private readonly onlyBags = new Map<SourceEvent, Unit | undefined>();
  private readonly items = new Map<Material, Map<Node, Material[]>>();
  private readonly referrersByNumber = new Map<Node, Map<Material, Referrer[]>>();

  constructor(
    private readonly subgraph: Subgraph,
    private readonly units: Units,
  ) {}

  meaning({ node, via }: Pick<Edge, 'node' | 'via'>, reach: Reach): Meaning {
    const end = this.subgraph.need(node, reach);
    if (via === undefined || (namesAddress(via) && end.state === 'held')) return this.direct(end);
    return ensure(this.meanings, via, () => {
      const { units } = this;
      const named = units.identifiers(this.subgraph.node(via, 'near')).flatMap((identifier): Material[] => {
        const { meaning, owners } = units.lookUp(identifier);
        return meaning === 'event' ? [units.event(identifier)] : owners.map((record) => units.of(record));
      });
      const byNumber = named.some(({ kind }) => kind === 'unit')
        ? undefined
        : this.byNumber(via, end, named.length > 0);
      return byNumber ?? (named.length > 0 ? meaningOf(named) : this.direct(end));
    });
  }

  /** A parent that names a donation with only one bag is that bag. */
  parentMeaning(edge: Pick<Edge, 'node' | 'via'>, child: Node, reach: Reach): Meaning {
    const meaning = this.meaning(edge, reach);
    const bag = this.onlyBagMeant(meaning, child);
    return bag ? meaningOf([bag]) : meaning;
  }

  /** The units and donations that a record's edges of these types stand for, also through an InventoryItem. */
  materialsAt(edges: readonly Edge[], reach: Reach): Material[] {
    return edges.flatMap((edge) =>
      isStockRecord(this.subgraph.need(edge.node, reach))
        ? this.materialsAt(
            edge.node.out.filter(
              ({ type, node }) =>
                REFERRING_EDGES.has(type) && !isStockRecord(this.subgraph.need(node, reach)),
            ),
            reach,
          )
        : [...this.meaning(edge, reach).materials],
    );
  }

  /** The records that point at the material. It is the reverse of `meaning`. */
  referrers(material: Material): readonly Referrer[] {
    return ensure(this.referring, material, () => this.findReferrers(material));
  }

  private findReferrers(material: Material): Referrer[] {
    const bagOf = ({ edge, meaning }: Referrer): Unit | undefined =>
      edge.type === 'PARENT_PRODUCT' && meaning ? this.onlyBagMeant(meaning, edge.node) : undefined;
    const own = this.pointingAt(material).filter(
      (referrer) => referrer.edge.type !== 'ONCE_USED' && !bagOf(referrer),
    );
    const events = material.kind === 'unit' ? this.units.eventsOf(material) : [];
    const byDonation = events
      .flatMap((event) => (this.onlyBagOf(event) === material ? this.pointingAt(event) : []))
      .flatMap((referrer) => (bagOf(referrer) ? { edge: referrer.edge, certain: true, found: false } : []));
    return byDonation.length > 0 ? [...own, ...byDonation] : own;
  }

  /** The earlier versions of uses that named the material, and of products that carried it. */
  earlierUses(material: Material): Node[] {
    const referrers = this.pointingAt(material);
    const items = referrers.flatMap(({ edge }) =>
      edge.type === 'ITEM' ? this.subgraph.need(edge.node, 'near') : [],
    );
    return [
      ...referrers.map(({ edge }) => edge),
      ...(material.kind === 'event' ? material.node.in : []),
      ...items.flatMap((item) => (isStockRecord(item) ? item.in : [])),
    ].flatMap(({ type, node }) => (type === 'ONCE_USED' ? this.subgraph.need(node, 'near') : []));
  }

  private pointingAt(material: Material): Referrer[] {
    const { units } = this;
    const own: Node[] = material.kind === 'unit' ? material.records : [];
    const identifiers =
      material.kind === 'unit' ? own.flatMap((record) => units.identifiers(record)) : [material.node];
    const ends = new Set(own);
    for (const identifier of identifiers) {
      for (const { target } of units.lookUp(identifier).references)
        if (target) ends.add(this.subgraph.node(target, 'near'));
    }
    const referrers: Referrer[] = [];
    for (const end of ends) {
      for (const edge of end.in) {
        if (!REFERRING_EDGES.has(edge.type)) continue;
        const meaning =
          edge.via === undefined ? undefined : this.meaning({ node: end, via: edge.via }, 'near');
        // A unit may have no record, and be known only from the uses that name it. Those uses count for it,
        // whichever other units their number finds.
        if (meaning && !meaning.number ? meaning.materials.has(material) : own.includes(end))
          referrers.push(referrerBy(edge, material, meaning));
      }
    }
    const events = material.kind === 'unit' ? units.eventsOf(material).map(({ node }) => node) : [];
    const numbered = [...identifiers, ...events].flatMap((node) => this.numbered(node).get(material) ?? []);
    if (numbered.length === 0) return referrers;
    return [...new Map([...referrers, ...numbered].map((referrer) => [referrer.edge, referrer])).values()];
  }

  /** Counts, moves and deliveries may name a unit through its InventoryItem. */
  referrersThroughItems(referrers: readonly Referrer[]): Referrer[] {
    return referrers.flatMap((referrer) => {
      const { type, node } = referrer.edge;
      if ((type !== 'ITEM' && type !== 'MENTIONS') || !isStockRecord(this.subgraph.need(node, 'near')))
        return [];
      return node.in.flatMap((edge) =>
        edge.type === 'ITEM' ? { edge, certain: referrer.certain, found: referrer.found } : [],
      );
    });
  }

  /**
   * The records that move or count the material, or for a donation any of its units. Each maps to the ones that it
   * names.
   */
  itemsByRecord(material: Material): Map<Node, Material[]> {
    return ensure(this.items, material, () => {
      const byRecord = new Map<Node, Material[]>();
      for (const item of [material, ...(material.kind === 'event' ? this.units.carriers(material) : [])]) {
        const direct = this.referrers(item);
        for (const { edge } of [...direct, ...this.referrersThroughItems(direct)])
          if (edge.type === 'ITEM') ensure(byRecord, edge.node, () => []).push(item);
      }
      return byRecord;
    });
  }

  eventOf({ donation }: UnitNumber): SourceEvent | undefined {
    return donation === undefined
      ? undefined
      : this.units.event(this.subgraph.node(donationKey(donation), 'near'));
  }

  private onlyBagMeant({ materials, number }: Meaning, child: Node): Unit | undefined {
    const [event] = materials;
    const isDonation =
      materials.size === 1 &&
      event?.kind === 'event' &&
      (!number || (number.declared && !number.productCode));
    const bag = isDonation ? this.onlyBagOf(event) : undefined;
    const made = bag && this.units.of(this.subgraph.need(child, 'near'));
    return bag &&
      made &&
      made !== bag &&
      canBeMadeInto(componentOfRecords(bag.records), componentOfRecords(made.records))
      ? bag
      : undefined;
  }

  private onlyBagOf(event: SourceEvent): Unit | undefined {
    // Most donations are named by no reference, and their other records then need not be fetched.
    if (!this.onlyBags.has(event)) {
      const isNamed = event.node.in.some(
        ({ type, node }) => type === 'IDENTIFIED_BY' && node.key.includes('?'),
      );
      const [bag, other] = isNamed ? this.units.carriers(event) : [];
      const isOwn = bag && !other && !this.units.isPooledFrom(bag, event) && !this.units.weakTie(bag, event);
      // A FHIR record without a product code may stand for the donation as a whole.
      const isBag = bag?.records.some(({ facts }) => facts.codes?.length || facts.fromRow);
      this.onlyBags.set(event, isOwn && isBag ? bag : undefined);
    }
    return this.onlyBags.get(event);
  }

  private direct(end: Node): Meaning {
    const isNoUnit =
      end.state === 'unheld' ||
      end.state === 'unloaded' ||
      (end.state !== 'held' && SELDOM_UNITS.includes(end.type));
    return isNoUnit ? NOTHING : meaningOf([this.units.of(end)]);
  }

  /** `namesEvent`: the reference's identifier is a source event, so its number counts only if it names units. */
  private byNumber(via: string, end: Node, namesEvent: boolean): Meaning | undefined {
    const { condition } = parseIndirectKey(via);
    const number = numberOf(condition);
    if (!number || end.state === 'held') return undefined;
    const event = this.eventOf(number);
    const units = this.unitsWith(number, event);
    if (units.length > 0)
      return { ...meaningOf(units), ...(!number.declared && { certain: undefined }), number };
    if (!event || namesEvent) return undefined;
    // An MPHO identifier names one unit for sure, although no record of that unit has arrived.
    const missing =
      condition.identifiers[0]?.[0]?.system === UNIT_SYSTEM ? this.direct(end).certain : undefined;
    return { materials: new Set<Material>(missing ? [missing, event] : [event]), certain: missing, number };
  }

  private unitsWith({ unit, productCode, division }: UnitNumber, event: SourceEvent | undefined): Unit[] {
    const owners = unit ? this.units.lookUp(this.subgraph.node(identifierKey(unit, ''), 'near')).owners : [];
    if (owners.length > 0) return unique(owners.map((record) => this.units.of(record)));
    return event && productCode ? this.units.carriersLabelled(event, productCode, division) : [];
  }

  /**
   * The records that name a unit or donation by the number in this identifier. They are worked out once, since a
   * pool has many.
   */
  private numbered(identifier: Node): Map<Material, Referrer[]> {
    return ensure(this.referrersByNumber, identifier, () => {
      const referrers = new Map<Material, Referrer[]>();
      for (const { node, byNumber } of identifier.in) {
        if (!byNumber && !node.key.includes('_number=')) continue;
        const reference = this.subgraph.need(node, 'near');
        for (const edge of reference.in) {
          const meaning = REFERRING_EDGES.has(edge.type)
            ? this.meaning({ node: reference, via: edge.via }, 'near')
            : NOTHING;
          for (const material of meaning.number ? meaning.materials : [])
            ensure(referrers, material, () => []).push(referrerBy(edge, material, meaning));
        }
      }
      return referrers;
    });
  }
}

function referrerBy(edge: Edge, material: Material, meaning: Meaning | undefined): Referrer {
  const certain = !meaning || meaning.certain === material;
  return {
    edge,
    certain,
    found: edge.type === 'MENTIONS' || (!certain && meaning?.number !== undefined),
    meaning,
  };
}

function isStockRecord({ type }: Node): boolean {
  return recordTypeNamed(type)?.isStockRecord === true;
}
