// Turns the rows of a table of units into products, patients, uses and deliveries.
import { unique } from '../../collections';
import type { Entry, ReadEvent } from '../../fhir/entry';
import type { JsonObject, Resource } from '../../fhir/json';
import { rejected } from '../../fhir/problems';
import { referenceToRecord } from '../../fhir/record-address';
import { parseTime } from '../../fhir/time';
import { offsetOfLocalTime } from '../../fhir/time-zone';
import { unread } from '../../fhir/unread';
import { findNumbers } from '../../labels/find-numbers';
import { type DateOrder, parseDate } from '../cells/dates';
import { idOfCode, idOfPath, isDamagedNumber, quoted } from '../cells/text';
import type { Row } from '../formats/table';
import type { MappedTable } from '../mapping/mapped-table';
import type { Status } from '../mapping/mapping';
import { addedTextIn, askedIn, type AskedRow } from './asked-rows';
import {
  BadRow,
  type BagLabel,
  bagsIn,
  isIsbtProductCode,
  isSingleBag,
  labelText,
  parentsIn,
  refuseDamaged,
} from './bag-labels';
import { type KnownPeople, PeopleInRows, type PersonRole } from './people-in-rows';
import {
  type BagFacts,
  collectionOf,
  countOf,
  handOverOf,
  type Happening,
  happeningId,
  productOf,
  referenceTo,
  referenceToDonation,
  remarkOf,
  samePatientOf,
  useOf,
  type Zoned,
} from './unit-resources';

/** A record that comes again after this many others is passed on again, and the import counts it as unchanged. */
const MOST_REMEMBERED = 200_000;

export async function* unitEvents(
  table: MappedTable,
  dates: DateOrder | undefined,
  known: KnownPeople,
): AsyncGenerator<ReadEvent[]> {
  const people = new PeopleInRows(table, dates, known);
  const rows = new UnitRows(table, dates, people);
  for await (const batch of table.batches()) {
    await people.recall(batch);
    for (const row of batch) rows.note(row);
  }
  for await (const batch of table.batches()) yield batch.flatMap((row) => rows.eventsOf(row));
}

class UnitRows {
  /** By donation number, the product code and division of the bag that the table says was collected. */
  private readonly collected = new Map<string, string>();
  private readonly made = new Set<string>();
  private events: ReadEvent[] = [];

  constructor(
    private readonly table: MappedTable,
    private readonly dates: DateOrder | undefined,
    private readonly people: PeopleInRows,
  ) {}

  /** Call for every row before `eventsOf`. */
  note(row: Row): void {
    if (this.isUnanswered(row)) return;
    this.people.note(row, 'recipient');
    this.people.note(row, 'donor');
    if (this.table.status(row).meaning !== 'collected') return;
    try {
      for (const bag of this.bagsOf(row))
        this.collected.set(bag.donation, `${bag.productCode ?? ''}\t${bag.division}`);
    } catch (error) {
      // `eventsOf` reports it.
      if (!(error instanceof BadRow)) throw error;
    }
  }

  eventsOf(row: Row): ReadEvent[] {
    const { table } = this;
    this.events = [];
    if (table.has('asked')) this.events.push(...addedTextIn(table, row));
    if (this.isUnanswered(row))
      return [
        ...this.events,
        table.warning(
          row,
          'NOT_ANSWERED',
          'The row has neither a status nor a date, so nothing in it was read.',
        ),
      ];
    if (table.headings.row > 0 && row.cells.length > table.headings.names.findLastIndex(Boolean) + 1)
      this.events.push(
        table.warning(
          row,
          'EXTRA_CELLS',
          'The row has more cells than there are headings. A separator in a name may have shifted them.',
        ),
      );
    try {
      const bags = this.bagsOf(row).map((bag) => ({
        bag,
        parents: parentsIn(table.cell(row, 'parent'), bag),
      }));
      refuseDamaged(table.cell(row, 'recipient'), "patient's number");
      refuseDamaged(table.cell(row, 'donor'), "donor's number");
      for (const { bag, parents } of bags) this.readBag(row, bag, parents);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      // The patient goes in, so that a traceback from them finds the rejection, and does not end in "no such patient".
      const people = (['recipient', 'donor'] as const).flatMap((role) =>
        isDamagedNumber(table.cell(row, role)) ? [] : (this.person(row, role) ?? []),
      );
      const origin = table.originOf(row);
      const text = [...row.cells, JSON.stringify(people)].join(' , ');
      this.events.push(unread(origin, text), {
        ...rejected(origin, error.code, error.message),
        lost: 'unit row',
      });
    }
    return this.events;
  }

