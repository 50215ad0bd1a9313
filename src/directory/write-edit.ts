// Writes an edit of a place or an organization as a new version, through the import's own path.
import { randomUUID } from 'node:crypto';
import { unique } from '../collections';
import { textAt } from '../fhir/elements';
import { isObject, type JsonObject, type Resource } from '../fhir/json';
import { editJson } from '../fhir/json-text';
import { createValidator, type Validator } from '../formats/validate';
import { Graph } from '../graph/graph';
import { readVersions } from '../graph/resources';
import { Transaction } from '../graph/connection/transaction';
import type { Conflict } from '../model/conflicts';
import { type EditMark, markOfEdit } from '../model/edit-mark';
import { isContained, parseKey } from '../model/keys';
import { changedParts } from '../model/three-way';
import type { Version } from '../model/versions';
import { AllSettings } from '../sources/settings';
import { checkDraft } from '../ingest/entries/check-entry';
import type { Draft } from '../ingest/entries/draft';
import { draftOf } from '../ingest/entries/entry-to-draft';
import { Rejection } from '../ingest/entries/rejection';
import { applyDrafts } from '../ingest/write/apply-drafts';
import { LoopsFound } from '../ingest/write/refuse-hierarchy-loops';

export interface EditResult {
  key: string | undefined;
  userErrors: { code: string; message: string }[];
}

export type DirectoryType = 'Location' | 'Organization';

export interface PlaceEdit extends Pick<EditMark, 'merge' | 'gained'> {
  key: string;
  /** For a new place, whose id has not been checked yet and may make no key. */
  address?: { source: string; type: string; id: string };
  /** The present version. Undefined for a new place. */
  current: Version | undefined;
  /** The version to start from, if that is another. */
  base?: Version | undefined;
  /** The values that give way in it, and can be put back. */
  lost?: Conflict[] | undefined;
  /** Changes the resource. Without it the place is deleted. */
  change?: ((location: JsonObject) => void) | undefined;
}

export type WriteEdits = (edits: PlaceEdit[]) => Promise<void>;

/** Runs `work` under the write lock. It returns the key of the place to answer with, or throws a Rejection. */
export async function editing(
  graph: Graph,
  actor: string,
  work: (transaction: Transaction, write: WriteEdits) => Promise<string>,
): Promise<EditResult> {
  const validator = await createValidator([]);
  try {
    const key = await graph.write((transaction) =>
      work(transaction, async (edits) => {
        const settings = await AllSettings.read(transaction);
        const drafts = edits.map((edit) => {
          const draft = draftOfEdit(edit, actor, settings);
          checkDraft(draft, {
            validator: newFaultsOnly(validator, (edit.base ?? edit.current)?.json),
            strict: true,
            settings: graph.settings,
          });
          return draft;
        });
        for (const { rejection } of (await applyDrafts(transaction, drafts)).decisions.values())
          if (rejection) throw rejection;
      }),
    );
    return { key, userErrors: [] };
  } catch (error) {
    if (!(error instanceof LoopsFound || error instanceof Rejection)) throw error;
    const causes = error instanceof LoopsFound ? unique(error.culprits.values()) : [error];
    return { key: undefined, userErrors: causes.map(({ code, message }) => ({ code, message })) };
  }
}

/** The present version of a place that can be edited. `ifVersion` is the one that the editor saw. */
export async function editableVersion(
  transaction: Transaction,
  key: string,
  type: DirectoryType,
  ifVersion?: string,
): Promise<Version & { json: string }> {
  if (isContained(key))
    throw new Rejection(
      'CONTAINED',
      `${key} is contained in another resource. Import that one again to change it.`,
    );
  const current = (await readVersions(transaction, [key]))[0]?.at(-1)?.version;
  if (current?.json === undefined || parseKey(key).type !== type)
    throw new Rejection('NOT_FOUND', `No ${type.toLowerCase()} has the id "${key}".`);
  if (ifVersion !== undefined && ifVersion !== current.hash)
    throw new Rejection('STALE_VERSION', `${key} has changed since it was read. Read it again.`);
  return { ...current, json: current.json };
}

function draftOfEdit(
  { key, address, current, base = current, change, merge, gained, lost }: PlaceEdit,
  actor: string,
  settings: AllSettings,
): Draft {
  const { source, type, id } = address ?? parseKey(key);
  // Later than the stored version even if that one's clock ran ahead, or the edit would only join the history.
  const now = new Date(
    Math.max(Date.now(), (current?.lastUpdated ?? 0) + 1, (current?.since ?? 0) + 1),
  ).toISOString();
  const json =
    change &&
    editJson(base?.json ?? JSON.stringify({ resourceType: type, id }), (location) => {
      const version = Number(textAt(location, 'meta.versionId') ?? (base?.json === undefined ? 0 : 1));
      change(location);
      location.meta = {
        ...(isObject(location.meta) && location.meta),
        versionId: Number.isInteger(version) ? String(version + 1) : randomUUID(),
        lastUpdated: now,
      };
    });
  const elements =
    json === undefined
      ? ['deleted']
      : current?.json === undefined
        ? ['added']
        : changedParts(current.json, json);
  return {
    ...draftFor(source, `${type}/${id}`, json, now, settings),
    edit: { ...markOfEdit(actor, base, elements), merge, gained },
    lost,
  };
}

/** Without `json`, a deletion. */
function draftFor(
  source: string,
  url: string,
  json: string | undefined,
  now: string,
  { conventionsOf }: AllSettings,
): Draft {
  const request = json === undefined ? { method: 'DELETE', url, ifNoneExist: undefined } : undefined;
  const resource = json === undefined ? undefined : (JSON.parse(json) as Resource);
  const origin = { file: 'edit', place: undefined, bundle: undefined };
  const draft = draftOf(
    { kind: 'entry', ...origin, fullUrl: undefined, json, resource, request, lastModified: now },
    { source, conventionsOf },
  );
  if (!draft) throw new Error('An edit gave nothing to write.');
  return draft;
}

/** Faults that the stored resource already had do not stand in the way of an edit. */
function newFaultsOnly(validator: Validator, stored: string | undefined): Pick<Validator, 'check'> {
  const known =
    stored === undefined ? [] : validator.check(JSON.parse(stored) as Resource).map(({ message }) => message);
  return { check: (resource) => validator.check(resource).filter(({ message }) => !known.includes(message)) };
}
