// What a front end asks and tells about one unit, and the figures of all of them.
import type { CallContext } from '../access/call-context';
import { readCurrentHolds } from '../cases/read-current';
import { fateReportFile, type ReportFileRequest } from '../disclosure/fate-report-files';
import type { Paper } from '../disclosure/paper/case-paper';
import { UserError } from '../errors';
import { readRefs } from '../graph/resources';
import { importEvent, type ImportedEvent } from '../ingest/import-event';
import { parseLabel } from '../labels/label';
import { checkSource, keyOfId, parseKey } from '../model/keys';
import { type SingleEvent, UNIT_EVENT_KINDS } from '../tables/units/single-event';
import { movable } from '../threads/movable';
import { isBefore, type Period, requireTime } from '../time/time';
import { mayBeSameProduct } from '../trace/answer/same-product';
import type { TracedUnit } from '../trace/answer/trace';
import { type FateReport, readFateReport } from '../trace/books/fate-report';
import { readOwnership, readUnits } from '../trace/queries/read-units';
import { readCarriers, readUnitsLabelled } from '../trace/queries/single-unit';
import { SEND, withCaseReport } from './imports';
import type { Operation } from './operation';

type Given = string | null | undefined;

export interface UnitEventInput {
  source: string;
  unit: string;
  kind: string;
  at: string;
  place?: Given;
  patientNumber?: Given;
  patientName?: Given;
  key?: Given;
}

interface Notice {
  code: string;
  message: string;
}

export interface RecordedEvent {
  unit?: TracedUnit | undefined;
  warnings: Notice[];
  userErrors: Notice[];
}

const TRACE = { scopes: ['trace'], sources: 'own', action: 'TRACE' } as const;
const MOST_TOLD = 10;

export const unitsLabelled: Operation<{ label: string }, TracedUnit[]> = {
  ...TRACE,
  arguments: { label: 'label' },
  work: async (context, { label }) =>
    (await readUnitsLabelled(context, label.trim())).map(({ unit }) => unit),
};

export const unitLabelled: Operation<{ label: string }, TracedUnit | undefined> = {
  ...TRACE,
  arguments: { label: 'label' },
  async work(context, { label }) {
    const found = await readUnitsLabelled(context, label.trim());
    const isUnsure = found.some((each) => each.isUnsure);
    if (found.length < 2 && !isUnsure) return found[0]?.unit;
    const names = found.slice(0, MOST_TOLD).map(({ name }) => name);
    throw new UserError(
      'AMBIGUOUS',
      isUnsure
        ? `This label may mean a unit whose records have no product code: ${names.join('; ')}. A source's setting "components" tells which.`
        : `This label fits ${found.length} units. Add the product code: ${names.join('; ')}.`,
    );
  },
};

export const recordUnitEvent: Operation<UnitEventInput, RecordedEvent> = {
  ...SEND,
  action: 'WRITE',
  arguments: {
    source: 'logged',
    unit: 'label',
    kind: 'logged',
    at: 'logged',
    place: 'logged',
    patientNumber: 'unlogged',
    patientName: 'unlogged',
    key: 'unlogged',
  },
  async work(context, input) {
    const [{ graph, caller }, label, key] = [context, input.unit.trim(), input.key?.trim()];
    const source = checkSource(input.source);
    const kind = UNIT_EVENT_KINDS.find((each) => each === input.kind);
    if (!kind || !label)
      throw new UserError('BAD_INPUT', `Give the unit's label, and one of ${UNIT_EVENT_KINDS.join(', ')}.`);
    requireTime(input.at);
    const place = await placeOf(context, input.place, source);
    const event: SingleEvent = {
      bag: await bagOf(context, label),
      kind,
      at: input.at.trim(),
      place: place?.key,
      patientNumber: input.patientNumber?.trim() || undefined,
      patientName: input.patientName?.trim() || undefined,
    };
    const imported = await withCaseReport(context, (followUp) =>
      importEvent(graph, event, key ? { text: key, label } : undefined, {
        ...followUp,
        source,
        within: caller.sources,
      }),
    );
    const noticesOf = (wanted: string): Notice[] =>
      imported.issues.flatMap(({ severity, code, message }) =>
        severity === wanted ? { code, message } : [],
      );
    if (noticesOf('ERROR').length > 0) return { warnings: [], userErrors: noticesOf('ERROR') };
    const { unit, warnings } = await unitAfter(context, event, imported);
    const ofPlace = place?.isUnknown ? [{ code: 'UNKNOWN_PLACE', message: 'No place has this id.' }] : [];
    return { unit, warnings: [...warnings, ...ofPlace, ...noticesOf('WARNING')], userErrors: [] };
  },
  audit: ({ warnings, userErrors }) => ({
    detail: warnings.map(({ code }) => code).join(' '),
    outcome: userErrors[0]?.code,
  }),
};

