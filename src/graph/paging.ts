import { compareText } from '../collections';
import { UserError } from '../errors';

export const DEFAULT_PAGE = 100;
export const LARGEST_PAGE = 1000;

export interface PageArguments {
  first?: number | null | undefined;
  after?: string | null | undefined;
}

/** A row's place in its order. Cursors hold the place, not a count, so rows that come or go shift nothing. */
export type Place = [rank: number, key: string];

export interface PageRequest {
  size: number;
  after: Place | undefined;
}

export interface Page<Row> {
  rows: Row[];
  hasNextPage: boolean;
  placeOf: (row: Row) => Place;
  count: () => Promise<number> | number;
}

export function pageSize(first: number | null | undefined, fallback = DEFAULT_PAGE): number {
  const size = first ?? fallback;
  if (size < 0) throw new UserError('BAD_INPUT', `"first" must be from 0 to ${LARGEST_PAGE}, not ${size}.`);
  if (size > LARGEST_PAGE)
    throw new UserError('LIMIT_EXCEEDED', `"first" is over the limit of ${LARGEST_PAGE}. Page with "after".`);
  return size;
}

export function pageRequest({ first, after }: PageArguments): PageRequest {
  return { size: pageSize(first), after: typeof after === 'string' ? placeOfCursor(after) : undefined };
}

export function cursorOf(place: Place): string {
  return Buffer.from(JSON.stringify(place)).toString('base64url');
}

function placeOfCursor(cursor: string): Place {
  try {
    const [rank, key] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[];
    if (typeof rank === 'number' && typeof key === 'string') return [rank, key];
  } catch {
    // Reported below.
  }
  throw new UserError(
    'BAD_INPUT',
    '"after" is not a cursor from this API. Pass pageInfo.endCursor as it came.',
  );
}

function comparePlaces(a: Place, b: Place): number {
  return a[0] - b[0] || compareText(a[1], b[1]);
}

export function inOrder<Row>(rows: Row[], placeOf: (row: Row) => Place): Row[] {
  return rows
    .map((row) => ({ row, place: placeOf(row) }))
    .sort((a, b) => comparePlaces(a.place, b.place))
    .map(({ row }) => row);
}

/** The index of the first row after a place, in rows that are in order. */
export function indexAfter<Row>(rows: Row[], placeOf: (row: Row) => Place, after: Place | undefined): number {
  let [low, high] = [0, after ? rows.length : 0];
  while (after && low < high) {
    const middle = (low + high) >>> 1;
    if (comparePlaces(placeOf(rows[middle] as Row), after) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A page of a whole list that is in order. */
export function pageOf<Row>(
  rows: Row[],
  placeOf: (row: Row) => Place,
  { size, after }: PageRequest,
): Page<Row> {
  const start = indexAfter(rows, placeOf, after);
  return {
    rows: rows.slice(start, start + size),
    hasNextPage: start + size < rows.length,
    placeOf,
    count: () => rows.length,
  };
}

/** A page from a query that was asked for one row more than the page holds. */
export function pageOfFetched<Row>(
  rows: Row[],
  placeOf: (row: Row) => Place,
  size: number,
  count: Page<Row>['count'],
): Page<Row> {
  return { rows: rows.slice(0, size), hasNextPage: rows.length > size, placeOf, count };
}
