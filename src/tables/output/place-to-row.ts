// The row that an export gives a place or an organization. exported-row.ts reads it back.
import type { JsonObject } from '../../fhir/json';
import { ALIASES_HEADING } from '../mapping/heading-words';
import {
  aliasesCell,
  exportedColumns,
  type ExportedRecord,
  packRecord,
  PARENT_NAME_HEADING,
  RECORD_HEADING,
} from '../places/exported-row';
import { readPlaceFields } from '../places/place-fields';
import type { OutputRow } from './write-table';

export type DirectoryTable = 'places' | 'organizations';

function ownHeadings(table: DirectoryTable): string[] {
  const common = ['Parent id', 'Code', 'Type', 'Status', 'Address', 'Phone'];
  const own =
    table === 'places'
      ? ['Id', 'Name', ...common, 'Latitude', 'Longitude']
      : ['Id', 'Organization name', ...common];
  // These come last, since a program may read the others by their position.
  return [...own, PARENT_NAME_HEADING, ALIASES_HEADING];
}

/** The export's own columns first, and the packed record last. */
export function inExportOrder(table: DirectoryTable, headings: Iterable<string>): string[] {
  const all = [...new Set([...ownHeadings(table), ...headings, RECORD_HEADING])];
  const isRecord = (heading: string): boolean => heading.startsWith(RECORD_HEADING);
  return [...all.filter((heading) => !isRecord(heading)), ...all.filter(isRecord)];
}

export function placeToRow(table: DirectoryTable, record: ExportedRecord): OutputRow {
  const { name, aliases, code, type, status, address, phone, position, boundary, kept } = readPlaceFields(
    JSON.parse(record.json) as JsonObject,
  );
  const values = [
    record.id,
    name,
    record.parent,
    code,
    type,
    status,
    address,
    phone,
    ...(table === 'places' ? [position?.latitude, position?.longitude] : []),
    record.parentName,
    aliasesCell(aliases),
  ];
  const own = ownHeadings(table).flatMap((heading, at): OutputRow['cells'] => {
    const value = values[at];
    return value === undefined || value === '' ? [] : [[heading, value]];
  });
  const pieces = packRecord(record).map((piece, at): [string, string] => [
    at === 0 ? RECORD_HEADING : `${RECORD_HEADING} ${at + 1}`,
    piece,
  ]);
  const point = position && { type: 'Point', coordinates: [position.longitude, position.latitude] };
  return { cells: [...own, ...exportedColumns(kept), ...pieces], geometry: boundary ?? point };
}
