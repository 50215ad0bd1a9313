// Goes through all of a table's rows once, for what no single row shows.
import { ensure } from '../../collections';
import { type DateOrder, orderShownBy } from '../cells/dates';
import type { MappedTable } from './mapped-table';
import { type Role, rolesOf, type Status } from './mapping';

export interface StatusCount {
  word: string;
  /** Null for a word that is not known. */
  meaning: Status | null;
  count: number;
}

export interface Survey {
  rows: number;
  /** The numbers of the first rows that are totals, notes or repeated headings, and how many there are. */
  leftOut: { count: number; first: number[] };
  statusWords: StatusCount[];
  dates: DateOrder | undefined;
  doubts: string[];
}

const DATE_ROLES: Role[] = ['time', 'expiry', 'birthDate'];
const LONG_ROLES: Role[] = ['position', 'record', 'asked'];
const LONGEST_CELL = 2000;
const MOST_WORDS = 100;
const ROWS_NAMED = 5;

export async function surveyTable(table: MappedTable): Promise<Survey> {
  const words = new Map<string, StatusCount>();
  const firstShowing = new Map<DateOrder | 'either', number>();
  const leftOut: Survey['leftOut'] = { count: 0, first: [] };
  const headings = new Set(table.headings.names.filter(Boolean));
  const shortColumns = [
    ...table.levels,
    ...rolesOf(table.mapping.table).flatMap((role) => (LONG_ROLES.includes(role) ? [] : table.indexOf(role))),
  ];
  let [rows, otherHeadings, tooLong] = [0, 0, 0];
  const batches = table.batches(({ number }) => {
    if (++leftOut.count <= ROWS_NAMED) leftOut.first.push(number);
  });
  for await (const batch of batches) {
    rows += batch.length;
    for (const row of batch) {
      const repeated = row.cells.filter((cell) => headings.has(cell)).length;
      if (repeated > 1 && repeated * 2 > row.cells.filter(Boolean).length && repeated * 2 > headings.size)
        otherHeadings ||= row.number;
      if (shortColumns.some((index) => (row.cells[index]?.length ?? 0) > LONGEST_CELL))
        tooLong ||= row.number;
      for (const role of DATE_ROLES) {
        const shown = orderShownBy(table.cell(row, role));
        if (shown) ensure(firstShowing, shown, () => row.number);
      }
      const word = tooLong ? '' : table.cell(row, 'status');
      const key = word.toLowerCase();
      if (word && (words.size < MOST_WORDS || words.has(key)))
        ensure(words, key, () => ({ word, meaning: table.status(row).meaning ?? null, count: 0 })).count++;
    }
  }
  const { dates, doubts } = settleDates(firstShowing, table.mapping.dates);
  if (otherHeadings)
    doubts.push(
      `Row ${otherHeadings} has headings again, and they differ from the first. Put each table into a file or a sheet of its own.`,
    );
  if (tooLong)
    doubts.push(
      `A cell in row ${tooLong} is over the limit of ${LONGEST_CELL} characters for a name, a code or a date.`,
    );
  return { rows, leftOut, statusWords: [...words.values()], dates, doubts };
}

function settleDates(
  firstShowing: Map<DateOrder | 'either', number>,
  given: DateOrder | undefined,
): Pick<Survey, 'dates' | 'doubts'> {
  const [dayFirst, monthFirst, either] = (['day-first', 'month-first', 'either'] as const).map((order) =>
    firstShowing.get(order),
  );
  const unsettled = (doubt: string): Pick<Survey, 'dates' | 'doubts'> => ({
    dates: undefined,
    doubts: [doubt],
  });
  if (dayFirst && monthFirst)
    return unsettled(
      `Row ${dayFirst} has the day first, and row ${monthFirst} the month. Write all dates in one way.`,
    );
  const shown = dayFirst ? 'day-first' : monthFirst ? 'month-first' : undefined;
  if (given && shown && given !== shown)
    return unsettled(
      `The mapping says that dates are ${given}, but row ${dayFirst ?? monthFirst} has a date that is ${shown}.`,
    );
  if (either && !given && !shown)
    return unsettled(
      `A date in row ${either} could have the day or the month first. Add "dates: day-first" or "dates: month-first".`,
    );
  return { dates: given ?? shown, doubts: [] };
}
