import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import { UserError } from '../errors';

// Control characters could move the cursor or forge a line, and direction overrides could disguise a line.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Users' text, made safe for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Prints a line of results to standard output. */
export function print(line = ''): void {
  process.stdout.write(`${printable(line)}\n`);
}

/**
 * Writes text to standard output without escaping it, so the text must be safe already. Waits while the pipe is full.
 */
export async function write(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Call before writing a workbook, whose bytes could drive a terminal. */
export function refuseTerminal(): void {
  if (process.stdout.isTTY)
    throw new UserError('REFUSED', 'A workbook is not text. Send it to a file: > NAME.xlsx');
}

/** Prints a line of progress or advice to standard error. */
export function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function printJson(value: unknown): void {
  // JSON.stringify does not escape C1 control characters. `printable` does, in a form that is still valid JSON.
  const lines = JSON.stringify(value, null, 2).split('\n');
  process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

/** Columns padded to their widest cell. */
export function printTable(rows: string[][], indent = '  '): void {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  for (const row of cells)
    print(
      indent +
        row
          .map((cell, i) => cell.padEnd(widths[i] ?? 0))
          .join('  ')
          .trimEnd(),
    );
}

/** Throws, with `refusal` as the start of its message, unless the user types the name. */
export async function confirmByTyping(
  name: string,
  refusal: string,
  what = "the source's name",
): Promise<void> {
  process.stderr.write(`Type ${what} to go on: `);
  let answer = '';
  for await (answer of createInterface({ input: process.stdin })) break;
  process.stdin.destroy();
  if (answer.trim() !== name) throw new UserError('REFUSED', `${refusal} In a script, pass --yes.`);
}
