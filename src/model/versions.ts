// A resource's versions, and the time for which each was the present one.
import { compareText } from '../collections';

/** Before any date that a record can hold. */
export const BEGINNING = -1e15;
/** The `hash` of a version that deletes its resource. */
export const DELETED = 'deleted';

/** The `versionId` of a deletion by which a person withdrew a record. */
export const WITHDRAWN = 'withdrawn';

export interface Version {
  /** The fingerprint of the content, or `deleted`. */
  hash: string;
  /** Absent for a deletion. */
  json?: string | undefined;
  lastUpdated?: number | undefined;
  versionId?: string | undefined;
  importedAt: number;
  /**
   * The time from which it was the present version: `lastUpdated`, or else the time of import. An undated first
   * version has BEGINNING.
   */
  since: number;
  /** The key that `partOf` names. */
  parent?: string | undefined;
  /** For a version that someone made in fhirtrace, or that has their edits in it: an `EditMark`, as JSON. */
  edit?: string | undefined;
  /** The conflicts that are open in this version. See conflicts.ts. */
  replacedEdit?: string | undefined;
  /** See origin-stamp.ts. An edit has none, and nor has a version that an earlier release stored. */
  origin?: string | undefined;
  /** Of a deletion: the resource was not deleted, but replaced by a version that names no unit. */
  superseded?: boolean | undefined;
}

export interface HeldVersion<V extends Version = Version> {
  version: V;
  from: number;
  until: number;
}

/**
 * The versions, oldest first, each with the time for which it was the present one. That time is empty for a version
 * that a later arrival overruled.
 */
export function versionsOverTime<V extends Version>(history: V[], current: V): HeldVersion<V>[] {
  // In format 6, a file that replaced an edit has its own date as `since`. The edit still has to come before it.
  const replacing = [...history, current].filter(({ replacedEdit }) => replacedEdit);
  const sinceOf = (version: V): number =>
    replacing.reduce(
      (least, file) =>
        version.edit && file !== version && file.importedAt >= version.importedAt
          ? Math.min(least, file.since - 1)
          : least,
      version.since,
    );
  const ordered = history.toSorted(
    (a, b) =>
      sinceOf(a) - sinceOf(b) ||
      Number(a.versionId) - Number(b.versionId) ||
      a.importedAt - b.importedAt ||
      compareText(a.hash, b.hash),
  );
  let until = Infinity;
  return [...ordered, current]
    .reverse()
    .map((version, age) => {
      const from =
        age === history.length || version.since <= BEGINNING ? -Infinity : Math.min(sinceOf(version), until);
      const held = { version, from, until };
      until = from;
      return held;
    })
    .reverse();
}
