// Turns one event of a unit into FHIR resources. They depend on that event alone.
import type { JsonObject, Resource } from '../../fhir/json';
import { referenceToRecord } from '../../fhir/record-address';
import { parseTime } from '../../time/time';
import { offsetOfLocalTime } from '../../time/time-zone';
import { idOfCode, idOfPath } from '../cells/text';
import { type BagLabel, isSingleBag, labelText } from './numbers/bag-label';
import type { UnitEvent, Where } from './unit-event';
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
  supplyUseOf,
  useOf,
  voidOf,
  type Zoned,
} from './unit-resources';

/** Takes what an event becomes. */
export interface ResourceSink {
  /** A `stub` is only mentioned, so one that is stored stays as it is. */
  add: (resource: Resource, kind?: 'stub') => void;
  /** Deletes what the event became while its word meant something else, if it was ever stored. */
  withdraw: (address: string) => void;
}

/** `zone` is that of the times that name none. */
export function writeEvent(event: UnitEvent, zone: string | undefined, sink: ResourceSink): void {
  const { bag, what, when, recipient, donor, otherNumbers = [] } = event;
  const { meaning } = what;
  const zoned = inZone(zone);
  const add = (resource: Resource): JsonObject => (sink.add(resource), referenceTo(resource));
  const place = placeOf(event.where, sink);
  const firstId = happeningId([
    labelText(bag) + (bag.sameAs ?? ''),
    what.identity,
    when,
    JSON.stringify([recipient, placeAsWritten(event.where) ?? place]),
  ]);
  const id = event.round ? `${firstId}-${event.round}` : firstId;
  if (meaning === 'void') {
    const { description, expiry } = event;
    const unit = isSingleBag(bag)
      ? add(productOf({ bag, description, expiry, word: what.identity }, zoned))
      : referenceToDonation(bag);
    const patient = recipient ?? donor;
    add(
      voidOf(
        { id, unit, time: zoned(when), patient, place, note: undefined },
        event.mayBeRenewed ?? false,
        what.sense === 'voiding',
      ),
    );
    if (recipient) sink.withdraw(`Procedure/${firstId}`);
    return;
  }
  const collection =
    meaning === 'collected' && donor && place
      ? add(collectionOf({ id, time: zoned(when), place }, donor))
      : undefined;
  const facts = { ...factsOf(event, id), collection };
  const product = writeBag(event, facts, (each) => add(productOf(each, zoned)));

  const happening: Happening = {
    id,
    unit: isSingleBag(bag) && product ? product : referenceToDonation(bag),
    time: zoned(when),
    patient: recipient,
    place,
    note: otherNumbers.length > 0 ? [{ text: `The row also names ${otherNumbers.join(', ')}.` }] : undefined,
  };
  const mayBeUse = event.mayBePartlyGiven || (!meaning && recipient !== undefined);
  const use =
    meaning === 'transfused'
      ? useOf(happening, 'completed')
      : mayBeUse
        ? useOf(happening, 'unknown')
        : undefined;
  const isSeen =
    (meaning === 'available' || (isMade(event) && place !== undefined)) &&
    !collection &&
    (when ?? place) !== undefined;
  const move =
    handOverOf(happening, meaning) ??
    (isSeen ? countOf(happening, what.sense === 'receipt' && event.isSingle) : undefined);
  for (const resource of [use, move]) if (resource) add(resource);
  if (event.mayBeShared)
    add(useOf({ ...happening, id: happeningId([id, 'shared']), patient: undefined }, 'completed'));
  if (event.keptIn)
    add(
      countOf({
        ...happening,
        id: happeningId([id, ...event.keptIn]),
        place: placeOf({ path: event.keptIn }, sink),
      }),
    );
  // Whatever touched a collection has touched all of its donation.
  const touched =
    meaning === 'collected' && bag.donation && !bag.of ? referenceToDonation(bag) : happening.unit;
  for (const supply of event.supplies ?? [])
    add(supplyUseOf({ ...happening, id: happeningId([id, JSON.stringify(supply)]), unit: touched }, supply));
  const isNoteKept = use !== undefined || (move !== undefined && move.resourceType !== 'InventoryReport');
  if ((!use && !move && !product) || (happening.note && !isNoteKept))
    add(remarkOf(happening, meaning ?? 'unknown'));
  if (meaning && !what.isBuiltIn && recipient && !use && !collection) sink.withdraw(`Procedure/${id}`);
}

export function isMade({ what: { meaning }, parents = [], making }: UnitEvent): boolean {
  return (
    meaning === 'collected' ||
    (meaning === 'processed' && (parents.length > 0 || making?.processed === 'made'))
  );
}

