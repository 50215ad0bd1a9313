// What a row says of a place or an organization, and where each part stands in its resource. The import writes these
// fields and the export reads them, so a row that comes back unedited changes nothing.
import { BOUNDARY_URL, readBoundary } from '../../fhir/boundary';
import { addressAt, conceptsAt, conceptText, contactPointsAt } from '../../fhir/content/datatypes';
import { isKeptColumn, keptColumn, keptColumnsOf } from '../../fhir/content/kept-columns';
import type { Position } from '../../fhir/content/location';
import { codeAt, numberAt, objectsAt, textAt, textsAt } from '../../fhir/elements';
import type { Json, JsonObject, Resource } from '../../fhir/json';
import { cleanCell } from '../cells/text';

/** A field that is left out stays as it is. An empty one is removed. */
export interface PlaceFields {
  name?: string;
  /** The id of a resource of the same type. */
  parent?: string;
  code?: string;
  type?: string;
  status?: string;
  aliases?: string[];
  address?: string;
  /** With any of these, `address` is only the street. */
  town?: Partial<Record<'city' | 'state' | 'postalCode', string>>;
  phone?: string;
  position?: Position | null;
  boundary?: JsonObject | null;
  /** The cells that no other field holds, by their heading. */
  kept?: [heading: string, value: string][];
}

const TYPE_SYSTEM = 'urn:fhirtrace:type';

/** `parent` is left out, since only the graph knows where a reference leads. */
export function readPlaceFields(place: JsonObject): Required<Omit<PlaceFields, 'parent' | 'town'>> {
  const [latitude, longitude] = [numberAt(place, 'position.latitude'), numberAt(place, 'position.longitude')];
  const { polygons } = readBoundary(place);
  const address = addressAt(place) ?? addressAt(objectsAt(place, 'contact')[0]);
  const { text, lines = [], city, state, postalCode, country } = address ?? {};
  const clean = (value = ''): string => cleanCell(value);
  return {
    name: clean(textAt(place, 'name')),
    aliases: textsAt(place, 'alias').map(clean),
    code: clean(textAt(objectsAt(place, 'identifier').at(-1), 'value')),
    type: clean(conceptText(conceptsAt(place, 'type')[0])),
    status: clean(
      codeAt(place, 'status') ??
        (place.active === undefined ? '' : place.active === false ? 'inactive' : 'active'),
    ),
    address: clean(text ?? [...lines, city, state, postalCode, country].filter(Boolean).join(', ')),
    phone: clean(
      contactPointsAt(place, 'telecom', 'contact.telecom').find(({ system }) => system === 'phone')?.value,
    ),
    position: latitude === undefined || longitude === undefined ? null : { latitude, longitude },
    boundary: polygons.length > 0 ? { type: 'MultiPolygon', coordinates: polygons } : null,
    kept: keptColumnsOf(place).map(({ heading, value }) => [clean(heading), clean(value)]),
  };
}

/** Changes `place`. */
export function writePlaceFields(place: Resource, fields: PlaceFields): void {
  const { name, aliases, parent, code, type, status, address, town, phone, position, boundary, kept } =
    fields;
  const isLocation = place.resourceType === 'Location';
  const set = (element: string, value: Json | undefined, parentElement: JsonObject = place): void => {
    if (value === '' || value === null || value === undefined || (Array.isArray(value) && value.length === 0))
      delete parentElement[element];
    else parentElement[element] = value;
  };
  const otherExtensions = (isOwn: (extension: JsonObject) => boolean): JsonObject[] =>
    objectsAt(place, 'extension').filter((each) => !isOwn(each));
  if (code !== undefined) {
    const identifiers = objectsAt(place, 'identifier');
    set('identifier', [
      ...identifiers.slice(0, -1),
      ...(code ? [{ ...identifiers.at(-1), value: code }] : []),
    ]);
  }
  if (name !== undefined) set('name', name);
  if (aliases !== undefined) set('alias', aliases);
  if (parent !== undefined) set('partOf', parent && { reference: `${place.resourceType}/${parent}` });
  if (type !== undefined)
    set('type', [
      ...(type ? [{ coding: [{ system: TYPE_SYSTEM, code: type }], text: type }] : []),
      ...objectsAt(place, 'type').slice(1),
    ]);
  if (status !== undefined)
    set(isLocation ? 'status' : 'active', isLocation ? status : status && status !== 'inactive');
  const whole = town ? { line: address ? [address] : undefined, ...town } : address && { text: address };
  if (whole !== undefined) set('address', whole && (isLocation ? whole : [whole]));
  if (phone !== undefined) {
    const owner = objectsAt(place, 'contact').find((contact) => contact.telecom && !place.telecom) ?? place;
    const others = objectsAt(owner, 'telecom');
    const at = others.findIndex(({ system }) => system === 'phone');
    set(
      'telecom',
      others.toSpliced(
        Math.max(at, 0),
        at < 0 ? 0 : 1,
        ...(phone ? [{ system: 'phone', value: phone }] : []),
      ),
      owner,
    );
  }
  if (position !== undefined && isLocation)
    set('position', position && { longitude: position.longitude, latitude: position.latitude });
  if (boundary !== undefined && isLocation)
    set('extension', [
      ...otherExtensions(({ url }) => url === BOUNDARY_URL),
      ...(boundary ? [boundaryExtension(boundary)] : []),
    ]);
  if (kept !== undefined)
    set('extension', [
      ...otherExtensions(isKeptColumn),
      ...kept.map(([heading, value]) => keptColumn({ heading, value })),
    ]);
}

function boundaryExtension(geometry: JsonObject): JsonObject {
  const data = Buffer.from(JSON.stringify(geometry)).toString('base64');
  return { url: BOUNDARY_URL, valueAttachment: { contentType: 'application/geo+json', data } };
}
