import { inOrder } from '../../graph/paging';
import { edgeSortKey, nodeSortKey } from './sort-keys';
import type { Diagram, Trace } from './trace';

const sorted = new WeakMap<Diagram, Diagram>();

/** The trace's diagram in order. It is sorted once for all its pages. */
export function diagramOf({ drawn }: Trace): Diagram {
  const diagram = sorted.get(drawn) ?? {
    nodes: inOrder(drawn.nodes, nodeSortKey),
    edges: inOrder(drawn.edges, edgeSortKey),
  };
  sorted.set(drawn, diagram);
  return diagram;
}
