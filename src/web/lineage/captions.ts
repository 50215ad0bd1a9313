import type { Trace } from '../trace/load-trace';
import { personName, unitName } from '../trace/names';
import type { LineageNode } from '../trace/trace-query';
import { count, joined, number } from '../ui/format';
import type { Fold } from './fold';
import type { Graph } from './graph';

export interface Caption {
  kind: LineageNode['kind'] | 'FOLD';
  title: string;
  detail: string;
  badge?: string;
}

export function nodeCaption(trace: Trace, { id, kind, unit, sourceEvent }: LineageNode): Caption {
  switch (kind) {
    case 'UNIT':
      return {
        kind,
        title: unit?.description ?? unitName(trace, id),
        detail: unit?.printedLabel ?? id,
        badge: trace.unitsById.has(id) || unit?.product.resolved ? unit?.fate : 'NOT_IMPORTED',
      };
    case 'SOURCE_EVENT':
      return { kind, title: 'Donation', detail: sourceEvent?.printed ?? id };
    case 'DONOR':
      return { kind, title: personName(trace, id), detail: 'Donor' };
    case 'RECIPIENT':
      return {
        kind,
        title: personName(trace, id),
        detail: 'Recipient',
        badge: trace.recipientsById.get(id)?.exposure,
      };
  }
}

export function foldCaption({ nodes }: Graph, { members }: Fold): Caption {
  const kinds = Map.groupBy(members, (id) => nodes.get(id)?.kind);
  const nouns = { RECIPIENT: 'recipient', DONOR: 'donor', UNIT: 'unit', SOURCE_EVENT: 'donation' };
  const parts = Object.entries(nouns).map(([kind, noun]) => {
    const all = kinds.get(kind as LineageNode['kind']);
    return all && count(all.length, noun);
  });
  return { kind: 'FOLD', title: `+ ${number(members.length)} more`, detail: joined(parts, ', ') };
}