  private bagsOf(row: Row): BagLabel[] {
    const { table } = this;
    const [number, sameAs] = [table.cell(row, 'donation'), this.asked(row)?.unit];
    if (sameAs && !number) return [{ donation: '', productCode: undefined, division: '', sameAs }];
    const bags = bagsIn(number, table.value(row, 'product'), table.value(row, 'division'));
    return sameAs ? bags.map((bag) => ({ ...bag, sameAs })) : bags;
  }

  private asked(row: Row): ReturnType<typeof askedIn> {
    return this.table.has('asked') ? askedIn((role) => this.table.cell(row, role)) : undefined;
  }

  /** A row of an investigation's workbook that comes back as it was sent says nothing. */
  private isUnanswered(row: Row): boolean {
    return (
      this.asked(row)?.isUnchanged === true &&
      !this.table.value(row, 'status') &&
      !this.table.value(row, 'time')
    );
  }

  /** The row's recipient. One about whom a workbook asked is joined to the record that it asked about. */
  private recipient(row: Row, asked: AskedRow | undefined): JsonObject | undefined {
    const patient = this.person(row, 'recipient');
    if (patient && asked?.patient) this.add(row, samePatientOf(patient, asked.patient));
    return patient ?? (asked?.patient ? referenceToRecord(asked.patient) : undefined);
  }

