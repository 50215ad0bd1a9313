// Turns the rows of a table of places or organizations into Locations or Organizations.
import { isRedacted } from '../../fhir/content/impersonal';
import type { Entry, Problem, ReadEvent, ReadLimits } from '../../formats/entry';
import type { Resource } from '../../fhir/json';
import { rejected } from '../../formats/problems';
import { idOfCode, idOfPath, valueIn } from '../cells/text';
import type { Row } from '../formats/table';
import type { MappedTable } from '../mapping/mapped-table';
import { exportedEntry, isDamaged, PARENT_NAME_HEADING, recordIn, unpackedIn } from './exported-row';
import { ExportedTable, type IsOwnExport } from './exported-table';
import { type EarlierPlaces, type Parent, Parents } from './find-parents';
import { type PlaceFields, writePlaceFields } from './place-fields';
import { PlaceIds } from './place-ids';
import { fieldsInRow } from './read-row';
import { isSameCell } from './same-cell';

const WARNINGS = {
  'no code': ['NO_CODE', 'The row has no code. Its id was made from its name and the places above it.'],
  'damaged code': [
    'DAMAGED_NUMBER',
    'A spreadsheet has rounded the code to a form like 1.23E+12. The id was made from the name and the places above it.',
  ],
  'repeated code': [
    'REPEATED_CODE',
    'An earlier row has this code with another name or parent. Both were kept, and this one got an id of its own.',
  ],
  same: [
    'REPEATED_ROW',
    'An earlier row has the same code, name and parent. The two were read as one place, with the details of the earlier.',
  ],
  'repeated name': [
    'REPEATED_NAME',
    'An earlier row has the same name and parent, and no code tells them apart. Both were kept.',
  ],
  'own parent': ['OWN_PARENT', 'The row names itself as its parent. It was put at the top.'],
  ambiguous: [
    'AMBIGUOUS_PARENT',
    "Several places have the name of the row's parent, so it was put at the top. Name parents by their code, or give a column for each level.",
  ],
  'no name': ['NO_NAME', 'The row has no name. It was kept without one.'],
} as const;
/** Later sheets can name these many places of the earlier ones as their parents. */
const MOST_EARLIER = 100_000;

export async function* placeEvents(
  table: MappedTable,
  limits: ReadLimits,
  earlier: EarlierPlaces,
  isOwnExport: IsOwnExport = () => Promise.resolve(true),
): AsyncGenerator<ReadEvent[]> {
  const idOfNewRow = (row: Row): string => table.value(row, 'id') && idOfCode(table.value(row, 'id'));
  const exported = table.has('record')
    ? await ExportedTable.read(table, limits, idOfNewRow, isOwnExport)
    : undefined;
  const rows = new PlaceRows(table, await Parents.read(table, earlier), exported, limits);
  for await (const batch of table.batches()) yield batch.flatMap((row) => rows.eventsOf(row));
  for (const [name, id] of rows.byName)
    earlier.set(name, earlier.has(name) && earlier.get(name) !== id ? null : id);
}

class PlaceRows {
  readonly byName: EarlierPlaces = new Map();
  private readonly type: string;
  private readonly ids: PlaceIds;
  /** The ids of the places that were made because a row names them above itself. */
  private readonly mentioned = new Set<string>();

  constructor(
    private readonly table: MappedTable,
    private readonly parents: Parents,
    private readonly exported: ExportedTable | undefined,
    private readonly limits: ReadLimits,
  ) {
    this.type = table.mapping.table === 'organizations' ? 'Organization' : 'Location';
    this.ids = new PlaceIds(table, parents.onlyLevel);
  }

