// The events that reading a file yields (entries, problems, unread text, ends of bundles), and the reader's options.
import type { Resource } from '../fhir/json';
import type { Member } from './bytes/member';
import type { Bytes } from './bytes/peek';

/** One object per bundle in the input: entries of the same bundle share it. */
export interface BundleInfo {
  /** Known before the first entry is yielded, wherever `type` stands in the file. */
  type: string | undefined;
}

export interface EntryRequest {
  /** Upper case. */
  method: string;
  url: string | undefined;
  ifNoneExist: string | undefined;
  /** ETags, such as `W/"3"`, or `*`. */
  ifMatch?: string | undefined;
  ifNoneMatch?: string | undefined;
}

export interface Origin {
  file: string;
  /** Where in the file, such as `entry[3]` or `line 12`. Undefined when the whole file is meant. */
  place: string | undefined;
  bundle: BundleInfo | undefined;
}

/** A resource, or a bundle entry that has none (a DELETE, a GET, a response). */
export interface Entry extends Origin {
  kind: 'entry';
  /** The resource, with small mistakes mended (see mend.ts). It is not converted to another FHIR version. */
  resource: Resource | undefined;
  /** The resource as it came, as one line of JSON, with every number's digits as written. */
  json: string | undefined;
  /** Set if `json` has been given a new id, which would be another if it came again in a mended request. */
  jsonAsSent?: string | undefined;
  fullUrl: string | undefined;
  request: EntryRequest | undefined;
  /** `response.lastModified`, or an Atom entry's `updated` or `deleted`. */
  lastModified: string | undefined;
  /**
   * Set if fhirtrace made the entry from a table's row. `stub`: the row only mentions the resource, so one that is
   * stored stays as it is. `withdrawal`: it deletes what the row became under an earlier mapping, if there was one.
   */
  fromRow?: 'whole' | 'stub' | 'withdrawal' | undefined;
  /** A person has withdrawn this record. The entry goes into the history, and comes back if the withdrawal is undone. */
  isWithdrawn?: boolean;
  /** For a row of one of fhirtrace's own exports: the resource as it went out. */
  exportedJson?: string;
  /** It is a row that someone added to such an export. */
  isAddedToExport?: boolean | undefined;
  /** The source from which the export was made. It counts if the import names none. */
  exportedFrom?: string | undefined;
  /** Tells the content of the row's table from any other. */
  tableDigest?: string;
  /** Set if it comes from a table of units. */
  row?: RowFacts | undefined;
}

export interface RowFacts {
  /** The latest time in the row, as minutes on the sender's clock. */
  at: number | undefined;
  /** A short digest of all that the row says, by which a withdrawn row is told from its correction. */
  said?: string;
  /** Of a patient: a bit for each of `PERSON_DETAILS` that the table does not give, and that stays from before. */
  carried?: number | undefined;
  /** What the row says, for telling whether it mends one that was rejected. */
  marks?: (() => string[]) | undefined;
}

export interface Problem extends Origin {
  kind: 'problem';
  /** `rejected`: an entry or file was lost. `skipped`: a file in a folder or archive is not FHIR. */
  effect: 'rejected' | 'skipped' | 'warning';
  code: string;
  message: string;
  /**
   * Set when the path that the user named cannot be opened, or is a folder without FHIR files. Nothing was sent, so no
   * record was lost.
   */
  nothingSent?: boolean;
  /** A report counts warnings of one code together, unless they differ in this. */
  group?: string;
  /** Set if what was lost is a table, or a row that records something of a unit. */
  lost?: 'table' | 'unit row';
  /** What was lost cannot be made out, so it may be about any unit or any donor that its source has. */
  mayBeOfAny?: ('unit' | 'donor')[] | undefined;
  /** For an upload that broke off: the mark of the bytes that came. */
  received?: string | undefined;
  /** Those of a lost row's `RowFacts.marks` that could be read. */
  rowMarks?: string[] | undefined;
  /** The donation numbers that a lost row may be about. A search would not find those of a bank's own form. */
  donations?: string[];
  /** Of a table that was read to its end. The entries that it gives later will have the same. */
  tableDigest?: string;
}

/** Follows a bundle's last entry and problem, also when the bundle broke off. */
export interface BundleEnd {
  kind: 'bundle-end';
  bundle: BundleInfo;
}

/**
 * Text that gave no entry, passed on so that it can be searched for unit numbers. A long text comes in overlapping
 * pieces. With a `place`, the text comes before the Problem for that place; without, it is the rest of the file.
 */
export interface Unread extends Origin {
  kind: 'unread';
  text: string;
}

export type ReadEvent = Entry | Problem | Unread | BundleEnd;

export interface ReadLimits {
  /** The most bytes that one input may have after unpacking. Infinity for files that the operator names. */
  maxUnpackedBytes: number;
  maxResourceBytes: number;
  maxResourceDepth: number;
}

/** `wasNamed` is false for a file that was found in a folder or an archive. */
export type FileOptions = ReadOptions & { wasNamed: boolean };

/** A reader of files that are not FHIR. Each function gives undefined, and reads nothing, for a file that is not its own. */
export interface OtherFormats {
  /** `head` is a copy of the start of `bytes`. */
  readFile(
    file: string,
    head: Buffer,
    bytes: Bytes,
    options: FileOptions,
  ): Promise<AsyncIterable<ReadEvent[]> | undefined>;
  /** A member has to be read through `counted`, which holds it to the limit on unpacked bytes. */
  readZip(
    file: string,
    members: Member[],
    counted: (bytes: Bytes) => Bytes,
    options: FileOptions,
  ): AsyncIterable<ReadEvent[]> | undefined;
}

export interface ReadOptions {
  limits: ReadLimits;
  otherFormats?: OtherFormats | undefined;
  /** Overrides detection for text that is not Unicode. */
  encoding?: string | undefined;
  /** Bytes of input consumed so far, and their total where it is known. */
  onProgress?: ((done: number, total: number | undefined) => void) | undefined;
}

/** Among `rowMarks`: the row has to come in a table that has come before, or in one that holds only mended rows. */
export const IN_MENDING_TABLE = 'in a mending table';

export const STILL_WITHDRAWN =
  "It was withdrawn here, so it stays out. To bring it back, withdraw that withdrawal in the source's list of imports.";

/** Stands for what a withdrawal keeps out: a record with this content, or from a row that says this. */
export function withdrawalMark(address: string, digest: string | undefined): string {
  return `${address} ${digest}`;
}
