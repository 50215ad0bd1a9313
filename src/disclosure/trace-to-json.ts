// A whole trace as plain data, with names and without paging. `--format json` prints it, and the text and CSV
// outputs are made from it.
import { closure, compareText, groupBy, unique } from '../collections';
import { counted } from '../counted';
import { NO_DETAILS, type PersonDetails } from '../fhir/content/contact-details';
import type { TemperatureRange } from '../fhir/content/product';
import type { Identifier } from '../fhir/tokens';
import type { Reader } from '../graph/connection/connection';
import type { Graph } from '../graph/graph';
import { readRefs } from '../graph/resources';
import type { Component } from '../labels/components';
import { STEP_SOURCE } from '../model/keys';
import { originsOf, readOrigins, type RecordOrigin } from '../sources/origins';
import { readSources } from '../sources/sources';
import { isoTime } from '../time/time';
import { chainTo } from '../trace/answer/chain-from-start';
import type { FateTotals } from '../trace/answer/fate-totals';
import { gapMessage, gapParticulars, recordsOfGap } from '../trace/answer/gap-text';
import { questionText } from '../trace/answer/question';
import { bagsOf, type ReceivedBag } from '../trace/answer/received-bags';
import { diagramOf } from '../trace/answer/diagram';
import { nodeId } from '../trace/answer/sort-keys';
import {
  type GapAsTold,
  peopleIn,
  type Trace,
  type TracedPerson,
  type TraceNode,
} from '../trace/answer/trace';
import { readContacts, readParties, readUseSites, useOfBag } from '../trace/queries/read-parties';
import { readPersonDetails } from '../trace/queries/read-people';
import type { ScreeningResult } from '../trace/queries/read-results';
import { readWhereabouts } from '../trace/queries/whereabouts';
import { GAP_MESSAGES } from '../trace/rules/gap-codes';
import type { Exposure, Fate } from '../trace/rules/uses/decide-fate';

/** The details are empty when the reader may not know, and for a patient that has not been imported. */
export interface PersonJson extends PersonDetails {
  pseudonym: string;
  ids: string[];
}

export interface BagJson {
  unit: string | null;
  label: string | null;
  product: string | null;
  exposure: Exposure;
  when: string | null;
  recordIds: string[];
  /** Missing in the first answer of a case that an earlier release opened. */
  origins?: RecordOrigin[];
  hospital: string | null;
  ward: string | null;
  /** In a traceback: the pseudonyms of its donors. */
  donors?: string[] | undefined;
}

export interface UnitJson {
  id: string;
  records: string[];
  label: string | null;
  code: string | null;
  description: string | null;
  component: Component | null;
  fate: Fate;
  toStop: boolean;
  expirationDate: string | null;
  storageTemperature: TemperatureRange | null;
  lastLocation: { id: string; path: string } | null;
  holder: { id: string; name: string | null; contact: string | null } | null;
  /** In a lookback from many starts: those that lead to it, as they were given. A donor is a pseudonym. */
  starts?: string[] | undefined;
  inside: { from: string | null; until: string | null; seconds: number | null; certain: boolean }[] | null;
}

export interface RecipientJson extends PersonJson {
  exposure: Exposure;
  exposures: {
    unit: string | null;
    sourceEvent: string | null;
    label: string | null;
    exposure: Exposure;
    when: string | null;
    recordId: string;
  }[];
  /** The exposures again, with one entry for each bag. */
  bags: BagJson[];
  chain: string[];
  starts?: string[] | undefined;
}

export interface SourceJson {
  name: string;
  displayName: string | null;
  contact: string | null;
  lastImportAt: string | null;
  /** Null for a source that a bound caller does not own. */
  openRejections: number | null;
}

export interface TraceJson {
  question: string;
  complete: boolean;
  sources: SourceJson[];
  /** Donors of the start whose other donations this trace does not follow. */
  widerTraces: { donor: PersonJson; otherDonations: number }[];
  totals: FateTotals;
  recipients: RecipientJson[];
  /** Only the command adds `results`, and only for a donor who has any. */
  donors: (PersonJson & { results?: ScreeningResult[] })[];
  /** The people of gaps who are neither recipients nor donors here. */
  others: PersonJson[];
  units: UnitJson[];
  gaps: {
    code: string;
    message: string;
    advice: string;
    particulars: string;
    resourceId: string | null;
    recordIds: string[];
    origins: RecordOrigin[];
    person: string | null;
  }[];
  joins: {
    kind: string;
    identifier: Identifier | null;
    sources: string[];
    resourceIds: string[];
    person: string | null;
  }[];
}

