// The search terms of a Location.
import type { Concept } from '../../fhir/content/datatypes';
import { keptColumnsOf } from '../../fhir/content/kept-columns';
import { isOnGlobe, type LocationContent, type Position } from '../../fhir/content/location';
import { textsAt } from '../../fhir/elements';
import type { Resource } from '../../fhir/json';
import { identifiersAt } from '../../fhir/tokens';
import { exactTerm, tokenTerms, wordsOf, wordTerms } from './terms';

/** The short names under which the words of a location's text are indexed. */
export const WORD_FIELDS = {
  name: 'n',
  address: 'a',
  addressCity: 'c',
  addressDistrict: 'd',
  addressState: 's',
  addressCountry: 'k',
  addressPostalCode: 'p',
  keptColumn: 'x',
} as const;

export const NO_PARENT_TERM = exactTerm('partOf', '');
export const HOURS_TERM = exactTerm('hours', '');
export const BOUNDARY_TERM = exactTerm('boundary', '');
export const ODD_POSITION_TERM = exactTerm('position', 'odd');
const CELL_LEVELS = 16;
/** A longer cell is a remark, of which only the start is searched. */
const SEARCHED_OF_CELL = 200;

export function compactPostalCode(code: string): string {
  return wordsOf(code).join('');
}

/** The last seven digits, which country and area prefixes leave alone. */
export function phoneDigits(number: string): string | undefined {
  const digits = number
    .normalize('NFKC')
    .replace(/(x|ext\.?|#)\s*\d+\s*$/i, '')
    .replace(/\D/g, '');
  return digits.length >= 6 ? digits.slice(-7) : undefined;
}

export function conceptTerms(field: string, concepts: (Concept | undefined)[]): string[] {
  return concepts
    .flatMap((concept) => concept?.codings ?? [])
    .flatMap(({ system, code }) => tokenTerms(field, { system, value: code }));
}

/** For the search box: a code or an id, in any case and with any punctuation. */
export function codeTerm(code: string): string {
  return exactTerm('code', wordsOf(code).join(''));
}

/** The terms that places and organizations have in common. */
export function directoryTerms(resource: Resource, source: string): string[] {
  return [
    exactTerm('source', source),
    ...textsAt(resource, 'name', 'alias').flatMap((name) => wordTerms(WORD_FIELDS.name, name)),
    ...identifiersAt(resource, 'identifier').flatMap((identifier) => tokenTerms('identifier', identifier)),
    ...textsAt(resource, 'id', 'identifier.value').map(codeTerm),
    ...(resource.extension ? keptColumnsOf(resource) : []).flatMap(({ value }) =>
      wordTerms(WORD_FIELDS.keptColumn, value.slice(0, SEARCHED_OF_CELL)),
    ),
  ];
}

export function locationTerms(location: LocationContent): string[] {
  const { address, operationalStatus, tags } = location;
  const postalCode = address?.postalCode && compactPostalCode(address.postalCode);
  const addressParts = address
    ? [
        address.text,
        ...address.lines,
        address.city,
        address.district,
        address.state,
        address.postalCode,
        postalCode,
        address.country,
      ]
    : [];
  const exact = (field: string, values: (string | undefined)[]): string[] =>
    values.flatMap((value) => (value ? [exactTerm(field, value)] : []));
  return [
    ...addressParts.flatMap((part) => wordTerms(WORD_FIELDS.address, part)),
    ...wordTerms(WORD_FIELDS.addressCity, address?.city),
    ...wordTerms(WORD_FIELDS.addressDistrict, address?.district),
    ...wordTerms(WORD_FIELDS.addressState, address?.state),
    ...wordTerms(WORD_FIELDS.addressCountry, address?.country),
    ...wordTerms(WORD_FIELDS.addressPostalCode, postalCode),
    ...conceptTerms('type', location.types),
    ...conceptTerms('form', [location.form]),
    ...conceptTerms('characteristic', location.characteristics),
    ...conceptTerms('operationalStatus', [
      operationalStatus && { codings: [operationalStatus], text: undefined },
    ]),
    ...conceptTerms('tag', [{ codings: tags, text: undefined }]),
    ...exact('addressUse', [address?.use]),
    ...exact('status', [location.status]),
    // FHIR takes a location without a mode for an instance.
    ...exact('mode', [location.mode ?? 'instance']),
    ...exact('language', [location.language]),
    ...exact(
      'endpoint',
      location.endpoints.flatMap((endpoint) => [endpoint, ...(/Endpoint\/([^/]+)/.exec(endpoint) ?? [])]),
    ),
    ...exact(
      'profile',
      location.profiles.flatMap((profile) => [profile, profile.split('|')[0]]),
    ),
    ...(location.position && isOddPosition(location.position) ? [ODD_POSITION_TERM] : []),
    ...exact(
      'phone',
      location.telecom.map(({ value }) => phoneDigits(value ?? '')),
    ),
  ];
}

/** Off the globe, in Antarctica or on the Arctic ice: where swapped coordinates often land. */
function isOddPosition(position: Position): boolean {
  return !isOnGlobe(position) || position.latitude < -60 || position.latitude > 83;
}

function cell(level: number, degrees: number): number {
  return Math.floor(((degrees + 180) / 360) * 2 ** level);
}

/** Boundaries are filed under the finest grid on which their box spans at most two cells each way. */
export function boundaryTerms(polygons: number[][][][]): string[] {
  return polygons.flatMap(([ring = []]) => {
    const ends = (axis: number): [number, number] =>
      ring.reduce<[number, number]>(
        ([low, high], point) => [Math.min(low, point[axis] ?? low), Math.max(high, point[axis] ?? high)],
        [180, -180],
      );
    const [xs, ys] = [ends(0), ends(1)];
    let level = CELL_LEVELS;
    while (level > 0 && [xs, ys].some(([low, high]) => cell(level, high) - cell(level, low) > 1)) level--;
    return [
      BOUNDARY_TERM,
      ...xs.flatMap((x) => ys.map((y) => cellTerm(level, { longitude: x, latitude: y }))),
    ];
  });
}

/** The cells, one on each grid, under which a boundary that holds the point can be filed. */
export function cellTerms(point: Position): string[] {
  return Array.from({ length: CELL_LEVELS + 1 }, (_, level) => cellTerm(level, point));
}

function cellTerm(level: number, { longitude, latitude }: Position): string {
  return `g_${level}_${cell(level, longitude)}_${cell(level, latitude)}`;
}
