import { closure, compareText, ensure, groupBy, present, unique } from '../../collections';
import { namesAddress, parseKey } from '../../model/keys';
import type { Edge, Node, Records } from './records';

/** One human being, with every source's record of them. Imported records come first. */
export interface Person {
  kind: 'person';
  records: [Node, ...Node[]];
}

interface Reading {
  joins: boolean;
  holders: Node[];
}

/** Joins patient records by identifier and by `Patient.link`. */
export class People {
  private readonly people = new Map<Node, Person>();
  private readonly readings = new Map<Node, Reading>();
  private readonly linkedGroups = new Map<Node, Set<Node>>();

  constructor(private readonly records: Records) {}

  of(record: Node): Person {
    const known = this.people.get(record);
    if (known) return known;
    const joined = closure([record], (each) => [
      ...this.linked(each),
      ...this.identifiers(each).flatMap((identifier) =>
        this.read(identifier).joins ? this.read(identifier).holders : [],
      ),
    ]);
    const records = [...joined].sort(
      (a, b) => Number(b.state === 'held') - Number(a.state === 'held') || compareText(a.key, b.key),
    );
    const person: Person = { kind: 'person', records: records.slice() as Person['records'] };
    for (const each of joined) this.people.set(each, person);
    return person;
  }

  /** The people that a record's edges of one type name. */
  at(record: Node, type: string): Person[] {
    return unique(this.records.ends(record.out, type, 'row').map((node) => this.of(node)));
  }

  edgesTo(person: Person, ...types: string[]): Edge[] {
    return person.records.flatMap((record) => record.in.filter(({ type }) => types.includes(type)));
  }

  /** The person's identifiers that others hold too, parted by whether they join. */
  sharedIdentifiers(person: Person, joins: boolean): Node[] {
    return unique(person.records.flatMap((record) => this.identifiers(record))).filter(
      (identifier) => this.read(identifier).joins === joins && this.read(identifier).holders.length > 1,
    );
  }

  /** The record, or the reference to one, that was seen first. It names the person, so that later arrivals leave a pseudonym as it was. */
  firstSeen(person: Person): Node {
    const references = unique(person.records.flatMap((record) => record.in.flatMap(({ via }) => via ?? [])));
    return [...person.records, ...references.map((key) => this.records.node(key, 'row'))].reduce((a, b) =>
      ((a.firstSeen ?? Infinity) - (b.firstSeen ?? Infinity) || compareText(a.key, b.key)) <= 0 ? a : b,
    );
  }

  birthDatesAgree(records: Node[]): boolean {
    const dates = unique(records.map(({ facts }) => facts.birthDate).filter(present)).sort(
      (a, b) => b.length - a.length,
    );
    return dates.every((date) => dates[0]?.startsWith(date));
  }

  private identifiers(record: Node): Node[] {
    return this.records.ends(record.out, 'IDENTIFIED_BY', 'near');
  }

  /** `Patient.link` in both directions, and a placeholder with the references that give its identifier. */
  private linked(record: Node): Node[] {
    const described =
      record.state === 'absent' ? record.in.flatMap(({ via }) => (via && namesAddress(via) ? via : [])) : [];
    return [
      ...this.records.ends(record.out, 'LINK', 'near'),
      ...this.records.ends(record.in, 'LINK', 'near'),
      ...[...described, ...(record.target ? [record.target] : [])].map((key) =>
        this.records.node(key, 'near'),
      ),
    ];
  }

  private read(identifier: Node): Reading {
    return ensure(this.readings, identifier, () => {
      const holders = this.records
        .ends(identifier.in, 'IDENTIFIED_BY', 'row')
        // A reference that has found its patient adds nothing to that patient's own record.
        .filter(
          ({ type, target }) =>
            type === 'Patient' && (!target || this.records.node(target, 'row').state !== 'held'),
        );
      const imported = holders.filter(({ state }) => state === 'held');
      const onePersonPerSource = [...groupBy(imported, ({ key }) => parseKey(key).source).values()].every(
        ([first, ...others]) =>
          first && (others.length === 0 || others.every((other) => this.linkedGroup(first).has(other))),
      );
      return { holders, joins: onePersonPerSource && this.birthDatesAgree(imported) };
    });
  }

  private linkedGroup(record: Node): Set<Node> {
    return ensure(this.linkedGroups, record, () => closure([record], (each) => this.linked(each)));
  }
}
