// What an entry of a file does to a place or an organization that has been edited here, or that went out in an export.
// Each is a merge of three: what both sides started from, the present version, and the entry.
import type { Resource } from '../../../fhir/json';
import { editJson, fingerprint } from '../../../fhir/json-text';
import { mend } from '../../../fhir/mend';
import {
  type Conflict,
  conflictsAfterEdit,
  conflictsOf,
  type StoredConflict,
  UNTOLD,
  WHOLE_RECORD,
} from '../../../model/conflicts';
import type { Diagnostic } from '../../../model/diagnostic';
import { type EditMark, editMarkOf, markOfEdit, sentMark } from '../../../model/edit-mark';
import {
  changedParts,
  type LostPart,
  mergeThreeWays,
  OF_COLUMN,
  partIn,
  withPartsOf,
} from '../../../model/three-way';
import type { Version } from '../../../model/versions';
import type { Draft } from '../../entries/draft';
import { Rejection } from '../../entries/rejection';
import { isLive } from './pending-nodes';
import type { NodePlan } from './plan';

const BY_WORKBOOK = 'an edited export';

export interface Merged {
  /** The entry, with the content and the mark that it has after the merge. */
  draft: Draft;
  conflicts: StoredConflict[];
  warning: Diagnostic | undefined;
}

/** The mark of the edit against which the source's entry has to be weighed, if there is one. */
export function editMetBy(draft: Draft, { current }: NodePlan): EditMark | undefined {
  return draft.edit ? undefined : editMarkOf(current);
}

/** Whether the source says what it said last time. `lastOfKey` counts too, since a file may hold several versions. */
export function repeatsSource(draft: Draft, lastOfKey: Draft | undefined, { sent }: EditMark): boolean {
  // A place that a table only names above others says nothing of its own.
  return (
    draft.entry?.fromRow === 'stub' ||
    [draft, lastOfKey ?? draft].some((each) => sentMark(each.content?.json) === sent)
  );
}

/** An edit is dated today. So a file's version is weighed against the source's last, or no dated file could ever win. */
export function isOlderThanSent({ lastUpdated, older }: Draft, { sentAt }: EditMark): boolean {
  return older || (lastUpdated !== undefined && sentAt !== undefined && lastUpdated < sentAt);
}

/** The parts and units of the merged places would be left in a place that does not exist. */
export function refuseDeletionOfKept({ action, edit }: Draft, node: NodePlan): void {
  if (action === 'delete' && !edit?.merge && isLive(node) && node.stored?.hasMerged)
    throw new Rejection(
      'HAS_MERGED',
      `${node.key} cannot be deleted, since another place was merged into it. Undo that merge first.`,
    );
}

/** For a newer version from the source. The edits that it leaves alone stay in it, and stay edits. */
export function mergeWithSource(draft: Draft, node: NodePlan, edit: EditMark, now: number): Merged {
  const current = node.current as Version;
  const [ours, theirs] = [current.json, draft.content?.json];
  const base = edit.sentJson ?? sentInHistory(node, edit) ?? '{}';
  const { json, lost } =
    ours === undefined || theirs === undefined
      ? {
          json: theirs,
          lost:
            sentMark(ours) === sentMark(theirs) || sentMark(ours) === edit.sent
              ? []
              : [{ part: WHOLE_RECORD, json: ours ?? '' }],
        }
      : mergeThreeWays(base, ours, theirs);
  const elements = json === undefined || theirs === undefined ? [] : changedParts(theirs, json);
  const mark = {
    by: edit.by,
    elements,
    isCarried: true,
    sent: sentMark(theirs),
    sentJson: theirs,
    sentAt: draft.lastUpdated,
  } as const;
  return {
    draft: json !== undefined && elements.length > 0 ? { ...withJson(draft, json), edit: mark } : draft,
    ...withLost(
      node,
      conflictsOf(current),
      lost.map((each) => ({ ...each, by: edit.by, at: now })),
    ),
  };
}

/** A row whose record is not here is a file like any other. */
export function isEditOfExport({ entry }: Draft, { current }: NodePlan): boolean {
  return entry?.isAddedToExport === true || (entry?.exportedJson !== undefined && current !== undefined);
}

/**
 * For a row of an export. Its changed cells are edits, and the rest of the row says nothing.
 * Undefined if it changes nothing.
 */
