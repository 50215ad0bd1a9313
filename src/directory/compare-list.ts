// Compares a table with all that its source has, before it goes in. The table is taken to be the whole list.
import { groupBy, sortedBy } from '../collections';
import { UserError } from '../errors';
import { textAt } from '../fhir/elements';
import type { JsonObject } from '../fhir/json';
import type { ReadEvent } from '../formats/entry';
import type { Reader } from '../graph/connection/connection';
import { editMarkOf } from '../model/edit-mark';
import { resourceKey } from '../model/keys';
import { changedParts, OF_COLUMN } from '../model/three-way';
import { readPlaceFields } from '../tables/places/place-fields';
import { statedParent } from './stated-parent';

export interface Listed {
  id: string;
  name: string;
  /** The name of its parent. */
  within: string | null;
}

export interface ListComparison {
  /** How many the source has now. */
  known: number;
  added: Listed[];
  changed: (Listed & { elements: string[] })[];
  moved: (Listed & { from: string | null })[];
  /** The source has sent them, they are not closed, and the list lacks them. */
  gone: Listed[];
  /** They were closed here, and the list has them as open. They stay closed. */
  closedHere: Listed[];
  /** Each of those that the list has under another id, since its name or one above it is spelt anew. Parents come first. */
  renamed: (Listed & { to: string; newName: string; isLevel: boolean })[];
}

interface Place {
  id: string;
  name: string;
  parent: string | undefined;
  json: string;
}

interface StoredPlace extends Place {
  isSent: boolean;
  isOpen: boolean;
}

export async function compareList(
  reader: Reader,
  source: string,
  events: AsyncIterable<ReadEvent>,
): Promise<ListComparison> {
  const { listed, levels, types } = await readList(source, events);
  const { stored, removed } = await readStored(reader, source, types);
  const keptForListed = new Set([...listed.keys()].map((id) => removed.get(id)));
  const missing = [...stored.values()].filter(
    ({ id, isSent }) => isSent && !listed.has(id) && !keptForListed.has(id),
  );
  const fresh = [...listed.values()].filter(({ id }) => !stored.has(id) && !removed.has(id));
  const sent = [...stored.values()].filter(({ isSent }) => isSent).map(asSent);
  const successors = successorsOf(missing.map(asSent), fresh, sent, listed, removed);
  const nameOf = (id: string | undefined): string | null =>
    (listed.get(id ?? '') ?? stored.get(id ?? ''))?.name ?? null;
  const told = ({ id, name, parent }: Place): Listed => ({ id, name, within: nameOf(parent) });
  const taken = new Set(successors.values());
  const pairs = [...listed.values()].flatMap((now) => {
    const before = levels.has(now.id) ? undefined : stored.get(now.id);
    return before ? { before, now, parts: changedParts(before.json, now.json) } : [];
  });
  const parentAsSent = (place: Place): string | undefined => {
    const { parent } = asSent(place);
    return removed.get(parent ?? '') ?? parent;
  };
  const byName = <Row extends Listed>(rows: Row[]): Row[] => sortedBy(rows, ({ name }) => name);
  return {
    known: stored.size,
    added: byName(fresh.filter((place) => !taken.has(place)).map(told)),
    changed: byName(
      pairs.flatMap(({ now, parts }) => {
        const elements = parts.filter((part) => part !== 'partOf').map((part) => part.replace(OF_COLUMN, ''));
        return elements.length > 0 ? { ...told(now), elements } : [];
      }),
    ),
    moved: byName(
      pairs
        .filter(
          ({ before, now, parts }) =>
            parts.includes('partOf') &&
            (successors.get(parentAsSent(before) ?? '')?.id ?? parentAsSent(before)) !== now.parent,
        )
        .map(({ before, now }) => ({ ...told(now), from: nameOf(before.parent) })),
    ),
    gone: byName(
      toClose(
        missing.filter(({ id }) => !successors.has(id)),
        stored,
        listed,
      ).map(told),
    ),
    closedHere: byName(
      pairs
        .filter(({ before, now }) => !before.isOpen && isOpen(before.json) && isOpen(now.json))
        .map(({ now }) => told(now)),
    ),
    renamed: [...successors].map(([id, to]) => ({
      ...told(stored.get(id) as Place),
      to: to.id,
      newName: to.name,
      isLevel: levels.has(to.id),
    })),
  };
}

/** A list is matched with what its source said before, whatever has been edited since. */
function asSent({ id, json }: Place): Place {
  const resource = JSON.parse(json) as JsonObject;
  return { id, json, name: textAt(resource, 'name') ?? '', parent: statedParent(id, resource) };
}

function isOpen(json: string): boolean {
  return readPlaceFields(JSON.parse(json) as JsonObject).status !== 'inactive';
}

