import type { Role } from '../../access/scopes';
import { closure, ensure, unique } from '../../collections';
import type { Period } from '../../fhir/time';
import { assess, type Assessment, type Use, useState } from './fate';
import { People, type Person } from '../records/people';
import type { Node, Records } from '../records/records';
import {
  isProduct,
  type Material,
  type Referrer,
  type SourceEvent,
  type Unit,
  Units,
} from '../records/units';

export type Thing = Material | Person;
export type StepKind = 'COLLECTED' | 'DONATED' | 'MADE_INTO' | 'LABELS' | 'CARRIED_BY' | 'GIVEN';

/** One step of the material's flow, seen from either end. */
export interface Step {
  kind: StepKind;
  other: Thing;
  /** The record whose `parent` could as well mean another unit. */
  doubtedBy?: Node | undefined;
}

export const USE_EDGES = ['USED', 'PRODUCT', 'MENTIONS'];

/** The steps along which material flows. `downstream` and `upstream` are each other's exact reverse. */
export class Lineage {
  readonly units: Units;
  readonly people: People;
  private readonly inherited = new Map<SourceEvent, Map<Thing, boolean>>();
  private readonly parentSteps = new Map<Unit, Step[]>();

  constructor(readonly records: Records) {
    this.units = new Units(records);
    this.people = new People(records);
  }

  downstream(thing: Thing): Step[] {
    if (thing.kind === 'person') return this.fromDonor(this.collectedFrom(thing));
    const others =
      thing.kind === 'event'
        ? this.units.carriers(thing).map((other): Step => ({ kind: 'CARRIED_BY', other }))
        : this.units
            .eventsOf(thing)
            .flatMap((other): Step[] => (this.originates(thing, other) ? [{ kind: 'LABELS', other }] : []));
    return [...this.children(thing), ...others];
  }

  upstream(thing: Thing): Step[] {
    if (thing.kind === 'person') return [];
    if (thing.kind === 'event') {
      const carriers = this.units.carriers(thing);
      return [
        ...unique(carriers.flatMap((unit) => this.donorsOf(unit))).map((other): Step => ({
          kind: 'DONATED',
          other,
        })),
        ...carriers
          .filter((unit) => this.originates(unit, thing))
          .map((other): Step => ({ kind: 'LABELS', other })),
      ];
    }
    return [
      ...this.donorsOf(thing).map((other): Step => ({ kind: 'COLLECTED', other })),
      ...this.parents(thing),
      ...this.units.eventsOf(thing).map((other): Step => ({ kind: 'CARRIED_BY', other })),
    ];
  }

  /** Everything that the steps of one direction reach, the starts included. */
  reach(starts: Thing[], direction: 'upstream' | 'downstream'): Set<Thing> {
    return closure(starts, (thing) => this[direction](thing).map(({ other }) => other));
  }

  fromDonor(collected: Unit[]): Step[] {
    return [
      ...collected.map((other): Step => ({ kind: 'COLLECTED', other })),
      ...unique(collected.flatMap((unit) => this.units.eventsOf(unit))).map((other): Step => ({
        kind: 'DONATED',
        other,
      })),
    ];
  }

  collectedFrom(person: Person): Unit[] {
    const procedures = this.people
      .edgesTo(person, 'SUBJECT', 'FOCUS')
      .map(({ node }) => this.records.need(node, 'down'))
      .filter((procedure) => namesDonor(procedure) && this.patientsOf(procedure).includes(person));
    const records = [
      ...this.records.ends(this.people.edgesTo(person, 'COLLECTED_FROM'), 'COLLECTED_FROM', 'down'),
      ...procedures.flatMap((procedure) => this.records.ends(procedure.in, 'COLLECTION_PROCEDURE', 'down')),
    ];
    return unique(records.map((record) => this.units.of(record)));
  }

  donorsOf(unit: Unit): Person[] {
    return unique([
      ...unit.records.flatMap((record) => this.people.at(record, 'COLLECTED_FROM')),
      ...this.collectionsOf(unit)
        .filter(namesDonor)
        .flatMap((procedure) => this.patientsOf(procedure)),
    ]);
  }

  collectionsOf(unit: Unit): Node[] {
    return unit.records.flatMap((record) => this.records.ends(record.out, 'COLLECTION_PROCEDURE', 'near'));
  }

  /** Whether any record has the person giving, or receiving. */
  isInRole(person: Person, role: Role): boolean {
    if (role === 'donor') return this.collectedFrom(person).length > 0;
    return this.people
      .edgesTo(person, 'SUBJECT', 'FOCUS')
      .map(({ node }) => this.records.need(node, 'up'))
      .filter((record) => !record.in.some(({ type }) => type === 'COLLECTION_PROCEDURE'))
      .flatMap(({ out }) => out.filter(({ type }) => USE_EDGES.includes(type)))
      .flatMap((edge) => [...this.units.meaning(edge, 'up')])
      .some(
        (material) =>
          material.kind === 'event' ||
          material.records[0].type === 'BiologicallyDerivedProduct' ||
          isProduct(material.records[0]),
      );
  }

  /** When it was collected, by each record that says. */
  collectionTimes(unit: Unit): Period[] {
    return [...unit.records, ...this.collectionsOf(unit).filter(isEvidence)].flatMap(
      ({ facts }) => facts.when ?? [],
    );
  }