export function mergeWithExport(draft: Draft, node: NodePlan, now: number): Merged | undefined {
  const { entry, content } = draft;
  const { current } = node;
  if (!content) return undefined;
  const base = entry?.exportedJson ?? '{}';
  const before = editMarkOf(current);
  const [edited, repeated] = editsOfRow(base, content.json, node);
  if (edited.size === 0) return undefined;
  if (before?.merge)
    throw new Rejection(
      'MERGED_PLACE',
      `${node.key} has been merged into ${before.merge.into} since the export. Make this change there.`,
    );
  const { json, lost } =
    current?.json === undefined
      ? { json: content.json, lost: current ? [{ part: WHOLE_RECORD, json: '' }] : [] }
      : mergeThreeWays(
          withoutMeta(base),
          current.json,
          withoutMeta(withPartsOf(base, repeated, content.json)),
        );
  const elements = current?.json === undefined ? ['added'] : changedParts(current.json, json);
  if (elements.length === 0) return undefined;
  const byOf = ({ part }: LostPart): string | undefined =>
    part === WHOLE_RECORD || before?.elements.includes(part) ? before?.by : undefined;
  // A part that was in conflict with this row has not been decided on by whoever filled it in.
  const open = conflictsOf(current).filter(
    (each) => 'part' in each && lost.some(({ part }) => part === each.part),
  );
  return {
    draft: {
      ...withJson(draft, json),
      lastUpdated: undefined,
      versionId: undefined,
      edit: { ...markOfEdit(BY_WORKBOOK, current, elements), applied: [...edited.values()] },
    },
    ...withLost(
      node,
      [...conflictsAfterEdit(current, json), ...open],
      lost.map((each) => ({ ...each, by: byOf(each), at: now })),
    ),
  };
}

/**
 * The parts that a row changes, each with a digest of the change, and those that it only repeats. A workbook is often sent
 * again for the sake of other rows, and must not then undo what was edited in between.
 */
function editsOfRow(base: string, json: string, node: NodePlan): [Map<string, string>, string[]] {
  const versions = [...(node.stored?.history ?? []), ...node.archived, node.current];
  const applied = new Set(versions.flatMap((version) => editMarkOf(version)?.applied ?? []));
  const changedSince = changedParts(base, node.current?.json ?? '{}');
  const [edited, repeated] = [new Map<string, string>(), [] as string[]];
  for (const part of changedParts(base, json).filter((each) => each !== 'meta')) {
    const digest = sentMark(`{"from":${partIn(base, part)},"to":${partIn(json, part)}}`);
    if (applied.has(digest) && changedSince.includes(part)) repeated.push(part);
    else edited.set(part, digest);
  }
  return [edited, repeated];
}

function withLost(
  { key }: NodePlan,
  earlier: StoredConflict[],
  all: Conflict[],
): Pick<Merged, 'conflicts' | 'warning'> {
  const lost = all.filter(({ part }) => !UNTOLD.includes(part));
  const what = lost.map(({ part }) => part.replace(OF_COLUMN, '') || 'the whole record').join(', ');
  const message = `${key}: this file and ${lost[0]?.by ? `an edit by ${lost[0].by}` : 'the source'} have both changed ${what}. The file's value stands, and a finding can put the other back.`;
  return {
    conflicts: [...earlier, ...lost],
    warning: lost.length > 0 ? { code: 'EDIT_REPLACED', message, group: key } : undefined,
  };
}

/** Format 6 kept only a digest of what the source had sent. */
function sentInHistory({ stored }: NodePlan, { sent }: EditMark): string | undefined {
  return stored?.history.find(({ json }) => json !== undefined && sentMark(json) === sent)?.json;
}

/** An export adds tags of its own, and its stamps would pass the edit off as an older version. */
function withoutMeta(json: string): string {
  return editJson(json, (resource) => void delete resource.meta);
}

function withJson(draft: Draft, json: string): Draft {
  const resource = JSON.parse(json) as Resource;
  mend(resource, json);
  const content = draft.content && {
    ...draft.content,
    resource,
    json,
    hash: fingerprint(json, resource),
    indexed: undefined,
  };
  return { ...draft, content, unmerged: draft.unmerged ?? draft };
}
