import type { Resource } from './json';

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
}

export interface Origin {
  file: string;
  /** Such as `entry[3]` or `line 12`; undefined when the whole file is meant. */
  place: string | undefined;
  bundle: BundleInfo | undefined;
}

/** A resource, or a bundle entry that has none (a DELETE, a GET, a response). */
export interface Entry extends Origin {
  kind: 'entry';
  /** With slips of form mended (numbers where text belongs). In its own FHIR version's spelling. */
  resource: Resource | undefined;
  /** The resource as it came, as one line of JSON, with every number's digits as written. */
  json: string | undefined;
  fullUrl: string | undefined;
  request: EntryRequest | undefined;
  /** `response.lastModified`, or an Atom entry's `updated` or `deleted`. */
  lastModified: string | undefined;
}

export interface Problem extends Origin {
  kind: 'problem';
  /** `rejected`: an entry or file was lost. `skipped`: a file in a folder or archive is not FHIR. */
  effect: 'rejected' | 'skipped' | 'warning';
  code: string;
  message: string;
  /** It is about the path that was named, which cannot be opened or is a folder. So it stands for no lost record. */
  nothingSent?: boolean;
}

/** Follows a bundle's last entry and problem, also when the bundle broke off. */
export interface BundleEnd {
  kind: 'bundle-end';
  bundle: BundleInfo;
}

/**
 * Text that gave no entry, so that it can be searched. A long one comes in pieces, which overlap.
 * With a place, it comes before the Problem of that place. Without, it is what was left of the file.
 */
export interface Unread extends Origin {
  kind: 'unread';
  text: string;
}

export type ReadEvent = Entry | Problem | Unread | BundleEnd;

export interface ReadLimits {
  /** Bytes of one input after unpacking. Infinity for files that the operator names. */
  maxUnpackedBytes: number;
  maxResourceBytes: number;
  maxResourceDepth: number;
}

export interface ReadOptions {
  limits: ReadLimits;
  /** Overrides detection for text that is not Unicode. */
  encoding?: string | undefined;
  /** Bytes of input consumed so far, and their total where it is known. */
  onProgress?: ((done: number, total: number | undefined) => void) | undefined;
}
