// An export's row carries its whole resource in the column "FHIR record", since no set of columns can hold all that a
// resource may say. When the row comes back, only the cells that were edited are applied to it.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { isObject, isResource, type JsonObject, type Resource } from '../../fhir/json';
import { editJson } from '../../fhir/json-text';
import { mend } from '../../fhir/mend';
import type { Entry, Problem, ReadLimits } from '../../formats/entry';
import type { Row } from '../formats/table';
import { ALIASES_HEADING } from '../mapping/heading-words';
import type { MappedTable } from '../mapping/mapped-table';
import { type PlaceFields, readPlaceFields, writePlaceFields } from './place-fields';
import { fieldsInRow } from './read-row';
import { isSameCell } from './same-cell';

export interface ExportedRecord {
  id: string;
  /** The id of its parent at the time of the export, or empty. */
  parent: string;
  json: string;
  /** An export of format 6 has none of these. */
  source?: string | undefined;
  parentName?: string | undefined;
  /** Tells the graph that it came from. */
  installation?: string | undefined;
}

export const RECORD_HEADING = 'FHIR record';
export const PARENT_NAME_HEADING = 'Part of (its name)';
/** No spreadsheet takes a cell that starts like this for a number or a formula. */
const PREFIX = 'z:';
/** Excel allows 32,767 characters in a cell. */
const PIECE_LENGTH = 32_000;
/** A spreadsheet may round a coordinate in its last digits. */
const SAME_DEGREES = 1e-7;

/** The cells that hold the record. It is packed, so that nothing that tidies a cell's text can change it. */
export function packRecord({ id, parent, json, source, parentName, installation }: ExportedRecord): string[] {
  const text = deflateRawSync([id, parent, json, source, parentName, installation].join('\n')).toString(
    'base64url',
  );
  return Array.from(
    { length: Math.ceil(text.length / PIECE_LENGTH) },
    (_, at) => PREFIX + text.slice(at * PIECE_LENGTH, (at + 1) * PIECE_LENGTH),
  );
}

function unpackRecord(
  pieces: string[],
  limits: ReadLimits,
): (ExportedRecord & { resource: Resource }) | undefined {
  try {
    const packed = Buffer.from(pieces.map((piece) => piece.slice(PREFIX.length)).join(''), 'base64url');
    const [id = '', parent = '', json = '', source, parentName, installation] = inflateRawSync(packed, {
      maxOutputLength: limits.maxResourceBytes,
    })
      .toString()
      .split('\n');
    const resource: unknown = JSON.parse(json);
    return isResource(resource) && !isDeeperThan(resource, limits.maxResourceDepth)
      ? { id, parent, json, source, parentName, installation, resource }
      : undefined;
  } catch {
    return undefined;
  }
}

function isDeeperThan(value: unknown, depth: number): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    (depth < 1 || Object.values(value).some((inner) => isDeeperThan(inner, depth - 1)))
  );
}

/** The heading under which a kept column is exported. `taken` are the export's own headings, and those of the record's other kept columns. */
function exportedHeading(heading: string, taken: (heading: string) => boolean): string {
  let free = heading;
  while (taken(free)) free += ' (kept)';
  return free;
}

const OWN_HEADINGS = [
  'Id',
  'Name',
  'Organization name',
  'Parent id',
  PARENT_NAME_HEADING,
  ALIASES_HEADING,
  'Code',
  'Type',
  'Status',
  'Address',
  'Phone',
  'Latitude',
  'Longitude',
  'geometry',
];

/** A record's kept columns under the headings that the export gives them. */
export function exportedColumns(kept: [string, string][]): Map<string, string> {
  const columns = new Map<string, string>();
  const taken = (heading: string): boolean =>
    columns.has(heading) || OWN_HEADINGS.includes(heading) || /^FHIR record( \d+)?$/.test(heading);
  for (const [heading, value] of kept) columns.set(exportedHeading(heading, taken), value);
  return columns;
}

type Unpacked = ExportedRecord & { resource: Resource };

/** Undefined if it cannot be unpacked. */
export function unpackedIn(table: MappedTable, row: Row, limits: ReadLimits): Unpacked | undefined {
  const pieces = [
    table.indexOf('record'),
    ...table.unmappedIn(row).filter((index) => isPieceHeading(table.headingAt(index))),
  ];
  return unpackRecord(
    pieces.map((index) => row.cells[index] ?? ''),
    limits,
  );
}

