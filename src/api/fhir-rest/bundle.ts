// Writes a Bundle as text. Its resources come as text too, so that their numbers keep their digits.
import type { JsonObject } from '../../fhir/json';
import { cursorOf, type Page } from '../../graph/paging';
import { parseKey } from '../../model/keys';
import { CURSOR, type FhirRequest } from './request';

export interface BundleEntry {
  fullUrl: string;
  json: string | undefined;
  /** Its `search`, or its `request` and `response`. */
  rest: JsonObject;
}

/** A page, with the cursor of the next one if there is any. */
export interface Listing<Row> extends Pick<Page<Row>, 'rows' | 'count'> {
  next: string | undefined;
}

export function listingOf<Row>({ rows, count, hasNextPage, sortKeyOf }: Page<Row>): Listing<Row> {
  const last = hasNextPage ? rows.at(-1) : undefined;
  return { rows, count, next: last && cursorOf(sortKeyOf(last)) };
}

/** Such as `Location/7`. */
export function addressOf(key: string): string {
  const { type, id } = parseKey(key);
  return `${type}/${encodeURIComponent(id)}`;
}

export function linksOf({ base, parameters }: FhirRequest, path: string, next?: string): JsonObject[] {
  const link = (relation: string, query: [string, string][]): JsonObject => ({
    relation,
    url: `${base}/${path}${query.length > 0 ? '?' : ''}${new URLSearchParams(query).toString()}`,
  });
  const fromStart = parameters.used.filter(([name]) => name !== CURSOR);
  return [link('self', parameters.used), ...(next ? [link('next', [...fromStart, [CURSOR, next]])] : [])];
}

export function bundleJson(
  head: { type: string; total: number | undefined; link: JsonObject[] },
  entries: BundleEntry[],
): string {
  const withMember = (object: object, name: string, json: string | undefined): string =>
    json === undefined ? JSON.stringify(object) : `${JSON.stringify(object).slice(0, -1)},"${name}":${json}}`;
  const list = entries.map(({ fullUrl, json, rest }) => withMember({ fullUrl, ...rest }, 'resource', json));
  const bundle = { resourceType: 'Bundle', timestamp: new Date().toISOString(), ...head };
  return withMember(bundle, 'entry', list.length > 0 ? `[${list.join(',')}]` : undefined);
}
