import { useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { nextCursor, type Page } from '../api/page';
import { number } from './format';
import { ShortTable } from './shortened';
import { Loaded } from './states';
import { Table, type TableProps } from './table';

const [FIRST_PAGE, LATER_PAGES] = [10, 200];
const PAGES_UNASKED = 10;

interface PagedTableProps<Row> extends Pick<TableProps<Row>, 'columns'> {
  queryKey: unknown[];
  load: (page: { first: number; after: string | undefined }) => Promise<Page<Row> | undefined>;
  empty: string;
  /** It is part of a report, so it loads by itself, and the rows that the screen holds back are printed. */
  isPrinted?: boolean;
  /** Sorts the rows. They then load by themselves too. */
  order?: (a: Row, b: Row) => number;
}

/**
 * A table that loads a page at a time, for lists that are browsed rather than acted on as a whole. While rows remain to
 * be loaded, it says how many there are in all.
 */
export function PagedTable<Row>({
  queryKey,
  load,
  columns,
  empty,
  isPrinted,
  order,
}: PagedTableProps<Row>): ReactNode {
  const isWhole = isPrinted ?? order !== undefined;
  const query = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam: after }) => load({ first: after || isWhole ? LATER_PAGES : FIRST_PAGE, after }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page && nextCursor(page),
  });
  const { hasNextPage, isFetching, isError, fetchNextPage, data } = query;
  const goesOn =
    isWhole && hasNextPage && !isFetching && !isError && (data?.pages.length ?? 0) < PAGES_UNASKED;
  useEffect(() => {
    if (goesOn) void fetchNextPage();
  }, [goesOn, data, fetchNextPage]);
  const Rows = isWhole ? ShortTable : Table;
  return (
    <Loaded query={query}>
      {({ pages }) => {
        const rows = pages.flatMap((page) => page?.nodes ?? []);
        if (rows.length === 0) return <p className="muted">{empty}</p>;
        return (
          <div>
            <Rows rows={order ? rows.toSorted(order) : rows} columns={columns} />
            {query.hasNextPage && (
              <p className="more">
                The first {number(rows.length)} of {number(pages[0]?.totalCount ?? 0)}.{' '}
                <button className="link" onClick={() => void query.fetchNextPage({ cancelRefetch: false })}>
                  Show more
                </button>
              </p>
            )}
          </div>
        );
      }}
    </Loaded>
  );
}
