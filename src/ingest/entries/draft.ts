// A draft is an entry of a file, with all that can be decided about it without reading the graph.
import type { Entry, Origin } from '../../formats/entry';
import type { Resource } from '../../fhir/json';
import type { Condition } from '../../model/condition';
import type { Conflict } from '../../model/conflicts';
import type { Conventions } from '../../model/conventions';
import type { Diagnostic } from '../../model/diagnostic';
import type { EditMark } from '../../model/edit-mark';
import { idInUrn, parseAddress } from '../../model/mapping/address';
import type { Indexed } from '../../model/mapping/index-resource';
import type { Sighting } from '../../model/origin-stamp';
import type { SearchHits } from '../../model/search-hits';

export interface Content {
  resource: Resource;
  json: string;
  hash: string;
  /**
   * Whether the graph holds the resource itself. If not, it is kept for what it contains, or because its type is
   * `remembered`.
   */
  held: boolean;
  /** Those of its contained resources that the graph holds. */
  heldInside: Resource[];
  /** The result of the search for numbers and references, if that was needed to decide on `held`. */
  found: SearchHits | undefined;
  /** Set before the write, if write/plan-ahead.ts expects the write to need it. */
  indexed: Indexed | undefined;
}

export interface Draft {
  origin: Origin;
  /** Unset for a resource that is certainly skipped, to free its memory. A transaction may hold many. */
  entry?: Entry | undefined;
  source: string;
  conventions: Conventions;
  /** The type in its URL and key. For a Basic that stands for another type, it is `Basic`. */
  type: string;
  /**
   * Its key, unless its condition matches another resource. Undefined if it has no id, so that only a match can give
   * it a key.
   */
  key: string | undefined;
  /** `drop`: the graph does not hold this resource, so an earlier version that it held must go. */
  action: 'put' | 'post' | 'delete' | 'drop';
  content: Content | undefined;
  condition?: Condition | undefined;
  ifMatch?: string | undefined;
  ifNoneMatch?: string | undefined;
  ownId?: string | undefined;
  base?: string | undefined;
  fullUrl?: string | undefined;
  lastUpdated?: number | undefined;
  versionId?: string | undefined;
  /** It stands below another version of itself in a history bundle, which lists the newest first. */
  older: boolean;
  /** The transaction bundle that it belongs to. */
  transaction?: object | undefined;
  /** Where it stands in its import. An edit made in fhirtrace stands nowhere. */
  seen?: Sighting | undefined;
  /** Set if it is an edit, and not an entry of a file. */
  edit?: EditMark | undefined;
  /** If it is the result of a merge with edits: the batch's own draft. */
  unmerged?: Draft | undefined;
  /** For an edit that merges two copies: the values that gave way. */
  lost?: Conflict[] | undefined;
  warnings: Diagnostic[];
  /** For a resource that is not held: its references, of which one may yet prove to be to a unit. */
  references: SearchHits['references'];
}

const MAX_ALIAS_LENGTH = 1000;

/** The entry's `fullUrl`, if that does not contain its id. References may use it, so it is stored as an alias. */
export function aliasOf({ fullUrl }: Draft, key: string): string | undefined {
  if (!fullUrl || fullUrl.length > MAX_ALIAS_LENGTH || parseAddress(fullUrl)) return undefined;
  return key.endsWith(`/${idInUrn(fullUrl)}`) ? undefined : fullUrl;
}
