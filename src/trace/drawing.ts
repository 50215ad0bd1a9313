import { groupBy } from '../collections';
import type { TraceEdge, TraceNode } from './result';

/** Which edges a chain from the start may take, with the flow and against it. */
export interface Directions {
  down: boolean;
  up: (edge: TraceEdge) => boolean;
}

/**
 * Gives every node the last step of a shortest chain, and picks what is worth drawing: the
 * material's own steps, and source events only where a chain runs through them.
 */
export function drawing(
  starts: TraceNode[],
  all: TraceEdge[],
  directions: Directions,
): { nodes: TraceNode[]; edges: TraceEdge[] } {
  const below = groupBy(directions.down ? all : [], ({ from }) => from);
  const above = groupBy(all.filter(directions.up), ({ to }) => to);
  const reached = new Set(starts);
  for (const node of reached) {
    const steps = [...(below.get(node) ?? []), ...(above.get(node) ?? [])];
    // Of two chains of one length, prefer the one that follows the material.
    for (const edge of steps.sort((a, b) => Number(isAboutEvent(a)) - Number(isAboutEvent(b)))) {
      const other = edge.from === node ? edge.to : edge.from;
      if (reached.has(other)) continue;
      reached.add(other);
      other.reachedBy = edge;
    }
  }
  const needed = new Set<TraceNode>(starts);
  for (const edge of all) {
    if (!isAboutEvent(edge)) needed.add(edge.from).add(edge.to);
    else if (edge.to.reachedBy === edge && edge.from.kind === 'event') needed.add(edge.from).add(edge.to);
    else if (edge.from.reachedBy === edge && edge.to.kind === 'event') needed.add(edge.from).add(edge.to);
  }
  const edges = all.filter(
    (edge) =>
      !isAboutEvent(edge) ||
      ((edge.to.reachedBy === edge || edge.from.reachedBy === edge) &&
        needed.has(edge.from) &&
        needed.has(edge.to)),
  );
  const distinct = [...groupBy(edges, ({ to }) => to).values()].flatMap((into) =>
    into.length === 1
      ? into
      : [...groupBy(into, ({ from }) => from).values()].flatMap(
          (same) => same.find((edge) => edge.to.reachedBy === edge) ?? same.slice(0, 1),
        ),
  );
  return { nodes: [...needed], edges: distinct };
}

function isAboutEvent({ kind }: TraceEdge): boolean {
  return kind === 'DONATED' || kind === 'LABELS' || kind === 'CARRIED_BY';
}
