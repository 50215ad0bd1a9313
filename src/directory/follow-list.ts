// After a whole list has gone in: closes what it no longer has, and joins what it has spelt anew. Both are edits, and can be undone.
import { chunks, unique } from '../collections';
import type { Resource } from '../fhir/json';
import type { Graph } from '../graph/graph';
import { keyOfId, parseKey } from '../model/keys';
import { writePlaceFields } from '../tables/places/place-fields';
import { mergeLocations } from './merge-locations';
import { type DirectoryType, editableVersion, editing, type EditResult } from './write-edit';

export interface Rename {
  id: string;
  to: string;
  /** A level keeps its record and gets the new name. A row's new record is kept, since later lists will change that one. */
  isLevel: boolean;
}

const EDITS_AT_ONCE = 500;

/** It goes on after a refusal, and returns them all. */
export async function followList(
  graph: Graph,
  actor: string,
  close: string[],
  renames: Rename[],
): Promise<EditResult['userErrors']> {
  const results: EditResult[] = [];
  for (const { id, to, isLevel } of renames)
    results.push(
      await (isLevel
        ? mergeLocations(graph, actor, id, to, typeOf(id), 'takes name')
        : mergeLocations(graph, actor, to, id, typeOf(id), 'takes edits')),
    );
  for (const ids of chunks(unique(close), EDITS_AT_ONCE))
    results.push(
      await editing(graph, actor, async (transaction, write) => {
        const change = (record: object): void => writePlaceFields(record as Resource, { status: 'inactive' });
        const edits = [];
        for (const key of ids.map((id) => keyOfId(id, 'Location')))
          edits.push({ key, current: await editableVersion(transaction, key, typeOf(key)), change });
        await write(edits);
        return '';
      }),
    );
  return results.flatMap(({ userErrors }) => userErrors);
}

function typeOf(id: string): DirectoryType {
  return parseKey(id).type === 'Organization' ? 'Organization' : 'Location';
}