export function isDamaged(table: MappedTable, row: Row, type: string, limits: ReadLimits): boolean {
  return table.cell(row, 'record') !== '' && unpackedIn(table, row, limits)?.resource.resourceType !== type;
}

/** Undefined for a row without a record of its own, such as one that was added or copied. */
export function recordIn(table: MappedTable, row: Row, limits: ReadLimits): Unpacked | undefined {
  const record = table.cell(row, 'record') ? unpackedIn(table, row, limits) : undefined;
  return record && isSameCell(table.cell(row, 'id'), record.id) ? record : undefined;
}

/** `parent` is the id that the row's parent has by its name, if that name was changed. */
export function exportedEntry(
  table: MappedTable,
  row: Row,
  record: Unpacked,
  parent: string | undefined,
  warnings: Problem[],
): Entry {
  mend(record.resource, record.json);
  const edits = {
    ...(parent !== undefined && parent !== record.parent && { parent }),
    ...editsIn(table, row, record, warnings),
  };
  const json =
    Object.keys(edits).length === 0
      ? record.json
      : editJson(record.json, (place) => {
          writePlaceFields(place as Resource, edits);
          // With the export's time on it, the edit could pass for an older version.
          if (isObject(place.meta))
            Object.assign(place.meta, { lastUpdated: undefined, versionId: undefined });
          if (JSON.stringify(place.meta) === '{}') delete place.meta;
        });
  const resource = JSON.parse(json) as Resource;
  mend(resource, json);
  const request = { method: 'PUT', url: `${resource.resourceType}/${record.id}`, ifNoneExist: undefined };
  return {
    kind: 'entry',
    ...table.originOf(row),
    resource,
    json,
    exportedFrom: record.source,
    fullUrl: undefined,
    request,
    lastModified: undefined,
  };
}

function isPieceHeading(heading: string): boolean {
  return /^FHIR record \d+$/.test(heading);
}

function editsIn(table: MappedTable, row: Row, record: Unpacked, warnings: Problem[]): PlaceFields {
  const before = { ...readPlaceFields(record.resource), parent: record.parent };
  const now = fieldsInRow(table, row, warnings);
  for (const role of ['code', 'parent'] as const) if (table.has(role)) now[role] = table.cell(row, role);
  const edits: PlaceFields = {};
  for (const name of ['name', 'parent', 'code', 'type', 'status', 'address', 'phone'] as const) {
    const value = now[name];
    if (value !== undefined && !isSameCell(value, before[name])) edits[name] = value;
  }
  if (now.aliases && !isSameCell(table.cell(row, 'aliases'), aliasesCell(before.aliases)))
    edits.aliases = now.aliases;
  const isMoved = (['latitude', 'longitude'] as const).some(
    (axis) => !(Math.abs((now.position?.[axis] ?? NaN) - (before.position?.[axis] ?? NaN)) < SAME_DEGREES),
  );
  const isUnreadable = !now.position && table.cell(row, 'latitude') !== '';
  if (now.position !== undefined && (now.position ?? before.position) && isMoved && !isUnreadable)
    edits.position = now.position;
  if (
    now.boundary !== undefined &&
    JSON.stringify(asExported(now.boundary)) !== JSON.stringify(before.boundary)
  )
    edits.boundary = now.boundary;

  const exported = [...exportedColumns(before.kept)];
  const cells = new Map(
    table.unmappedIn(row).map((index) => [table.headingAt(index), row.cells[index] ?? '']),
  );
  // A column that was taken out of the file is no edit.
  const own = exported.map(([heading, value], at): [string, string] => [
    before.kept[at]?.[0] ?? heading,
    table.headings.names.includes(heading) && !isSameCell(cells.get(heading) ?? '', value)
      ? (cells.get(heading) ?? '')
      : value,
  ]);
  const added = [...cells].filter(
    ([heading]) =>
      !isPieceHeading(heading) &&
      heading !== PARENT_NAME_HEADING &&
      !exported.some(([known]) => known === heading),
  );
  const kept = [...own.filter(([, value]) => value), ...added];
  if (JSON.stringify(kept) !== JSON.stringify(before.kept)) edits.kept = kept;
  return edits;
}

/** One name with a comma in it must not come back as two. */
export function aliasesCell(aliases: string[]): string {
  return aliases.join('; ') + (aliases.length === 1 && aliases[0]?.includes(',') ? ';' : '');
}

/** Its rings may run the other way round. */
function asExported(boundary: JsonObject | null): JsonObject | null {
  const place = { resourceType: 'Location' };
  writePlaceFields(place, { boundary });
  return readPlaceFields(place).boundary;
}
