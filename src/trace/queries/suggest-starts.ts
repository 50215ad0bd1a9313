// Says what a text that someone typed or scanned could start a trace from.
import type { CallContext } from '../../access/call-context';
import { roleOfPseudonym } from '../../access/pseudonyms';
import type { Role } from '../../access/scopes';
import { unique } from '../../collections';
import { canonical, parseTokens } from '../../fhir/tokens';
import { isSupplyScan, parseLot } from '../../labels/lot';
import { printedLabel } from '../../labels/printed';
import { keyOfId } from '../../model/keys';
import type { TracedPerson, TraceStart } from '../answer/trace';
import type { JoinedRecords } from '../records/joined-records';
import { isOwnRecord } from '../rules/custody/own-records';
import { TracedNodes } from '../walks/draft/traced-nodes';
import { findIdentifiers, ifFound, onlyOwn } from './find-helpers';
import { lotFinder } from './find-lot';
import { eventFinder, productFinder, unitFinder } from './find-material';
import { personFinder, searchPatients, tooManyNamesakes } from './find-person';
import { rolesOf } from './read-people';
import { runRules } from './run-rules-outside-trace';

/**
 * Everything that the text could name. Patients are found by id, number or name only in the roles that the caller may
 * know.
 */
export async function suggestStarts(
  { graph, pseudonyms, caller: { sources: within } }: CallContext,
  typed: string,
  knownRoles: Role[],
): Promise<TraceStart[]> {
  const text = typed.trim();
  const asPerson = (person: TracedPerson): TraceStart => ({
    kind: person.role === 'donor' ? 'DONOR' : 'RECIPIENT',
    value: person.pseudonym,
    label: `A ${person.role}`,
    person,
  });
  const ownRole = roleOfPseudonym(text);
  if (ownRole === 'mentioned') return [];
  if (ownRole) {
    const find = await personFinder(graph, pseudonyms, text, ownRole, within);
    return runRules(
      graph,
      (joined) => ifFound(() => [asPerson(new TracedNodes(joined, pseudonyms).start(find(joined), ownRole))]),
      within,
    );
  }
  const findLot = await lotFinder(graph, text, within !== undefined);
  const lotsIn = (joined: JoinedRecords): TraceStart[] =>
    ifFound(() => [findLot(joined)])
      .filter(({ records, named }) => records.length > 0 || named.length === 0)
      .map(() => ({ kind: 'LOT', value: text, label: `Lot ${parseLot(text).number}` }));
  if (isSupplyScan(text)) return runRules(graph, lotsIn, within);
  const [findEvents, findUnits] = await Promise.all([eventFinder(graph, text), unitFinder(graph, text)]);
  const identifiers =
    knownRoles.length > 0 ? await findIdentifiers(graph, parseTokens(text).slice(0, 1).map(canonical)) : [];
  const searched = knownRoles.length > 0 ? await searchPatients(graph, text, within) : undefined;
  if (searched?.isCut) throw tooManyNamesakes();
  return runRules(
    graph,
    (joined) => {
      const nodes = new TracedNodes(joined, pseudonyms);
      const { subgraph, people } = joined;
      const patients = [
        ...[keyOfId(text, 'Patient'), ...(searched?.byNumber ?? []), ...(searched?.byName ?? [])].map((key) =>
          subgraph.node(key, 'near'),
        ),
        ...identifiers.flatMap((key) => subgraph.ends(subgraph.node(key, 'row').in, 'IDENTIFIED_BY', 'near')),
      ];
      const persons = unique(
        patients
          .filter((node) => node.type === 'Patient' && isOwnRecord(joined, node))
          .map((node) => people.of(node)),
      ).flatMap((person) => {
        const roles = rolesOf(joined, person);
        // Someone in no role is shown only to a caller who may know both.
        return (
          roles.length === 0 && knownRoles.length === 2
            ? knownRoles
            : roles.filter((role) => knownRoles.includes(role))
        ).map((role) => nodes.start(person, role));
      });
      const events = ifFound(() => onlyOwn(findEvents)(joined));
      const units = ifFound(() => onlyOwn(findUnits)(joined));
      const namesDonation = events.length > 0 && units.length !== 1;
      const describe = (unit: (typeof units)[number]): string =>
        [nodes.unit(unit).description, printedLabel(nodes.unit(unit).label ?? '')]
          .filter(Boolean)
          .join(' ') || 'A unit';
      return [
        ...ifFound(() => onlyOwn(() => [productFinder(text)(joined)])(joined)).map((unit): TraceStart => ({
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
          value: nodes.event(event).token,
          label: `Donation ${printedLabel(nodes.event(event).value)}`,
        })),
        ...lotsIn(joined),
        ...persons.map(asPerson),
      ];
    },
    within,
  );
}
