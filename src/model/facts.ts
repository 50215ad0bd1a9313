import type { TemperatureRange } from '../fhir/content/product';
import type { Period } from '../time/time';
import type { Component } from '../labels/components';
import type { EdgeType } from './edges';
import type { JobReach } from './job-reach';

/**
 * What a trace needs to know of a resource. It is stored beside the resource, so that a trace never parses whole
 * resources. Values are as written; the tracing rules decide what they mean.
 */
export interface Facts {
  status?: string | undefined;
  /** A product's status is that at its making, as in a table's row for a collection. */
  statusWhenMade?: true | undefined;
  /** The product's record was made from a table's row. */
  fromRow?: true | undefined;
  /** A table says that the product was processed, and not whether that made it or used it up. */
  changed?: true | undefined;
  /** Its row lists several donors, so it has a record for each. */
  sharedDonors?: boolean | undefined;
  /** The time of a product's collection, or of a use, a move or a count. */
  when?: Period | undefined;
  /** Edges for which the resource holds a reference that cannot be followed. */
  unusable?: EdgeType[] | undefined;

  purpose?: Purpose | undefined;
  screenings?: Screening[] | undefined;
  /** It has a `modifierExtension`, which may change the meaning of all that it says. */
  modified?: boolean | undefined;
  /** Of an earlier version: the time from which it was the present one. */
  since?: number | undefined;
  /** Of a record that the graph no longer holds: it was not deleted, but replaced by a version that names no unit. */
  superseded?: boolean | undefined;
  /** Minutes east of UTC in the source's time zone, for a record that gives a date without a time. */
  offset?: number | undefined;

  /** A product's identifier and description, for people to read. */
  label?: string | undefined;
  description?: string | undefined;
  /** Its codings as system and code, the system empty where none is given. */
  codes?: [string, string][] | undefined;
  division?: string | undefined;
  component?: Component | undefined;
  /** The product code and division that were found beside its number, as on a scanned label. */
  printed?: { productCode?: string | undefined; division?: string | undefined } | undefined;
  expiry?: string | undefined;
  /** The time of the last step of its processing (R4). */
  processed?: string | undefined;
  storage?: TemperatureRange | undefined;
  /** The number of pieces, where it is more than one (R4). */
  quantity?: number | undefined;
  /** How many pieces of a lot one row of a table is about, and what it says of them, such as `shipped`. */
  pieces?:
    | { as: string; count: number | undefined; when: string | undefined; isOfLot: true | undefined }
    | undefined;
  /** Its category says that it is an organ or a tissue. */
  solid?: boolean | undefined;
  /** Of a pool: the keys of the donations whose numbers it lists. */
  pooled?: string[] | undefined;
  /** Systems, other than ICCBBA's, under which its identifiers name one unit and no lot. */
  unitSystems?: string[] | undefined;

  birthDate?: string | undefined;
  sex?: 'm' | 'f' | undefined;
  birthOrder?: number | undefined;
  /** In lower case and without accents. Each entry of `given` holds all the given names of one HumanName. */
  given?: string[] | undefined;
  family?: string[] | undefined;
  /** A patient's other words of a name, or those by which a product calls its donor. Descriptions are screened for them. */
  otherNames?: string[] | undefined;
  /** The keys of those of its identifiers that several people may share, such as a subscriber number. */
  impersonal?: string[] | undefined;
  /** It says that another patient record has replaced it. */
  replaced?: boolean | undefined;

  /**
   * Of a use whose patient is contained in it or only described: a digest that tells whether two versions mean the
   * same one.
   */
  unlinkedPatient?: string | undefined;
  /** What a SupplyDelivery calls the place or organization that it went to. */
  destination?: string | undefined;
  /** SupplyDelivery.stage, or InventoryReport.operationType. */
  stage?: string | undefined;
  /** The time of counting for each listing of an InventoryReport. */
  counted?: (string | null)[] | undefined;
  /** Dispense.preparedDate. */
  prepared?: string | undefined;
  /** `meta.lastUpdated`. It is kept for products, and for dispenses, which may give no other time. */
  updated?: string | undefined;

  /** Of a rejection: who sent what was rejected, where in its file that stood, and the code of the cause. */
  rejection?: { source: string; place: string | undefined; code: string };
  /** Of an unfinished job. */
  job?: JobFacts;
  /** Of a source's own node: the day of its newest event. */
  lastEventOn?: string | undefined;
}

export interface JobFacts {
  kind: JobKind;
  source: string;
  startedAt: number;
  reach: JobReach;
}

/** A `CORRECTION` withdraws an import, or works out which rows are void or in doubt, or both. */
export type JobKind = 'IMPORT' | 'CORRECTION' | 'REMOVAL' | 'REINDEXING';

/** What a Procedure's code says was done with the units that it names. */
export type ProcedureClass =
  /** A transfusion or transplant, which cannot be done without a unit. */
  | 'transfusion'
  /** Another way of giving a unit, such as an implant or a feed. */
  | 'application'
  /** The unit was put away, as by freezing. */
  | 'storage'
  /** Something else was done with it, such as a crossmatch. */
  | 'handling'
  /** The code is not known, or has words of two classes. */
  | 'unclear';

/** What a record is for, where that changes how a trace counts the unit that it names. */
export type Purpose = 'donation' | 'order' | 'compatibility' | ProcedureClass;

export type TestFinding = 'REACTIVE' | 'INDETERMINATE' | 'NONREACTIVE' | 'UNKNOWN';

/** The result of one test for infections. */
export interface Screening {
  infections: string[];
  /** As its sender names it. */
  test: string;
  /** Tells it from other tests for the same infection. */
  code: string;
  finding: TestFinding;
  at: string | undefined;
}
