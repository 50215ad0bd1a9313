// Decides for each table of a file whether it can be read, and yields its entries or its rejection.
import { textAt } from '../fhir/elements';
import type { Origin, Problem, ReadEvent, ReadLimits } from '../formats/entry';
import { NOT_FHIR, rejected, wholeFile } from '../formats/problems';
import { unread } from '../formats/unread';
import { doubtOnTimeZone } from '../time/time-zone';
import type { ComponentTerms } from '../labels/components';
import { quoted } from './cells/text';
import type { Row, Table } from './formats/table';
import { chooseMapping, sameSheet, SAMPLE_ROWS, type SavedMapping } from './mapping/choose-mapping';
import { MappedTable } from './mapping/mapped-table';
import { lacksOf, type Mapping } from './mapping/mapping';
import { surveyTable } from './mapping/survey';
import { hasStandardNumbers, ownNumbersIn, type Sheet } from './numbers-in-unread-table';
import type { EarlierPlaces } from './places/find-parents';
import type { IsOwnExport } from './places/exported-table';
import { matchingNamesakes, type ReadNamesakes } from './places/namesakes';
import { placeEvents } from './places/place-rows';
import { countProducts, describeDoubts, describeReading, type TableReport } from './table-report';
import { type Addressee, type AddresseeFit, addresseesOf, isOwnAboutSheet } from './units/answered-workbook';
import type { OnRecord } from './units/on-record';
import type { KnownPeople } from './units/people/people-in-rows';
import type { UnitEvent } from './units/unit-event';
import { unitEvents } from './units/unit-rows';

export interface TableSettings {
  given: Mapping[];
  saved: SavedMapping[];
  mostRows: number;
  /** The source's own terms for components. */
  components?: ComponentTerms | undefined;
  onRecord?: OnRecord | undefined;
  /** Says whether a case's workbook that was made for this hospital belongs to the source. */
  fitOf?: ((addressee: Addressee) => Promise<AddresseeFit>) | undefined;
  /** Whether the source has places that an earlier table gave without a code. */
  hasUncodedPlaces?: (() => Promise<boolean>) | undefined;
  isOwnExport?: IsOwnExport | undefined;
  readNamesakes?: ReadNamesakes | undefined;
  /** Takes the address of every resource that a row gives. */
  addresses?: Set<string> | undefined;
  /** For a preview. It also reads a table that is in doubt, as far as its proposal allows. */
  preview?: {
    onTable: (report: TableReport, firstRows: Row[]) => void;
    onUnitEvent: (report: TableReport, row: string, event: UnitEvent) => void;
    /** If it returns false, the rest of that table is left unread. */
    wantsMore: (report: TableReport, events: ReadEvent[]) => boolean;
  };
}