  parents(unit: Unit): Step[] {
    return ensure(this.parentSteps, unit, () =>
      unit.records.flatMap((record) =>
        record.out
          .filter(({ type }) => type === 'PARENT_PRODUCT')
          .flatMap((edge) => {
            const meaning = this.units.meaning(edge, 'up');
            const doubtedBy = this.units.isCertain(meaning) ? undefined : record;
            // A child that names its parent by a lot number that it holds too is not its own parent.
            return [...meaning].flatMap((other): Step[] =>
              doubtedBy && other === unit ? [] : [{ kind: 'MADE_INTO', other, doubtedBy }],
            );
          }),
      ),
    );
  }

  children(material: Material): Step[] {
    return this.units.referrers(material).flatMap(({ edge, certain }): Step[] => {
      if (edge.type !== 'PARENT_PRODUCT') return [];
      const other = this.units.of(this.records.need(edge.node, 'down'));
      return !certain && other === material
        ? []
        : [{ kind: 'MADE_INTO', other, doubtedBy: certain ? undefined : edge.node }];
    });
  }

  /** It states a parent or a donor. Without either, only its event says where it came from. */
  hasOrigin(unit: Unit): boolean {
    return (
      unit.records.some(({ out }) => out.some(({ type }) => type === 'PARENT_PRODUCT')) ||
      this.donorsOf(unit).length > 0
    );
  }

  /** `Procedure.focus`, where it names a patient, is who was operated on. */
  patientsOf(record: Node): Person[] {
    const focus = this.people.at(record, 'FOCUS');
    return focus.length > 0 ? focus : this.people.at(record, 'SUBJECT');
  }

  assess(material: Material): Assessment<Person> {
    const referrers = this.units.referrers(material);
    const statuses =
      material.kind === 'unit' ? material.records.flatMap(({ facts }) => facts.status ?? []) : [];
    const hasChildren = referrers.some(({ edge, certain }) => certain && edge.type === 'PARENT_PRODUCT');
    return assess(
      statuses,
      hasChildren,
      referrers.flatMap((referrer) => this.usesIn(referrer, material)),
    );
  }

  /** No ancestor of the unit carries the event: so a pool labelled with one constituent's number does not taint that constituent. */
  private originates(unit: Unit, event: SourceEvent): boolean {
    if (
      this.units.read(event.node).holders.length <= unit.records.length &&
      this.units.carriers(event).length === 1
    )
      return true;
    // The children of a large pool all ask the same of it, so the answer is kept for each parent.
    const answers = ensure(this.inherited, event, () => new Map<Thing, boolean>());
    return !this.parents(unit).some(
      ({ other }) => other !== unit && ensure(answers, other, () => this.carriesOrInherits(other, event)),
    );
  }

  private carriesOrInherits(start: Thing, event: SourceEvent): boolean {
    const line = new Set([start]);
    for (const thing of line) {
      if (thing === event) return true;
      if (thing.kind !== 'unit') continue;
      if (this.units.eventsOf(thing).includes(event)) return true;
      for (const { other } of this.parents(thing)) line.add(other);
    }
    return false;
  }

  private usesIn({ edge, certain }: Referrer, material: Material): Use<Person>[] {
    if (edge.type === 'PARENT_PRODUCT' || edge.type === 'ITEM') return [];
    const record = this.records.need(edge.node, 'near');
    if (edge.type === 'MENTIONS' && this.isExplained(record, material)) return [];
    const dispensed = edge.type === 'PRODUCT';
    const { status, when, unusable } = record.facts;
    const doubt =
      edge.type === 'MENTIONS'
        ? 'NONSTANDARD_REFERENCE'
        : !certain
          ? 'AMBIGUOUS_REFERENCE'
          : unusable?.includes('FOCUS')
            ? 'UNKNOWN_FOCUS'
            : undefined;
    const follows = record.out.flatMap(({ type, node }) => (type === 'FOLLOWS' ? node.key : []));
    const patients = this.patientsOf(record);
    return (patients.length > 0 ? patients : [undefined]).map((who) => ({
      record: record.key,
      state: useState(dispensed, status),
      dispensed,
      who,
      when: isProduct(record) ? undefined : when,
      follows,
      doubt,
    }));
  }

  /** The Procedure that mentions the material also uses it properly, or is the one that collected it. */
  private isExplained(procedure: Node, material: Material): boolean {
    const stated = [
      ...procedure.out
        .filter(({ type }) => type === 'USED')
        .flatMap((edge) => [...this.units.meaning(edge, 'near')]),
      ...this.records
        .ends(procedure.in, 'COLLECTION_PROCEDURE', 'near')
        .map((record) => this.units.of(record)),
    ];
    return stated.some(
      (each) =>
        each === material ||
        (each.kind === 'unit' && this.units.eventsOf(each).some((event) => event === material)),
    );
  }
}

function isEvidence({ facts }: Node): boolean {
  return useState(false, facts.status) !== 'void';
}

/** A collection that was done on someone who is no Patient on record was not done on its subject. */
function namesDonor(collection: Node): boolean {
  return isEvidence(collection) && !collection.facts.unusable?.includes('FOCUS');
}