  private readBag(row: Row, bag: BagLabel, stated: BagLabel[]): void {
    const { table } = this;
    const { meaning, identity, isBuiltIn } = table.status(row);
    const asked = this.asked(row);
    // That a bag is on its shelf, or is back there, was true at some time after the question was put.
    const time =
      this.timeIn(row, 'time') ?? (meaning === 'available' || meaning === 'returned' ? asked?.at : undefined);
    const [patient, donor, place] = [
      this.recipient(row, asked),
      this.person(row, 'donor'),
      asked?.place ? referenceToRecord(asked.place) : this.place(row, asked?.organization),
    ];
    const id = happeningId([
      labelText(bag) + (bag.sameAs ?? ''),
      identity,
      time,
      JSON.stringify([patient, place]),
    ]);
    const collectedBag = this.collectedBagOf(bag);
    // "Processed" can mean that the bag was made, or that it was used up to make others.
    const isMade =
      meaning === 'collected' ||
      (meaning === 'processed' && (stated.length > 0 || collectedBag !== undefined));
    // If nothing shows which, the bag stays on the list to stop, until a row names it as a parent.
    const isUnclear = meaning === 'processed' && !isMade && !this.collected.has(bag.donation);
    const collection =
      meaning === 'collected' && donor && place
        ? this.add(row, collectionOf({ id, time: this.zoned(time), place }, donor))
        : undefined;
    const parents = stated.filter(
      (parent) => parent.productCode !== undefined || parent.donation !== bag.donation,
    );
    const facts: BagFacts = {
      bag,
      description: this.descriptionIn(row, bag),
      status: isUnclear ? undefined : statusOfBag(bag, meaning, isMade, patient !== undefined),
      word: isBuiltIn ? undefined : identity,
      collected: meaning === 'collected' ? time : undefined,
      discarded: meaning === 'discarded' && isSingleBag(bag) ? time : undefined,
      expiry: this.timeIn(row, 'expiry'),
      donor,
      collection,
      parents: parents.length > 0 ? parents.map((parent) => this.parent(row, parent)) : undefined,
    };
    const saysOfBag =
      bag.productCode ??
      bag.sameAs ??
      facts.status ??
      donor ??
      facts.parents ??
      (meaning === 'collected' || undefined);
    const product = saysOfBag && this.add(row, productOf(facts, this.zoned));
    // This link depends on another row, so it gets a record of its own.
    if (collectedBag && parents.length === 0 && (isMade || stated.length > 0 || !collectedBag.productCode))
      this.add(
        row,
        productOf(
          { bag, parents: [this.add(row, productOf({ bag: collectedBag }, this.zoned))] },
          this.zoned,
        ),
      );

    const unit = isSingleBag(bag) && product ? product : referenceToDonation(bag);
    const happening: Happening = {
      id,
      unit,
      time: this.zoned(time),
      patient,
      place,
      note: this.otherNumbersIn(row, bag),
    };
    // A workbook asks for a patient only if the unit went to one. So a bag that was then discarded may have been given in part.
    const mayBePartUse = meaning === 'discarded' && asked !== undefined && !asked.patient;
    const isUse =
      meaning === 'transfused' || ((meaning === undefined || mayBePartUse) && patient !== undefined);
    const isSeen =
      (meaning === 'available' || (isMade && place !== undefined)) &&
      !collection &&
      (time ?? place) !== undefined;
    const resource = isUse
      ? useOf(happening, meaning === 'transfused' ? 'completed' : 'unknown')
      : (handOverOf(happening, meaning) ?? (isSeen ? countOf(happening) : undefined));
    if (resource) this.add(row, resource);
    const isNoteKept = resource !== undefined && resource.resourceType !== 'InventoryReport';
    if ((!resource && !product) || (happening.note && !isNoteKept))
      this.add(row, remarkOf(happening, meaning ?? 'unknown'));
    if (!meaning) this.warnOfWord(row, patient !== undefined);
    else if (!isBuiltIn && patient && !isUse && !collection) this.withdraw(row, `Procedure/${id}`);
  }

  /** The bag that was collected in this one's donation, if the table has a row for it and it is another. */
  private collectedBagOf(bag: BagLabel): BagLabel | undefined {
    const [productCode, division = ''] = this.collected.get(bag.donation)?.split('\t') ?? [];
    if (
      productCode === undefined ||
      !bag.productCode ||
      (productCode === bag.productCode && division === bag.division)
    )
      return undefined;
    return { donation: bag.donation, productCode: productCode || undefined, division };
  }

  private parent(row: Row, parent: BagLabel): JsonObject {
    return parent.productCode
      ? this.add(row, productOf({ bag: parent }, this.zoned))
      : referenceToDonation(parent);
  }

  private descriptionIn(row: Row, { productCode = '' }: BagLabel): string | undefined {
    const cell = this.table.value(row, 'product').slice(0, 200);
    const rest = isIsbtProductCode(productCode)
      ? cell.replace(new RegExp(`(?:=<)?${productCode}\\w*`, 'i'), '')
      : cell;
    return rest.replace(/\(\)/, '').replace(/^[\s:-]+|[\s:-]+$/g, '') || undefined;
  }

  private timeIn(row: Row, role: 'time' | 'expiry'): string | undefined {
    const cell = this.table.value(row, role);
    if (!cell) return undefined;
    const clock = role === 'time' && this.table.value(row, 'timeOfDay');
    const time = (clock && parseDate(`${cell} ${clock}`, this.dates)) || parseDate(cell, this.dates);
    if (!time)
      this.events.push(
        this.table.warning(
          row,
          'BAD_DATE',
          'A date cannot be read. The row went in without it, so no period leaves it out of a trace.',
        ),
      );
    return time;
  }

  private readonly zoned: Zoned = (text) => {
    const { zone } = this.table.mapping;
    const time = zone && text?.includes('T') ? parseTime(text) : undefined;
    return zone && time && time.offset === undefined ? text + offsetOfLocalTime(zone, time) : text;
  };

