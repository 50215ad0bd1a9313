// One thing that happened to one bag, in plain terms. A table's row gives one or several, and event-to-resources.ts
// turns each into FHIR.
import type { JsonObject } from '../../fhir/json';
import type { StatusWord } from '../mapping/status-words';
import type { BagLabel } from './numbers/bag-label';

export interface UnitEvent {
  bag: BagLabel;
  /** The product in the sender's words. */
  description?: string | undefined;
  expiry?: string | undefined;
  what: StatusWord;
  /** A FHIR date or dateTime, with a zone only if the sender gave one. */
  when?: string | undefined;
  where?: Where | undefined;
  /** The freezer, rack and box in which it was kept until then. */
  keptIn?: string[] | undefined;
  /** References to Patients. */
  recipient?: JsonObject | undefined;
  donor?: JsonObject | undefined;
  /** The bag has other donors too, as pooled milk does. */
  sharesDonors?: boolean;
  /** Set if the bag's label may stand for several pieces. */
  pieces?: Pieces | undefined;
  /** So many bags have this label, by the sender's other events. */
  bagsWithLabel?: number;
  /** What it was made from, and the pools that it went into. */
  parents?: BagLabel[];
  pooledInto?: BagLabel[];
  /** The bags, kits, reagents and machines that were used on it. */
  supplies?: Supply[] | undefined;
  /** The event is no use, and yet something says that part of the bag may have been given. */
  mayBePartlyGiven?: boolean;
  /** Something says that somebody besides the recipient got a part. */
  mayBeShared?: boolean;
  /** Other donation numbers that the sender wrote beside it. */
  otherNumbers?: string[];
  /** How many equal events were voided earlier in the table. The count gives a re-entered row an id of its own. */
  round?: number;
  /** Of a void event: the matching row stands below the void row, and so may be a new entry. */
  mayBeRenewed?: boolean;
  /** It was sent by itself, so each processing of its bag keeps a record with its time. */
  isSingle?: boolean;
  /** Its number is one digit shorter than the others that the sender gives. */
  lacksDigit?: boolean;
  /** What the sender's other events say of the bag's making. Without it, only `parents` say that it was made. */
  making?: Making;
}

/** A stored place, or the names of one from the top down, perhaps within a stored organization or place. */
export type Where =
  | { record: string }
  | {
      path: string[];
      organization?: string | undefined;
      /** The stored place in which the path begins, for a hospital that is known only as a place. */
      site?: string | undefined;
      /** The text from which the path was read. It decides the event's id, however the text is taken apart. */
      asWritten?: string | undefined;
    };

export interface Pieces {
  /** Undefined if the sender does not say. */
  count: number | undefined;
  /** How many earlier events of the same file say exactly the same. Each is about other pieces. */
  repeat?: number;
}

export interface Making {
  /** "Processed" can mean that the bag was made, or that it was used up to make others. */
  processed?: 'made' | 'used up' | undefined;
  /** The collected bag from which it must have been made. */
  parent?: BagLabel | undefined;
}

export type Supply = { lotNumber: string } | { serialNumber: string };