export const fateReport: Operation<{ delivered: Period }, FateReport> = {
  ...TRACE,
  scopes: ['trace', 'directory'],
  arguments: { delivered: 'logged' },
  work: movable('fate report', (context, { delivered }) => readFateReport(context, delivered)),
};

export const saveFateReport: Operation<ReportFileRequest, Paper> = {
  ...TRACE,
  scopes: ['trace', 'directory'],
  action: 'EXPORT',
  arguments: { delivered: 'logged', format: 'logged', open: 'logged' },
  work: movable('fate report file', fateReportFile),
};

/** A place of the event's own source may be given without that source's name. */
async function placeOf(
  { graph }: CallContext,
  id: Given,
  source: string,
): Promise<{ key: string; isUnknown: boolean } | undefined> {
  if (!id?.trim()) return undefined;
  const keys = [keyOfId(id.trim(), 'Location', source), keyOfId(id.trim(), 'Location')];
  const [own = ''] = keys;
  if (parseKey(own).type !== 'Location')
    throw new UserError('BAD_INPUT', '"place" takes the id of a location.');
  const found = (await readRefs(graph, keys)).find((ref) => ref?.resolved);
  return { key: found?.key ?? own, isUnknown: !found };
}

/** A row can give a bag's number and product. Any other identifier is tied to the unit that has it. */
async function bagOf(context: CallContext, label: string): Promise<SingleEvent['bag']> {
  try {
    const parsed = parseLabel(label);
    const [found, other] = parsed && !parsed.identifier ? [] : await readUnitsLabelled(context, label);
    return found && !other && !found.isByDonation && !found.isUnsure
      ? { record: found.unit.records[0].key }
      : { label };
  } catch (error) {
    // What has happened is kept even so: as a row that cannot be read, which gives the traces that it may concern a gap.
    if (error instanceof UserError && (error.code === 'BAD_INPUT' || error.code === 'AMBIGUOUS'))
      return { label };
    throw error;
  }
}

async function unitAfter(
  context: CallContext,
  { kind, at }: SingleEvent,
  { products, donation }: ImportedEvent,
): Promise<Pick<RecordedEvent, 'unit' | 'warnings'>> {
  const carriers = donation ? await readCarriers(context, donation) : [];
  const isVague = products.length === 0;
  const units = isVague ? carriers : await readUnits(context, products.slice(0, 1));
  const isNew = units.every(({ records }) => records.every(({ key }) => products.includes(key)));
  // A label that no other record has may be that of a part of a held bag, or of one that its maker names by a word.
  const alike = isNew ? carriers.filter((other) => units.some((unit) => mayBeSameProduct(unit, other))) : [];
  const holds = (await readCurrentHolds(context.graph, [...units, ...alike])).flat();
  const warnings: [unknown, string, string][] = [
    [
      isNew && kind !== 'COLLECTED',
      'UNKNOWN_UNIT',
      carriers.length > units.length
        ? 'Its donation is on record, but no bag with this label. It may be a part, or have been relabelled.'
        : 'No other record knows this bag. Check its label.',
    ],
    [
      isVague && units.length > 0 && kind !== 'COLLECTED',
      'NO_PRODUCT_CODE',
      'The label is a donation number alone, so this counts for any bag of that donation. Scan the product code too.',
    ],
    [holds.length > 0, 'ON_HOLD', 'A case has this bag on hold. It must not be used.'],
    [
      kind !== 'DISCARDED' && units.length > 0 && units.every(({ expiry }) => isBefore(expiry, at)),
      'EXPIRED',
      'This bag had expired by then.',
    ],
  ];
  const [only, other] = units;
  const [isOwn] = only && !other ? await readOwnership(context, [only.records[0].key]) : [];
  return {
    unit: isOwn ? only : undefined,
    warnings: warnings.flatMap(([applies, code, message]) => (applies ? { code, message } : [])),
  };
}