  private person(row: Row, role: PersonRole): JsonObject | undefined {
    const person = this.people.personIn(row, role);
    if (person?.patient)
      this.events.push(this.table.entry(row, person.patient, person.hasDetails ? 'whole' : 'stub'));
    if (person?.sharesNumber)
      this.events.push(
        this.table.warning(
          row,
          'REPEATED_NUMBER',
          "Another row has this person's number with another name or birth date. They were kept as two people.",
        ),
      );
    return person && { reference: `Patient/${person.id}` };
  }

  /** A word with a digit is taken for a code, so that it finds the place that a table of places gave it to. */
  private place(row: Row, organization: string | undefined): JsonObject | undefined {
    const name = this.table.value(row, 'place');
    if (organization) {
      const place = {
        resourceType: 'Location',
        id: idOfPath([organization, name || 'site']),
        name: name || undefined,
      };
      return this.add(row, { ...place, managingOrganization: referenceToRecord(organization) }, 'stub');
    }
    if (!name) return undefined;
    return this.add(
      row,
      { resourceType: 'Location', id: /^\S*\d\S*$/.test(name) ? idOfCode(name) : idOfPath([name]), name },
      'stub',
    );
  }

  /** Other columns may hold anything about a patient, so only the donation numbers in them are kept. */
  private otherNumbersIn(row: Row, bag: BagLabel): JsonObject[] | undefined {
    const found = this.table.unmappedIn(row).flatMap((index) => findNumbers(row.cells[index] ?? '', {}));
    const others = found
      .filter(({ donation }) => donation !== bag.donation)
      .map(({ donation, productCode = '' }) => `${donation} ${productCode}`.trim());
    return others.length > 0 ? [{ text: `The row also names ${unique(others).join(', ')}.` }] : undefined;
  }

  private warnOfWord(row: Row, hasPatient: boolean): void {
    const word = this.table.cell(row, 'status');
    const effect = hasPatient
      ? 'Its patient counts as possibly exposed.'
      : 'The unit stays on the list to stop.';
    const cause = word
      ? `The status ${quoted(word)} is not known. ${effect} Give its meaning under "statuses" in the mapping, and import again.`
      : `The row has no status. ${effect}`;
    this.events.push({ ...this.table.warning(row, 'UNKNOWN_STATUS', cause), group: cause });
  }

  /** While the row's status word was not known, the row was a possible exposure under this address. */
  private withdraw(row: Row, url: string): void {
    const request = { method: 'DELETE', url, ifNoneExist: undefined };
    const nothing = { resource: undefined, json: undefined, fullUrl: undefined, lastModified: undefined };
    this.events.push({
      kind: 'entry',
      ...this.table.originOf(row),
      ...nothing,
      request,
      fromRow: 'withdrawal',
    });
  }

  /** Passes the resource on, unless an earlier row gave it. Returns a reference to it. */
  private add(row: Row, resource: Resource, fromRow?: Entry['fromRow']): JsonObject {
    const reference = referenceTo(resource);
    const key = reference.reference as string;
    if (this.made.has(key)) return reference;
    if (this.made.size >= MOST_REMEMBERED) this.made.clear();
    this.made.add(key);
    this.events.push(this.table.entry(row, resource, fromRow));
    return reference;
  }
}

function statusOfBag(
  bag: BagLabel,
  meaning: Status | undefined,
  isMade: boolean,
  hasPatient: boolean,
): BagFacts['status'] {
  if (meaning === 'available') return 'available';
  // A trace then asks what became of the unit, whatever other rows say of it, unless one gives a final fate.
  if (meaning === undefined) return hasPatient ? undefined : 'unavailable';
  // Without a product code nothing says which bag is meant, so none comes off the list to stop.
  if (!isSingleBag(bag)) return undefined;
  return isMade ? 'made' : meaning === 'processed' || meaning === 'discarded' ? meaning : undefined;
}
