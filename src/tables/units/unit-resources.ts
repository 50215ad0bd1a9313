// The FHIR R5 resources for what a row says of a unit. Each depends on its row alone, and has an id made from what it
// says. So the same row in next month's file adds nothing, and no row overwrites another.
import { AVAILABLE_WHEN_MADE } from '../../fhir/content/product';
import type { JsonObject, Resource } from '../../fhir/json';
import { referenceToRecord, SAME_UNIT } from '../../fhir/record-address';
import { BAG_LABEL_SYSTEM, DONATION_SYSTEM } from '../../fhir/tokens';
import { printedDivision } from '../../labels/printed';
import { digestOf, readableId } from '../cells/text';
import type { Status } from '../mapping/mapping';
import { type BagLabel, isIsbtProductCode, labelText } from './bag-labels';

/** What a row says of the bag itself. Times are as written, and `zoned` adds the zone. */
export interface BagFacts {
  bag: BagLabel;
  description?: string | undefined;
  status?: 'made' | 'available' | 'processed' | 'discarded' | 'unavailable' | undefined;
  /** A status word that is not built in. It decides the id, so the record is replaced when the word gets a meaning. */
  word?: string | undefined;
  collected?: string | undefined;
  discarded?: string | undefined;
  expiry?: string | undefined;
  donor?: JsonObject | undefined;
  collection?: JsonObject | undefined;
  parents?: JsonObject[] | undefined;
}

/** What happened to the bag. */
export interface Happening {
  id: string;
  unit: JsonObject;
  time: string | undefined;
  patient: JsonObject | undefined;
  place: JsonObject | undefined;
  /** Other donation numbers that stand in the row. */
  note: JsonObject[] | undefined;
}

export type Zoned = (time: string | undefined) => string | undefined;

const PRODUCT_CODE_SYSTEM = 'https://www.isbt128.org/uri/productdescriptioncode';
const STATUS_SYSTEM = 'http://hl7.org/fhir/biologicallyderived-product-status';
const SNOMED = 'http://snomed.info/sct';
const DISPENSE_STATUSES: Partial<Record<Status, string>> = {
  reserved: 'allocated',
  issued: 'issued',
  returned: 'returned',
};

export function referenceTo({ resourceType, id }: JsonObject): JsonObject {
  return { reference: `${resourceType as string}/${id as string}` };
}

export function referenceToDonation({ donation }: BagLabel): JsonObject {
  return { identifier: { system: DONATION_SYSTEM, value: donation } };
}

export function productOf(facts: BagFacts, zoned: Zoned): Resource {
  const { bag, description, status, word, collected, discarded, expiry, donor, collection, parents } = facts;
  const { productCode, division, sameAs } = bag;
  const label = labelText(bag);
  const said = JSON.stringify([
    label,
    description?.toLowerCase(),
    word ?? status,
    word ? undefined : (collected ?? discarded),
    expiry,
    donor,
    collection,
    parents,
    ...(sameAs ? [sameAs] : []),
  ]);
  const system = productCode && isIsbtProductCode(productCode) ? PRODUCT_CODE_SYSTEM : undefined;
  const extensions = [
    ...(status === 'made' ? [{ url: AVAILABLE_WHEN_MADE, valueBoolean: true }] : []),
    ...(sameAs ? [{ url: SAME_UNIT, valueReference: referenceToRecord(sameAs) }] : []),
  ];
  return {
    resourceType: 'BiologicallyDerivedProduct',
    id: readableId(label, [said]),
    // A discard is dated by this. A day counts to its end, so that nothing else on that day seems to come after it.
    meta: discarded && { lastUpdated: zoned(discarded.includes('T') ? discarded : `${discarded}T23:59:59`) },
    extension: extensions.length > 0 ? extensions : undefined,
    productCode: productCode && { coding: [{ system, code: productCode }], text: description },
    parent: parents,
    // A label without a product code would join this bag to the others of its donation.
    identifier: sameAs && !productCode ? undefined : [{ system: BAG_LABEL_SYSTEM, value: label }],
    biologicalSourceEvent: bag.donation ? { system: DONATION_SYSTEM, value: bag.donation } : undefined,
    division: (productCode && printedDivision(division)) || undefined,
    productStatus: status && { system: STATUS_SYSTEM, code: status === 'made' ? 'available' : status },
    expirationDate: zoned(expiry),
    collection: (donor ?? collected) && {
      source: donor,
      collectedDateTime: zoned(collected),
      procedure: collection,
    },
  };
}

/** Says that a row's patient is the stored one with this key. It is a record of its own, so that no later table undoes it. */
export function samePatientOf(patient: JsonObject, key: string): Resource {
  return {
    resourceType: 'Patient',
    id: `same-${digestOf([patient.reference as string, key], 16)}`,
    link: [
      { type: 'replaced-by', other: referenceToRecord(key) },
      { type: 'seealso', other: patient },
    ],
  };
}

export function happeningId(parts: (string | undefined)[]): string {
  return `row-${digestOf(parts)}`;
}

/** A use whose status is `unknown` is a possible exposure. */
export function useOf(
  { id, unit, time, patient, place, note }: Happening,
  status: 'completed' | 'unknown',
): Resource {
  return {
    resourceType: 'Procedure',
    id,
    status,
    subject: patient,
    occurrenceDateTime: time,
    location: place,
    note,
    used: [{ reference: unit }],
  };
}

export function collectionOf(
  { id, time, place }: Pick<Happening, 'id' | 'time' | 'place'>,
  donor: JsonObject,
): Resource {
  const code = { coding: [{ system: SNOMED, code: '53958007' }], text: 'Donation' };
  return {
    resourceType: 'Procedure',
    id,
    status: 'completed',
    code,
    subject: donor,
    occurrenceDateTime: time,
    location: place,
  };
}

/** Undefined for a status that is no hand-over. */
export function handOverOf(
  { id, unit, time, patient, place, note }: Happening,
  meaning: Status | undefined,
): Resource | undefined {
  if (meaning === 'shipped') {
    const extension = note && [{ url: 'urn:fhirtrace:note', valueAnnotation: note[0] }];
    return {
      resourceType: 'SupplyDelivery',
      id,
      extension,
      status: 'completed',
      patient,
      suppliedItem: [{ itemReference: unit }],
      occurrenceDateTime: time,
      destination: place,
    };
  }
  const status = meaning && DISPENSE_STATUSES[meaning];
  return status === undefined
    ? undefined
    : {
        resourceType: 'BiologicallyDerivedProductDispense',
        id,
        status,
        product: unit,
        patient,
        [meaning === 'issued' ? 'destination' : 'location']: place,
        [meaning === 'reserved' ? 'preparedDate' : 'whenHandedOver']: time,
        note,
      };
}

/** The unit was seen, perhaps at a known place. */
export function countOf({ id, unit, time, place }: Happening): Resource {
  const listing = { location: place, item: [{ quantity: { value: 1 }, item: { reference: unit } }] };
  return {
    resourceType: 'InventoryReport',
    id,
    status: 'active',
    countType: 'snapshot',
    reportedDateTime: time,
    inventoryListing: [listing],
  };
}

/** Keeps what a row says where no other resource would. It changes no unit's fate. */
export function remarkOf({ id, unit, time, patient, note }: Happening, text: string): Resource {
  return {
    resourceType: 'Observation',
    id,
    status: 'final',
    code: { text },
    subject: patient,
    focus: [unit],
    effectiveDateTime: time,
    note,
  };
}