  eventsOf(row: Row): ReadEvent[] {
    const { table, exported, limits } = this;
    if (!exported) return this.ownEventsOf(row, undefined);
    const refuse = (message: string): ReadEvent[] => [rejected(table.originOf(row), 'BAD_ROW', message)];
    if (isDamaged(table, row, this.type, limits))
      return refuse(
        'The cell "FHIR record" is damaged. Export again, or empty the cell to import what the rest of the row says.',
      );
    const [record, name] = [recordIn(table, row, limits), exported.parentNameIn(row)];
    // The id counts before the name, unless only the name was changed. A copied row has those of the row it came from.
    const before = record ?? unpackedIn(table, row, limits) ?? { parent: '', parentName: '' };
    const isNamed =
      name !== undefined &&
      !isSameCell(name, before.parentName ?? '') &&
      [before.parent, ''].some((id) => isSameCell(table.cell(row, 'parent'), id));
    const parent = isNamed ? exported.idOf(name, record?.source) : undefined;
    if (typeof parent === 'object') return refuse(parent.trouble);
    if (!record)
      return this.ownEventsOf(row, parent).map((event) =>
        event.kind === 'entry'
          ? {
              ...event,
              exportedFrom: exported.source,
              isAddedToExport: exported.isOwn && event.fromRow === 'whole',
            }
          : event,
      );
    const warnings: Problem[] = [];
    const entry = exportedEntry(table, row, record, parent, warnings);
    // A record that went out without its personal details must not replace a whole one.
    const isMerged = exported.isOwn || isRedacted(record.resource);
    return [...warnings, isMerged ? { ...entry, exportedJson: record.json } : entry];
  }

  /** For a row that is no export of a record. `parentId` overrides its cell. */
  private ownEventsOf(row: Row, parentId: string | undefined): ReadEvent[] {
    const { table } = this;
    const warnings: Problem[] = [];
    const warn = (trouble: keyof typeof WARNINGS | undefined): void =>
      void (trouble && warnings.push(table.warning(row, WARNINGS[trouble][0], WARNINGS[trouble][1])));
    const levels = table.levels.map((index) => valueIn(row.cells[index] ?? ''));
    levels.length = levels.findLastIndex(Boolean) + 1;
    // Without a column of names, the deepest level is the row's own place.
    const name = table.has('name') ? table.cell(row, 'name') : (levels.pop() ?? '');
    const entries: Entry[] = [];
    const parent: Parent =
      parentId !== undefined
        ? { id: parentId }
        : table.has('parent')
          ? this.parents.of(row)
          : { id: this.mentionLevels(row, levels, entries) };
    if (parent.newName) this.mention(row, parent.id, { name: parent.newName }, entries);
    const fields = {
      ...fieldsInRow(table, row, warnings, parent.trouble ? ['parent'] : []),
      name,
      parent: parent.id,
    };
    if (this.exported)
      fields.kept = fields.kept?.filter(([heading]) => heading !== PARENT_NAME_HEADING) ?? [];
    const codes = [...new Set([table.value(row, 'id'), table.value(row, 'code')])].filter(Boolean);
    const saysNothing =
      !name &&
      codes.length === 0 &&
      !fields.position &&
      !fields.boundary &&
      !fields.kept?.length &&
      !fields.type;
    if (saysNothing) return entries;

    const { id, trouble } = this.ids.next(
      row,
      table.has('parent') ? [parent.id].filter(Boolean) : levels,
      name,
    );
    const isSame = trouble === 'same' || (trouble === 'repeated name' && !table.has('name'));
    warn(isSame ? 'same' : trouble);
    if (isSame) return [...warnings, ...entries];
    if (!table.has('name')) this.mentioned.add(id);
    warn(parent.trouble);
    warn(name ? undefined : 'no name');
    if (table.originOf().place && this.byName.size < MOST_EARLIER)
      this.byName.set(name.toLowerCase(), this.byName.has(name.toLowerCase()) ? null : id);
    const identifier = codes.length > 0 ? codes.map((value) => ({ value })) : undefined;
    return [...warnings, ...entries, table.entry(row, this.resource(id, fields, identifier))];
  }

  /** Returns the id of the deepest level. An empty level is skipped. */
  private mentionLevels(row: Row, levels: string[], entries: Entry[]): string {
    let parent = '';
    for (const [depth, name] of levels.entries()) {
      if (!name) continue;
      const id = idOfPath(levels.slice(0, depth + 1));
      this.mention(
        row,
        id,
        { name, parent, type: this.table.headings.names[this.table.levels[depth] ?? -1] ?? '' },
        entries,
      );
      parent = id;
    }
    return parent;
  }

  private mention(row: Row, id: string, fields: PlaceFields, entries: Entry[]): void {
    if (this.mentioned.has(id)) return;
    this.mentioned.add(id);
    entries.push(this.table.entry(row, this.resource(id, fields), 'stub'));
  }

  private resource(id: string, fields: PlaceFields, identifier?: { value: string }[]): Resource {
    const place = { resourceType: this.type, id, identifier };
    writePlaceFields(place, fields);
    return place;
  }
}
