import { DIRECTORY_TYPES } from '../access/scopes';
import { groupBy, present, sortedBy, unique } from '../collections';
import { UserError } from '../errors';
import { readBoundary } from '../fhir/boundary';
import { isOnGlobe, type Position, readLocation } from '../fhir/content/location';
import type { JsonObject } from '../fhir/json';
import type { Reader } from '../graph/connection/connection';
import { Graph } from '../graph/graph';
import { inOrder, type SortKey } from '../graph/paging';
import { digest, tokenOfKey } from '../model/keys';
import { BOUNDARY_TERM, ODD_POSITION_TERM } from '../model/search/location-terms';
import { exactTerm, luceneQuery, whole } from '../model/search/terms';
import { cachedSurvey } from '../threads/movable';
import { readConflicts, type ToldConflict } from './conflicts';
import { distanceKm, holds } from './geometry';
import { meaningfulWords, spellingsOf, textSimilarity } from './similarity';

export interface QualityFinding {
  /** Stays the same for as long as the fault does, so that it can be dismissed. */
  id: string;
  code:
    | 'UNRESOLVED_REFERENCE'
    | 'DUPLICATE_IDENTIFIER'
    | 'DUPLICATE_SIBLINGS'
    | 'ACTIVE_UNDER_INACTIVE'
    | 'OUTSIDE_BOUNDARY'
    | 'SWAPPED_COORDINATES'
    | 'POSITION_OUT_OF_RANGE'
    | 'NO_NAME'
    | 'NO_POSITION'
    | 'KIND_WITH_DETAILS'
    | 'EDIT_REPLACED';
  message: string;
  /** The resource to correct comes first, then the others that are involved. */
  resourceIds: string[];
  conflict?: ToldConflict | undefined;
}

interface Check {
  reader: Reader;
  source: string | null;
  report: (code: QualityFinding['code'], message: string, ...resourceIds: string[]) => void;
}

type Sibling = [key: string, name: string | null, latitude: number | null, longitude: number | null];

const FAR_KM = 500;
const NEAR_KM = 100;

export const findingSortKey = ({ id, code, resourceIds, message }: QualityFinding): SortKey => [
  0,
  `${code} ${resourceIds[0]} ${message}${code === 'EDIT_REPLACED' ? id : ''}`,
];

/**
 * Finds faults in the directory of places. With `clinical`, missing products, patients and records are listed too.
 * With `dismissed` it lists only those that someone has dismissed.
 */
export async function checkQuality(
  reader: Reader,
  source: string | null,
  clinical: boolean,
  dismissed = false,
): Promise<QualityFinding[]> {
  const findings = new Map<string, QualityFinding>();
  const report: Check['report'] = (code, message, ...resourceIds) => {
    // Several checks can find that a place's coordinates are swapped. The place gets only one such finding.
    findings.set(
      code === 'SWAPPED_COORDINATES' ? `${code} ${resourceIds[0]}` : `${code} ${resourceIds[0]} ${message}`,
      { id: findingId(code, resourceIds), code, message, resourceIds },
    );
  };
  const check = { reader, source, report };
  await missingTargets(check, clinical);
  for (const rule of [
    duplicateIdentifiers,
    oddPositions,
    amongSiblings,
    activeUnderInactive,
    outsideBoundaries,
    incompletePlaces,
    kindsWithDetails,
  ])
    await rule(check);
  for (const { key, ...finding } of await readConflicts(reader, { source }))
    findings.set(finding.id, { ...finding, code: 'EDIT_REPLACED', resourceIds: [key] });
  const gone = new Set((await reader.read<{ id: string }>('directory/dismissals')).map(({ id }) => id));
  return inOrder(
    [...findings.values()].filter(({ id }) => gone.has(id) === dismissed),
    findingSortKey,
  );
}

export const cachedFindings = cachedSurvey(
  'findings',
  { rowsIn: ({ length }: QualityFinding[]) => length, bytesPerRow: 400 },
  ({ graph }, ...asked: [source: string | null, clinical: boolean, dismissed: boolean]) =>
    checkQuality(graph, ...asked),
);

/** A further duplicate is a new finding. A count in the message that grows is not. */
function findingId(code: string, resourceIds: string[]): string {
  const subject = code.startsWith('DUPLICATE') ? resourceIds : [resourceIds[0], ''];
  return `finding-${digest(JSON.stringify([code, subject]), 24)}`;
}

export async function dismissFindings(graph: Graph, ids: string[], dismissed: boolean): Promise<number> {
  if (ids.some((id) => !/^finding-[0-9a-f]{24}$/.test(id)))
    throw new UserError('BAD_INPUT', 'Give the ids of findings, as dataQuality lists them.');
  await graph.write((transaction) => transaction.change('directory/dismiss', unique(ids), { dismissed }));
  return unique(ids).length;
}

