// The deliveries of a source, or to it, that nobody has answered.
import { sortedBy, unique } from '../../collections';
import type { Graph } from '../../graph/graph';
import { keyRange, senderKey } from '../../model/keys';
import { runRulesOnEach } from '../queries/run-rules-outside-trace';
import type { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { endOf } from '../records/node';
import { ownCustodyOf } from '../rules/custody/movements-of-unit';
import { isUnanswered } from '../rules/stock/doubtful-stock';
import { Fates } from '../rules/stock/fates-and-stop-list';
import { silentReceiver } from '../rules/stock/several-bags';
import { isOpen } from '../rules/uses/decide-fate';
import { printedName } from '../walks/finish/gap-particulars';
import { readNamedUnits } from './named-units';

export interface UnansweredDelivery {
  record: string;
  /** The key of a record of the unit, and the unit as it is printed. */
  unit: string;
  name: string;
  at: string | undefined;
  to: { key: string; name: string | undefined } | undefined;
}

/** Oldest first. */
export async function readUnansweredDeliveries(graph: Graph, source: string): Promise<UnansweredDelivery[]> {
  const rows = await graph.read<{ key: string }>('trace/deliveries', {
    source,
    own: senderKey(source),
    ...keyRange(source),
  });
  const unitsOf = await readNamedUnits(
    graph,
    rows.map(({ key }) => key),
  );
  const found = await runRulesOnEach(graph, rows, (joined, { key }) => {
    const { subgraph } = joined;
    const [record, named] = [subgraph.node(key, 'near'), unitsOf(joined, key)];
    const units = unique(
      named.flatMap((each) => (each.kind === 'unit' ? each : joined.units.carriers(each))),
    );
    const to = endOf(record, 'DESTINATION');
    return units
      .filter((unit) => unansweredOf(joined, unit).includes(key))
      .map((unit) => ({
        record: key,
        unit: unit.records[0].key,
        name: printedName(joined, unit),
        at: record.facts.when?.end ?? record.facts.when?.start ?? undefined,
        to: to && { key: to.key, name: subgraph.need(to, 'row').name },
      }));
  });
  return sortedBy(found, deliveryOrder);
}

export function deliveryOrder({ at = '', record, unit }: UnansweredDelivery): string {
  return `${at} ${record} ${unit}`;
}

function unansweredOf(joined: JoinedRecords, unit: Unit): string[] {
  const fates = new Fates(joined);
  const { fate, exposures } = fates.of(unit);
  if (!isOpen(fate)) {
    const left = fates.leftAfterUse(unit);
    return (typeof left === 'object' && left.code === 'UNANSWERED_RECEIVER' && left.records) || [];
  }
  const { lastMove } = ownCustodyOf(joined, unit);
  const isSilent = lastMove && exposures.length === 0 && isUnanswered(joined, unit, lastMove);
  return silentReceiver(joined, unit)?.records ?? (isSilent ? [lastMove.record] : []);
}