function othersIn({ recipients, donors, gaps }: Trace): TracedPerson[] {
  const listed = new Set([...recipients.map(({ person }) => person), ...donors]);
  return unique(gaps.flatMap(({ person }) => (person && !listed.has(person) ? person : [])));
}

/** Such as `North Hospital (north), last sent 2026-03-01 10:00 UTC`. */
export function sourceText({ name, displayName, lastImportAt, openRejections }: SourceJson): string {
  const rejections = openRejections ? `, ${counted(openRejections, 'open rejection')}` : '';
  return `${displayName ? `${displayName} (${name})` : name}, last sent ${lastImportAt ? `${lastImportAt.slice(0, 16).replace('T', ' ')} UTC` : 'nothing'}${rejections}`;
}

/** What `complete` claims, and no more. */
export function noGapsText(all: SourceJson[]): string {
  const sources = all.filter(({ name }) => name !== STEP_SOURCE);
  if (sources.length === 0) return 'No gaps in the records that have been imported.';
  const names = new Intl.ListFormat('en-GB').format(
    sources.map(({ name, displayName }) => displayName ?? name),
  );
  return `No gaps in the records of ${names}, up to ${sources.length === 1 ? 'its last import' : 'their last imports'}.`;
}

export function otherDonationsText(count: number): string {
  return `${counted(count, 'other donation')}, which this trace does not follow`;
}

export function secondsOf({ from, until }: { from: number; until: number }): number | null {
  return Number.isFinite(until - from) ? Math.round((until - from) / 1000) : null;
}

/** With every name in it. redact-trace.ts cuts it down for a caller. */
export async function traceToJson(graph: Graph, trace: Trace, given?: Reader): Promise<TraceJson> {
  const reader = given ?? graph;
  const detailsOf = await readPersonDetails(reader, peopleIn(trace));
  const personOf = (person: TracedPerson): PersonJson => namedPerson(person, detailsOf(person));
  const byName = (a: PersonJson, b: PersonJson): number =>
    compareText(a.name ?? a.ids[0] ?? '', b.name ?? b.ids[0] ?? '');
  const holdings = await readWhereabouts(
    graph,
    given,
    trace.units.map(({ records }) => records[0].key),
  );
  const holders = await readContacts(
    reader,
    holdings.map(({ holder, place }) => ({ party: holder, place: place?.key })),
  );
  const bags = new Map(trace.recipients.map((recipient) => [recipient.person, bagsOf(recipient)]));
  const allBags = [...bags.values()].flat();
  const sites = new Map(
    (await readUseSites(graph, allBags.map(useOfBag), given)).map((site, at) => [allBags[at], site]),
  );
  const partyKeys = unique([...sites.values()].map(({ party }) => party));
  const parties = new Map((await readParties(reader, partyKeys)).map((party) => [party.key, party]));
  const origins = await readOrigins(
    reader,
    allBags.flatMap(({ records }) => records),
  );
  const donorsAbove = trace.question.kind === 'traceback' ? donorFinder(trace) : undefined;
  const bagOf = (bag: ReceivedBag): BagJson => ({
    unit: bag.material.kind === 'unit' ? bag.material.records[0].key : null,
    label: (bag.material.kind === 'unit' ? bag.material.label : bag.material.value) ?? null,
    product: (bag.material.kind === 'unit' && bag.material.description) || null,
    exposure: bag.exposure,
    when: bag.when?.start ?? bag.when?.end ?? null,
    recordIds: bag.records,
    origins: originsOf(bag.records, origins),
    hospital: parties.get(sites.get(bag)?.party ?? '')?.name ?? null,
    ward: sites.get(bag)?.ward?.name ?? null,
    donors: donorsAbove?.(bag.material),
  });
  const [place] = trace.question.start === 'location' ? await readRefs(reader, [trace.question.text]) : [];
  return {
    question: questionText(trace.question, place?.name ?? namesOfPeople(trace.subjects.map(personOf))),
    complete: trace.gaps.length === 0,
    sources: await readSourcesJson(reader, trace.sources),
    widerTraces: trace.widerTraces.map(({ donor, otherDonations }) => ({
      donor: personOf(donor),
      otherDonations,
    })),
    totals: trace.totals,
    recipients: trace.recipients
      .map(({ person, exposure, exposures }) => ({
        ...personOf(person),
        exposure,
        exposures: exposures
          .map(({ material, exposure: own, when, record }) => ({
            unit: material.kind === 'unit' ? material.records[0].key : null,
            sourceEvent: material.kind === 'event' ? material.token : null,
            label: (material.kind === 'unit' ? material.label : material.value) ?? null,
            exposure: own,
            when: when?.start ?? when?.end ?? null,
            recordId: record,
          }))
          .sort((a, b) => compareText(a.exposure, b.exposure) || compareText(a.recordId, b.recordId)),
        bags: (bags.get(person) ?? []).map(bagOf),
        chain: chainOf(person),
        starts: person.starts?.map(({ value }) => value),
      }))
      .sort((a, b) => compareText(a.exposure, b.exposure) || byName(a, b)),
    donors: trace.donors.map(personOf).sort(byName),
    others: othersIn(trace).map(personOf).sort(byName),
    units: trace.units.map((unit, i) => {
      const [place, holder] = [holdings[i]?.place, holders[i]];
      return {
        id: unit.records[0].key,
        records: unit.records.map(({ key }) => key),
        label: unit.label ?? null,
        code: unit.code ?? null,
        description: unit.description ?? null,
        component: unit.component ?? null,
        fate: unit.fate,
        toStop: unit.toStop,
        expirationDate: unit.expiry ?? null,
        storageTemperature: unit.storage ?? null,
        lastLocation: place ? { id: place.key, path: place.name } : null,
        holder: holder ? { id: holder.key, name: holder.name, contact: holder.contact ?? null } : null,
        starts: unit.starts?.map(({ value }) => value),
        inside:
          unit.inside?.map((span) => ({
            from: isoTime(span.from),
            until: isoTime(span.until),
            seconds: secondsOf(span),
            certain: span.certain,
          })) ?? null,
      };
    }),
    gaps: trace.gaps.map((gap) => gapToJson(gap, true)),
    joins: trace.joins.map(({ identifier, person, ...join }) => ({
      ...join,
      identifier: identifier ?? null,
      person: person?.pseudonym ?? null,
    })),
  };
}

