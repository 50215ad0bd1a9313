import { compareText } from '../collections';
import { UserError } from '../errors';

export const DEFAULT_PAGE = 100;
export const LARGEST_PAGE = 1000;

export interface PageArguments {
  first?: number | null | undefined;
  after?: string | null | undefined;
}

/**
 * A row's position in its list's order. A cursor holds this key and not a count, so rows that come or go do not
 * shift the pages.
 */
export type SortKey = [rank: number, key: string];

export interface PageRequest {
  size: number;
  after: SortKey | undefined;
}

export interface Page<Row> {
  rows: Row[];
  hasPreviousPage: boolean;
  hasNextPage: boolean;
  sortKeyOf: (row: Row) => SortKey;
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
  return { size: pageSize(first), after: typeof after === 'string' ? sortKeyOfCursor(after) : undefined };
}

export function cursorOf(sortKey: SortKey): string {
  return Buffer.from(JSON.stringify(sortKey)).toString('base64url');
}

function sortKeyOfCursor(cursor: string): SortKey {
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

function compareSortKeys(a: SortKey, b: SortKey): number {
  return a[0] - b[0] || compareText(a[1], b[1]);
}

export function inOrder<Row>(rows: Row[], sortKeyOf: (row: Row) => SortKey): Row[] {
  return rows
    .map((row) => ({ row, sortKey: sortKeyOf(row) }))
    .sort((a, b) => compareSortKeys(a.sortKey, b.sortKey))
    .map(({ row }) => row);
}

/** The index of the first row after a sort key, in rows that are in order. */
export function indexAfter<Row>(
  rows: Row[],
  sortKeyOf: (row: Row) => SortKey,
  after: SortKey | undefined,
): number {
  let [low, high] = [0, after ? rows.length : 0];
  while (after && low < high) {
    const middle = (low + high) >>> 1;
    if (compareSortKeys(sortKeyOf(rows[middle] as Row), after) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A page of a whole list that is in order. */
export function pageOf<Row>(
  rows: Row[],
  sortKeyOf: (row: Row) => SortKey,
  { size, after }: PageRequest,
): Page<Row> {
  const start = indexAfter(rows, sortKeyOf, after);
  return {
    rows: rows.slice(start, start + size),
    hasPreviousPage: start > 0,
    hasNextPage: start + size < rows.length,
    sortKeyOf,
    count: () => rows.length,
  };
}

/** Makes a page from up to `size + 1` fetched rows. The extra row only shows that there is a next page. */
export function pageOfFetched<Row>(
  rows: Row[],
  sortKeyOf: (row: Row) => SortKey,
  { size, after }: PageRequest,
  count: Page<Row>['count'],
): Page<Row> {
  return {
    rows: rows.slice(0, size),
    hasPreviousPage: after !== undefined,
    hasNextPage: rows.length > size,
    sortKeyOf,
    count,
  };
}
