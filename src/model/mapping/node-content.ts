// Puts together all that a resource's node stores beside the resource itself: labels, properties and edges.
import { unique } from '../../collections';
import { DIGIT_MISSING } from '../../fhir/content/made-from-rows';
import { codeAt, objectsAt, textsAt, valuesAt } from '../../fhir/elements';
import type { Resource } from '../../fhir/json';
import { DONATION_SYSTEM } from '../../fhir/tokens';
import { formsOfOrphan, sharedForms, withDigitAdded, withoutInnerZeros } from '../../labels/near-numbers';
import { numberOf, parseIndirectKey } from '../condition';
import { type EdgeType, type Link, ORIGIN_EDGES, UNIT_EDGES } from '../edges';
import { recordTypeOf } from '../families/all-types';
import type { UseKind } from '../families/record-type';
import { fitsIndex, isIndirect, parseIdentifierKey } from '../keys';
import { NO_PARENT_TERM } from '../search/location-terms';
import { donationKey } from '../unit-numbers';
import { type Indexed, indexResource } from './index-resource';
import { linksOf } from './links';
import { mentionsOf, otherPatientsOf, peopleOf } from './mentions';
import { yearOf } from './record-year';
import { type ReferenceContext, targetOf } from './references';

export type NodeContent = Pick<Indexed, 'labels' | 'properties' | 'links' | 'warnings'>;

export function nodeContentOf(
  resource: Resource,
  key: string,
  context: ReferenceContext,
  indexed = indexResource(resource, context.source, context.conventions),
): NodeContent {
  const { type, labels, found } = indexed;
  const standard = linksOf(resource, found, context);
  const { links, unusable } = standard;
  const mentions = mentionsOf(resource, found, standard, context).filter(({ to }) => to !== key);
  const recordType = recordTypeOf(resource);
  const isOfInterest = mentions.length > 0 || indexed.facts?.screenings !== undefined;
  if (isOfInterest && !recordType?.use && !recordType?.isProduct && type !== 'Patient') {
    const people = peopleOf(resource, found, context);
    links.push(...people.links);
    if (people.unnamed) unusable.push('ABOUT');
  }
  for (const specimen of indexed.facts?.screenings ? objectsAt(resource, 'specimen') : []) {
    const { key: to, written } = targetOf(specimen, 'Specimen', context);
    if (to && fitsIndex(to)) links.push({ type: 'SPECIMEN', to, written });
  }
  // Senders add the patient to a product or a delivery in an extension, or as its destination.
  if (recordType?.isProduct || (recordType?.move && recordType.use))
    links.push(
      ...otherPatientsOf(resource, found, standard, context).map((link): Link => ({
        ...link,
        type: recordType.isProduct ? 'ABOUT' : 'SUBJECT',
      })),
    );
  // With this on the edge, a trace sees whether a recipient may be a donor without fetching all their records.
  if (recordType?.use && !isApplication(indexed, recordType.use, links))
    for (const link of links) if (link.type === 'SUBJECT' || link.type === 'FOCUS') link.undeclared = true;
  const facts = indexed.facts ?? (unusable.includes('ABOUT') ? {} : undefined);
  const [properties, warnings] = [{ ...indexed.properties }, [...indexed.warnings]];
  const has = (edge: EdgeType): boolean => links.some((link) => link.type === edge);
  if (type === 'Location' && !has('PART_OF')) properties.terms += `${NO_PARENT_TERM} `;
  // R4 says on the Device itself whom it is affixed to, which makes it a record of its own use.
  if (type === 'Device' && has('SUBJECT'))
    links.push({ type: 'MENTIONS', to: key, element: 'Device.patient' });
  if (
    recordType?.move === 'transfer' &&
    found.numbers.length === 0 &&
    namesNothing(resource, links, unusable)
  ) {
    properties.namesNothing = true;
    warnings.push({
      code: 'MOVE_WITHOUT_UNIT',
      group: type,
      message: `This ${type} names no unit, so it gives none a stay.`,
    });
  }
  if (facts) properties.facts = JSON.stringify(unusable.length > 0 ? { ...facts, unusable } : facts);
  const year = yearOf(recordType, facts);
  if (year) properties.year = year;
  for (const edge of unusable.filter((each) => each !== 'ABOUT')) {
    const message = `A reference of this ${type} (${edge}) has no usable target: only a display, a missing "#id" or another type.`;
    warnings.push({ code: 'UNUSABLE_REFERENCE', group: `${type} ${edge}`, message });
  }
  const all = links.concat(mentions, indexed.links);
  return { labels, properties, links: all.concat(resemblancesOf(resource, all)), warnings };
}

/** Whether the use is known to be about giving the unit, and so cannot be a record of its collection. */
function isApplication({ type, facts }: Indexed, use: UseKind, links: Link[]): boolean {
  if (type !== 'Procedure') return use !== 'indication';
  // Without a code, only the standard link says that the unit was given.
  return facts?.purpose === undefined
    ? links.some((link) => link.type === 'USED' && !link.element)
    : facts.purpose === 'transfusion' || facts.purpose === 'application';
}

/** Whether a transfer may have carried human material, and does not say which unit. */
function namesNothing(resource: Resource, links: Link[], unusable: EdgeType[]): boolean {
  if (links.some((link) => link.type === 'ITEM')) return false;
  const saysWhat = valuesAt(resource, 'focus', 'suppliedItem').length > 0 && !unusable.includes('ITEM');
  return (
    !saysWhat || Boolean(codeAt(resource, 'type')?.replaceAll('-', '').startsWith('biologicallyderived'))
  );
}

// The edges from a record to the numbers that its own may be a slip for. A trace finds an orphan by them, without a search.

/** `links` are the record's other edges. Each new edge has the record's own number as its `element`. */
function resemblancesOf(resource: Resource, links: Link[]): Link[] {
  const numbers = links.flatMap(({ type, to }) => {
    if (UNIT_EDGES.includes(type))
      return (isIndirect(to) && numberOf(parseIndirectKey(to).condition)?.donation) || [];
    const { system, value } =
      type === 'BIOLOGICAL_SOURCE_EVENT' ? parseIdentifierKey(to) : { system: '', value: '' };
    return system === DONATION_SYSTEM ? value : [];
  });
  if (numbers.length === 0) return [];
  const hasOrigin = links.some(({ type }) => ORIGIN_EDGES.includes(type));
  const isShort = textsAt(resource, 'extension.url').includes(DIGIT_MISSING);
  return unique(numbers).flatMap((number) =>
    unique([
      ...sharedForms(number),
      ...(hasOrigin ? withoutInnerZeros(number) : formsOfOrphan(number)),
      ...(isShort ? withDigitAdded(number) : []),
    ]).map((form): Link => ({ type: 'RESEMBLES', to: donationKey(form), element: number })),
  );
}
