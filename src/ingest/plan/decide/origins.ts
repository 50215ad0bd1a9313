// Gives each new version its origin, and finds the stored version that an unchanged entry says again.
import { editorOf } from '../../../model/edit-mark';
import { formatStamp } from '../../../model/origin-stamp';
import { DELETED, versionsOverTime } from '../../../model/versions';
import type { Draft } from '../../entries/draft';
import type { NewVersion, NodePlan } from './plan';

/** Undefined if no other import could take the version away: it is new in this batch, or has no origin. */
export function noteRepeat(draft: Draft, node: NodePlan): NewVersion | undefined {
  const version = versionSaidBy(draft, node);
  if (!version || version.draft) return undefined;
  if (version.origin === undefined && version === node.current && node.stored && !version.edit)
    [node.adoptedBy, node.changed] = [node.adoptedBy ?? draft, true];
  return version.origin === undefined ? undefined : version;
}

function versionSaidBy(
  { content, entry, type }: Draft,
  { current, stored, archived }: NodePlan,
): NewVersion | undefined {
  // An export says nothing for the source, so it must not keep a list from being withdrawn.
  if (entry?.exportedJson) return undefined;
  const hash = content?.hash ?? DELETED;
  if (!current || current.hash === hash) return current;
  const versions = versionsOverTime([...(stored?.history ?? []), ...archived], current).map(
    ({ version }) => version,
  );
  const live = versions.filter((version) => version.hash !== DELETED && !editorOf(version));
  // A row that only names a place needs some version of it, and must not keep a later one from being withdrawn.
  const isOnlyNamed = entry?.fromRow === 'stub' && type === 'Location';
  return versions.findLast((version) => version.hash === hash) ?? (isOnlyNamed ? live[0] : live.at(-1));
}

/** Numbers the batch's new versions, and stamps each. */
export function stampVersions(nodes: NodePlan[]): void {
  let serial = 0;
  const stamp = (version: NewVersion | undefined, draft: Draft | undefined, isOlder = false): void => {
    if (!version || !draft?.seen) return;
    const { seen, entry } = draft;
    const numbers = { storedIn: seen.batch, serial: serial++, storedRow: seen.row ?? 0 };
    version.origin = formatStamp({ ...numbers, seen, at: entry?.row?.at, said: entry?.row?.said, isOlder });
  };
  for (const node of nodes) {
    for (const version of node.archived) stamp(version, version.draft);
    if (node.current?.draft) stamp(node.current, node.current.draft);
    else if (node.adoptedBy && node.current)
      stamp((node.current = { ...node.current }), node.adoptedBy, true);
  }
}