async function readList(
  source: string,
  events: AsyncIterable<ReadEvent>,
): Promise<{ listed: Map<string, Place>; levels: Set<string>; types: Set<string> }> {
  const [listed, levels, types] = [new Map<string, Place>(), new Set<string>(), new Set<string>()];
  for await (const event of events) {
    // A row that cannot be read would pass for one that is gone.
    if (event.kind === 'problem' && event.effect === 'rejected')
      throw new UserError(
        'BAD_INPUT',
        `The list cannot be compared, since not all of it can be read. ${event.message}`,
      );
    if (event.kind !== 'entry' || !event.resource || !event.json) continue;
    const { resource, json, fromRow, row, exportedJson } = event;
    if (!fromRow || row || exportedJson)
      throw new UserError(
        'BAD_INPUT',
        exportedJson
          ? 'An export is no whole list, since only its changed cells count. To close a place in it, set its Status to inactive.'
          : 'Only a table of places or organizations can be compared.',
      );
    const id = resourceKey(source, resource.resourceType, textAt(resource, 'id') ?? '');
    if (fromRow === 'stub' && listed.has(id)) continue;
    types.add(resource.resourceType);
    levels[fromRow === 'stub' ? 'add' : 'delete'](id);
    listed.set(id, { id, json, name: textAt(resource, 'name') ?? '', parent: statedParent(id, resource) });
  }
  return { listed, levels, types };
}

/** `removed` has those that were deleted or merged, each of the latter with the one that was kept. */
async function readStored(
  reader: Reader,
  source: string,
  types: Set<string>,
): Promise<{ stored: Map<string, StoredPlace>; removed: Map<string, string | undefined> }> {
  const [stored, removed] = [new Map<string, StoredPlace>(), new Map<string, string | undefined>()];
  for (const type of types)
    await reader.each<{ key: string; json: string | null; edit: string | null; parent: string | null }>(
      'directory/of-source',
      { prefix: resourceKey(source, type, '') },
      ({ key, json, edit, parent }) => {
        const mark = editMarkOf({ edit: edit ?? undefined });
        if (json === null) return void (mark && removed.set(key, mark.merge?.into));
        const { name, status } = readPlaceFields(JSON.parse(json) as JsonObject);
        const isSent = !mark || mark.sent !== undefined;
        stored.set(key, {
          id: key,
          name,
          parent: parent ?? undefined,
          json: mark?.sentJson ?? json,
          isSent,
          isOpen: status !== 'inactive',
        });
      },
    );
  return { stored, removed };
}

/** By the id of a missing place, the new one that stands for it. They have one parent, and the same name or mostly the same parts. */
function successorsOf(
  missing: Place[],
  fresh: Place[],
  sent: Place[],
  listed: Map<string, Place>,
  merged: Map<string, string | undefined>,
): Map<string, Place> {
  const byParent = (places: Iterable<Place>): Map<string | undefined, Place[]> =>
    groupBy(places, ({ parent }) => merged.get(parent ?? '') ?? parent);
  const [oldParts, newParts, missingIn, freshIn] = [sent, listed.values(), missing, fresh].map(byParent);
  const successors = new Map<string, Place>();
  const hasCode = ({ json }: Place): boolean => json.includes('"identifier"');
  const sharesParts = (old: Place, now: Place): boolean => {
    const [before = [], names] = [
      oldParts?.get(old.id),
      new Set(newParts?.get(now.id)?.map(({ name }) => name)),
    ];
    return before.filter(({ name }) => names.has(name)).length * 2 > before.length;
  };
  const missingIds = new Set<string | undefined>(missing.map(({ id }) => id));
  const parents = [...(missingIn?.keys() ?? [])].filter((id) => !missingIds.has(id));
  for (const parent of parents) {
    const free = new Set(
      freshIn?.get(successors.get(parent ?? '')?.id ?? parent)?.filter((each) => !hasCode(each)),
    );
    for (const old of missingIn?.get(parent)?.filter((each) => !hasCode(each)) ?? []) {
      const now =
        [...free].find(({ name }) => name === old.name) ?? [...free].find((each) => sharesParts(old, each));
      if (!now) continue;
      free.delete(now);
      successors.set(old.id, now);
      parents.push(old.id);
    }
  }
  return successors;
}

/** One that still has an open part stays open. */
function toClose(
  missing: StoredPlace[],
  stored: Map<string, StoredPlace>,
  listed: Map<string, Place>,
): Place[] {
  const closing = new Set(missing.filter(({ isOpen }) => isOpen));
  const inUse = new Set<string>();
  for (const place of stored.values()) {
    const sentParent = asSent(place).parent;
    const parent =
      listed.has(place.id) && place.parent === sentParent ? listed.get(place.id)?.parent : place.parent;
    if (place.isOpen && !closing.has(place))
      for (let above = parent; above && !inUse.has(above); above = stored.get(above)?.parent)
        inUse.add(above);
  }
  return [...closing].filter(({ id }) => !inUse.has(id));
}
