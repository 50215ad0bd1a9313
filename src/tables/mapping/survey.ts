// Goes through all of a table's rows once, for what no single row shows.
import { ensure, unique } from '../../collections';
import type { DateOrder } from '../cells/dates';
import { quoted } from '../cells/text';
import { type ColumnQuestion, ColumnQuestions } from './column-questions';
import { DateOrderSurvey } from './date-order';
import type { LeftOut, MappedTable } from './mapped-table';
import { type Role, rolesOf, type Status } from './mapping';

export interface StatusCount {
  word: string;
  /** Null for a word that is not known. */
  meaning: Status | null;
  count: number;
}

export interface Survey {
  rows: number;
  /** How many rows were left out for each reason, and the numbers of the first. */
  leftOut: Record<LeftOut, { count: number; first: number[] }>;
  statusWords: StatusCount[];
  /** How many rows have each text in the product's column. */
  products: Map<string, number>;
  dates: DateOrder | undefined;
  /** Why the rows cannot be read. */
  doubts: string[];
  /** Set if one of those is a limit, which no mapping would mend. */
  overLimit: string | undefined;
  /** About columns that the mapping leaves out, and that could change an answer. */
  questions: ColumnQuestion[];
}

const LONG_ROLES: Role[] = ['position', 'record', 'asked', 'remark'];
const LONGEST_CELL = 2000;
const MOST_WORDS = 100;
const MOST_PRODUCTS = 1000;
const ROWS_NAMED = 5;

/** `checked` are the headings of the columns that a person has seen under the table's mapping. */
export async function surveyTable(table: MappedTable, checked: string[]): Promise<Survey> {
  const words = new Map<string, StatusCount>();
  const products = new Map<string, number>();
  const leftOut: Survey['leftOut'] = { aside: { count: 0, first: [] }, only: { count: 0, first: [] } };
  const [order, columns] = [new DateOrderSurvey(), new ColumnQuestions(table)];
  const headings = new Set(table.headings.names.filter(Boolean));
  const indexesOf = (...roles: Role[]): number[] =>
    unique([table, ...table.events].flatMap((each) => roles.flatMap((role) => each.indexesOf(role))));
  const shortColumns = [
    ...table.levels,
    ...indexesOf(...rolesOf(table.mapping.table).filter((role) => !LONG_ROLES.includes(role))),
  ];
  const [times, otherDates] = [indexesOf('time'), indexesOf('expiry', 'birthDate')];
  let [rows, otherHeadings] = [0, 0];
  let overLimit: string | undefined;
  const batches = table.batches(({ number }, why) => {
    if (++leftOut[why].count <= ROWS_NAMED) leftOut[why].first.push(number);
  });
  for await (const batch of batches) {
    rows += batch.length;
    for (const row of batch) {
      const repeated = row.cells.filter((cell) => headings.has(cell)).length;
      if (repeated > 1 && repeated * 2 > row.cells.filter(Boolean).length && repeated * 2 > headings.size)
        otherHeadings ||= row.number;
      const long = shortColumns.find((index) => (row.cells[index]?.length ?? 0) > LONGEST_CELL);
      if (long !== undefined)
        overLimit ??= `The cell in row ${row.number} under ${quoted(table.headingAt(long))} is over the limit of ${LONGEST_CELL} characters for a name, a code or a date.`;
      if (overLimit) continue;
      for (const index of times) order.note(row.cells[index] ?? '', row.number, true);
      for (const index of otherDates) order.note(row.cells[index] ?? '', row.number, false);
      columns.note(row);
      const [word, product] = [table.cell(row, 'status'), table.value(row, 'product')];
      const key = word.toLowerCase();
      if (word && (words.size < MOST_WORDS || words.has(key)))
        ensure(words, key, () => ({ word, meaning: table.status(row).meaning ?? null, count: 0 })).count++;
      if (product && (products.size < MOST_PRODUCTS || products.has(product)))
        products.set(product, (products.get(product) ?? 0) + 1);
    }
  }
  const { dates, doubts } = order.settle(table.mapping.dates, checked.length > 0);
  if (otherHeadings)
    doubts.push(
      `Row ${otherHeadings} has headings again, and they differ from the first. Put each table into a file or a sheet of its own.`,
    );
  if (overLimit) doubts.push(overLimit);
  const statusWords = [...words.values()];
  return {
    rows,
    leftOut,
    statusWords,
    products,
    dates,
    doubts,
    overLimit,
    questions: columns.questions(checked),
  };
}
