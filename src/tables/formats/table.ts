// A table, whatever file it came from. Its rows lie in a scratch file, because they are read more than once: what one
// row means can depend on the others, as the order of day and month does.
import { hash } from 'node:crypto';
import { closeSync, read, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { limitExceeded } from '../../errors';
import { openScratchFile } from '../../formats/bytes/scratch-file';
import type { ReadLimits } from '../../formats/entry';
import { limitError, Unreadable } from '../../formats/problems';
import { cleanCell, quoted } from '../cells/text';

export interface Row {
  /** From 1, as a spreadsheet shows it. */
  number: number;
  cells: string[];
  /** The comments that a workbook has on the row's cells. */
  comments?: string | undefined;
  /** It is one of the copies of a row that lists several donors. */
  sharesDonors?: boolean | undefined;
}

/** Cells that a workbook has merged into one. Rows count from 1, and columns from 0. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** The limits for the tables of one file. `used` counts the characters in all their cells. */
export interface Allowance {
  limits: ReadLimits;
  mostRows: number;
  used: number;
}

const MOST_COLUMNS = 1000;
const SAMPLE_BYTES = 1 << 22;
const BATCH_LENGTH = 1 << 16;

/** As a spreadsheet heads the column with this number. */
function columnLetters(number: number): string {
  return number === 0
    ? ''
    : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

export class Table {
  /** Given by formats whose columns have names of their own, such as GeoJSON. Others have a row of headings, or none. */
  headings: string[] | undefined;
  /** What the format calls a row. */
  rowName = 'row';
  merges: Merge[] = [];
  /** Some workbooks count their days from 1904, and not from 1900. */
  countsFrom1904 = false;
  size = 0;
  /** Of all its cells. It is set once the rows have been read back. */
  digest = '';
  private readonly descriptor = openScratchFile();
  private readonly batchBytes: number[] = [];
  private pending: string[] = [];
  private pendingLength = 0;

  constructor(
    readonly sheet: string | undefined,
    private readonly allowance: Allowance,
  ) {}

  /** Cleans the cells, and leaves out a row that is blank or only a ruled line. */
  add(number: number, written: string[], comments?: string): void {
    // A workbook can repeat one long text in many cells, so its own size says little.
    const [{ limits }, length] = [this.allowance, written.reduce((sum, cell) => sum + cell.length, 0)];
    if (length > limits.maxResourceBytes) throw limitError(limits, 'maxResourceBytes');
    if ((this.allowance.used += length) > limits.maxUnpackedBytes)
      throw limitError(limits, 'maxUnpackedBytes');
    const cells = written.map(cleanCell);
    cells.length = cells.findLastIndex(Boolean) + 1;
    if (!cells.some((cell) => /[\p{L}\p{N}]/u.test(cell))) return;
    if (cells.length > MOST_COLUMNS)
      throw new Unreadable(
        'LIMIT_EXCEEDED',
        `The table is over the limit of ${MOST_COLUMNS} columns: ${this.rowName} ${number}${this.sheet ? ` of the sheet ${quoted(this.sheet)}` : ''} has a value in column ${columnLetters(cells.length)}. If that is a stray cell, delete it.`,
      );
    if (++this.size > this.allowance.mostRows) {
      const { code, message } = limitExceeded(
        "The table's number of rows",
        this.allowance.mostRows,
        'FHIRTRACE_MAX_TABLE_ROWS',
      );
      throw new Unreadable(code, message);
    }
    const text = JSON.stringify({ number, cells: Array.from(cells, (cell = '') => cell), comments });
    this.pending.push(text);
    if ((this.pendingLength += text.length) >= BATCH_LENGTH) this.flush();
  }

  /** The rows in batches. A merged cell's value stands in each of its rows. */
  async *batches(): AsyncGenerator<Row[]> {
    this.flush();
    const fill = mergeFiller(this.merges);
    let position = 0;
    for (const length of this.batchBytes) {
      const bytes = Buffer.allocUnsafe(length);
      await promisify(read)(this.descriptor, bytes, 0, length, position);
      position += length;
      yield (JSON.parse(bytes.toString()) as Row[]).map(fill);
    }
  }

  async firstRows(count: number): Promise<Row[]> {
    const rows: Row[] = [];
    let [batches, bytes] = [0, 0];
    // Their size is limited too, since a row with a boundary may be very long.
    for await (const batch of this.batches())
      if (rows.push(...batch) >= count || (bytes += this.batchBytes[batches++] ?? 0) > SAMPLE_BYTES) break;
    return rows.slice(0, count);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private flush(): void {
    if (this.pending.length === 0) return;
    const bytes = Buffer.from(`[${this.pending.join(',')}]`);
    writeFileSync(this.descriptor, bytes);
    this.digest = hash('sha256', this.digest + hash('sha256', bytes));
    this.batchBytes.push(bytes.length);
    [this.pending, this.pendingLength] = [[], 0];
  }
}

/** Returns a function to call with each row in order. */
function mergeFiller(merges: Merge[]): (row: Row) => Row {
  const waiting = merges.filter(({ top, bottom }) => bottom > top).sort((a, b) => b.top - a.top);
  const open = new Map<number, { bottom: number; value: string }>();
  return (row) => {
    for (let next = waiting.at(-1); next && next.top <= row.number; next = waiting.at(-1)) {
      waiting.pop();
      const value = next.top === row.number && row.cells[next.left];
      if (value) open.set(next.left, { bottom: next.bottom, value });
    }
    for (const [column, { bottom, value }] of open) {
      if (row.number > bottom) open.delete(column);
      else {
        while (row.cells.length < column) row.cells.push('');
        row.cells[column] ||= value;
      }
    }
    return row;
  };
}
