// Proposes the mapping of a table of places or organizations, from its headings and its first rows.
import { parseShape } from '../cells/coordinates';
import { ALIASES_HEADING, levelDepth, namesOrganization, placeHeading, unitHeading } from './heading-words';
import { inferFromValues } from './infer-places';
import type { Role } from './mapping';
import {
  type Candidate,
  candidatesBy,
  mostly,
  namesOf,
  type Proposal,
  type SampleColumn,
  tieIn,
} from './sample';

type Chosen = Partial<Record<Role, SampleColumn | undefined>>;

/** DHIS2 reads its CSV by position, whatever the headings say. */
const DHIS2_COLUMNS: [Role, number][] = [
  ['name', 0],
  ['id', 1],
  ['code', 2],
  ['parent', 3],
  ['closed', 7],
  ['position', 10],
  ['address', 13],
  ['phone', 15],
];
const DHIS2_ID = /^(?=.*[A-Z\d])[A-Za-z][A-Za-z\d]{10}$/;
const OF_PEOPLE: Role[] = ['recipient', 'donor', 'birthDate', 'sex', 'familyName', 'recipientName'];
/** From this depth on, a level's word can also mean a part of a hospital, as "ward" does. */
const WARD_DEPTH = levelDepth('ward');

export function proposePlaces(columns: SampleColumn[], mayInfer: boolean): Proposal {
  const candidates = candidatesBy(columns, placeHeading);
  if (isDhis2(columns, candidates))
    return {
      mapping: {
        table: 'places',
        columns: namesOf(Object.fromEntries(DHIS2_COLUMNS.map(([role, at]) => [role, columns[at]]))),
      },
      doubts: [],
    };

  const [name, otherName] = candidates('name');
  const isExport = candidates('record').length > 0;
  const chosen: Chosen = {
    name,
    ...(isExport
      ? { id: columns[0], code: candidates('id')[1], parent: candidates('parent')[0] }
      : identityColumns(candidates, name)),
  };
  for (const role of [
    'aliases',
    'type',
    'status',
    'closed',
    'latitude',
    'longitude',
    'address',
    'phone',
    'record',
  ] as const)
    chosen[role] = candidates(role)[0];
  chosen.position = candidates('position').find(
    (column) => mostly(column, parseShape) || (column.rank === 0 && column.values.length === 0),
  );
  if (chosen.parent)
    chosen.level = candidates('level').find((column) => mostly(column, (value) => /^\d+$/.test(value)));
  if (isExport) chosen.closed = chosen.level = undefined;
  const levels = chosen.parent ? [] : levelsIn(columns);
  // A level is a part of the address too, if the list has addresses.
  const hasAddress = chosen.address ?? candidates('postcode')[0];
  for (const role of isExport ? [] : (['city', 'state', 'postcode'] as const))
    chosen[role] = candidates(role).find(
      ({ index }) => hasAddress ?? !levels.some((level) => level.index === index),
    );
  // An export of format 6 has such a heading only for a kept column.
  if (isExport && chosen.aliases?.heading !== ALIASES_HEADING) chosen.aliases = undefined;
  if (isExport) chosen.parent = columns.find(({ heading }) => heading === 'Parent id');

  const doubts = isExport ? [] : tieIn(candidates('name'));
  // People have a name, a ward or a district, and a phone too.
  const hasLevelsOfPlaces =
    levels.length > 1 ||
    (levels.some(({ heading }) => levelDepth(heading) !== WARD_DEPTH) &&
      (chosen.type ?? !(chosen.phone ?? chosen.address)));
  const hasPlaceSign =
    hasLevelsOfPlaces || (chosen.parent ?? chosen.latitude ?? chosen.position) || (name && name.rank !== 1);
  const personal = columns.find(({ heading }) =>
    OF_PEOPLE.some((role) => role === unitHeading(heading)?.role),
  );
  if (!isExport && (!hasPlaceSign || personal))
    doubts.push('The headings do not show whether it lists places, organizations or units (table).');
  const isUnread = ({ index, values }: SampleColumn): boolean =>
    values.length > 0 && ![...levels, ...Object.values(chosen)].some((each) => each?.index === index);
  if (
    !name &&
    columns.some(isUnread) &&
    (levels.length > 0 || chosen.id) &&
    !isDeepestLevelTheRow(levels, chosen.position)
  )
    doubts.push('No column is known to hold the name (columns.name).');
  if (!isExport && otherName?.rank === 2)
    doubts.push(`"${otherName.heading}" could be the name, or a level above "${name?.heading}".`);
  const inside = levels.find(
    ({ heading, index, distinct }) =>
      name && levelDepth(heading) === WARD_DEPTH && index > name.index && distinct.size > name.distinct.size,
  );
  if (inside) doubts.push(`"${inside.heading}" could lie above or inside "${name?.heading}" (levels).`);
  const inferred =
    mayInfer && name && !isExport ? inferFromValues(columns.filter(isUnread), name.values.length) : undefined;
  const id = chosen.id ? undefined : inferred?.id;
  const nested = chosen.parent || levels.length > 0 ? [] : (inferred?.levels ?? []);
  if (id) doubts.push(...(inferred?.doubts ?? []));
  chosen.id ??= id;
  levels.push(...nested);
  const table = namesOrganization(name?.heading ?? '') ? 'organizations' : 'places';
  return {
    mapping: {
      table,
      levels: levels.length > 0 ? levels.map((level) => level.name) : undefined,
      columns: namesOf(chosen),
    },
    doubts,
    isInferred: id !== undefined || nested.length > 0,
  };
}

