// The `PART_OF` edge to a resource's present parent, and the `WAS_PART_OF` edges that follow from its history.
import type { Link } from '../../model/edges';
import { parentSpans } from '../../model/parent-spans';
import { versionsOverTime } from '../../model/versions';
import type { NewVersion, NodePlan } from './decide/plan';

export function parentIn(links: Link[]): Link | undefined {
  return links.find(({ type }) => type === 'PART_OF');
}

/** The present parent, and each earlier one with the time for which it held. */
export function parentLinks(node: NodePlan, current: NewVersion, written: string | undefined): Link[] {
  const earlier = [...(node.stored?.history ?? []), ...node.archived];
  if (earlier.length === 0 && current.parent === undefined) return [];
  const spans = parentSpans(versionsOverTime(earlier, current));
  return spans.flatMap(({ parent, from, until }): Link | [] => {
    if (parent === undefined) return [];
    const since = from === -Infinity ? undefined : from;
    return until === Infinity
      ? { type: 'PART_OF', to: parent, from: since, written }
      : { type: 'WAS_PART_OF', to: parent, from: since, until };
  });
}
