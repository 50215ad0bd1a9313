// Picks the nodes and edges that a trace's diagram shows, and each node's chain from the start.
import { groupBy } from '../../../collections';
import type { Diagram, TraceEdge, TraceNode } from '../../answer/trace';

/** Which edges a chain from the start may take, with the flow and against it. */
export interface Directions {
  down: boolean;
  up: (edge: TraceEdge) => boolean;
}

export const DOWNWARD: Directions = { down: true, up: () => false };
export const UPWARD: Directions = { down: false, up: () => true };

/**
 * Gives every node the last step of a shortest chain, and picks what is worth drawing: the
 * material's own steps, and source events only where a chain runs through them.
 */
export function lineageDiagram(
  starts: TraceNode[],
  steps: TraceEdge[],
  directions: Directions,
): Diagram & { reached: TraceNode[] } {
  const all = withoutInherited(steps);
  const below = groupBy(directions.down ? all : [], ({ from }) => from);
  const above = groupBy(all.filter(directions.up), ({ to }) => to);
  const reached = new Set(starts);
  for (const node of reached) {
    const onward = [...(below.get(node) ?? []), ...(above.get(node) ?? [])];
    // Of two chains of one length, prefer the one that follows the material.
    for (const edge of onward.sort((a, b) => Number(isAboutEvent(a)) - Number(isAboutEvent(b)))) {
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
  return { nodes: [...needed], edges: distinct, reached: [...reached] };
}

/** A child that repeats its parent's number is reached through its parent, which is the step worth showing. */
function withoutInherited(steps: TraceEdge[]): TraceEdge[] {
  const carried = groupBy(
    steps.filter(({ kind }) => kind === 'CARRIED_BY'),
    ({ to }) => to,
  );
  const inherited = new Set<TraceEdge>();
  for (const { kind, from: parent, to: child } of steps) {
    if (kind !== 'MADE_INTO') continue;
    for (const edge of carried.get(child) ?? [])
      if (carried.get(parent)?.some(({ from }) => from === edge.from)) inherited.add(edge);
  }
  return steps.filter((edge) => !inherited.has(edge));
}

function isAboutEvent({ kind }: TraceEdge): boolean {
  return kind === 'DONATED' || kind === 'LABELS' || kind === 'CARRIED_BY';
}
