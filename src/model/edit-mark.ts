// What is kept with an edit, so that a later import can tell what the source has changed since.
import { unique } from '../collections';
import { isObject, type Resource } from '../fhir/json';
import { editJson, fingerprint } from '../fhir/json-text';
import type { Identifier } from '../fhir/tokens';
import { DELETED, type Version } from './versions';

export interface EditMark {
  by: string;
  /** The elements that this edit and the edits just before it changed. */
  elements: string[];
  /** `sentMark` and `lastUpdated` of what the source last sent. Missing for a place that was added here. */
  sent?: string | undefined;
  sentAt?: number | undefined;
  /** What it sent. Missing in format 6. */
  sentJson?: string | undefined;
  /** The version came from the source, and has earlier edits carried into it. */
  isCarried?: true | undefined;
  /** For a row of an export: a digest of each change that it made. */
  applied?: string[] | undefined;
  /** For the kept one of a merge: the other. */
  gained?: { key: string; name: string | undefined } | undefined;
  merge?: PlaceMerge | undefined;
}

/** A merged place is stored as a deletion with this. Its node stays, and leads to the place that was kept. */
export interface PlaceMerge {
  into: string;
  name?: string | undefined;
  parent?: string | undefined;
  /** What the kept place gained, and gives back if the merge is undone. */
  aliases: string[];
  identifiers: Identifier[];
}

export function editMarkOf(version: Pick<Version, 'edit'> | undefined): EditMark | undefined {
  return version?.edit ? (JSON.parse(version.edit) as EditMark) : undefined;
}

/** Undefined for a version from the source, also if it has edits in it. */
export function editorOf(version: Pick<Version, 'edit'>): string | undefined {
  const mark = editMarkOf(version);
  return mark?.isCarried ? undefined : mark?.by;
}

/** A digest of what a resource says. Many servers stamp every export anew, so the stamps do not count. */
export function sentMark(json: string | undefined): string {
  if (json === undefined) return DELETED;
  const unstamped = editJson(json, (resource) => {
    if (!isObject(resource.meta)) return;
    delete resource.meta.lastUpdated;
    delete resource.meta.versionId;
    if (Object.keys(resource.meta).length === 0) delete resource.meta;
  });
  return fingerprint(unstamped, JSON.parse(unstamped) as Resource);
}

/** The mark of an edit that starts from `base`. */
export function markOfEdit(by: string, base: Version | undefined, elements: string[]): EditMark {
  const earlier = editMarkOf(base);
  const { sent, sentAt, sentJson } = earlier ?? {
    sent: base && sentMark(base.json),
    sentJson: base?.json,
    sentAt: base?.lastUpdated,
  };
  return { by, elements: unique([...(earlier?.elements ?? []), ...elements]), sent, sentAt, sentJson };
}
