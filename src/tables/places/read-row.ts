// Reads the fields of a place from its row. A cell that cannot be read is kept as it is, with a warning.
import type { Problem } from '../../formats/entry';
import { parseTime } from '../../time/time';
import { parsePosition, parseShape } from '../cells/coordinates';
import { parseDate } from '../cells/dates';
import type { Row } from '../formats/table';
import type { MappedTable } from '../mapping/mapped-table';
import type { Role } from '../mapping/mapping';
import type { PlaceFields } from './place-fields';

const TOWN_ROLES = { city: 'city', state: 'state', postalCode: 'postcode' } as const;
const YES = /^(?:1|x|y|yes|true|oui|s[ií]m?|ja|deleted|closed)$/i;

/** The cells of `alsoKeep` are kept as they are, like those that the mapping does not name. */
export function fieldsInRow(
  table: MappedTable,
  row: Row,
  warnings: Problem[],
  alsoKeep: Role[] = [],
): PlaceFields {
  const fields: PlaceFields = {};
  const keep: Role[] = [...alsoKeep, 'closed', 'level'];
  for (const role of ['name', 'type', 'address', 'phone'] as const)
    if (table.has(role)) fields[role] = table.cell(row, role);

  if (table.has('aliases')) fields.aliases = namesIn(table.value(row, 'aliases'));
  const town = Object.entries(TOWN_ROLES).flatMap(([part, role]) =>
    table.value(row, role) ? [[part, table.value(row, role)]] : [],
  );
  if (town.length > 0) fields.town = Object.fromEntries(town) as NonNullable<PlaceFields['town']>;

  const { meaning } = table.status(row);
  if (isClosed(table.value(row, 'closed'))) fields.status = 'inactive';
  else if (meaning || (table.has('status') && !table.cell(row, 'status'))) fields.status = meaning ?? '';
  if (!meaning) keep.push('status');

  const [latitude = '', longitude = '', both = ''] = (['latitude', 'longitude', 'position'] as const).map(
    (role) => table.value(row, role),
  );
  const shape = both ? parseShape(both) : undefined;
  const point = shape && 'point' in shape ? shape.point : undefined;
  const pair = parsePosition(latitude, longitude);
  if (table.has('latitude') || table.has('position')) fields.position = pair ?? point ?? null;
  if (table.has('position')) fields.boundary = shape && 'boundary' in shape ? shape.boundary : null;
  const isUnreadable = (!pair && (latitude || longitude)) || (both && !shape);
  if (isUnreadable || table.mapping.table === 'organizations') keep.push('latitude', 'longitude', 'position');
  if (isUnreadable)
    warnings.push(
      table.warning(
        row,
        'BAD_POSITION',
        'The coordinates are not a latitude and a longitude in degrees. They were kept as text.',
      ),
    );

  const kept = [...table.unmappedIn(row), ...keep.map((role) => table.indexOf(role))].filter(
    (index) => row.cells[index],
  );
  fields.kept = kept.map((index) => [table.headingAt(index), row.cells[index] ?? '']);
  return fields;
}

/** Commas part names only where nothing else does, since a name may have one. */
function namesIn(cell: string): string[] {
  return [...new Set(cell.split(/[;|\n]/.test(cell) ? /[;|\n]/ : ',').flatMap((name) => name.trim() || []))];
}

/** The cell has a date, or a yes. A closing date that lies ahead, however it is read, leaves the place open. */
function isClosed(cell: string): boolean {
  const times = (['day-first', 'month-first'] as const).flatMap(
    (order) => parseTime(parseDate(cell, order))?.from ?? [],
  );
  return YES.test(cell) || times.some((time) => time <= Date.now());
}
