// Merges two records of one place or organization, and undoes that. write/forward-edges.ts moves the parts and units across.
import { unique } from '../collections';
import { objectsAt, textAt, textsAt } from '../fhir/elements';
import { type JsonObject, listOf, setList } from '../fhir/json';
import type { Identifier } from '../fhir/tokens';
import { touchWatched } from '../graph/consistency/watches';
import { Graph } from '../graph/graph';
import { readAncestors } from '../graph/hierarchy';
import { followMerges, readVersions } from '../graph/resources';
import { Rejection } from '../ingest/entries/rejection';
import { type MovedEdge, touchedByMoves } from '../ingest/write/forward-edges';
import { UNTOLD } from '../model/conflicts';
import { editMarkOf, sentMark } from '../model/edit-mark';
import { identifiersOf } from '../model/identifiers';
import { keyOfId, parseKey } from '../model/keys';
import { changedParts, mergeThreeWays, partIn, restorePart, withPartsOf } from '../model/three-way';
import type { Version } from '../model/versions';
import { type DirectoryType, editableVersion, editing, type EditResult, type PlaceEdit } from './write-edit';

/** Either the kept one is the older and takes the other's name, or it is the newer and takes the other's edits. */
export type Succession = 'takes name' | 'takes edits';

/** `succession` is given if one of the two is the other as a newer list spells it. */
export function mergeLocations(
  graph: Graph,
  actor: string,
  keepId: string,
  removeId: string,
  type: DirectoryType = 'Location',
  succession?: Succession,
): Promise<EditResult> {
  return editing(graph, actor, async (transaction, write) => {
    const [keep = '', remove = ''] = await followMerges(
      transaction,
      [keepId, removeId].map((id) => keyOfId(id, type)),
    );
    const [kept, removed] = [
      await editableVersion(transaction, keep, type),
      await editableVersion(transaction, remove, type),
    ];
    if (keep === remove) throw new Rejection('BAD_INPUT', 'These are one place already.');
    if (parseKey(keep).source !== parseKey(remove).source)
      throw new Rejection('OTHER_SOURCE', 'Only places of one source can be merged.');
    if ((await readAncestors(transaction, [keep]))[0]?.some(({ key }) => key === remove))
      throw new Rejection('HIERARCHY_LOOP', 'The place to keep lies inside the other. Keep the outer one.');

    const carried = succession && succeed(succession, kept, removed);
    const [ours, theirs] = [carried ?? kept, removed].map(({ json }) => JSON.parse(json) as JsonObject);
    const names = (place: JsonObject | undefined): string[] => textsAt(place, 'name', 'alias');
    const aliases = unique(names(theirs)).filter((name) => !names(ours).includes(name));
    const identifiers = objectsAt(theirs, 'identifier').filter(
      (each) => !objectsAt(ours, 'identifier').some((own) => isSame(own, each)),
    );
    const merge = {
      into: keep,
      name: textAt(theirs, 'name'),
      parent: removed.parent,
      aliases,
      identifiers: identifiersOf({ resourceType: 'Location', identifier: identifiers }),
    };
    const gain = (location: JsonObject): void => {
      carried?.change(location);
      setList(location, 'alias', [...listOf(location.alias), ...aliases]);
      // The last identifier is the place's code in a table, and stays so.
      setList(location, 'identifier', [...identifiers, ...listOf(location.identifier)]);
    };
    await write([
      {
        key: keep,
        current: kept,
        change: gain,
        lost: carried?.lost,
        gained: { key: remove, name: merge.name },
      },
      { key: remove, current: removed, merge },
    ]);
    return keep;
  });
}

