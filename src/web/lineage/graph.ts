import type { Trace } from '../trace/load-trace';
import type { LineageNode } from '../trace/trace-query';

export interface Link {
  from: string;
  to: string;
  certain: boolean;
}

export interface Graph {
  nodes: Map<string, LineageNode>;
  links: Link[];
  below: Map<string, Link[]>;
  above: Map<string, Link[]>;
}

export function graphOf({ nodes, edges }: Trace): Graph {
  const links = edges.nodes.map(({ from, to, certain }) => ({ from: from.id, to: to.id, certain }));
  return {
    nodes: new Map(nodes.nodes.map((node) => [node.id, node])),
    links,
    below: Map.groupBy(links, ({ from }) => from),
    above: Map.groupBy(links, ({ to }) => to),
  };
}

/** The links by which material reached a node, and those by which it went on. */
export function chainThrough({ above, below }: Graph, id: string): Set<Link> {
  const follow = (linksAt: Map<string, Link[]>, end: 'from' | 'to'): Link[] => {
    const reached = new Set([id]);
    for (const node of reached) for (const link of linksAt.get(node) ?? []) reached.add(link[end]);
    return [...reached].flatMap((node) => linksAt.get(node) ?? []);
  };
  return new Set([...follow(above, 'from'), ...follow(below, 'to')]);
}