function isDhis2(
  [first, second, , fourth]: SampleColumn[],
  candidates: (role: Role) => Candidate[],
): boolean {
  if (
    !first ||
    !second ||
    !fourth ||
    second.values.length === 0 ||
    !second.values.every((value) => DHIS2_ID.test(value))
  )
    return false;
  return (
    (candidates('name')[0]?.index ?? 0) === 0 &&
    (candidates('parent')[0]?.index ?? 3) === 3 &&
    fourth.values.some((value) => second.distinct.has(value))
  );
}

/** In a file of boundaries, each row is its deepest level, and needs no other name. */
function isDeepestLevelTheRow(levels: SampleColumn[], position: SampleColumn | undefined): boolean {
  return (
    levels.length > 0 && position !== undefined && mostly(position, (value) => value.includes('Polygon'))
  );
}

/** A table may have several columns of ids and of parents. The pair that goes together is the one whose values meet. */
function identityColumns(candidates: (role: Role) => Candidate[], name: SampleColumn | undefined): Chosen {
  const isMostlyDistinct = ({ values, distinct }: SampleColumn): boolean => distinct.size * 2 > values.length;
  // A bare "No." mostly counts the rows, and would give a place another's id when a row is added.
  const ids = candidates('id').filter(
    ({ heading }) => !/^(?:n[or°º]?|num|number)\W*$/i.test(heading) && heading !== '#',
  );
  const parents = candidates('parent');
  const [pair] = parents
    .flatMap((parent) =>
      ids.map((id) => ({
        parent,
        id,
        matches: parent.values.filter((value) => id.distinct.has(value)).length,
      })),
    )
    .filter(({ matches, id }) => matches > 0 && isMostlyDistinct(id))
    .sort((a, b) => a.parent.rank - b.parent.rank || b.matches - a.matches);
  const id = pair?.id ?? ids.find(isMostlyDistinct) ?? ids[0];
  const code = ids.find(
    (other) => other !== id && other.distinct.size > 0 && other.distinct.size >= other.values.length * 0.9,
  );
  const byName = parents.find(({ values }) => values.some((value) => name?.distinct.has(value)));
  return { id, code, parent: pair?.parent ?? (id ? parents[0] : (byName ?? parents.at(-1))) };
}

/** From the top down. The usual order of the words counts, unless the rows show the reverse, as in some countries. */
function levelsIn(columns: SampleColumn[]): SampleColumn[] {
  const byDepth = new Map<number, SampleColumn>();
  for (const column of columns) {
    const depth = levelDepth(column.heading);
    if (depth !== undefined && !byDepth.has(depth)) byDepth.set(depth, column);
  }
  const levels = [...byDepth].sort(([a], [b]) => a - b).map(([, column]) => column);
  const runsLeftToRight = (levels[0]?.index ?? 0) < (levels.at(-1)?.index ?? 0);
  for (let at = 1; at < levels.length; at++) {
    const [upper, lower] = levels.slice(at - 1) as [SampleColumn, SampleColumn];
    const isAgainstColumnOrder = levels.length > 2 && upper.index > lower.index === runsLeftToRight;
    if (liesWithin(upper, lower, isAgainstColumnOrder)) levels.splice(at - 1, 2, lower, upper);
  }
  return levels;
}

/** If the order of the columns suggests a nesting, the rows only have to agree. Otherwise the rows have to prove it. */
function liesWithin(inner: SampleColumn, outer: SampleColumn, isSuggested: boolean): boolean {
  if (
    inner.values.length !== outer.values.length ||
    (!isSuggested && (outer.distinct.size < 3 || inner.distinct.size < outer.distinct.size * 2))
  )
    return false;
  return (
    new Set(inner.values.map((value, at) => `${value}\n${outer.values[at]}`)).size === inner.distinct.size
  );
}
