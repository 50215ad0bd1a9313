// Reads a row of a table of units as events. It claims only what the row says.
import { unique } from '../../collections';
import { DAY_MS } from '../../time/time';
import type { JsonObject } from '../../fhir/json';
import { referenceToRecord } from '../../fhir/record-address';
import { findNumbers } from '../../labels/find-numbers';
import { isSupplyScan, lotsInBarcode, UNKNOWN_LOT } from '../../labels/lot';
import { DATE_ORDERS, type DateOrder, parseDate, withoutSerial } from '../cells/dates';
import { isDamagedNumber, isError, quoted, valueIn, wholeNumber } from '../cells/text';
import { listedInOwn } from './numbers/number-lists';
import type { Row } from '../formats/table';
import { isMachineHeading } from '../mapping/heading-words';
import type { MappedTable } from '../mapping/mapped-table';
import type { StatusWord } from '../mapping/status-words';
import type { AskedRow } from './asked-rows';
import { BadRow, refuseError, refuseRounded } from './bad-row';
import type { BagLabel } from './numbers/bag-label';
import type { PersonRole } from './people/person-details';
import { placeIn, storageIn } from './place-in-row';
import { type BagInRow, bagsIn, type KnownInTable, parentsIn, piecesIn } from './numbers/read-bags';
import { saysGiven, saysShared, showsPartUse } from './signs-of-use';
import { dateIn } from './times-in-row';
import type { Pieces, Supply, UnitEvent } from './unit-event';

/** One thing that a row says happened. `view` has the columns that say more of it. */
export interface Statement {
  view: MappedTable;
  what: StatusWord;
}

/** What reading a row needs from its table and its import. */
export interface RowContext {
  table: MappedTable;
  dates: DateOrder | undefined;
  known: KnownInTable;
  asked: AskedRow | undefined;
  person: (view: MappedTable, role: PersonRole) => JsonObject | undefined;
  warn: (code: string, message: string) => void;
}

const NOT_SAID: StatusWord = { meaning: undefined, identity: '', isBuiltIn: false };
const DID_NOT_HAPPEN = /^(?:n|no|non|nein|não|false|[0 :./-]+|1900\D01\D00|0?[01]\D0?[01]\D1900)$/i;
const KEEPS_BAG = ['collected', 'processed', 'available', 'moved', 'reserved', 'returned'];

/** A row has one statement in its status column, and one for each of the mapping's events whose time it fills. */
export function statementsIn(table: MappedTable, row: Row): Statement[] {
  if (table.events.length === 0) return [{ view: table, what: statusIn(table, row) }];
  const own = table.cell(row, 'status') || table.mapping.status;
  const statements = own ? [{ view: table, what: statusIn(table, row) }] : [];
  for (const view of table.events) {
    const cell = view.cell(row, 'time');
    if (!isError(cell) && (!valueIn(cell) || DID_NOT_HAPPEN.test(cell))) continue;
    const dates = DATE_ORDERS.flatMap(
      (order) => parseDate(withoutSerial(cell, view.countsFrom1904), order) ?? [],
    );
    // Programs fill an empty date with 1970 or 9999. A discard that lies ahead is the day by which to discard the bag.
    const isNone = (date: string): boolean =>
      date < '1971' ||
      date > '2900' ||
      (view.mapping.status === 'discarded' &&
        date < '2400' &&
        Date.parse(date.slice(0, 10)) > Date.now() + DAY_MS);
    if (dates.length > 0 && dates.every(isNone)) continue;
    // Anything but a date may as well say that it did not happen.
    const what = dates.length > 0 ? view.status(row) : NOT_SAID;
    statements.push({ view, what: what.meaning === 'available' ? { ...what, sense: 'receipt' } : what });
  }
  // A patient whom no event accounts for may have been given the bag.
  const patientIn = (view: MappedTable): string =>
    view.value(row, 'recipient') + view.value(row, 'recipientName');
  for (const view of [table, ...table.events])
    if (patientIn(view) && !statements.some((each) => patientIn(each.view) === patientIn(view)))
      statements.push({ view, what: NOT_SAID });
  return statements.length > 0 ? statements : [{ view: table, what: NOT_SAID }];
}