function donorFinder(trace: Trace): (node: TraceNode) => string[] {
  const into = groupBy(diagramOf(trace).edges, ({ to }) => to);
  return (node) =>
    [...closure([node], (each) => into.get(each)?.map(({ from }) => from) ?? [])].flatMap((each) =>
      each.kind === 'person' ? each.pseudonym : [],
    );
}

/** The ids along one shortest chain, from the start to the person. */
function chainOf(person: TracedPerson): string[] {
  const nodes = chainTo(person).reduceRight(
    (line, { from, to }) => [...line, line.at(-1) === to ? from : to],
    [person as TraceNode],
  );
  return nodes.reverse().map(nodeId);
}

export function gapToJson(gap: GapAsTold, places: boolean): TraceJson['gaps'][number] {
  return {
    code: gap.code,
    message: gapMessage(gap, places),
    advice: GAP_MESSAGES[gap.code],
    particulars: gapParticulars(gap, places),
    resourceId: gap.resourceId ?? null,
    recordIds: recordsOfGap(gap),
    origins: gap.origins ?? [],
    person: gap.person?.pseudonym ?? null,
  };
}

export function anonymous(pseudonym: string): PersonJson {
  return { pseudonym, ...NO_DETAILS, ids: [] };
}

/** Undefined if there is nobody. */
export function namesOfPeople(people: PersonJson[]): string | undefined {
  return (
    people.map(({ name, numbers, ids, pseudonym }) => name ?? numbers[0] ?? ids[0] ?? pseudonym).join('; ') ||
    undefined
  );
}

export function namedPerson(
  { pseudonym, records }: { pseudonym: string; records: { key: string }[] },
  details: PersonDetails,
): PersonJson {
  return { pseudonym, ...details, ids: records.map(({ key }) => key) };
}

export async function readSourcesJson(reader: Reader, names: string[]): Promise<SourceJson[]> {
  return (await readSources(reader, names)).map(
    ({ name, displayName = null, contact = null, lastImportAt, openRejections }) => ({
      name,
      displayName,
      contact,
      lastImportAt: isoTime(lastImportAt),
      openRejections,
    }),
  );
}
