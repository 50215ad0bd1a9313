import { Graph as DagreGraph, layout } from '@dagrejs/dagre';
import type { Folded } from './fold';
import type { Link } from './graph';

export const BOX = { width: 184, height: 62 };

/** The links between two boxes, drawn as one line. */
export interface Line {
  id: string;
  source: string;
  target: string;
  links: Link[];
}

export interface Layout {
  positions: Map<string, { x: number; y: number }>;
  lines: Line[];
  width: number;
  height: number;
}

export function layOut({ shown, folds }: Folded, links: Link[]): Layout {
  const foldOf = new Map(folds.flatMap(({ id, members }) => members.map((member) => [member, id])));
  const lines = new Map<string, Line>();
  for (const link of links) {
    const [source, target] = [foldOf.get(link.from) ?? link.from, foldOf.get(link.to) ?? link.to];
    if (source === target) continue;
    const id = `${source} to ${target}`;
    if (!lines.has(id)) lines.set(id, { id, source, target, links: [] });
    lines.get(id)?.links.push(link);
  }

  const ids = [...shown, ...folds.map(({ id }) => id)];
  const graph = new DagreGraph().setGraph({ rankdir: 'LR', nodesep: 12, edgesep: 4, ranksep: 44 });
  for (const id of ids) graph.setNode(id, { ...BOX });
  for (const { source, target } of lines.values()) graph.setEdge(source, target, {});
  layout(graph);
  const { width, height } = graph.graph() as { width: number; height: number };
  const corner = (id: string): { x: number; y: number } => {
    const { x, y } = graph.node(id) as { x: number; y: number };
    return { x: x - BOX.width / 2, y: y - BOX.height / 2 };
  };
  return { positions: new Map(ids.map((id) => [id, corner(id)])), lines: [...lines.values()], width, height };
}