/** Two words are known only in context: a patient may have "received" the bag, and "pooled" has to say with what. */
function statusIn(table: MappedTable, row: Row): StatusWord {
  const word = table.status(row);
  const isOpen =
    word.sense === 'receipt'
      ? table.value(row, 'recipient') || table.value(row, 'recipientName')
      : word.sense === 'pooling' &&
        !table.cells(row, 'parent').some(valueIn) &&
        !table.value(row, 'pooledInto');
  return isOpen && !word.isStated ? { ...word, meaning: undefined } : word;
}

/** Throws a BadRow if they cannot be read. */
export function bagsOf(view: MappedTable, row: Row, sameAs?: string): BagInRow[] {
  // A patient's name must not become part of a label, which people see who may not see names.
  const name = [view.value(row, 'recipientName'), view.value(row, 'familyName')].join(' ').trim();
  const cell = (role: 'lot' | 'serial' | 'product' | 'division'): string =>
    name.length > 4 && view.cell(row, role).includes(name)
      ? view
          .cell(row, role)
          .replace(name, '')
          .replace(/\(\)| (?:for|pour|para|für) *$/i, '')
          .trim()
      : view.cell(row, role);
  const numbers = view.cells(row, 'donation').filter((each) => valueIn(each) || isError(each));
  if (sameAs && numbers.length === 0) return [{ donation: '', productCode: undefined, division: '', sameAs }];
  const lot = isError(cell('lot')) ? cell('lot') : valueIn(cell('lot'));
  if (lot || (numbers.length === 0 && valueIn(cell('serial'))))
    return piecesIn(lot, cell('serial'), cell('product'));
  const isBlank = view.cells(row, 'donation').length === 0 && !cell('lot');
  if (numbers.length === 0)
    throw new BadRow(isBlank ? 'NO_NUMBER' : 'BAD_ROW', 'The row has no donation number.');
  // The next column may give only the last digits.
  const lists = numbers
    .join('\n')
    .replace(/(?<=\d{5})\n(?=\d{1,3}$)/gm, ';')
    .split('\n');
  const bags = lists.flatMap((number) => bagsIn(number, cell('product'), cell('division') || cell('serial')));
  return sameAs ? bags.map((bag) => ({ ...bag, sameAs })) : bags;
}

/** Throws a BadRow for a row that cannot be imported. */
export function eventsIn(row: Row, context: RowContext): UnitEvent[] {
  const statements = statementsIn(context.table, row);
  const leaves = statements.some(({ what }) => !KEEPS_BAG.includes(what.meaning ?? ''));
  return statements.flatMap((each, at) =>
    eventsOf(row, each, context, !leaves && at === statements.length - 1),
  );
}

