// The edges by which a lot or serial number finds a product, or a supply: a bag, kit, reagent or machine.
import { unique } from '../../collections';
import { objectsAt, textAt, textsAt } from '../../fhir/elements';
import { isResource, type JsonObject, type Resource } from '../../fhir/json';
import { lotsInBarcode, plainLot, UNKNOWN_LOT } from '../../labels/lot';
import type { Link } from '../edges';
import { identifiersOf } from '../identifiers';
import { fitsIndex, identifierKey, resourceKey } from '../keys';

export const SUPPLY_TYPES = ['Device', 'Substance', 'Medication'];
/** The `part` of a `LOT` edge, if its number is a serial or asset number, or that of a device which a patient has. */
export const LOT_PARTS = { serial: 1, ofPatient: 2 };
const NAMES_A_LOT = /\b(?:lot|batch)/i;
export const LOT_SYSTEM = 'urn:fhirtrace:lot';

export function lotKey(number: string): string {
  return identifierKey({ system: LOT_SYSTEM, value: plainLot(number) || UNKNOWN_LOT }, '');
}

/** Whether the resource is kept for its lot, although it is no unit. */
export function isSupply(resource: Resource): boolean {
  return (
    SUPPLY_TYPES.includes(resource.resourceType) &&
    (numbersOf(resource).length > 0 || parentOf(resource) !== undefined)
  );
}

/** The `LOT` edges of the resource's own numbers, and of the supplies that it contains. Each has the maker as its `element`. */
export function lotLinksOf(resource: Resource): Link[] {
  const inside = resource.contained
    ? objectsAt(resource, 'contained').filter(isResource).filter(isSupply)
    : [];
  const links = [resource, ...inside].flatMap((each) =>
    numbersOf(each).map((number): Link => ({
      type: 'LOT',
      to: lotKey(number),
      element: makerOf(each),
      part:
        each === resource && each.patient
          ? LOT_PARTS.ofPatient
          : number === each.serialNumber || isAssetNumber(each, number)
            ? LOT_PARTS.serial
            : undefined,
    })),
  );
  return [...new Map(links.map((link) => [link.to, link])).values()].filter(({ to }) => fitsIndex(to));
}

/** A supply also has an edge to each of its identifiers, since a record may name it by one, and to the device that it is part of. */
export function supplyLinksOf(supply: Resource, source: string): Link[] {
  if (!isSupply(supply)) return [];
  const keys = unique(identifiersOf(supply).map((identifier) => identifierKey(identifier, source)));
  const parent = parentOf(supply);
  if (parent) keys.push(resourceKey(source, 'Device', parent));
  return [...lotLinksOf(supply), ...keys.filter(fitsIndex).map((to): Link => ({ type: 'LOT', to }))];
}

function isAssetNumber(supply: Resource, number: string): boolean {
  return (
    supply.resourceType === 'Device' &&
    number !== supply.lotNumber &&
    objectsAt(supply, 'identifier').some((each) => each.value === number && !namesLot(each))
  );
}

function namesLot(identifier: JsonObject): boolean {
  return textsAt(identifier, 'system', 'type.text', 'type.coding.code').some((text) =>
    NAMES_A_LOT.test(text),
  );
}

function parentOf(supply: Resource): string | undefined {
  return /(?:^|\/)Device\/([\w.-]+)/.exec(textAt(supply, 'parent.reference') ?? '')?.[1];
}

function numbersOf(resource: Resource): string[] {
  const { resourceType } = resource;
  if (resourceType === 'NutritionProduct') return textsAt(resource, 'instance.lotNumber');
  if (resourceType === 'BiologicallyDerivedProduct')
    return objectsAt(resource, 'identifier')
      .filter(namesLot)
      .flatMap((each) => textsAt(each, 'value'));
  if (!SUPPLY_TYPES.includes(resourceType)) return [];
  // A Substance has no element for a lot, and a machine is often known by an asset number. A Medication's identifier is a catalogue's.
  const identifiers =
    resourceType === 'Medication' ? [] : identifiersOf(resource).flatMap(({ value }) => value ?? []);
  const numbers = [
    ...textsAt(resource, 'lotNumber', 'serialNumber', 'batch.lotNumber', 'package.batch.lotNumber'),
    ...textsAt(resource, 'udiCarrier.carrierHRF', 'udi.carrierHRF').flatMap(lotsInBarcode),
  ];
  const isUnread =
    numbers.length === 0 && textAt(resource, 'udiCarrier.carrierHRF', 'udiCarrier.carrierAIDC');
  return [...numbers, ...identifiers, ...(isUnread ? [UNKNOWN_LOT] : [])];
}

function makerOf(resource: Resource): string | undefined {
  return (
    typeof resource.manufacturer === 'string'
      ? resource.manufacturer
      : textAt(resource, 'manufacturer.display')
  )?.slice(0, 100);
}
