import type { Standing } from '../../access/scopes';
import type { TemperatureRange } from '../../fhir/content/product';
import type { Period } from '../../fhir/time';
import type { Identifier } from '../../fhir/tokens';
import { unique } from '../../collections';
import { inOrder, type Place } from '../../graph/paging';
import type { Ref } from '../../graph/resources';
import type { Exposure, Fate } from '../rules/fate';
import { GAP_MESSAGES, type GapCode } from '../rules/gaps';
import type { StepKind } from '../rules/lineage';

// A finished trace. It holds no part of the fetched graph, so a cached one stays small.

export type FateTotals = Record<
  'units' | 'applied' | 'issued' | 'discarded' | 'processed' | 'inStock' | 'unknown',
  number
>;

interface Reached {
  /** The last step of one shortest chain from the start. */
  reachedBy: TraceEdge | undefined;
}

export interface TracedPerson extends Reached {
  kind: 'person';
  role: Standing;
  pseudonym: string;
  /** False for someone whom a caller named in a role that no record gives them, or whom records only mention. */
  inRole: boolean;
  onlyInOtherRole?: boolean;
  records: [Ref, ...Ref[]];
}

export interface TracedEvent extends Reached {
  kind: 'event';
  /** What starts a trace from it. */
  token: string;
  system: string | undefined;
  value: string;
}

/** Time that a unit spent in the place of an incident. */
export interface Presence {
  place: Ref;
  from: number;
  until: number;
  certain: boolean;
}

export interface TracedUnit extends Reached {
  kind: 'unit';
  records: [Ref, ...Ref[]];
  fate: Fate;
  label: string | undefined;
  description: string | undefined;
  code: string | undefined;
  expiry: string | undefined;
  collected: string | undefined;
  storage: TemperatureRange | undefined;
  inside: Presence[] | undefined;
}

export type TraceNode = TracedPerson | TracedEvent | TracedUnit;

/** It points the way the material went, whichever way the trace ran. */
export interface TraceEdge {
  kind: StepKind;
  from: TraceNode;
  to: TraceNode;
  certain: boolean;
}

export interface UnitExposure {
  /** A source event when the record names only a donation number. */
  material: TracedUnit | TracedEvent;
  exposure: Exposure;
  record: string;
  when: Period | undefined;
}

export interface Recipient {
  person: TracedPerson;
  exposure: Exposure;
  units: TracedUnit[];
  exposures: UnitExposure[];
}

export interface Gap {
  code: GapCode;
  resourceId: string | undefined;
  person: TracedPerson | undefined;
  /** What is particular to this gap, before the code's own message. */
  detail: string | undefined;
  /** Of a rejection, whose id does not say it. */
  source?: string | undefined;
  /** It comes from a record that mentions the person from whom the trace started. */
  ofStart?: boolean;
}

export interface Join {
  kind: 'SOURCE_EVENT' | 'UNIT' | 'UNIT_REFERENCE' | 'PATIENT_IDENTIFIER' | 'PATIENT_LINK';
  /** For a patient, only the system. */
  identifier: Identifier | undefined;
  sources: string[];
  resourceIds: string[];
  person: TracedPerson | undefined;
}

/** Every list is in the order of its `place` function below. */
export interface Trace {
  /** The people from whom it started. */
  subjects: TracedPerson[];
  /** The names of the sources whose records it holds. */
  sources: string[];
  totals: FateTotals;
  units: TracedUnit[];
  recipients: Recipient[];
  donors: TracedPerson[];
  gaps: Gap[];
  joins: Join[];
  nodes: () => TraceNode[];
  edges: () => TraceEdge[];
}

export const unitPlace = ({ records }: TracedUnit): Place => [0, records[0].key];

export const personPlace = ({ pseudonym }: TracedPerson): Place => [0, pseudonym];
export const recipientPlace = ({ person }: Recipient): Place => personPlace(person);
export const gapPlace = ({ code, resourceId = '', person }: Gap): Place => [
  0,
  `${code} ${resourceId} ${person?.pseudonym ?? ''}`,
];
export const joinPlace = ({ kind, resourceIds, identifier, person }: Join): Place => [
  0,
  `${kind} ${resourceIds[0] ?? ''} ${person?.pseudonym ?? ''} ${identifier?.system ?? ''}|${identifier?.value ?? ''}`,
];
export const nodePlace = (node: TraceNode): Place => [0, nodeId(node)];
export const edgePlace = ({ from, to, kind }: TraceEdge): Place => [
  0,
  `${nodeId(from)} ${nodeId(to)} ${kind}`,
];

export function nodeId(node: TraceNode): string {
  return node.kind === 'person' ? node.pseudonym : node.kind === 'unit' ? node.records[0].key : node.token;
}

/**
 * The gaps for a caller who may not know who is mentioned. The caller has named the start, and would find its record's
 * id or its pseudonym again in the trace of the unit.
 */
export function gapsWithoutMentions(gaps: Gap[]): Gap[] {
  const codes = unique(gaps.flatMap(({ code, ofStart }) => (ofStart ? code : [])));
  if (codes.length === 0) return gaps;
  const detail = 'Which record it is can be shown only with both identity scopes.';
  const hidden = codes.map((code) => ({ code, resourceId: undefined, person: undefined, detail }));
  return inOrder([...gaps.filter(({ ofStart }) => !ofStart), ...hidden], gapPlace);
}

export function gapMessage({ code, detail }: Gap): string {
  return detail ? `${detail} ${GAP_MESSAGES[code]}` : GAP_MESSAGES[code];
}

export function fateTotals(units: { fate: Fate }[]): FateTotals {
  const count = (fate: Fate): number => units.reduce((sum, unit) => sum + Number(unit.fate === fate), 0);
  return {
    units: units.length,
    applied: count('APPLIED'),
    issued: count('ISSUED'),
    discarded: count('DISCARDED'),
    processed: count('PROCESSED'),
    inStock: count('IN_STOCK'),
    unknown: count('UNKNOWN'),
  };
}

/** From the start to this node. */
export function chainTo(node: TraceNode): TraceEdge[] {
  const chain: TraceEdge[] = [];
  for (let at = node; at.reachedBy; at = at.reachedBy.to === at ? at.reachedBy.from : at.reachedBy.to)
    chain.push(at.reachedBy);
  return chain.reverse();
}
