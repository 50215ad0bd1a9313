// After a whole list has gone in: closes what it no longer has, and joins what it has spelt anew. Both are edits, and can be undone.
import { chunks, unique } from '../collections';
import type { Resource } from '../fhir/json';
import type { Graph } from '../graph/graph';
import { followMerges, readVersions } from '../graph/resources';
import { type Conflict, conflictsOf } from '../model/conflicts';
import { editMarkOf } from '../model/edit-mark';
import { keyOfId, parseKey } from '../model/keys';
import { restorePart } from '../model/three-way';
import { writePlaceFields } from '../tables/places/place-fields';
import { mergeLocations } from './merge-locations';
import { statedParent } from './stated-parent';
import { type DirectoryType, editableVersion, editing, type EditResult, type PlaceEdit } from './write-edit';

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
  const levels = renames.filter(({ isLevel }) => isLevel).map(({ id }) => keyOfId(id, typeOf(id)));
  if (levels.length > 0) results.push(await restoreMovesOutOf(graph, actor, levels));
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

/** To the import, a respelt level was another parent, which won against the keeper's move of a place out of that level. */
function restoreMovesOutOf(graph: Graph, actor: string, levels: string[]): Promise<EditResult> {
  return editing(graph, actor, async (transaction, write) => {
    const rows = await transaction.read<{ key: string; parent: string }>('directory/conflicts-in', {
      levels,
    });
    const histories = await readVersions(
      transaction,
      rows.map(({ key }) => key),
    );
    const edits: PlaceEdit[] = [];
    for (const [at, { key, parent }] of rows.entries()) {
      const [before, current] = histories[at]?.slice(-2).map(({ version }) => version) ?? [];
      const lost = conflictsOf(current).findLast(
        (each): each is Conflict =>
          'part' in each && each.part === 'partOf' && each.at === current?.importedAt,
      );
      const sentParent = statedParent(key, JSON.parse(editMarkOf(before)?.sentJson ?? '{}') as Resource);
      if (lost && sentParent && (await followMerges(transaction, [sentParent]))[0] === parent)
        edits.push({ key, current, change: (record) => restorePart(record, lost) });
    }
    await write(edits);
    return '';
  });
}

function typeOf(id: string): DirectoryType {
  return parseKey(id).type === 'Organization' ? 'Organization' : 'Location';
}
