// What a row of an export needs to know of the others: the source that they came from, and which has a parent's name.
import { ensure } from '../../collections';
import type { ReadLimits } from '../../formats/entry';
import type { Row } from '../formats/table';
import type { MappedTable } from '../mapping/mapped-table';
import { type ExportedRecord, PARENT_NAME_HEADING, recordIn } from './exported-row';

/** Whether the record goes back to the graph and the source that it came from. */
export type IsOwnExport = (record: ExportedRecord) => Promise<boolean>;

export class ExportedTable {
  /** Its changed cells are then edits. For another graph or source, it is a file like any other. */
  isOwn = true;
  private readonly byName = new Map<string, { id: string; source: string | undefined }[]>();
  private readonly sources = new Set<string | undefined>();

  private constructor(private readonly table: MappedTable) {}

  /** `idOfNewRow` gives the id that a row without a record will get, if it has a code. */
  static async read(
    table: MappedTable,
    limits: ReadLimits,
    idOfNewRow: (row: Row) => string,
    isOwnExport: IsOwnExport,
  ): Promise<ExportedTable> {
    const exported = new ExportedTable(table);
    for await (const batch of table.batches())
      for (const row of batch) {
        const record = recordIn(table, row, limits);
        const id = record?.id ?? idOfNewRow(row);
        if (record && exported.sources.size === 0) exported.isOwn = await isOwnExport(record);
        if (record) exported.sources.add(record.source);
        if (id)
          ensure(exported.byName, table.cell(row, 'name').toLowerCase(), () => []).push({
            id,
            source: record?.source,
          });
      }
    return exported;
  }

  /** That of all its rows, if they have one. An added row belongs to it too. */
  get source(): string | undefined {
    return this.sources.size === 1 ? [...this.sources][0] : undefined;
  }

  /** Undefined if the table has no such column. */
  parentNameIn({ cells }: Row): string | undefined {
    const index = this.table.headings.names.indexOf(PARENT_NAME_HEADING);
    return index < 0 ? undefined : (cells[index] ?? '');
  }

  /** Empty for no name. */
  idOf(name: string, source: string | undefined): string | { trouble: string } {
    const [only, other] = (this.byName.get(name.toLowerCase()) ?? []).filter(
      (each) => !source || (each.source ?? source) === source,
    );
    if (!name || (only && !other)) return (name && only?.id) || '';
    return {
      trouble: `${only ? 'Several rows have' : 'No row has'} the name "${name}" in "${PARENT_NAME_HEADING}". Give the parent's id in "Parent id".`,
    };
  }
}
