// Rows without a code that have one name and parent are numbered in their order. If a later list has them in another order,
// each still has to meet its own record, so they are matched by what else they say.
import { ensure } from '../../collections';
import { textAt } from '../../fhir/elements';
import type { Resource } from '../../fhir/json';
import type { Entry, ReadEvent } from '../../formats/entry';
import type { MappedTable } from '../mapping/mapped-table';
import { readPlaceFields } from './place-fields';

/** The source's records that are numbered so, each by its id, as the source last sent it. */
type StoredNamesakes = Map<string, string>;
export type ReadNamesakes = (type: string) => Promise<StoredNamesakes>;

/** More than this are no namesakes but rows without a name, and comparing them all would take too long. */
const MOST_MATCHED = 30;

export async function* matchingNamesakes(
  batches: AsyncIterable<ReadEvent[]>,
  table: MappedTable,
  read: ReadNamesakes | undefined,
): AsyncGenerator<ReadEvent[]> {
  // With a column of parents, other rows may have been given these ids as their parents.
  const type = table.mapping.table === 'organizations' ? 'Organization' : 'Location';
  const stored = read && !table.has('parent') ? await read(type) : new Map<string, string>();
  const held = new Map<string, Entry[]>();
  for await (const events of batches)
    yield events.filter((event) => {
      if (event.kind !== 'entry' || event.fromRow !== 'whole') return true;
      const first = idOf(event).replace(/(?<=[0-9a-f]{16})-\d+$/, '');
      if (!stored.has(`${first}-2`)) return true;
      ensure(held, first, () => []).push(event);
      return false;
    });
  for (const [first, entries] of held) yield matched(first, entries, stored);
}

function matched(first: string, entries: Entry[], stored: StoredNamesakes): Entry[] {
  const idAt = (at: number): string => (at === 0 ? first : `${first}-${at + 1}`);
  const ids: string[] = [];
  while (ids.length < entries.length || stored.has(idAt(ids.length))) ids.push(idAt(ids.length));
  if (ids.length > MOST_MATCHED) return entries;
  const pairs = entries.flatMap((entry) =>
    ids.map((id) => {
      const json = stored.get(id);
      const distance =
        json === undefined
          ? Infinity
          : differingCells(JSON.parse(json) as Resource, entry.resource as Resource);
      return { entry, id, rank: Math.min(distance, 1000) * 2 + Number(id !== idOf(entry)) };
    }),
  );
  const chosen = new Map<Entry, string>();
  for (const { entry, id } of pairs.sort((a, b) => a.rank - b.rank))
    if (!chosen.has(entry) && ![...chosen.values()].includes(id)) chosen.set(entry, id);
  return [...chosen].map(([entry, id]) => {
    const resource = { ...(entry.resource as Resource), id };
    return { ...entry, resource, json: JSON.stringify(resource) };
  });
}

function differingCells(...records: Resource[]): number {
  const [a = [], b = []] = records.map((record) => {
    const { kept, ...fields } = readPlaceFields(record);
    return [...Object.entries(fields), ...kept].map((cell) => JSON.stringify(cell));
  });
  return Math.max(a.length, b.length) - a.filter((cell) => b.includes(cell)).length;
}

function idOf({ resource }: Entry): string {
  return textAt(resource, 'id') ?? '';
}
