// Reads the names and phone numbers of the hospitals and holders in a trace.
import { groupBy, unique } from '../../collections';
import { currentAddress, currentPhones } from '../../fhir/content/contact-details';
import { textAt } from '../../fhir/elements';
import type { JsonObject } from '../../fhir/json';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import { readAncestors } from '../../graph/hierarchy';
import { readContents } from '../../graph/resources';
import { parseKey, senderKey, sourceOfSender } from '../../model/keys';
import { AllSettings } from '../../sources/settings';
import type { ReceivedBag } from '../answer/received-bags';
import type { JoinedRecords } from '../records/joined-records';
import { ownCustodyOf } from '../rules/custody/movements-of-unit';
import { siteOfUse } from '../rules/custody/parties';
import { runRulesOnEach } from './run-rules-outside-trace';

export interface Party {
  /** See `Site.party`. */
  key: string;
  name: string;
  /** Its current phone numbers. For a source, the contact in its settings. */
  contact: string | undefined;
  /** The same, unless that only leads to another organization, which sent the record. */
  direct?: string | undefined;
  address: string | undefined;
  /** Of a source. */
  standsFor?: string[] | undefined;
}

/** `source` is set for an organization that is known to send records itself. */
export type NamedParty = Pick<Party, 'key' | 'name' | 'standsFor'> & { source?: string | undefined };

/** A party, with the place in which it has a unit or gave it. */
export interface PartyAt {
  party: string;
  place?: string | undefined;
}

/** Where a recipient was given a bag. */
export interface UseSite {
  party: string;
  ward: { key: string; name: string | undefined } | undefined;
}

/** The keys of a bag's unit, if that is known, and of the records of its use. */
export interface BagUse {
  unit: string | undefined;
  records: string[];
}

export function useOfBag({ material, records }: ReceivedBag): BagUse {
  return { unit: material.kind === 'unit' ? material.records[0].key : undefined, records };
}

/** What a source's settings leave open is taken from the organizations and places that it stands for. */
export async function readParties(reader: Reader, keys: readonly string[]): Promise<Party[]> {
  const sources = new Map(
    (keys.some(sourceOfSender) ? (await AllSettings.read(reader)).sources : []).map((each) => [
      senderKey(each.name),
      each,
    ]),
  );
  const recordsOf = (key: string): string[] =>
    sourceOfSender(key) ? (sources.get(key)?.standsFor ?? []) : [key];
  const records = unique(keys.flatMap(recordsOf));
  const contents = new Map(
    (records.length > 0 ? await readContents(reader, records) : []).map((each, at) => [
      records[at],
      each?.resource,
    ]),
  );
  return keys.map((key) => {
    const first = (read: (resource: JsonObject | undefined) => string | undefined): string | undefined =>
      recordsOf(key)
        .map((record) => read(contents.get(record)))
        .find(Boolean);
    const { displayName, contact, standsFor } = sources.get(key) ?? {};
    return {
      key,
      ...(standsFor?.length && { standsFor }),
      name: displayName ?? first((each) => textAt(each, 'name')) ?? sourceOfSender(key) ?? key,
      contact: contact ?? first((each) => currentPhones(each, 'telecom', 'contact.telecom').join('; ')),
      address: first((each) => currentAddress(each, 'address', 'contact.address')),
    };
  });
}

/** Each party with the number to ring: the organization's, else that of the place or of one above it, else the source's. */
export async function readContacts(reader: Reader, sites: readonly PartyAt[]): Promise<Party[]> {
  const placeOf = ({ party, place }: PartyAt): string[] =>
    place ? [place] : parseKey(party).type === 'Location' ? [party] : [];
  const senderOf = (key: string): string => (sourceOfSender(key) ? key : senderKey(parseKey(key).source));
  const places = unique(sites.flatMap(placeOf));
  const ancestors = places.length > 0 ? await readAncestors(reader, places) : [];
  const upward = new Map(
    places.map((place, at) => [place, [place, ...(ancestors[at] ?? []).map(({ key }) => key)]]),
  );
  const keys = unique([
    ...sites.flatMap(({ party }) => [party, senderOf(party)]),
    ...[...upward.values()].flat(),
  ]);
  const parties = new Map((await readParties(reader, keys)).map((party) => [party.key, party]));
  return sites.map((site) => {
    const [own, sender] = [site.party, senderOf(site.party)].map((key) => parties.get(key)) as [Party, Party];
    const isOrganization = [own.key, ...(own.standsFor ?? [])].some(
      (key) => parseKey(key).type === 'Organization',
    );
    const ofPlaces = placeOf(site)
      .flatMap((place) => upward.get(place) ?? [])
      .map((key) => parties.get(key)?.contact);
    const direct = [isOrganization && own.contact, ...ofPlaces, own.contact].find(Boolean) || undefined;
    return {
      ...own,
      direct,
      contact: direct ?? (sender.contact && `${sender.contact} (through ${sender.name})`),
    };
  });
}

/** One party at several places, with the number of each. */
export function withAllContacts<Holder extends { contact: string | null | undefined }>(
  same: Holder[],
): Holder {
  return {
    ...(same[0] as Holder),
    contact: unique(same.flatMap(({ contact }) => contact ?? [])).join('; ') || undefined,
  };
}

export function readUseSites(graph: Graph, bags: readonly BagUse[], reader?: Reader): Promise<UseSite[]> {
  return runRulesOnEach(graph, bags, (joined, bag) => [siteOf(joined, bag)], reader);
}

/** A source that has the name of just one organization among the parties is that organization, and is told once. */
export async function readDistinctParties(
  reader: Reader,
  keys: string[],
): Promise<(key: string) => NamedParty> {
  const parties = (await readParties(reader, keys)).map(({ key, name, standsFor }): NamedParty => ({
    key,
    name,
    standsFor,
  }));
  const others = groupBy(
    parties.filter(({ key }) => !sourceOfSender(key)),
    ({ name }) => name.toLowerCase(),
  );
  const byKey = new Map(
    parties.map((party) => {
      const same = sourceOfSender(party.key) ? others.get(party.name.toLowerCase()) : undefined;
      const [organization, second] = same ?? [];
      if (organization && !second) organization.source = sourceOfSender(party.key);
      return [party.key, organization && !second ? organization : party];
    }),
  );
  return (key) => byKey.get(key) as NamedParty;
}

/** A transfusion may name no ward while the bag's issue does, so the first record that names one counts. */
function siteOf(joined: JoinedRecords, { unit, records }: BagUse): UseSite {
  const { subgraph, units } = joined;
  const custody =
    unit === undefined ? undefined : ownCustodyOf(joined, units.of(subgraph.node(unit, 'near')));
  const sites = records.map((key) => siteOfUse(joined, subgraph.node(key, 'near'), custody));
  const { party, place } = sites.reduce((chosen, site) => (site.place && !chosen.place ? site : chosen));
  return { party, ward: place && { key: place.key, name: subgraph.need(place, 'row').name } };
}
