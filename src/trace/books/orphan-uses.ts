// A source's uses of numbers that fit no known donation.
import { sortedBy, unique } from '../../collections';
import { DONATION_SYSTEM } from '../../fhir/tokens';
import type { Graph } from '../../graph/graph';
import { printedNumber } from '../../labels/printed';
import { keyRange } from '../../model/keys';
import { runRulesOnEach } from '../queries/run-rules-outside-trace';
import { sourceOf } from '../records/node';
import { isKnownDonation, numberOfEvent, stepsFromOrphan } from '../rules/lineage/orphans';
import { assessmentOf } from '../rules/uses/uses-of-unit';

export interface Orphan {
  number: string;
  /** The keys of the records that give or issue a unit under it. */
  records: string[];
  /** The numbers of the known donations for which it may be a slip. */
  likelyMatches: string[];
}

export async function readOrphans(graph: Graph, source: string): Promise<Orphan[]> {
  const rows = await graph.read<{ key: string }>('trace/numbers-without-origin', {
    source,
    system: DONATION_SYSTEM,
    ...keyRange(source),
  });
  const found = await runRulesOnEach(graph, rows, (joined, { key }) => {
    const event = joined.units.event(joined.subgraph.node(key, 'down'));
    if (isKnownDonation(joined, event)) return [];
    const records = [event, ...joined.units.carriers(event)]
      .flatMap((material) => assessmentOf(joined, material).exposures)
      .flatMap(({ record }) => (sourceOf({ key: record }) === source ? record : []));
    if (records.length === 0) return [];
    const likelyMatches = stepsFromOrphan(joined, event).flatMap(
      ({ other }) => (other.kind === 'event' && numberOfEvent(other)) || [],
    );
    return [
      {
        number: printedNumber(numberOfEvent(event) ?? ''),
        records: unique(records).sort(),
        likelyMatches: likelyMatches.map(printedNumber).sort(),
      },
    ];
  });
  return sortedBy(found, orphanOrder);
}

/** Those with a likely match come first. The others are mostly from other suppliers. */
export function orphanOrder({ number, likelyMatches }: Orphan): string {
  return `${likelyMatches.length > 0 ? 0 : 1} ${number}`;
}
