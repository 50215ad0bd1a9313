// Recognizes a workbook that a case sent to a hospital, and says for whom it was made.
import type { Table } from '../formats/table';
import type { MappedTable } from '../mapping/mapped-table';
import { type AskedRow, askedIn } from './asked-rows';

export type Addressee = NonNullable<AskedRow['to']>;

/** `another`: it is known to be of another hospital than the source. `unsure`: nothing ties the two together. */
export type AddresseeFit = 'same' | 'unsure' | 'another';

/** The sheet About ends with this line. */
export const IMPORT_ADVICE = 'For the office that sent it:';
const LINES_ABOUT = 8;

/** Rows may have been pasted together from several workbooks. */
export async function addresseesOf(table: MappedTable): Promise<Addressee[]> {
  const found = new Map<string, Addressee>();
  if (table.has('asked'))
    for await (const rows of table.batches())
      for (const row of rows) {
        const to = askedIn((role) => table.cell(row, role))?.to;
        if (to) found.set(to.source, to);
      }
  return [...found.values()];
}

/** False once someone has added a line or a cell, which a person then has to read. */
export async function isOwnAboutSheet(table: Table): Promise<boolean> {
  const rows = await table.firstRows(LINES_ABOUT + 1);
  return (
    rows.length === LINES_ABOUT &&
    rows.every(({ cells }) => cells.filter(Boolean).length === 1) &&
    rows.at(-1)?.cells[0]?.startsWith(IMPORT_ADVICE) === true
  );
}