export function unmergeLocation(
  graph: Graph,
  actor: string,
  id: string,
  type: DirectoryType = 'Location',
): Promise<EditResult> {
  const key = keyOfId(id, type);
  return editing(graph, actor, async (transaction, write) => {
    const versions = (await readVersions(transaction, [key]))[0]?.map(({ version }) => version) ?? [];
    const current = versions.at(-1);
    const merge = editMarkOf(current)?.merge;
    if (!current || !merge)
      throw new Rejection('NOT_MERGED', `${key} has not been merged into another place.`);
    const keptVersions =
      (await readVersions(transaction, [merge.into]))[0]?.map(({ version }) => version) ?? [];
    const kept = keptVersions.at(-1);
    const sent = JSON.parse(editMarkOf(kept)?.sentJson ?? '{}') as JsonObject;
    // What the source itself has since given the kept one stays with it.
    const aliases = merge.aliases.filter((name) => !textsAt(sent, 'alias').includes(name));
    const identifiers = merge.identifiers.filter(
      (each) => !objectsAt(sent, 'identifier').some((own) => isSame(own, each)),
    );
    const hasGains = kept?.edit !== undefined && aliases.length + identifiers.length > 0;
    if (editMarkOf(kept)?.merge)
      throw new Rejection('MERGED_SINCE', `${merge.into} has itself been merged since. Undo that first.`);

    const moved = await transaction.read<MovedEdge>('ingest/unforward-edges', { key });
    await touchWatched(transaction, touchedByMoves(moved));
    const giveBack = (location: JsonObject): void => {
      const isGained = (each: JsonObject): boolean =>
        identifiersOf({ resourceType: 'Location', identifier: [each] }).some((own) =>
          identifiers.some((gained) => isSame(own, gained)),
        );
      setList(
        location,
        'alias',
        textsAt(location, 'alias').filter((name) => !aliases.includes(name)),
      );
      setList(
        location,
        'identifier',
        objectsAt(location, 'identifier').filter((each) => !isGained(each)),
      );
    };
    await write([
      { key, current, ...toRestore(versions, current) },
      ...(kept?.json === undefined || !hasGains
        ? []
        : [{ key: merge.into, current: kept, change: giveBack }]),
    ]);
    return key;
  });
}

/** The version from before the merge, with what the source has changed since, unless that is older. */
function toRestore(versions: Version[], merged: Version): Pick<PlaceEdit, 'base' | 'change' | 'lost'> {
  const whole = versions.filter(({ json }) => json !== undefined);
  const { sentAt = -Infinity, sentJson, sent } = editMarkOf(merged) ?? {};
  const before = whole.findLast(({ importedAt }) => importedAt <= merged.importedAt);
  const sentSince = whole
    .filter(
      ({ importedAt, lastUpdated = Infinity }) => importedAt > merged.importedAt && lastUpdated >= sentAt,
    )
    .toSorted((a, b) => a.importedAt - b.importedAt)
    .at(-1);
  // Format 6 kept only a digest of what the source had sent.
  const base = sentJson ?? whole.find(({ json }) => sentMark(json) === sent)?.json;
  return before && sentSince?.json && base
    ? { base: sentSince, ...carryEdits(base, before, sentSince.json, sentSince.json) }
    : { base: sentSince ?? before, change: () => undefined };
}

type Carried = Required<Pick<PlaceEdit, 'lost'>> & { json: string; change: (record: JsonObject) => void };

function succeed(succession: Succession, kept: Version & { json: string }, removed: typeof kept): Carried {
  const older = succession === 'takes name' ? kept : removed;
  const base = editMarkOf(older)?.sentJson ?? older.json;
  const listed = older === kept ? withPartsOf(removed.json, ['name'], base) : kept.json;
  // The list has only spelt the parent anew, so a move by the keeper meets no change.
  const isMoved = changedParts(base, older.json).includes('partOf');
  return carryEdits(isMoved ? withPartsOf(listed, ['partOf'], base) : base, older, listed, kept.json);
}

/** Merges `edited` with what the source has `listed` since `base`. `change` makes the result out of `start`. */
function carryEdits(base: string, edited: Version, listed: string, start: string): Carried {
  const { json, lost } = mergeThreeWays(base, edited.json ?? base, listed);
  const by = editMarkOf(edited)?.by;
  return {
    json,
    lost: lost.filter(({ part }) => !UNTOLD.includes(part)).map((each) => ({ ...each, by, at: Date.now() })),
    change: (record) =>
      changedParts(start, json).forEach((part) => restorePart(record, { part, json: partIn(json, part) })),
  };
}

function isSame(a: JsonObject | Identifier, b: JsonObject | Identifier): boolean {
  return a.system === b.system && a.value === b.value;
}
