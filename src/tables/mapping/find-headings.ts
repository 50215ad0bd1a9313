// Finds a table's headings, which may stand below a title, take two rows, or be missing.
import { unique } from '../../collections';
import { squashed } from '../cells/text';
import type { Row, Table } from '../formats/table';
import { isKnownHeading } from './heading-words';
import type { Column, Mapping } from './mapping';

export interface Headings {
  /** One for each column. Empty where a column has none. */
  names: string[];
  /** The last row of the headings. 0 if there is none. */
  row: number;
}

const ROWS_SEARCHED = 30;

/** `mapping` helps to find headings that are not usual ones. */
export function findHeadings(table: Table, firstRows: Row[], mapping?: Mapping): Headings {
  const width = Math.max(0, ...firstRows.map(({ cells }) => cells.length));
  const padded = (cells: string[], row: number): Headings => ({
    names: Array.from({ length: Math.max(width, cells.length) }, (_, at) => cells[at] ?? ''),
    row,
  });
  if (table.headings) return padded(table.headings, 0);
  if (mapping?.headingRow !== undefined)
    return padded(
      firstRows.find(({ number }) => number === mapping.headingRow)?.cells ?? [],
      mapping.headingRow,
    );

  const named = new Set(
    columnsOf(mapping).flatMap((column) => (typeof column === 'string' ? squashed(column) : [])),
  );
  const worth = (heading: string): number =>
    heading && named.has(squashed(heading)) ? 3 : Number(isKnownHeading(heading));
  const score = (cells: string[]): number => [...new Set(cells)].reduce((sum, cell) => sum + worth(cell), 0);
  const rows = firstRows.slice(0, ROWS_SEARCHED);
  const candidates = rows.flatMap(({ cells, number }, at) => {
    const above = rows[at - 1];
    const single = { cells, number, score: score(cells) };
    if (above?.number !== number - 1 || filled(above.cells) < 2 || !cells.some(worth) || cells.some(isData))
      return single;
    // Below a row that names every column by itself, such words as "Clinic" and "Town" are values.
    if (new Set(above.cells.filter(worth)).size === width) return single;
    const both = joinRows(above.cells, cells, worth);
    return [
      single,
      {
        cells: both,
        number,
        score: score(both) + (both.some((cell, i) => cells[i] && cell !== cells[i]) ? 0.5 : 0),
      },
    ];
  });
  // A cell that is merged down over two rows makes the upper row part of the headings, and never all of them.
  const endsHeadings = ({ number }: { number: number }): boolean =>
    !table.merges.some(({ top, bottom }) => top <= number && number < bottom);
  const [best] = candidates.filter(endsHeadings).sort((a, b) => b.score - a.score);
  if (best && best.score >= Math.min(2, width)) {
    // Of two exports that were joined, the second may have the fuller headings. The table still starts with the first.
    const isEarlier = ({ number, cells, score: own }: typeof best): boolean =>
      number < best.number - 1 &&
      own >= Math.max(2, best.score * 0.6) &&
      cells.filter(worth).length >= filled(cells) * 0.75;
    const { cells, number } = candidates.find(isEarlier) ?? best;
    return padded(cells, number);
  }

  const first = rows.find(
    ({ cells }) => filled(cells) * 2 > Math.max(...rows.map((row) => filled(row.cells))),
  );
  const recurs = (cell: string, at: number): boolean =>
    cell !== '' && firstRows.some((row) => row !== first && row.cells[at] === cell);
  return first && !first.cells.some((cell, at) => isData(cell) || recurs(cell, at))
    ? padded(first.cells, first.number)
    : padded([], 0);
}

/** Every column that the mapping reads. */
export function columnsOf(mapping: Mapping | undefined): Column[] {
  const { levels = [], columns = {}, events = [], only = {} } = mapping ?? {};
  const ofEvents = events.flatMap((event) => Object.values({ ...event, status: [] }));
  return unique([levels, Object.values(columns), ofEvents, Object.keys(only)].flat(2));
}

/** The column's place from 0, or -1 if there is none. Of several with one heading, the first counts. */
export function indexOfColumn(names: string[], column: Column): number {
  if (typeof column === 'number') return column <= names.length ? column - 1 : -1;
  const exact = names.indexOf(column);
  return exact >= 0 || !squashed(column)
    ? exact
    : names.findIndex((name) => squashed(name) === squashed(column));
}

/** How a mapping names the column at this place. */
export function columnAt(names: string[], index: number): Column {
  const name = names[index];
  return name && names.indexOf(name) === index ? name : index + 1;
}

function filled(cells: string[]): number {
  return cells.filter(Boolean).length;
}

function isData(cell: string): boolean {
  return /\d{5}|\d[.,/-]\d/.test(cell);
}

/** A heading in the upper row, such as "Patient", covers those below it up to the next, such as "Name" and "Number". */
function joinRows(upper: string[], lower: string[], worth: (heading: string) => number): string[] {
  let group = '';
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, at) => {
    const own = lower[at] ?? '';
    group = upper[at] || group;
    if (!own || own === group) return own || (upper[at] ?? '');
    const both = `${group} ${own}`.trim();
    return worth(both) > 0 || lower.indexOf(own) !== lower.lastIndexOf(own) ? both : own;
  });
}
