import { type Pseudonyms, roleOfPseudonym } from '../../access/pseudonyms';
import { type Role, ROLES, type Standing } from '../../access/scopes';
import { unique } from '../../collections';
import { UserError } from '../../errors';
import { canonical, parseTokens } from '../../fhir/tokens';
import type { Graph } from '../../graph/graph';
import { keyOfId } from '../../model/keys';
import type { Ref } from '../../graph/resources';
import { TraceBuilder } from '../walks/builder';
import { isInRole } from '../rules/uses';
import type { Lineage } from '../rules/lineage';
import type { Person } from '../records/people';
import { refOf } from '../records/records';
import type { TracedPerson } from '../walks/result';
import { eventFinder, findIdentifiers, personFinder, productFinder, unitFinder } from './starts';
import { inspect } from './whereabouts';

export interface TraceStart {
  kind: 'DONOR' | 'RECIPIENT' | 'SOURCE_EVENT' | 'UNIT' | 'PRODUCT';
  value: string;
  label: string;
}

function ifFound<T>(find: () => T[]): T[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof UserError && error.code === 'NOT_FOUND') return [];
    throw error;
  }
}

function rolesOf(lineage: Lineage, person: Person): Role[] {
  return ROLES.filter((role) => isInRole(lineage, person, role));
}

export function readRoles(graph: Graph, patient: string): Promise<Role[]> {
  return inspect(graph, (lineage) =>
    rolesOf(lineage, lineage.people.of(lineage.records.node(patient, 'near'))),
  );
}

/** For each patient, every record of that person. */
export function readJoinedRecords(graph: Graph, patients: readonly string[]): Promise<Ref[][]> {
  return inspect(graph, ({ people, records }) =>
    patients.map((key) => people.of(records.node(key, 'row')).records.map(refOf)),
  );
}

/** A person with all their records, from an id, an identifier or a pseudonym. */
export async function readPerson(
  graph: Graph,
  pseudonyms: Pseudonyms,
  text: string,
  role: Standing,
): Promise<TracedPerson> {
  const find = await personFinder(graph, pseudonyms, text.trim(), role);
  return inspect(graph, (lineage) => {
    const trace = new TraceBuilder(lineage, pseudonyms);
    return role === 'mentioned' ? trace.person(find(lineage), role) : trace.start(find(lineage), role);
  });
}

/** Every reading of a text. Patients are found by id or identifier only in the roles that the caller may know. */
export async function identify(
  graph: Graph,
  pseudonyms: Pseudonyms,
  typed: string,
  knownRoles: Role[],
): Promise<TraceStart[]> {
  const text = typed.trim();
  const asPerson = ({ role, pseudonym }: TracedPerson): TraceStart => ({
    kind: role === 'donor' ? 'DONOR' : 'RECIPIENT',
    value: pseudonym,
    label: `A ${role}`,
  });
  const ownRole = roleOfPseudonym(text);
  if (ownRole === 'mentioned') return [];
  if (ownRole) {
    const find = await personFinder(graph, pseudonyms, text, ownRole);
    return inspect(graph, (lineage) =>
      ifFound(() => [asPerson(new TraceBuilder(lineage, pseudonyms).person(find(lineage), ownRole))]),
    );
  }
  const [findEvents, findUnits] = await Promise.all([eventFinder(graph, text), unitFinder(graph, text)]);
  const identifiers =
    knownRoles.length > 0 ? await findIdentifiers(graph, parseTokens(text).slice(0, 1).map(canonical)) : [];
  return inspect(graph, (lineage) => {
    const trace = new TraceBuilder(lineage, pseudonyms);
    const { records, people } = lineage;
    const patients = [
      records.node(keyOfId(text, 'Patient'), 'near'),
      ...identifiers.flatMap((key) => records.ends(records.node(key, 'row').in, 'IDENTIFIED_BY', 'near')),
    ];
    const persons = unique(
      patients.filter(({ type }) => type === 'Patient').map((node) => people.of(node)),
    ).flatMap((person) => {
      const roles = rolesOf(lineage, person);
      // Someone in no role is shown only to a caller who may know both.
      return (
        roles.length === 0 && knownRoles.length === 2
          ? knownRoles
          : roles.filter((role) => knownRoles.includes(role))
      ).map((role) => trace.person(person, role));
    });
    const events = ifFound(() => findEvents(lineage));
    const units = ifFound(() => findUnits(lineage));
    const namesDonation = events.length > 0 && units.length !== 1;
    const describe = (unit: (typeof units)[number]): string =>
      [trace.unit(unit).description, trace.unit(unit).label].filter(Boolean).join(' ') || 'A unit';
    return [
      ...ifFound(() => [productFinder(text)(lineage)]).map((unit): TraceStart => ({
        kind: 'PRODUCT',
        value: unit.records[0].key,
        label: describe(unit),
      })),
      ...(units[0] && !namesDonation
        ? [
            {
              kind: 'UNIT',
              value: text,
              label: units.length === 1 ? describe(units[0]) : `${units.length} units`,
            } as const,
          ]
        : []),
      ...events.map((event): TraceStart => ({
        kind: 'SOURCE_EVENT',
        value: trace.event(event).token,
        label: `Donation ${trace.event(event).value}`,
      })),
      ...persons.map(asPerson),
    ];
  });
}
