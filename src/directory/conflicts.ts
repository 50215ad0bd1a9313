// Puts a conflict into words for its finding, and puts the value that gave way back.
import { present } from '../collections';
import { wordsFor } from '../fhir/content/changes';
import { removePersonalParts } from '../fhir/content/impersonal';
import { keptColumnsOf } from '../fhir/content/kept-columns';
import { textAt } from '../fhir/elements';
import type { JsonObject } from '../fhir/json';
import type { Reader } from '../graph/connection/connection';
import type { Graph } from '../graph/graph';
import { readRefs, readVersions } from '../graph/resources';
import { Rejection } from '../ingest/entries/rejection';
import { type Conflict, conflictsOf, type StoredConflict, WHOLE_RECORD } from '../model/conflicts';
import { digest } from '../model/keys';
import { changedParts, OF_COLUMN, partIn, restorePart } from '../model/three-way';
import { isoTime } from '../time/time';
import { statedParent } from './stated-parent';
import { editing, type EditResult } from './write-edit';

export interface ToldConflict {
  /** In words, such as `name` or a column's heading. */
  element: string;
  /** Missing where it is absent, or has no short form. */
  lost: string | undefined;
  present: string | undefined;
  lostBy: string | undefined;
}

interface Found {
  id: string;
  key: string;
  message: string;
  conflict: ToldConflict | undefined;
}

const ELEMENT_WORDS: Partial<Record<string, string>> = {
  [WHOLE_RECORD]: 'record',
  partOf: 'parent',
  telecom: 'phone',
  alias: 'other names',
  identifier: 'codes',
  active: 'status',
};

/** A conflict whose two values have come to be the same is left out. */
export async function readConflicts(reader: Reader, { source }: { source: string | null }): Promise<Found[]> {
  const rows = await reader.read<{ key: string; json: string | null; replacedEdit: string }>(
    'directory/conflicts',
    { source },
  );
  const open = rows.flatMap(({ key, json, replacedEdit }) =>
    conflictsOf({ replacedEdit }).flatMap((stored) => {
      if (!('part' in stored)) return { key, stored, sides: [] };
      const now = stored.part === WHOLE_RECORD || json === null ? (json ?? '') : partIn(json, stored.part);
      const isSettled =
        now && stored.json ? changedParts(now, stored.json).length === 0 : now === stored.json;
      return isSettled || (json === null && stored.part !== WHOLE_RECORD)
        ? []
        : { key, stored, sides: [stored.json, now].map(shownPart) };
    }),
  );
  const parents = open
    .flatMap(({ key, sides }) => sides.map((side) => statedParent(key, side)))
    .filter(present);
  const names = new Map((await readRefs(reader, parents)).map((ref, at) => [parents[at], ref?.name]));
  return open.map(({ key, stored, sides }) => {
    const id = idOfConflict(key, stored);
    if (!('part' in stored)) return { id, key, message: stored.text, conflict: undefined };
    const [lost, now] = sides.map((side) => {
      const parent = stored.part === 'partOf' ? statedParent(key, side) : undefined;
      return parent ? (names.get(parent) ?? parent) : valueText(stored.part, side);
    });
    const element = ELEMENT_WORDS[stored.part] ?? stored.part.replace(/^extension:.*\/|^\w+:/, '');
    const message = `On ${isoTime(stored.at)?.slice(0, 10)}, a file made the ${element} ${quote(now)}, where ${stored.by ? `an edit by ${stored.by}` : 'the source'} had ${quote(lost)}.`;
    return { id, key, message, conflict: { element, lost, present: now, lostBy: stored.by } };
  });
}

/** `key` is that of the finding's place or organization. The value comes back as an edit. */
export function restoreLostValue(
  graph: Graph,
  actor: string,
  key: string,
  finding: string,
): Promise<EditResult> {
  return editing(graph, actor, async (transaction, write) => {
    const current = (await readVersions(transaction, [key]))[0]?.at(-1)?.version;
    const conflict = conflictsOf(current).find(
      (each): each is Conflict => 'part' in each && idOfConflict(key, each) === finding,
    );
    if (!current || !conflict || (current.json === undefined && conflict.part !== WHOLE_RECORD))
      throw new Rejection(
        'NOT_FOUND',
        'This finding has no value to put back, or someone has dealt with it.',
      );
    const wasDeleted = conflict.json === '';
    await write([
      { key, current, change: wasDeleted ? undefined : (record) => restorePart(record, conflict) },
    ]);
    return key;
  });
}

function idOfConflict(key: string, stored: StoredConflict): string {
  return `finding-${digest(JSON.stringify(['EDIT_REPLACED', [key, 'part' in stored ? stored : stored.text]]), 24)}`;
}

/** Every reader of the directory sees findings. Undefined for a record that is deleted. */
function shownPart(json: string): JsonObject | undefined {
  const part = json ? (JSON.parse(json) as JsonObject) : undefined;
  if (part) removePersonalParts(part);
  return part;
}

function valueText(part: string, side: JsonObject | undefined): string | undefined {
  if (!side) return 'deleted';
  if (part === WHOLE_RECORD) return textAt(side, 'name');
  if (part === 'partOf' && !side.partOf) return 'the top level';
  const words = part.startsWith(OF_COLUMN) ? keptColumnsOf(side)[0]?.value : wordsFor(side, part);
  return words ?? (Object.keys(side).length > 0 ? 'another value' : undefined);
}

function quote(words: string | undefined): string {
  return words === undefined ? 'empty' : `"${words}"`;
}