function withTerm({ source }: Check, term: string): { lucene: string } {
  return {
    lucene: luceneQuery(
      [term, ...(source === null ? [] : [exactTerm('source', source)])].map((each) => [whole(each)]),
    ),
  };
}

function swap({ latitude, longitude }: Position): Position {
  return { latitude: longitude, longitude: latitude };
}

async function missingTargets({ reader, source, report }: Check, clinical: boolean): Promise<void> {
  type Row = {
    key: string;
    type: string;
    matches: number;
    count: number;
    referrers: [key: string, type: string][];
  };
  await reader.each<Row>(
    'directory/check-missing',
    { source },
    ({ key, type, matches, count, referrers }) => {
      const visible = (each: string): boolean =>
        DIRECTORY_TYPES.includes(each) || (clinical && each !== 'Patient' && each !== 'Resource');
      const shown = referrers.flatMap(([referrer, itsType]) => (visible(itsType) ? referrer : []));
      const fault = matches > 1 ? `matches ${matches} resources` : 'has not been imported';
      const users = count === 1 ? '1 resource refers' : `${count} resources refer`;
      if (visible(type)) report('UNRESOLVED_REFERENCE', `${key} ${fault}; ${users} to it.`, key, ...shown);
      // A missing patient's id is never listed, so the finding names only the records that refer to the patient.
      else if (clinical && shown.length > 0)
        report(
          'UNRESOLVED_REFERENCE',
          `The ${type} that this record refers to ${fault}; ${users} to it.`,
          ...shown,
        );
    },
  );
}

async function duplicateIdentifiers({ reader, source, report }: Check): Promise<void> {
  await reader.each<{ identifier: string; keys: string[] }>(
    'directory/check-identifiers',
    { source },
    ({ identifier, keys }) =>
      report(
        'DUPLICATE_IDENTIFIER',
        `${keys.length} resources have the identifier ${tokenOfKey(identifier)}.`,
        ...keys.slice(0, 1000),
      ),
  );
}

async function oddPositions(check: Check): Promise<void> {
  await check.reader.each<{ key: string; json: string }>(
    'directory/contents-by-terms',
    withTerm(check, ODD_POSITION_TERM),
    ({ key, json }) => {
      const { position, address } = readLocation(JSON.parse(json) as JsonObject);
      if (!position || /^(AQ|ATA|Antarctica)$/i.test(address?.country ?? '')) return;
      const at = `Latitude ${position.latitude}, longitude ${position.longitude}`;
      const swappedIsPlausible =
        isOnGlobe(swap(position)) && position.longitude > -60 && position.longitude < 83;
      if (swappedIsPlausible)
        check.report(
          'SWAPPED_COORDINATES',
          `${at} is off the globe or near a pole. The two may be swapped.`,
          key,
        );
      else if (!isOnGlobe(position)) check.report('POSITION_OUT_OF_RANGE', `${at} is off the globe.`, key);
    },
  );
}

async function amongSiblings({ reader, source, report }: Check): Promise<void> {
  type Row = {
    parent: string | null;
    latitude: number | null;
    longitude: number | null;
    siblings: Sibling[];
  };
  await reader.each<Row>(
    'directory/check-siblings',
    { source },
    ({ parent, latitude, longitude, siblings }) => {
      for (const keys of likelyDuplicates(siblings, parent !== null)) {
        report(
          'DUPLICATE_SIBLINGS',
          `${keys.length} places ${parent ? `in ${parent}` : 'at one position'} have the same or nearly the same name.`,
          ...keys.slice(0, 1000),
        );
      }
      const placed = siblings.flatMap(([key, , lat, lon]) =>
        lat === null || lon === null ? [] : { key, latitude: lat, longitude: lon },
      );
      const median = (axis: keyof Omit<Position, 'altitude'>): number =>
        placed.map((each) => each[axis]).sort((a, b) => a - b)[placed.length >> 1] ?? 0;
      const centre =
        latitude !== null && longitude !== null
          ? { latitude, longitude }
          : placed.length >= 3 && { latitude: median('latitude'), longitude: median('longitude') };
      for (const place of placed) {
        if (
          !centre ||
          !isOnGlobe(swap(place)) ||
          distanceKm(place, centre) < FAR_KM ||
          distanceKm(swap(place), centre) > NEAR_KM
        )
          continue;
        report(
          'SWAPPED_COORDINATES',
          'It lies far from its parent and siblings, and would lie near them with latitude and longitude swapped.',
          place.key,
        );
      }
    },
  );
}