/** `warnings` are about the whole file, and matter only if a table of it is read. Adds to `reports`. */
export async function* eventsOfTables(
  file: string,
  tables: Table[],
  warnings: Problem[],
  {
    given,
    saved,
    limits,
    preview,
    addresses,
    onRecord,
    fitOf,
    hasUncodedPlaces,
    components = new Map(),
    people,
    wasNamed,
    isOwnExport,
    readNamesakes,
  }: TableSettings & { limits: ReadLimits; people: KnownPeople; wasNamed: boolean },
  reports: TableReport[],
): AsyncGenerator<ReadEvent[]> {
  const sheets: Sheet[] = [];
  for (const table of tables.filter(({ size }) => size > 0)) {
    if (tables.length > 1 && (await isOwnAboutSheet(table))) continue;
    const firstRows = await table.firstRows(SAMPLE_ROWS);
    const choice = chooseMapping(table, firstRows, given, saved);
    // Other ids than last time would make each of the source's places a second time.
    const keepsIds = choice.isInferred && (await hasUncodedPlaces?.());
    sheets.push({ table, choice: keepsIds ? chooseMapping(table, firstRows, given, saved, false) : choice });
  }
  const refusal =
    sheets.length === 0
      ? rejected(wholeFile(file), 'EMPTY_FILE', 'The file has no rows.')
      : missingSheet(file, sheets, given);
  if (refusal) {
    yield [{ ...refusal, lost: 'table' }];
    for (const { table } of sheets) yield* textOfTable(table, wholeFile(file));
    return;
  }
  const earlier: EarlierPlaces = new Map();
  for (const sheet of sheets) {
    const { table, choice } = sheet;
    const mapped = new MappedTable(file, table, choice.mapping, choice.headings);
    const misfit = await misfitOf(mapped, fitOf);
    if (misfit?.fit === 'another') {
      const message = `This workbook was made for another hospital, so none of it was read. It belongs to the source ${quoted(misfit.source)}.`;
      yield [{ ...rejected(wholeFile(file), 'OTHER_HOSPITAL', message), nothingSent: true }];
      return;
    }
    const survey = await surveyTable(mapped, choice.checked);
    const questions = choice.isMisfit ? [] : survey.questions;
    const doubts = [...choice.doubts, ...survey.doubts, ...questions.map(({ text }) => text)];
    if (questions.length > 0) doubts.push('Say what such a column holds, or list it under "ignore".');
    // Folders and archives hold all sorts of files, such as a list of their contents.
    const isStray =
      !wasNamed && doubts.length > 0 && choice.basis === 'HEADINGS' && choice.mapping.table !== 'units';
    const whySkipped =
      reasonToSkip(sheet, sheets) ??
      (isStray
        ? 'This table was not read, since its headings leave doubt. To be given a proposal, import it by itself.'
        : undefined);
    const outcome = whySkipped ? 'SKIPPED' : doubts.length > 0 ? 'REJECTED' : 'READ';
    const isOneOfSeveral = outcome !== 'READ' && sheets.length > 1;
    const mapping = {
      ...choice.mapping,
      ...(isOneOfSeveral && { sheet: table.sheet }),
      undecided: questions.length > 0 ? questions.map(({ column }) => column) : undefined,
      dates: survey.dates,
    };
    const report: TableReport = {
      file,
      sheet: table.sheet ?? null,
      outcome,
      basis: choice.basis,
      mapping,
      doubts,
      headings: choice.headings.names,
      rows: survey.rows,
      statusWords: survey.statusWords,
      products: countProducts(survey.products, components),
      ...(choice.isInferred && { isInferred: true }),
      ...(misfit && { madeFor: misfit.source }),
    };
    reports.push(report);
    const origin = mapped.originOf();
    preview?.onTable(
      report,
      (await table.firstRows(SAMPLE_ROWS)).filter(({ number }) => number > choice.headings.row),
    );
    const canPreview =
      preview && outcome === 'REJECTED' && lacksOf(mapping).length === 0 && survey.doubts.length === 0;
    if (outcome !== 'READ' && !canPreview) {
      const problem = rejected(
        origin,
        whySkipped ? NOT_FHIR : survey.overLimit ? 'LIMIT_EXCEEDED' : 'MAPPING_NEEDED',
        whySkipped ?? survey.overLimit ?? describeDoubts(choice, doubts),
      );
      yield* textOfTable(table, origin);
      yield [
        {
          ...problem,
          effect: whySkipped ? 'skipped' : 'rejected',
          lost: 'table',
          tableDigest: table.digest,
          donations: await ownNumbersIn(table, sheets),
          // Without ISBT 128 numbers, those that were found may not be all.
          mayBeOfAny:
            !whySkipped && mapping.table === 'units' && !(await hasStandardNumbers(table))
              ? ['unit']
              : undefined,
        },
      ];
      continue;
    }
    const reading = {
      ...mapped.warning(undefined, 'COLUMNS_READ', describeReading(mapped, survey, report.products)),
      group: `${file} ${table.sheet}`,
    };
    const isNews =
      (choice.basis === 'HEADINGS' && !mapped.has('asked')) ||
      choice.hasOtherHeadings ||
      survey.leftOut.aside.count + survey.leftOut.only.count > 0 ||
      survey.rows === 0 ||
      (!mapped.has('asked') && report.products.some(({ component }) => !component));
    const zoneDoubt = doubtOnTimeZone(mapping.zone);
    yield [
      ...warnings.splice(0),
      ...(isNews ? [reading] : []),
      ...(misfit
        ? [
            mapped.warning(
              undefined,
              'OTHER_HOSPITAL',
              `This workbook was made for the source ${quoted(misfit.source)}. If this source is not that hospital, withdraw the import.`,
            ),
          ]
        : []),
      ...(zoneDoubt ? [mapped.warning(undefined, 'DOUBTFUL_TIME_ZONE', zoneDoubt)] : []),
    ];
    for await (const events of mapping.table === 'units'
      ? unitEvents(mapped, {
          dates: survey.dates,
          people,
          onRecord,
          isWholeFile: wasNamed && sheets.length === 1,
          components,
          products: survey.products.keys(),
          onEvent:
            preview && ((row, event) => preview.onUnitEvent(report, mapped.originOf(row).place ?? '', event)),
        })
      : matchingNamesakes(placeEvents(mapped, limits, earlier, isOwnExport), mapped, readNamesakes)) {
      for (const event of addresses ? events : [])
        if (event.kind === 'entry' && event.resource)
          addresses?.add(`${event.resource.resourceType}/${textAt(event.resource, 'id')}`);
      yield events;
      if (preview?.wantsMore(report, events) === false) break;
    }
  }
}

