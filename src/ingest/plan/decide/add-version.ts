// Decides whether an entry becomes its resource's present version, joins its history, or changes nothing.
import { conflictsAfterEdit } from '../../../model/conflicts';
import { editMarkOf } from '../../../model/edit-mark';
import { BEGINNING, DELETED, type Version } from '../../../model/versions';
import type { Draft } from '../../entries/draft';
import { editMetBy, isOlderThanSent, type Merged, mergeWithSource } from './edited-places';
import { isLive, noteAddress } from './pending-nodes';
import type { Decision, NodePlan } from './plan';
import { checkPreconditions } from './preconditions';

/** `lastOfKey` is the batch's last entry with the same key. `exported` is given for an edited row of an export. Changes `node`. */
export function addVersion(
  draft: Draft,
  node: NodePlan,
  lastOfKey: Draft | undefined,
  now: number,
  exported?: Merged,
): Decision {
  const { current } = node;
  const { lastUpdated, versionId } = draft;
  const wasLive = isLive(node);
  const hash = draft.content?.hash ?? DELETED;
  const isHistory = draft.origin.bundle?.type === 'history';
  // A deletion of something unknown is kept only if it is dated or part of a history, since older versions may still
  // arrive.
  if (!current && hash === DELETED && lastUpdated === undefined && !isHistory) return { outcome: 'skipped' };

  const edit = editMetBy(draft, node);
  const staysOut = draft.entry?.isWithdrawn === true && !wasLive;
  // A merged place stays merged. What its source sends joins its history, and counts if the merge is undone.
  const older = edit
    ? edit.merge !== undefined || isOlderThanSent(draft, edit)
    : current !== undefined && (staysOut || isOlder(draft, current));
  const redated =
    hash === DELETED && lastUpdated !== undefined && lastUpdated !== current?.lastUpdated && !edit;
  const isRepeat =
    // A source that takes over an edit has said something new, although the place stays as it is.
    (hash === current?.hash && !redated && (!edit || older)) ||
    ((older || isUndoneBy(lastOfKey, draft, node)) &&
      (isInHistory(draft, node) || (!older && hash === DELETED)));
  // A file that is imported again changes nothing, so its preconditions have nothing to guard.
  const unchecked = isRepeat ? undefined : checkPreconditions(draft, node);
  noteAddress(draft, node, draft.base);
  if (isRepeat) return { outcome: 'unchanged' };

  const undatedSince = older ? BEGINNING - 1 - node.archived.length : current ? now : BEGINNING;
  const merged = edit && !older ? mergeWithSource(draft, node, edit, now) : exported;
  const { content, edit: mark } = merged?.draft ?? draft;
  // A file that is dated before an edit still comes after it, and so do the files that follow.
  const followsEdit = current && !older && (merged ?? current.since > (current.lastUpdated ?? Infinity));
  const dated = lastUpdated ?? undatedSince;
  const since = followsEdit && dated <= current.since ? Math.max(now, current.since + 1) : dated;
  const conflicts =
    merged?.conflicts ??
    (draft.edit && [...conflictsAfterEdit(current, content?.json), ...(draft.lost ?? [])]);
  const version = {
    hash: content?.hash ?? DELETED,
    json: content?.json,
    lastUpdated,
    versionId,
    importedAt: now,
    since,
    draft: merged?.draft ?? draft,
    superseded: draft.action === 'drop' || undefined,
    edit: mark && JSON.stringify(mark),
    replacedEdit: older
      ? undefined
      : !conflicts
        ? current?.replacedEdit
        : conflicts.length > 0
          ? JSON.stringify(conflicts)
          : undefined,
  };
  node.changed = true;
  if (older) {
    node.archived.push(version);
    if (edit?.merge) {
      const message = `${node.key} was merged into ${edit.merge.into}. What the file now says of it was kept in its history, and changed neither.`;
      return {
        outcome: 'updated',
        isOlder: true,
        warning: { code: 'MERGED_PLACE', message, group: node.key },
      };
    }
    const message = 'This version is older than the stored one. It joined the history and replaced nothing.';
    return {
      outcome: 'updated',
      isOlder: true,
      warning: isHistory || staysOut ? undefined : { code: 'OLDER_VERSION', message },
    };
  }
  // When a merge is undone, the place counts as having stayed where it was. Its units must not fall out of an incident.
  const merge = editMarkOf(current)?.merge;
  if (current) node.archived.push(merge ? { ...current, parent: merge.parent } : current);
  node.current = version;
  const replaced = merged?.warning;
  if (hash === DELETED) return { outcome: wasLive ? 'deleted' : 'skipped', warning: replaced };
  const repeated = wasLive && current?.draft !== undefined && lastUpdated === undefined;
  const message = `This import gives one ${draft.type} id different content twice. The later won, and the earlier is in its history.`;
  return {
    outcome: wasLive ? 'updated' : 'created',
    warning: repeated ? { code: 'REPEATED_ID', message } : (replaced ?? unchecked),
  };
}

function isOlder(draft: Draft, current: Version): boolean {
  if (draft.lastUpdated === undefined || current.lastUpdated === undefined) return draft.older;
  if (draft.lastUpdated !== current.lastUpdated) return draft.lastUpdated < current.lastUpdated;
  return draft.older || Number(draft.versionId) < Number(current.versionId);
}

function isInHistory({ content, lastUpdated }: Draft, { stored, archived }: NodePlan): boolean {
  const hash = content?.hash ?? DELETED;
  return [...(stored?.history ?? []), ...archived].some(
    (version) => version.hash === hash && (hash !== DELETED || version.lastUpdated === lastUpdated),
  );
}

/**
 * Whether a later entry brings the node back to what is stored, as when a file of several versions is imported
 * again.
 */
function isUndoneBy(last: Draft | undefined, draft: Draft, { current }: NodePlan): boolean {
  return (
    last !== undefined &&
    last !== draft &&
    !current?.draft &&
    (last.content?.hash ?? DELETED) === current?.hash
  );
}
