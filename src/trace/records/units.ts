import { closure, compareText, ensure, unique } from '../../collections';
import { PRODUCT_TYPES } from '../../fhir/content/product';
import { DONATION_SYSTEM, UNIT_SYSTEM } from '../../fhir/tokens';
import { isContained, namesAddress, parseIdentifierKey, parseKey } from '../../model/keys';
import { describeSameProduct } from './product-codes';
import type { Edge, Node, Reach, Records } from './records';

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

/** A record that points at a unit or event. */
export interface Referrer {
  edge: Edge;
  /** False when its reference could as well mean another unit. */
  certain: boolean;
}

const MANY_EDGES = 20;
const REFERRING_EDGES = new Set(['PARENT_PRODUCT', 'USED', 'PRODUCT', 'MENTIONS', 'ITEM']);

export function isProduct(node: Node): boolean {
  return node.state === 'held' && PRODUCT_TYPES.includes(node.type);
}

function byStanding(a: Node, b: Node): number {
  return Number(isContained(a.key)) - Number(isContained(b.key)) || compareText(a.key, b.key);
}

/** Joins product records into units, and reads references to them. Nothing of this is stored, so a correction undoes a join. */
export class Units {
  private readonly units = new Map<Node, Unit>();
  private readonly events = new Map<Node, SourceEvent>();
  private readonly eventsOfLarge = new Map<Unit, SourceEvent[]>();
  private readonly readings = new Map<Node, Reading>();
  private readonly meanings = new Map<string, Set<Material>>();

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
    return this.records.ends(record.out, 'IDENTIFIED_BY', 'row');
  }

  read(identifier: Node): Reading {
    return ensure(this.readings, identifier, () => {
      const { system } = parseIdentifierKey(identifier.key);
      const isEvent =
        system === DONATION_SYSTEM || identifier.in.some(({ type }) => type === 'BIOLOGICAL_SOURCE_EVENT');
      const all = unique(identifier.in.map(({ node }) => this.records.need(node, 'row')));
      const holders = all.filter(isProduct);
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

  eventsOf(unit: Unit): SourceEvent[] {
    // Each child of a large pool asks for the pool's events, which lie among the edges to all its parents.
    const isLarge = unit.records.some(({ out }) => out.length > MANY_EDGES);
    return isLarge ? ensure(this.eventsOfLarge, unit, () => this.findEvents(unit)) : this.findEvents(unit);
  }

  private findEvents(unit: Unit): SourceEvent[] {
    const nodes = unit.records
      .filter(isProduct)
      .flatMap((record) => [
        ...this.records.ends(record.out, 'BIOLOGICAL_SOURCE_EVENT', 'near'),
        ...this.identifiers(record).filter((node) => this.read(node).meaning === 'event'),
      ]);
    return unique(nodes).map((node) => this.event(node));
  }

  carriers(event: SourceEvent): Unit[] {
    return unique(this.read(event.node).holders.map((record) => this.of(record)));
  }

  /** What an edge to a product stands for: one unit, or several candidates, or a donation. */
  meaning({ node, via }: Pick<Edge, 'node' | 'via'>, reach: Reach): Set<Material> {
    const end = this.records.need(node, reach);
    const direct = (): Set<Material> =>
      new Set(end.state === 'unheld' || end.state === 'unloaded' ? [] : [this.of(end)]);
    if (via === undefined || (namesAddress(via) && end.state === 'held')) return direct();
    return ensure(this.meanings, via, () => {
      const named = this.identifiers(this.records.node(via, 'near')).flatMap((identifier): Material[] => {
        const { meaning, holders } = this.read(identifier);
        return meaning === 'event' ? [this.event(identifier)] : holders.map((record) => this.of(record));
      });
      return named.length > 0 ? new Set(named) : direct();
    });
  }

  isCertain(meaning: Set<Material>): boolean {
    return meaning.size === 1 && [...meaning][0]?.kind === 'unit';
  }

  /** The reverse of `meaning`. */
  referrers(material: Material): Referrer[] {
    const own: Node[] = material.kind === 'unit' ? material.records : [];
    const identifiers =
      material.kind === 'unit' ? own.flatMap((record) => this.identifiers(record)) : [material.node];
    const ends = new Set(own);
    for (const identifier of identifiers) {
      for (const { target } of this.read(identifier).references)
        if (target) ends.add(this.records.node(target, 'near'));
    }
    const referrers: Referrer[] = [];
    for (const end of ends) {
      for (const edge of end.in) {
        if (!REFERRING_EDGES.has(edge.type)) continue;
        const meaning =
          edge.via === undefined ? undefined : this.meaning({ node: end, via: edge.via }, 'near');
        if (meaning ? meaning.has(material) : own.includes(end))
          referrers.push({ edge, certain: !meaning || this.isCertain(meaning) });
      }
    }
    return referrers;
  }
}
