// Writes rows as CSV, XLSX or GeoJSON. Every text stays text: none becomes a formula.
import { stringify } from 'csv-stringify/sync';
import { CSV_OPTIONS } from '../../csv-options';
import { UserError } from '../../errors';
import type { JsonObject } from '../../fhir/json';

export const TABLE_FORMATS = ['csv', 'xlsx', 'geojson'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export const MEDIA_TYPES: Record<TableFormat, string> = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  geojson: 'application/geo+json',
};

export interface OutputRow {
  /** By heading. */
  cells: [string, string | number][];
  geometry?: JsonObject | null;
}

/** A workbook is built in memory. */
export const MOST_WORKBOOK_CELLS = 1_000_000;
const LONGEST_WORKBOOK_CELL = 32_767;
/** An empty table is a template, with this many rows to fill in. */
const BLANK_ROWS = 1000;

export async function* writeTable(
  format: TableFormat,
  name: string,
  headings: string[],
  rows: AsyncIterable<OutputRow> | OutputRow[],
): AsyncGenerator<string | Buffer> {
  const inOrder = ({ cells }: OutputRow): (string | number | undefined)[] => {
    const byHeading = new Map(cells);
    return headings.map((heading) => byHeading.get(heading));
  };
  if (format === 'csv') {
    // A minus before a number is no formula.
    const options = {
      ...CSV_OPTIONS,
      header: false,
      cast: {
        ...CSV_OPTIONS.cast,
        number: (value: number) => ({ value: String(value), escape_formulas: false }),
      },
    };
    yield stringify([headings], options);
    for await (const row of rows) yield stringify([inOrder(row)], { ...options, bom: false });
  } else if (format === 'geojson') {
    let separator = '';
    yield '{"type":"FeatureCollection","features":[';
    for await (const row of rows) {
      const values = inOrder(row);
      const properties = Object.fromEntries(headings.map((heading, at) => [heading, values[at] ?? null]));
      yield `${separator}\n${JSON.stringify({ type: 'Feature', properties, geometry: row.geometry ?? null })}`;
      separator = ',';
    }
    yield '\n]}\n';
  } else {
    const all = [];
    for await (const row of rows) all.push(inOrder(row));
    const blank = Array.from({ length: BLANK_ROWS }, () => []);
    yield await workbookOfSheets([
      { name, headings, ...(all.length > 0 ? { rows: all } : { rows: blank, isForm: true }) },
    ]);
  }
}

export interface Sheet {
  name: string;
  headings: string[];
  rows: (string | number | undefined)[][];
  /** Of each column, in characters. */
  width?: number;
  /** Someone will type into it. Its empty cells are formatted as text too, so that Excel leaves long numbers and leading zeros alone. */
  isForm?: boolean;
}

export async function workbookOfSheets(sheets: Sheet[]): Promise<Buffer> {
  const { default: writeXlsxFile } = await import('write-excel-file/node');
  const isTooLong = (cell: unknown): boolean =>
    typeof cell === 'string' && cell.length > LONGEST_WORKBOOK_CELL;
  if (sheets.some(({ rows }) => rows.some((row) => row.some(isTooLong))))
    throw new UserError(
      'LIMIT_EXCEEDED',
      `A text is over the limit of ${LONGEST_WORKBOOK_CELL} characters for a workbook's cell. Export as CSV.`,
    );
  return writeXlsxFile(
    sheets.map(({ name, headings, rows, width = 22, isForm }) => ({
      sheet: name,
      stickyRowsCount: 1,
      columns: headings.map(() => ({ width })),
      data: [
        headings.map((value) => ({ value, fontWeight: 'bold' as const, wrap: true })),
        ...rows.map((row) =>
          isForm
            ? headings.map((_, at) => ({
                type: String,
                value: String(row[at] ?? ''),
                format: '@',
                wrap: at < headings.length - 1,
              }))
            : row.map((value) => (typeof value === 'string' ? { type: String, value, format: '@' } : value)),
        ),
      ],
    })),
  ).toBuffer();
}
