// A mapping says what a table's columns mean. docs/tables.md and docs/registers.md describe each key.
import { Document, isCollection, parse, visit } from 'yaml';
import { z } from 'zod';
import { messageOf, UserError } from '../../errors';
import { checkTimeZone } from '../../time/time-zone';
import { DATE_ORDERS } from '../cells/dates';
import { squashed } from '../cells/text';

export const TABLE_KINDS = ['places', 'organizations', 'units'] as const;
export type TableKind = (typeof TABLE_KINDS)[number];

export const PLACE_ROLES = [
  'id',
  'code',
  'name',
  'aliases',
  'parent',
  'level',
  'type',
  'status',
  'closed',
  'latitude',
  'longitude',
  'position',
  'address',
  'city',
  'state',
  'postcode',
  'phone',
  'record',
] as const;
export const UNIT_ROLES = [
  'donation',
  'lot',
  'serial',
  'product',
  'division',
  'quantity',
  'status',
  'time',
  'timeOfDay',
  'recipient',
  'recipientName',
  'familyName',
  'birthDate',
  'sex',
  'phone',
  'address',
  'donor',
  'donorName',
  'place',
  'parent',
  'pooledInto',
  'expiry',
  'supply',
  'remark',
  'asked',
] as const;
/** What a column can mean. */
export type Role = (typeof PLACE_ROLES)[number] | (typeof UNIT_ROLES)[number];

/** In a table of units, each of these may stand in several columns. */
export const LIST_ROLES: readonly Role[] = ['donation', 'parent', 'donor', 'supply', 'remark'];
/** Together they say who a row's patient is. */
export const PATIENT_ROLES = [
  'recipient',
  'recipientName',
  'familyName',
  'birthDate',
  'sex',
  'phone',
  'address',
] as const satisfies Role[];
export const EVENT_ROLES = UNIT_ROLES.filter((role) => role !== 'status' && role !== 'asked');

export const UNIT_STATUSES = [
  'collected',
  'processed',
  'available',
  'shipped',
  'moved',
  'reserved',
  'issued',
  'transfused',
  'returned',
  'discarded',
  'fractionated',
  'void',
] as const;
export const PLACE_STATUSES = ['active', 'suspended', 'inactive'] as const;
export type Status = (typeof UNIT_STATUSES)[number] | (typeof PLACE_STATUSES)[number];

/** A heading, or a number from 1. */
export type Column = string | number;

export type Columns = Partial<Record<Role, Column | Column[]>>;

/** One of several things that a row may say of its bag. It happened if the row has its time. */
export type EventColumns = Omit<Columns, 'status'> & { status: Status; time: Column };

export interface Mapping {
  table: TableKind;
  sheet?: string | undefined;
  /** 0 if the table has no headings. */
  headingRow?: number | undefined;
  levels?: Column[] | undefined;
  columns: Columns;
  events?: EventColumns[] | undefined;
  /** A person has said that these do not matter. */
  ignore?: Column[] | undefined;
  /** In a proposal, the columns that were asked about. Sending it back unchanged answers nothing. */
  undecided?: Column[] | undefined;
  /** By heading, the values of the rows to read. */
  only?: Record<string, string[]> | undefined;
  /** A row without a number is about the bag in the row above. */
  fillDown?: boolean | undefined;
  statuses?: Partial<Record<Status, string[]>> | undefined;
  status?: Status | undefined;
  dates?: (typeof DATE_ORDERS)[number] | undefined;
  zone?: string | undefined;
}

const LONGEST_TEXT = 100_000;
export const MOST_MAPPINGS = 20;
const MOST_LEVELS = 20;
const MOST_EVENTS = 30;

export function rolesOf(table: TableKind): readonly Role[] {
  return table === 'units' ? UNIT_ROLES : PLACE_ROLES;
}

export function statusesOf(table: TableKind): readonly Status[] {
  return table === 'units' ? UNIT_STATUSES : PLACE_STATUSES;
}