async function misfitOf(
  table: MappedTable,
  fitOf: TableSettings['fitOf'],
): Promise<{ source: string; fit: AddresseeFit } | undefined> {
  const all = fitOf ? await addresseesOf(table) : [];
  for (const addressee of all.toReversed()) {
    const fit = await fitOf?.(addressee);
    if (fit && fit !== 'same') return { source: addressee.source, fit: all.length > 1 ? 'another' : fit };
  }
  return undefined;
}

function missingSheet(file: string, sheets: Sheet[], given: Mapping[]): Problem | undefined {
  const named = given.flatMap(({ sheet }) => sheet ?? []);
  const missing = named.find(
    (name) => !sheets.some(({ table }) => table.sheet === undefined || sameSheet(name, table.sheet)),
  );
  if (missing === undefined || (given.length > 1 && sheets.some(({ choice }) => choice.doubts.length === 0)))
    return undefined;
  const names = sheets.map(({ table }) => quoted(table.sheet ?? '')).join(', ');
  return rejected(
    wholeFile(file),
    'MAPPING_NEEDED',
    `The mapping names the sheet ${quoted(missing)}, which is missing or empty. The workbook has ${names}.`,
  );
}

/** A workbook often has sheets of instructions, lists and sums beside its data. */
function reasonToSkip({ table, choice }: Sheet, sheets: Sheet[]): string | undefined {
  const isNamed = (sheet: Sheet): boolean => sameSheet(sheet.choice.mapping.sheet, sheet.table.sheet);
  const others = sheets.filter((other) => other.table !== table);
  if (isNamed({ table, choice })) return undefined;
  const isForAnySheet =
    choice.basis !== 'HEADINGS' && choice.mapping.sheet === undefined && choice.doubts.length === 0;
  if (others.some(isNamed) && !isForAnySheet)
    return 'The sheet was not read, since the mapping names another.';
  if (choice.doubts.length === 0) return undefined;
  if (choice.basis === 'GIVEN' && others.some((other) => other.choice.doubts.length === 0))
    return `The sheet was not read, since it does not fit the mapping. ${choice.doubts.join(' ')}`;
  const isData = ({ choice: { isRelevant, doubts } }: Sheet): boolean => isRelevant || doubts.length === 0;
  return !choice.isRelevant && others.some(isData)
    ? 'The sheet was not read, since its headings show neither places nor units.'
    : undefined;
}

/** The cells are kept apart by commas, which no number spans. */
export async function* textOfTable(table: Table, origin: Origin): AsyncGenerator<ReadEvent[]> {
  for await (const batch of table.batches())
    yield [unread(origin, batch.map(({ cells }) => cells.join(' , ')).join(' ,\n'))];
}
