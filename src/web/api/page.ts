export interface Page<Row> {
  totalCount: number;
  nodes: Row[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export function nextCursor({ pageInfo }: Page<unknown>): string | undefined {
  return (pageInfo.hasNextPage && pageInfo.endCursor) || undefined;
}
