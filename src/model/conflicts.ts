// A conflict is a value of a place or an organization that gave way to a file, and can be put back.
import { changedParts, type LostPart } from './three-way';
import type { Version } from './versions';

/** The `part` of a conflict in which one side deleted the whole record. Its `json` is empty if that side gave way. */
export const WHOLE_RECORD = '';
/** A narrative repeats the other parts, so it makes no conflict of its own. */
export const UNTOLD = ['text', 'meta'];

export interface Conflict extends LostPart {
  /** Who had set the value. Missing if the source had. */
  by?: string | undefined;
  /** When it gave way. */
  at: number;
}

/** Format 6 kept only a sentence, and no value to put back. */
export type StoredConflict = Conflict | { text: string };

export function conflictsOf({ replacedEdit }: Pick<Version, 'replacedEdit'> = {}): StoredConflict[] {
  if (!replacedEdit) return [];
  return replacedEdit.startsWith('[')
    ? (JSON.parse(replacedEdit) as StoredConflict[])
    : [{ text: replacedEdit }];
}

/** Whoever edits a part has decided on it, so its conflicts end. The others stay. */
export function conflictsAfterEdit(before: Version | undefined, json: string | undefined): StoredConflict[] {
  if (!before?.replacedEdit) return [];
  const edited =
    before.json === undefined || json === undefined ? [WHOLE_RECORD] : changedParts(before.json, json);
  return conflictsOf(before).filter((each) => 'part' in each && !edited.includes(each.part));
}
