// Checks a caller's filter for locations, and turns it into the parameters of the Cypher queries.
import { unique } from '../collections';
import { UserError } from '../errors';
import { readBoundary } from '../fhir/boundary';
import type { Position } from '../fhir/content/location';
import { secondOfDay, secondOfWeek } from '../fhir/content/opening-hours';
import type { JsonObject } from '../fhir/json';
import { checkPeriod, type Period, type Span, spanOf } from '../fhir/time';
import { parseTokens } from '../fhir/tokens';
import type { Reader } from '../graph/connection';
import { followMerge, followMerges } from '../graph/resources';
import { keyOfId } from '../model/keys';
import { cellTerms, compactPostalCode, HOURS_TERM, WORD_FIELDS } from '../model/search/location-terms';
import { toPoint } from '../model/search/point';
import {
  exactTerm,
  luceneQuery,
  refuseLongQuery,
  type TermQuery,
  tokenQuery,
  whole,
  wordQuery,
} from '../model/search/terms';
import { checkPoint, HALF_THE_GLOBE_KM, holds, KM_PER_NEO4J_METRE } from './geometry';
import { searchText } from './text-search';

const TOKEN_FIELDS = ['identifier', 'type', 'form', 'characteristic', 'operationalStatus', 'tag'] as const;
const EXACT_FIELDS = ['source', 'endpoint', 'profile', 'language'] as const;
const CODE_FIELDS = ['status', 'mode', 'addressUse'] as const;
const MOST_POINTS = 100;

type TextField =
  keyof typeof WORD_FIELDS | (typeof TOKEN_FIELDS | typeof EXACT_FIELDS | typeof CODE_FIELDS)[number];
type Optional<T> = { [Name in keyof T]?: T[Name] | null | undefined };
type Circle = Position & Optional<{ km: number }>;

export type LocationFilter = Optional<
  Record<TextField | 'text' | 'within' | 'partOf' | 'organization', string> & {
    ids: string[];
    subOrganizations: boolean;
    root: boolean;
    near: Circle;
    nearAny: Circle[];
    contains: Position;
    lastUpdated: Period;
    openAt: { day: string; time: string };
  }
>;

/** The parameters of cypher/locations/filter.cypher, depth.cypher and distance.cypher. */
export type FilterParams = {
  termQuery: TermQuery;
  keys: string[] | null;
  /** For a filter with `text`: how well each of `keys` fits it. */
  fits: number[] | null;
  parent: string | null;
  organizations: string[] | null;
  root: boolean | null;
  updated: Span | null;
  second: number | null;
  unfiltered: boolean;
  within: string | null;
  points: { at: unknown; km: number }[] | null;
  kmPerUnit: number;
};

export async function filterParams(reader: Reader, filter: LocationFilter): Promise<FilterParams> {
  const { within, partOf, root = null, lastUpdated, openAt } = filter;
  checkPeriod(lastUpdated);
  const termQuery = termQueryOf(filter);
  const [named, hits] = [
    await keysOf(reader, filter),
    await searchText(reader, 'location_terms', filter.text, termQuery),
  ];
  const keys = hits ? (named?.filter((key) => hits.has(key)) ?? [...hits.keys()]) : named;
  const placeOf = async (id: string | null | undefined): Promise<string | null> =>
    typeof id === 'string' ? followMerge(reader, keyOfId(id, 'Location')) : null;
  const conditions = {
    keys,
    parent: await placeOf(partOf),
    organizations: await organizationsOf(reader, filter),
    root,
    updated: lastUpdated ? spanOf(lastUpdated) : null,
    second: openAt ? secondOf(openAt) : null,
  };
  return {
    ...conditions,
    termQuery,
    fits: hits && keys ? keys.map((key) => hits.get(key) ?? 0) : null,
    unfiltered: termQuery.length === 0 && Object.values(conditions).every((condition) => condition === null),
    within: await placeOf(within),
    points: pointsOf(filter),
    kmPerUnit: KM_PER_NEO4J_METRE,
  };
}

function termQueryOf(filter: LocationFilter): TermQuery {
  const each = <Field extends TextField>(
    fields: readonly Field[],
    termQuery: (field: Field, text: string) => TermQuery,
  ): TermQuery =>
    fields.flatMap((field) => {
      const text = filter[field];
      return typeof text === 'string' ? termQuery(field, text) : [];
    });
  const termQuery = [
    ...each(Object.keys(WORD_FIELDS) as (keyof typeof WORD_FIELDS)[], (field, text) =>
      // An empty search box narrows nothing.
      text.trim() === ''
        ? []
        : wordQuery(WORD_FIELDS[field], field === 'addressPostalCode' ? compactPostalCode(text) : text),
    ),
    ...each(TOKEN_FIELDS, (field, text) => tokenQuery(field, parseTokens(text))),
    ...each(EXACT_FIELDS, (field, text) => [[whole(exactTerm(field, text))]]),
    ...each(CODE_FIELDS, (field, text) => [[whole(exactTerm(field, text.toLowerCase()))]]),
    ...(filter.openAt ? [[whole(HOURS_TERM)]] : []),
  ];
  refuseLongQuery('The filter', termQuery);
  return termQuery;
}

function secondOf({ day, time }: { day: string; time: string }): number {
  const second = secondOfDay(time);
  if (second === undefined || time.startsWith('24'))
    throw new UserError('BAD_INPUT', `"${time}" is not a time of day. Write 09:30 or 09:30:00.`);
  return secondOfWeek(day.toLowerCase(), second);
}

function pointsOf({ near, nearAny }: LocationFilter): FilterParams['points'] {
  if (!near && !nearAny) return null;
  const circles = [...(near ? [near] : []), ...(nearAny ?? [])];
  if (circles.length === 0 || circles.length > MOST_POINTS)
    throw new UserError('BAD_INPUT', `Give from 1 to ${MOST_POINTS} points.`);
  return circles.map(checkPoint).map((circle) => {
    if ((circle.km ?? 0) < 0) throw new UserError('BAD_INPUT', 'A radius cannot be negative.');
    return { at: toPoint(circle), km: Math.min(circle.km ?? Infinity, HALF_THE_GLOBE_KM) };
  });
}

async function keysOf(reader: Reader, { ids, contains }: LocationFilter): Promise<string[] | null> {
  const named = ids
    ? unique(
        await followMerges(
          reader,
          ids.map((id) => keyOfId(id, 'Location')),
        ),
      )
    : null;
  if (!contains) return named;
  const holding = new Set<string>();
  const lucene = luceneQuery([cellTerms(checkPoint(contains)).map(whole)]);
  await reader.each<{ key: string; json: string }>(
    'locations/contents-by-terms',
    { lucene },
    ({ key, json }) => {
      if (holds(readBoundary(JSON.parse(json) as JsonObject).polygons, contains)) holding.add(key);
    },
  );
  return named?.filter((key) => holding.has(key)) ?? [...holding];
}

async function organizationsOf(
  reader: Reader,
  { organization, subOrganizations }: LocationFilter,
): Promise<string[] | null> {
  if (typeof organization !== 'string') return null;
  const key = keyOfId(organization, 'Organization');
  return subOrganizations
    ? ((await reader.read<{ keys: string[] }>('locations/organization-tree', { key }))[0]?.keys ?? [])
    : [key];
}