/**
 * Groups siblings whose names are the same or nearly so. Only neighbours in sorted order are compared. Names are sorted
 * forwards and backwards, so that a misspelt name lands beside the right one in one of the two orders.
 */
function likelyDuplicates(siblings: Sibling[], shareParent: boolean): string[][] {
  const spot = ([, , latitude, longitude]: Sibling): string =>
    shareParent ? '' : `${latitude?.toFixed(3)} ${longitude?.toFixed(3)}`;
  const named = siblings.filter(([, name, latitude]) => name && (shareParent || latitude !== null));
  const plain = (sibling: Sibling): string =>
    meaningfulWords(sibling[1] ?? '')
      .map((word) => spellingsOf(word)[0])
      .sort()
      .join(' ');
  const groups = [...groupBy(named, (sibling) => `${spot(sibling)}|${plain(sibling)}|${spot(sibling)}`)];
  const keysOf = (group: Sibling[]): string[] => group.map(([key]) => key).sort();
  const found = groups.filter(([, group]) => group.length > 1).map(([, group]) => keysOf(group));
  for (const order of [(text: string) => text, (text: string) => [...text].reverse().join('')]) {
    sortedBy(groups, ([text]) => order(text)).forEach(([, group], index, all) => {
      const [[one], [other] = []] = [group as [Sibling], all[index - 1]?.[1]];
      if (!other || spot(one) !== spot(other) || one[1]?.replace(/\D/g, '') !== other[1]?.replace(/\D/g, ''))
        return;
      const { score, whole: allWords } = textSimilarity(one[1] ?? '', other[1] ?? '');
      if (allWords && score >= 0.93) found.push(keysOf([one, other]));
    });
  }
  return found;
}

async function activeUnderInactive(check: Check): Promise<void> {
  const params = {
    ...withTerm(check, exactTerm('status', 'inactive')),
    active: whole(exactTerm('status', 'active')),
  };
  await check.reader.each<{ key: string; inactive: string }>(
    'directory/check-inactive',
    params,
    ({ key, inactive }) =>
      check.report(
        'ACTIVE_UNDER_INACTIVE',
        `It is active, and lies in ${inactive}, which is inactive.`,
        key,
        inactive,
      ),
  );
}

async function outsideBoundaries(check: Check): Promise<void> {
  const { reader, report } = check;
  for (const { key: area, json } of await reader.read<{ key: string; json: string }>(
    'directory/contents-by-terms',
    withTerm(check, BOUNDARY_TERM),
  )) {
    const { polygons } = readBoundary(JSON.parse(json) as JsonObject);
    await reader.each<Position & { key: string }>(
      'directory/check-positions-below',
      { key: area, bounded: whole(BOUNDARY_TERM) },
      (place) => {
        if (holds(polygons, place)) return;
        if (!holds(polygons, swap(place)))
          report('OUTSIDE_BOUNDARY', `Its position is outside the boundary of ${area}.`, place.key, area);
        else
          report(
            'SWAPPED_COORDINATES',
            `It lies outside ${area}, and would lie inside with latitude and longitude swapped.`,
            place.key,
            area,
          );
      },
    );
  }
}

async function incompletePlaces({ reader, source, report }: Check): Promise<void> {
  const terms = {
    bounded: BOUNDARY_TERM,
    odd: ODD_POSITION_TERM,
    kind: exactTerm('mode', 'kind'),
    inactive: exactTerm('status', 'inactive'),
  };
  await reader.each<{ key: string; isNameless: boolean; isUnplaced: boolean }>(
    'directory/check-incomplete',
    { source, exempt: Object.values(terms).map(whole) },
    ({ key, isNameless, isUnplaced }) => {
      if (isNameless) report('NO_NAME', 'It has no name.', key);
      if (isUnplaced)
        report('NO_POSITION', 'It has no position, so no map and no search by distance finds it.', key);
    },
  );
}

/** A place of the mode `kind` stands for a class of places, such as any ambulance, and so has no whereabouts of its own. */
async function kindsWithDetails(check: Check): Promise<void> {
  await check.reader.each<{ key: string; json: string }>(
    'directory/contents-by-terms',
    withTerm(check, exactTerm('mode', 'kind')),
    ({ key, json }) => {
      const { identifiers, address, position, telecom } = readLocation(JSON.parse(json) as JsonObject);
      const details = [
        identifiers[0] && 'an identifier',
        address && 'an address',
        position && 'a position',
        telecom[0] && 'contact details',
      ].filter(present);
      if (details.length > 0)
        check.report(
          'KIND_WITH_DETAILS',
          `It stands for a class of places, yet has ${new Intl.ListFormat('en-GB').format(details)}, as a single place would.`,
          key,
        );
    },
  );
}
