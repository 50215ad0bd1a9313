// The rows of a workbook that a case sends to an organization. Each has a key, which says what record each of
// its cells was filled from. A cell that comes back changed no longer stands for that record, and is read as it is.
import { z } from 'zod';
import type { ReadEvent } from '../../formats/entry';
import { digestOf, squashed } from '../cells/text';
import type { Row } from '../formats/table';
import { MappedTable } from '../mapping/mapped-table';
import type { Role } from '../mapping/mapping';

/** The cells that together name a unit, a patient and a place. */
const PARTS = {
  unit: ['donation', 'product', 'division'],
  patient: ['recipient', 'recipientName'],
  place: ['place'],
} as const satisfies Record<string, Role[]>;
type Part = keyof typeof PARTS;

/** The columns that only tell the organization what is asked. */
export const READ_ONLY_HEADINGS = ['On the label', 'What it is', 'On our records'];

const stamped = z.tuple([z.string().nullable(), z.string()]);
const KEY = z.object({
  at: z.string(),
  organization: z.string().optional(),
  to: z.object({ source: z.string(), party: z.string() }).optional(),
  unit: stamped,
  patient: stamped,
  place: stamped,
});

/** The keys of the records that a row was filled from. */
export interface AskedRow extends Partial<Record<Part, string | undefined>> {
  /** When the workbook was made. */
  at: string;
  organization?: string | undefined;
  /** The hospital for which it was made, and the source under which its answer should go in. Missing in format 6. */
  to?: { source: string; party: string } | undefined;
}

export function keyCellOf(asked: AskedRow, cellOf: (role: Role) => string): string {
  const stamp = (part: Part): [string | null, string] => [asked[part] ?? null, digestOfCells(part, cellOf)];
  const key = {
    at: asked.at,
    organization: asked.organization,
    to: asked.to,
    unit: stamp('unit'),
    patient: stamp('patient'),
    place: stamp('place'),
  };
  return Buffer.from(JSON.stringify(key)).toString('base64url');
}

/** Undefined for a row without a readable key. `isUnchanged` says that its unit and patient are still as they were sent. */
export function askedIn(cellOf: (role: Role) => string): (AskedRow & { isUnchanged: boolean }) | undefined {
  const key = parsed(cellOf('asked'));
  if (!key) return undefined;
  const holds = (part: Part): boolean => key[part][1] === digestOfCells(part, cellOf);
  const record = (part: Part): string | undefined => (holds(part) && key[part][0]) || undefined;
  return {
    at: key.at,
    organization: key.organization,
    to: key.to,
    unit: record('unit'),
    patient: record('patient'),
    place: record('place'),
    isUnchanged: holds('unit') && holds('patient'),
  };
}

/** Someone who adds a column has something to say, and it may be who got the unit. A person has to read that. */
export function addedTextIn(table: MappedTable, row: Row): ReadEvent[] {
  const added = [...table.unmappedIn(row), ...table.indexesOf('remark')].filter(
    (index) => row.cells[index] && !READ_ONLY_HEADINGS.includes(table.headings.names[index] ?? ''),
  );
  const message = `Row ${row.number} has text in a column that was added, and that is not imported. Read it yourself: it may name a recipient.`;
  return added.length > 0 ? [{ ...table.warning(row, 'ADDED_TEXT', message), group: message }] : [];
}

function parsed(cell: string): z.infer<typeof KEY> | undefined {
  if (!cell) return undefined;
  try {
    return KEY.parse(JSON.parse(Buffer.from(cell, 'base64url').toString()));
  } catch {
    return undefined;
  }
}

/** Saving a workbook as CSV may change case, spacing and leading zeros. None of those changes whom a cell means. */
function digestOfCells(part: Part, cellOf: (role: Role) => string): string {
  return digestOf(
    PARTS[part].map((role) => squashed(cellOf(role)).replace(/^0+/, '')),
    8,
  );
}