/** `isLast` for the last statement of a row that leaves its bag in stock. */
function eventsOf(row: Row, { view, what }: Statement, context: RowContext, isLast: boolean): UnitEvent[] {
  const { table, asked, known, warn } = context;
  const bags = bagsOf(view, row, asked?.unit);
  refuseRounded(view.cell(row, 'recipient'), "patient's number");
  refuseRounded(view.cell(row, 'donor'), "donor's number");
  if (bags.some(({ isUnsure }) => isUnsure))
    warn(
      'UNCLEAR_NUMBER',
      'The cells for the number and the product do not say which bags are meant. The row counts for every bag that it may mean, and takes none off the list to stop.',
    );
  const [time, expiry] = [
    dateIn(view, row, 'time', context.dates),
    dateIn(view, row, 'expiry', context.dates),
  ];
  if (time.isLost || expiry.isLost)
    warn(
      'BAD_DATE',
      'A date or a time cannot be read, or is not plausible. The row went in without it, so no period leaves it out of a trace.',
    );
  const { meaning } = what;
  const recipient =
    context.person(view, 'recipient') ?? (asked?.patient ? referenceToRecord(asked.patient) : undefined);
  if (!meaning) warn('UNKNOWN_STATUS', unknownStatus(view.cell(row, 'status'), recipient !== undefined));
  const isEnd = meaning === 'discarded' || meaning === 'fractionated';
  const unmapped = table.unmappedIn(row);
  const [place, storage] = [placeIn(view, row), storageIn(view, row)];
  const isKept = KEEPS_BAG.includes(meaning ?? '');
  if (meaning === 'available' && view.levels.length > 0 && storage.length + place.length === 0)
    warn(
      'NO_PLACE',
      'The row does not say where the unit is kept, so no incident finds it. If that is as in the row above, say so with "fillDown: true" in the mapping.',
    );
  const path = isKept && storage.length > 0 ? storage : place;
  const shared = {
    what,
    // That a bag is on its shelf, or is back there, was true at some time after the question was put.
    when: time.date ?? (meaning === 'available' || meaning === 'returned' ? asked?.at : undefined),
    where: asked?.place
      ? { record: asked.place }
      : {
          path,
          organization: asked?.organization,
          site: /(?:^|\/)Location\/[^?#]+$/.test(asked?.to?.party ?? '') ? asked?.to?.party : undefined,
          asWritten: path === place ? view.value(row, 'place') : undefined,
        },
    keptIn: isKept || storage.length === 0 ? undefined : storage,
    expiry: expiry.date,
    recipient,
    donor: context.person(view, 'donor'),
    pooledInto: poolsIn(view.cell(row, 'pooledInto')),
    supplies: suppliesIn(view, row, meaning === 'collected'),
    // A workbook names the patient whom it asks about, so that name says nothing.
    mayBePartlyGiven:
      (isEnd && recipient !== undefined && !asked?.patient) ||
      ((isEnd || meaning === 'returned') && showsPartUse(view, row, unmapped)) ||
      (isLast && isKept && meaning !== 'returned' && saysGiven(view, row, unmapped)),
    mayBeShared: meaning === 'transfused' && saysShared(view, row, unmapped),
  };
  const remarks = [...unmapped, ...view.indexesOf('remark')].map((index) => row.cells[index] ?? '');
  return bags.flatMap((bag) => {
    const parents = view.cells(row, 'parent').flatMap((cell) => parentsIn(cell, bag, known));
    const pieces = piecesOf(view.cell(row, 'quantity'), bag);
    const event = { ...shared, bag, description: bag.description, parents, pieces };
    return withOrigin(
      { ...event, otherNumbers: otherNumbersIn([...remarks, row.comments ?? ''], bag) },
      bag.of ? view.cells(row, 'donation') : [],
    );
  });
}

/**
 * A lot may hold several donations, and a hospital may know only its number. So a lot that stands beside a donation
 * number is made from a part of that donation, and the donor belongs to that part.
 */
function withOrigin(event: UnitEvent, donationCells: string[]): UnitEvent[] {
  const { bag, what, when, donor, description, parents = [] } = event;
  const origins = donationCells
    .filter((cell) => valueIn(cell) || isError(cell))
    .flatMap((cell) => bagsIn(cell, '', ''))
    .filter(({ donation }) => donation !== bag.donation)
    .map(({ donation }): BagLabel => ({ donation, productCode: `LOT ${bag.donation}`, division: '' }));
  if (origins.length === 0) return [event];
  const collected = { meaning: 'collected', identity: 'collected', isBuiltIn: true } as const;
  return [
    ...origins.map((origin) => ({
      bag: origin,
      description,
      what: collected,
      when: what.meaning === 'collected' ? when : undefined,
      donor,
    })),
    { ...event, donor: undefined, parents: [...parents, ...origins] },
  ];
}

/** An empty cell in the row of a collection is a number that is not known. */
function suppliesIn(view: MappedTable, { cells }: Row, isCollection: boolean): Supply[] {
  return view.indexesOf('supply').flatMap((index) => {
    const numbers = unique(supplyNumbersIn(cells[index] ?? '').filter(Boolean));
    return (numbers.length === 0 && isCollection ? [UNKNOWN_LOT] : numbers).map((number) =>
      isMachineHeading(view.headingAt(index)) ? { serialNumber: number } : { lotNumber: number },
    );
  });
}

function supplyNumbersIn(cell: string): string[] {
  if (isError(cell) || isDamagedNumber(cell)) return [UNKNOWN_LOT];
  if (isSupplyScan(cell)) return lotsInBarcode(cell).length > 0 ? lotsInBarcode(cell) : [UNKNOWN_LOT];
  // Words such as "see row 2" are no number, and nor is a zero.
  const isNumber = /\w\d\w|\d{2}|^\S*[1-9]\S*$/.test(cell) && !/^0+$|^(?:see|as|same) /i.test(cell);
  if (valueIn(cell) && !isNumber) return [cell, UNKNOWN_LOT];
  return wholeNumber(valueIn(cell))
    .split(/ ?[;,+&] ?/)
    .flatMap(withParts);
}

/** A cell such as "Terumo 24A118" or "A12 / A13" is found by each number in it, and as a whole. */
function withParts(text: string): string[] {
  const words = text.split(/[\s/():#]+/).filter((part) => part.length > 2);
  // A lot may have hyphens of its own, so only a long part between them counts.
  const parts = words.flatMap((word) => word.split('-').filter((part) => part.length > 4));
  const listed = listedInOwn(text.toUpperCase()).map(({ donation }) => donation);
  // A range that is too long to be listed, such as A1000-A1900, may hold any lot.
  const isRange = listed.length === 0 && /^(\w{2})\w*\d(?:-| - | to )\1\w*\d$/i.test(text);
  return [
    text,
    ...[...words, ...parts, ...listed].filter((part) => /\d/.test(part)),
    ...(isRange ? [UNKNOWN_LOT] : []),
  ];
}

export function poolsIn(cell: string): BagLabel[] {
  refuseError(cell, 'pool');
  return valueIn(cell) && !DID_NOT_HAPPEN.test(cell) ? bagsIn(cell, '', '') : [];
}

function piecesOf(cell: string, bag: BagLabel): Pieces | undefined {
  refuseError(cell, 'quantity');
  // The count beside a list of serial numbers is that of the list.
  if (bag.of === 'piece' || !valueIn(cell)) return bag.of === 'lot' ? { count: undefined } : undefined;
  const count = /^(?:x ?)?(\d{1,6})(?:[.,]0+)?(?: ?(?!ml|cc|g\b)\p{L}+\.?)?$/iu.exec(wholeNumber(cell))?.[1];
  if (!Number(count)) throw new BadRow('BAD_ROW', 'The quantity is not a count of one or more pieces.');
  return { count: Number(count) };
}

/** Other columns may hold anything about a patient, so only the donation numbers in them are kept. */
function otherNumbersIn(cells: string[], bag: BagLabel): string[] {
  // A long number of a bank's own may as well be an ISBT 128 number with more digits after it.
  const within = /^[A-Z]\d{16,}$/.test(bag.donation) ? [bag.donation.slice(0, 13)] : [];
  const found = [...cells, ...within].flatMap((cell) => findNumbers(cell, {}));
  return unique(
    found
      .filter(({ donation }) => donation !== bag.donation)
      .map(({ donation, productCode = '' }) => `${donation} ${productCode}`.trim()),
  );
}

function unknownStatus(word: string, hasPatient: boolean): string {
  const effect = hasPatient
    ? 'Its patient counts as possibly exposed.'
    : 'The unit stays on the list to stop.';
  return word
    ? `The status ${quoted(word)} is not known. ${effect} Give its meaning under "statuses" in the mapping, and import again.`
    : `The row does not say what happened. ${effect}`;
}
