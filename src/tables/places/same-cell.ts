// Opening a CSV file in a spreadsheet and saving it rewrites whatever looks like a number or a date. That is no edit.
import { parseDate } from '../cells/dates';

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE_ORDERS = ['day-first', 'month-first'] as const;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** Whether `cell` is the exported `text`, or what a spreadsheet makes of that. */
export function isSameCell(cell: string, text: string): boolean {
  return (
    cell === text ||
    isSameNumber(cell.replace(',', '.'), text) ||
    isSameDate(cell, text) ||
    (/^(?:TRUE|FALSE)$/.test(cell) && cell === text.toUpperCase())
  );
}

/** `1.10` becomes `1.1`, `12E3` becomes `12000` or `1.20E+04`, and only 15 digits are kept. The reverse is an edit. */
function isSameNumber(cell: string, text: string): boolean {
  if (!NUMBER.test(cell) || !NUMBER.test(text)) return false;
  const [, decimals] = /^-?\d(?:\.(\d+))?E[+-]\d+$/.exec(cell) ?? [];
  if (/E[+-]/.test(cell))
    return Number(Number(text).toExponential(Math.min(decimals?.length ?? 0, 20))) === Number(cell);
  const isLong = text.replace(/\D/g, '').length > 15;
  return (
    cell === String(Number(text)) ||
    (isLong &&
      Math.abs(Number(cell) / Number(text) - 1) < 1e-13 &&
      !/[1-9]\d{14}\d*[1-9]/.test(cell.replace('.', '')))
  );
}

function isSameDate(cell: string, text: string): boolean {
  // `3-12` becomes `03-Dec` or `12-Mar`.
  const [, day, month = ''] = /^(\d\d?)-([a-z]{3})$/i.exec(cell) ?? [];
  if (day)
    return (
      [Number(day), MONTHS.indexOf(month.toLowerCase()) + 1].sort().join() ===
      text.split(/[-/]/).map(Number).sort().join()
    );
  const date = /^\d{4}-\d\d-\d\d$/.test(text) && !/^\d{4}-/.test(cell) ? text : undefined;
  return date !== undefined && DATE_ORDERS.some((order) => parseDate(cell, order) === date);
}
