import type { Graph } from './graph';

/** The parent of the nodes that nothing flows into. */
export const TOP = '';

/** The lineage with one parent for each node, so that a folded branch has a clear membership. */
export interface Forest {
  parents: Map<string, string>;
  /** Those that lead to most recipients come first, and so are folded last. */
  children: Map<string, string[]>;
}

export function forestOf({ nodes, above, below }: Graph): Forest {
  const parents = new Map<string, string>();
  const ids = [...nodes.keys()];
  // A loop has no first node, so whatever is left over becomes a root too.
  for (const root of [...ids.filter((id) => !above.has(id)), ...ids]) {
    if (parents.has(root)) continue;
    parents.set(root, TOP);
    const queue = [root];
    for (const id of queue)
      for (const { to } of below.get(id) ?? []) {
        if (parents.has(to)) continue;
        parents.set(to, id);
        queue.push(to);
      }
  }
  const recipients = new Map(ids.map((id) => [id, Number(nodes.get(id)?.kind === 'RECIPIENT')]));
  const reach = (id: string): number => recipients.get(id) ?? 0;
  for (const [id, parent] of [...parents].reverse()) recipients.set(parent, reach(parent) + reach(id));
  const ranked = ids.toSorted((a, b) => reach(b) - reach(a));
  return { parents, children: Map.groupBy(ranked, (id) => parents.get(id) ?? TOP) };
}
