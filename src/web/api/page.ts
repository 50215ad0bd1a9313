export interface Page<Row> {
  totalCount: number;
  nodes: Row[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export function nextCursor({ pageInfo }: Page<unknown>): string | undefined {
  return (pageInfo.hasNextPage && pageInfo.endCursor) || undefined;
}

/** The page with each edge's own fields copied onto its node. */
export function withEdgeFields<Edge extends { node: object }>({
  edges,
  ...page
}: Omit<Page<unknown>, 'nodes'> & { edges: Edge[] }): Page<Edge['node'] & Omit<Edge, 'node'>> {
  return { ...page, nodes: edges.map(({ node, ...fields }) => ({ ...node, ...fields })) };
}