function factsOf(event: UnitEvent, id: string): BagFacts {
  const { bag, description, expiry, donor, when, pieces } = event;
  const { meaning, identity, isBuiltIn, sense } = event.what;
  const status = statusOf(event);
  const isEnded = status === 'discarded' || status === 'fractionated';
  const countedAs =
    meaning === 'available' && sense === 'receipt' ? 'received' : isMade(event) ? 'made' : meaning;
  return {
    bag,
    description,
    status,
    word: isBuiltIn ? undefined : identity,
    collected: meaning === 'collected' ? when : undefined,
    ended: isEnded || (event.isSingle && meaning === 'processed') ? when : undefined,
    isChanged: meaning === 'processed' && !status && isSingleBag(bag),
    expiry,
    donor,
    sharesDonors: event.sharesDonors,
    pieces:
      pieces && isSingleBag(bag) ? { ...pieces, as: countedAs ?? 'unknown', when, happening: id } : undefined,
  };
}

function statusOf(event: UnitEvent): BagFacts['status'] {
  const { meaning } = event.what;
  if (meaning === 'available' || meaning === 'moved') return 'available';
  // A trace then asks what became of the unit, whatever other rows say of it, unless one gives a final fate.
  if (meaning === undefined) return event.recipient ? undefined : 'unavailable';
  // Without a product code nothing says which bag is meant, so none comes off the list to stop.
  if (!isSingleBag(event.bag)) return undefined;
  if (isMade(event)) return 'made';
  // If nothing shows that it was used up, the bag stays on the list, until a row names it as a parent.
  if (meaning === 'processed') return event.making?.processed === 'used up' ? meaning : undefined;
  return meaning === 'discarded' || meaning === 'fractionated' ? meaning : undefined;
}

/** Writes the records of the bag, its parents and its pools. Undefined if the event says nothing of a bag itself. */
function writeBag(
  { bag, what, parents = [], pooledInto = [], making, bagsWithLabel, lacksDigit }: UnitEvent,
  facts: BagFacts,
  addProduct: (facts: BagFacts) => JsonObject,
): JsonObject | undefined {
  const named = (each: BagLabel): JsonObject =>
    isSingleBag(each) ? addProduct({ bag: each }) : referenceToDonation(each);
  // A bag's own donation number says nothing as its parent.
  const stated = parents
    .filter((parent) => isSingleBag(parent) || parent.donation !== bag.donation)
    .map(named);
  const saysOfBag =
    isSingleBag(bag) || facts.status || facts.donor || stated.length > 0 || what.meaning === 'collected';
  const product = saysOfBag
    ? addProduct({ ...facts, parents: stated.length > 0 ? stated : undefined })
    : undefined;
  // Each of these gets a record of its own: it depends on another row, or is said by many.
  if (making?.parent && stated.length === 0)
    addProduct({ bag, parents: [addProduct({ bag: making.parent })] });
  for (const pool of pooledInto) addProduct({ bag: pool, parents: [named(bag)] });
  if (bagsWithLabel)
    addProduct({ bag, pieces: { as: 'labelled', count: bagsWithLabel, when: undefined, happening: '' } });
  if (lacksDigit) addProduct({ bag, lacksDigit });
  if (bag.of === 'piece') addProduct({ bag, serial: bag.division || bag.donation });
  return product;
}

/** A word with a digit is taken for a code, so that the row finds the place with that code in a table of places. */
function placeOf(where: Where | undefined, sink: ResourceSink): JsonObject | undefined {
  if (!where || 'record' in where) return where && referenceToRecord(where.record);
  const { path, organization, site } = where;
  const within = organization ?? site;
  let above: JsonObject | undefined = site ? referenceToRecord(site) : undefined;
  for (const [depth, name] of (path.length === 0 && organization ? [''] : path).entries()) {
    const names = [...path.slice(0, depth), name || 'site'];
    const isCode = depth === 0 && /^\S*\d\S*$/.test(name);
    const place = {
      resourceType: 'Location',
      id: within ? idOfPath([within, ...names]) : isCode ? idOfCode(name) : idOfPath(names),
      name: name || undefined,
      partOf: above,
      managingOrganization: organization && referenceToRecord(organization),
    };
    sink.add(place, 'stub');
    above = referenceTo(place);
  }
  return above;
}

function placeAsWritten(where: Where | undefined): JsonObject | undefined {
  const nowhere = { add: () => undefined, withdraw: () => undefined };
  return where && 'path' in where && where.asWritten
    ? placeOf({ ...where, path: [where.asWritten] }, nowhere)
    : undefined;
}

function inZone(zone: string | undefined): Zoned {
  return (text) => {
    const time = zone && text?.includes('T') ? parseTime(text) : undefined;
    return zone && time && time.offset === undefined ? text + offsetOfLocalTime(zone, time) : text;
  };
}

/** The resources that the event would give, without giving them. */
export function resourcesOf(event: UnitEvent, zone: string | undefined): Resource[] {
  const resources: Resource[] = [];
  writeEvent(event, zone, { add: (resource) => void resources.push(resource), withdraw: () => undefined });
  return resources;
}