function schemaOf(table: TableKind): z.ZodType<Mapping> {
  const column = z.union([z.string().trim().min(1), z.number().int().positive()], {
    error: 'expected a heading, or a number from 1',
  });
  // YAML reads 1 and true as a number and a boolean, and a cell holds them as text.
  const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);
  const words = z.union([z.array(word), word.transform((one) => [one])]);
  const keysAmong =
    (keys: readonly string[]) =>
    (record: object, context: z.RefinementCtx): void => {
      for (const key of Object.keys(record).filter((each) => !keys.includes(each)))
        context.addIssue({ code: 'custom', message: `"${key}" is none of ${keys.join(', ')}` });
    };
  const columns = z.union([column, z.array(column).min(1)], {
    error: 'expected a heading, or a number from 1',
  });
  const listsAllowed = (record: object, context: z.RefinementCtx): void => {
    for (const [role, value] of Object.entries(record))
      if (Array.isArray(value) && !(table === 'units' && LIST_ROLES.includes(role as Role)))
        context.addIssue({ code: 'custom', message: `"${role}" takes one column` });
  };
  const ofUnits = {
    events: z
      .array(
        z
          .object({ status: z.enum(UNIT_STATUSES), time: column })
          .catchall(columns)
          .superRefine(keysAmong(['status', ...EVENT_ROLES]))
          .superRefine(listsAllowed),
      )
      .max(MOST_EVENTS)
      .optional(),
    fillDown: z.boolean().optional(),
  };
  return z.strictObject({
    table: z.literal(table),
    sheet: word.optional(),
    headingRow: z.number().int().nonnegative().optional(),
    levels: z.array(column).max(MOST_LEVELS).optional(),
    columns: z
      .record(z.string(), columns)
      .superRefine(keysAmong(rolesOf(table)))
      .superRefine(listsAllowed)
      .default({}),
    ...(table === 'units' && ofUnits),
    ignore: z.array(column).optional(),
    undecided: z.array(column).optional(),
    only: z.record(z.string(), words).optional(),
    statuses: z
      .record(z.string(), words)
      .superRefine(keysAmong(statusesOf(table)))
      .optional(),
    status: z.enum(statusesOf(table)).optional(),
    dates: z.enum(DATE_ORDERS).optional(),
    zone: z.string().optional(),
  }) as z.ZodType<Mapping>;
}

function bad(cause: string): UserError {
  return new UserError('BAD_INPUT', `The mapping cannot be used: ${cause}.`);
}

/** Reads YAML or JSON with one mapping, or with a list of them for the sheets of a workbook. */
export function parseMappings(text: string): Mapping[] {
  if (text.length > LONGEST_TEXT) throw bad(`it is over the limit of ${LONGEST_TEXT} characters`);
  let value: unknown;
  try {
    value = parse(text, { logLevel: 'error' });
  } catch (error) {
    throw bad(`it is neither YAML nor JSON (${messageOf(error).split('\n')[0]?.replace(/:$/, '')})`);
  }
  const list: unknown[] = Array.isArray(value) ? value : [value];
  if (list.length > MOST_MAPPINGS) throw bad(`it is over the limit of ${MOST_MAPPINGS} tables`);
  return list.map(checkedMapping);
}

function checkedMapping(value: unknown): Mapping {
  const table = TABLE_KINDS.find((kind) => kind === (value as Partial<Mapping> | null)?.table);
  if (!table) throw bad(`"table" must be one of ${TABLE_KINDS.join(', ')}`);
  const { data: mapping, error } = schemaOf(table).safeParse(value);
  if (!mapping)
    throw bad(
      error.issues
        .map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '))
        .join('; '),
    );
  if (mapping.zone !== undefined) checkTimeZone(mapping.zone);
  const meanings = new Map<string, string>();
  for (const [status, words] of Object.entries(mapping.statuses ?? {})) {
    for (const word of words) {
      if ((meanings.get(wordKey(word)) ?? status) !== status)
        throw bad(`"${word}" cannot mean both ${meanings.get(wordKey(word))} and ${status}`);
      meanings.set(wordKey(word), status);
    }
  }
  return mapping;
}

/** The form in which status words are compared. A mark such as `+` stays as it is, and `discarded?` is not `discarded`. */
export function wordKey(word: string): string {
  return squashed(word) ? squashed(word) + (/[?¿？]/.test(word) ? '?' : '') : word;
}

/** What a mapping lacks before a table can be read with it. */
export function lacksOf({ table, columns, levels = [], events = [], only = {}, status }: Mapping): string[] {
  const lacks: [boolean, string][] =
    table === 'units'
      ? [
          [
            !columns.donation && !columns.lot && !columns.serial,
            'No column is known to hold the donation number (columns.donation).',
          ],
          [
            !columns.status && !status && events.length === 0,
            'Nothing says what happened to each unit. Name its column (columns.status), or give one status for all rows.',
          ],
        ]
      : [
          [
            !columns.name && !columns.id && levels.length === 0,
            'No column is known to hold the name (columns.name).',
          ],
          [Boolean(columns.parent) && levels.length > 0, 'Give either levels or columns.parent, not both.'],
          [
            !columns.latitude !== !columns.longitude,
            'Latitude and longitude go together. For one column with both, use columns.position.',
          ],
        ];
  for (const [heading, values] of Object.entries(only))
    lacks.push([
      values.length === 0,
      `Give the values of the rows to read in the column "${heading}" (only).`,
    ]);
  return lacks.flatMap(([isLacking, text]) => (isLacking ? text : []));
}

/** As YAML, with each list on one line. */
export function formatMappings(mappings: Mapping[]): string {
  const document = new Document(mappings.length === 1 ? mappings[0] : mappings, {
    aliasDuplicateObjects: false,
  });
  visit(document, { Seq: (_, list) => void (list.flow = !list.items.some(isCollection)) });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
