// Turns the draft of a trace into its answer: adds the gaps that need the whole walk, and puts each list in order.
import { unique } from '../../../collections';
import { inOrder } from '../../../graph/paging';
import { parseKey } from '../../../model/keys';
import { fateTotals } from '../../answer/fate-totals';
import {
  gapSortKey,
  joinSortKey,
  personSortKey,
  recipientSortKey,
  unitSortKey,
} from '../../answer/sort-keys';
import type { Trace, TraceNode } from '../../answer/trace';
import type { Unit } from '../../records/material';
import type { TraceDraft } from '../draft/trace-draft';
import { noteDoubts } from '../gaps/doubt-gaps';
import { noteJobs } from '../gaps/job-gaps';
import { noteLoops } from '../gaps/loop-gaps';
import { notePeopleGaps } from '../gaps/people-gaps';
import { particularsOf } from './gap-particulars';
import { joinsOf } from './joins-relied-on';
import { type Directions, lineageDiagram } from './lineage-diagram';

/**
 * `listed` are the units that the answer lists. One whose record is missing is drawn and has its gap, but is not
 * counted.
 */
export function finishTrace(
  trace: TraceDraft,
  starts: TraceNode[],
  listed: Iterable<Unit>,
  directions: Directions,
): Trace {
  const { joined } = trace;
  notePeopleGaps(trace);
  noteLoops(trace);
  noteDoubts(trace);
  const units = [...listed]
    .map((unit) => trace.nodes.unit(unit))
    .filter(({ records }) => records[0].resolved);
  const joins = joinsOf(trace);
  const sources = sourcesOf(trace);
  noteJobs(trace, sources);
  for (const [gap, clues] of trace.gaps.clues) Object.assign(gap, particularsOf(joined, gap, clues));
  listUnitsOfRecipients(trace);
  // While records are still to be fetched, this answer is thrown away, so sorting and drawing would be wasted.
  const isFinal = !joined.subgraph.incomplete;
  const order = isFinal ? inOrder : <T>(rows: T[]): T[] => rows;
  const { nodes, edges, reached } = lineageDiagram(starts, isFinal ? trace.edges : [], directions);
  return {
    reached,
    question: trace.question,
    starts,
    asked: [],
    subjects: starts.filter((node) => node.kind === 'person'),
    sources,
    totals: fateTotals(units),
    units: order(units, unitSortKey),
    recipients: order(trace.recipients.all(), recipientSortKey),
    donors: order(
      [...trace.nodes.people.donor.values()].filter(({ inRole }) => inRole),
      personSortKey,
    ),
    gaps: order(trace.gaps.all(), gapSortKey),
    joins: order(joins, joinSortKey),
    widerTraces: order(trace.widerTraces, ({ donor }) => personSortKey(donor)),
    holdsUntil: trace.holdsUntil,
    drawn: { nodes: nodes.filter((node) => node.kind !== 'person' || edges.length > 0), edges },
  };
}

/** A use that names only a donation may be of any traced unit that carries its number. */
function listUnitsOfRecipients({ joined, nodes, recipients, gaps }: TraceDraft): void {
  const inDoubt = new Set(gaps.all().map(({ resourceId }) => resourceId));
  const carriers = new Map(
    [...nodes.events].map(([event, traced]) => [traced, joined.units.carriers(event)]),
  );
  for (const recipient of recipients.all()) {
    const given = recipient.exposures.flatMap(({ material }) =>
      material.kind === 'unit'
        ? material
        : (carriers.get(material) ?? []).flatMap((unit) => nodes.units.get(unit) ?? []),
    );
    recipient.units = inOrder(unique(given), unitSortKey);
    const confirmed = new Set(
      recipient.exposures.flatMap(({ exposure, material }) => (exposure === 'CONFIRMED' ? material : [])),
    );
    for (const each of recipient.exposures) {
      if (each.material.kind === 'event' && !inDoubt.has(each.record))
        each.explainedBy = carriers
          .get(each.material)
          ?.flatMap((unit) => nodes.units.get(unit) ?? [])
          .find((unit) => confirmed.has(unit));
    }
  }
}

/** The names of the sources that have a record in the trace. References stay within a source, except by identifier. */
function sourcesOf(trace: TraceDraft): string[] {
  const { units, subgraph } = trace.joined;
  if (subgraph.incomplete) return [];
  const sources = new Set<string>();
  const note = ({ key }: { key: string }): void => void sources.add(parseKey(key).source);
  if (trace.nodes.units.size === 0) trace.consulted.forEach(note);
  for (const unit of trace.nodes.units.keys()) {
    unit.records.forEach(note);
    for (const record of unit.records)
      for (const identifier of units.identifiers(record)) units.lookUp(identifier).references.forEach(note);
  }
  for (const { node } of trace.nodes.events.keys()) units.lookUp(node).references.forEach(note);
  for (const people of Object.values(trace.nodes.people))
    for (const person of people.keys()) person.records.forEach(note);
  for (const { exposures } of trace.recipients.all())
    for (const { record } of exposures) note({ key: record });
  for (const { resourceId, source } of trace.gaps.all()) {
    if (source !== undefined) sources.add(source);
    else if (resourceId !== undefined) note({ key: resourceId });
  }
  return [...sources].sort();
}
