// The answer to a lookback, traceback or incident. It holds no part of the fetched subgraph, so a cached one stays
// small.
import type { RoleOrMentioned } from '../../access/scopes';
import { unique } from '../../collections';
import type { TemperatureRange } from '../../fhir/content/product';
import type { Identifier } from '../../fhir/tokens';
import type { Ref } from '../../graph/resources';
import type { Component } from '../../labels/components';
import type { RecordOrigin } from '../../sources/origins';
import type { Period } from '../../time/time';
import type { GapCode } from '../rules/gap-codes';
import type { StepKind } from '../rules/lineage/step';
import type { Exposure, Fate } from '../rules/uses/decide-fate';
import type { FateTotals } from './fate-totals';
import type { Question } from './question';

/** Something that a trace can start from, or did. */
export interface TraceStart {
  kind: 'DONOR' | 'RECIPIENT' | 'SOURCE_EVENT' | 'UNIT' | 'PRODUCT' | 'LOT';
  /** For a person, the pseudonym. */
  value: string;
  label: string;
  person?: TracedPerson | undefined;
  /** It is one of many starts, and is not on record. */
  isMissing?: true;
}

interface Reached {
  /** In a lookback from many starts: those that lead to it. */
  starts?: TraceStart[];
  /** The last step of one shortest chain from the start. */
  reachedBy: TraceEdge | undefined;
}

export interface TracedPerson extends Reached {
  kind: 'person';
  role: RoleOrMentioned;
  pseudonym: string;
  /** False for someone whom a caller named in a role that no record gives them, or whom records only mention. */
  inRole: boolean;
  onlyInOtherRole?: boolean;
  /** A recipient by a record that may be of the collection. `inRole` is then false. */
  mayBeDonor?: boolean;
  records: [Ref, ...Ref[]];
}

export interface TracedEvent extends Reached {
  kind: 'event';
  /** The text that a caller gives as `sourceEvent` to start a trace from it. */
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
  /** Its fate is open, or something says that it is still there. */
  toStop: boolean;
  label: string | undefined;
  description: string | undefined;
  code: string | undefined;
  component: Component | undefined;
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
  /** For a record that names only a donation: the unit of it that the person is known to have had, if that explains the record. */
  explainedBy?: TracedUnit | undefined;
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
  /** The keys of the records to look at, if that is not just the one above. */
  records?: string[] | undefined;
  origins?: RecordOrigin[] | undefined;
  person: TracedPerson | undefined;
  /** What is particular to this gap, beside the code's own message. */
  detail: string | undefined;
  /** The units or donations, as they are printed. */
  subject?: string | undefined;
  since?: string | undefined;
  /** The organization and the place to ask. Only for callers with the `directory` scope. */
  holder?: { names: string; isOrganization: boolean; keys?: string[] } | undefined;
  /** The name of the source that sent the record, and how to reach it. */
  source?: string | undefined;
  sender?: string | undefined;
  /** For unfinished work: when that began. */
  startedAt?: number;
  /** In a lookback from many starts: the number of the one that it is about, from 1. */
  startNumber?: number | undefined;
  /** It comes from a record that mentions the person from whom the trace started. */
  ofStart?: boolean;
}

/** A gap with no more of its person than the pseudonym, which is all that its wording needs. */
export type GapAsTold = Omit<Gap, 'person'> & { person: { pseudonym: string } | undefined };

export interface Join {
  kind: 'SOURCE_EVENT' | 'UNIT' | 'UNIT_REFERENCE' | 'PATIENT_IDENTIFIER' | 'PATIENT_LINK';
  /** For a patient, only the system. */
  identifier: Identifier | undefined;
  sources: string[];
  resourceIds: string[];
  person: TracedPerson | undefined;
}

/** A donor of the start, with donations that the trace does not follow. */
export interface WiderTrace {
  donor: TracedPerson;
  otherDonations: number;
}

export interface Diagram {
  nodes: TraceNode[];
  edges: TraceEdge[];
}

/** Every list is in the order that sort-keys.ts gives it. */
export interface Trace {
  /** Nearest to the start first. It is the first member, so that a copy for another thread never recurses down a long chain. */
  reached: TraceNode[];
  question: Question;
  /** The people, donations or units from which it started. */
  starts: TraceNode[];
  /** In a lookback from many starts: one for each of the question's, in its order. */
  asked: TraceStart[];
  /** Those of the starts that are people. */
  subjects: TracedPerson[];
  /** The names of the sources whose records it holds. */
  sources: string[];
  totals: FateTotals;
  units: TracedUnit[];
  recipients: Recipient[];
  donors: TracedPerson[];
  gaps: Gap[];
  joins: Join[];
  widerTraces: WiderTrace[];
  /** When the next of its units in stock expires, which adds a gap without any import. */
  holdsUntil: number;
  /** Not in order, since most callers never draw it. See `diagramOf`. */
  drawn: Diagram;
}

/** Everyone whom the trace names. */
export function peopleIn({ recipients, donors, gaps, subjects }: Trace): TracedPerson[] {
  return unique([
    ...recipients.map(({ person }) => person),
    ...donors,
    ...gaps.flatMap(({ person }) => person ?? []),
    ...subjects,
  ]);
}
