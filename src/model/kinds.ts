import { PRODUCT_TYPES, sourceEventsOf } from '../fhir/content/product';
import { definitionReferencesOf, isTyping } from '../fhir/content/typing';
import { isTrueAt, numberAt, objectsAt, textsAt } from '../fhir/elements';
import type { JsonObject, Resource } from '../fhir/json';

export const DISPENSE = 'BiologicallyDerivedProductDispense';
export const ITEM_TYPES = [...PRODUCT_TYPES, 'InventoryItem'];
/** Stands for a reference that does not say what it points at. */
export const ANY_TYPE = 'Resource';

export interface LinkRule {
  edge: string;
  /** The element's spellings in every FHIR version, or a function that picks the references. */
  from: string[] | ((holder: JsonObject) => JsonObject[]);
  /** The first is assumed when a reference names no type. */
  to: string[];
  /** Types that the element may also point at, and that mean nothing here. Any other is a gap in a trace. */
  ignores?: string[] | 'others';
  /** A repeating element that holds `from`. Each edge notes its place in it. */
  within?: string;
  /** Each edge notes its place in the list, since order and repeats matter. */
  ordered?: boolean;
}

export interface Kind {
  links: LinkRule[];
  labels?: string[];
  /** Whether a resource of this type belongs in the graph. By default all do. */
  holds?: (resource: Resource) => boolean;
  /** Kept unseen even if not held, so that a reference to it is known to be no product. */
  remembered?: boolean;
}

const subject: LinkRule = { edge: 'SUBJECT', from: ['subject', 'patient'], to: ['Patient'] };
const place = (edge: string, ...from: string[]): LinkRule => ({ edge, from, to: ['Location'] });
const items = (from: LinkRule['from']): LinkRule => ({
  edge: 'ITEM',
  from,
  to: ITEM_TYPES,
  ignores: 'others',
});
const parent: LinkRule = { edge: 'PARENT_PRODUCT', from: ['parent'], to: PRODUCT_TYPES };
const carriesEvent = {
  labels: ['Product'],
  holds: (resource: Resource) => sourceEventsOf(resource).length > 0,
  remembered: true,
};
const typing: Kind = {
  labels: ['Typing'],
  holds: isTyping,
  links: [
    { edge: 'TYPING_OF', from: ['subject'], to: ['Patient'] },
    { edge: 'DEFINED_BY', from: definitionReferencesOf, to: ['MolecularDefinition'], ordered: true },
  ],
};

/** The types that the graph holds, and which of their elements become which edges. */
const KINDS: Record<string, Kind> = {
  Location: {
    links: [
      place('PART_OF', 'partOf'),
      { edge: 'MANAGING_ORGANIZATION', from: ['managingOrganization'], to: ['Organization'] },
    ],
  },
  Organization: { links: [{ edge: 'PART_OF', from: ['partOf'], to: ['Organization'] }] },
  Patient: { links: [{ edge: 'LINK', from: ['link.other'], to: ['Patient'], ignores: ['RelatedPerson'] }] },
  BiologicallyDerivedProduct: {
    labels: ['Product'],
    links: [
      parent,
      {
        edge: 'COLLECTED_FROM',
        from: ['collection.source', 'collection.sourcePatient'],
        to: ['Patient'],
        ignores: ['Organization'],
      },
      { edge: 'COLLECTION_PROCEDURE', from: ['collection.procedure'], to: ['Procedure'] },
      { edge: 'PROCESSING_FACILITY', from: ['processingFacility'], to: ['Organization'], ignores: 'others' },
    ],
  },
  // Device.parent is the device that this one is a part of, not what it was made from.
  Device: { ...carriesEvent, links: [{ ...subject, from: ['patient'] }] },
  NutritionProduct: { ...carriesEvent, links: [] },
  [DISPENSE]: {
    links: [
      subject,
      { edge: 'PRODUCT', from: ['product'], to: PRODUCT_TYPES },
      { edge: 'FOLLOWS', from: ['partOf'], to: [DISPENSE], ignores: 'others' },
      place('ORIGIN', 'location'),
      place('DESTINATION', 'destination'),
    ],
  },
  Procedure: {
    links: [
      subject,
      {
        edge: 'FOCUS',
        from: ['focus'],
        to: ['Patient'],
        ignores: ['Organization', 'CareTeam', 'PlanDefinition', 'Specimen', ...PRODUCT_TYPES],
      },
      {
        edge: 'USED',
        from: ['used', 'usedReference', 'focalDevice.manipulated'],
        to: PRODUCT_TYPES,
        ignores: 'others',
      },
      place('LOCATION', 'location'),
    ],
  },
  NutritionIntake: {
    links: [
      subject,
      {
        edge: 'USED',
        from: (intake) =>
          objectsAt(intake, 'consumedItem', 'nutritionItem')
            .filter((item) => !isTrueAt(item, 'notConsumed'))
            .flatMap((item) => objectsAt(item, 'nutritionProduct')),
        to: ['NutritionProduct', ...PRODUCT_TYPES],
      },
      place('LOCATION', 'location'),
    ],
  },
  Transport: {
    links: [
      items(['focus']),
      place('ORIGIN', 'currentLocation', 'from'),
      place('DESTINATION', 'requestedLocation', 'to'),
    ],
  },
  SupplyDelivery: {
    links: [items(['suppliedItem.itemReference', 'suppliedItem.item']), place('DESTINATION', 'destination')],
  },
  InventoryItem: { links: [items(['productReference']), place('LOCATION', 'instance.location')] },
  InventoryReport: {
    links: [
      items((listing) =>
        objectsAt(listing, 'item', 'items')
          .filter((item) => numberAt(item, 'quantity.value') !== 0)
          .flatMap((item) => objectsAt(item, 'item')),
      ),
      place('LOCATION', 'location'),
    ].map((rule) => ({ ...rule, within: 'inventoryListing' })),
  },
  MolecularDefinition: {
    links: [
      { edge: 'MEMBER', from: ['member', 'memberState'], to: ['MolecularDefinition'], ordered: true },
      {
        edge: 'SEQUENCE_CONTEXT',
        from: ['location.sequenceLocation.sequenceContext'],
        to: ['MolecularDefinition'],
      },
    ],
  },
  Observation: typing,
  DiagnosticReport: typing,
};

export function kindOf(type: string): Kind | undefined {
  return Object.hasOwn(KINDS, type) ? KINDS[type] : undefined;
}

/** The held type that a name would be, but for its case. */
export function misspeltKind(type: string): string | undefined {
  return kindOf(type)
    ? undefined
    : Object.keys(KINDS).find(
        (kind) => kind.length === type.length && kind.toLowerCase() === type.toLowerCase(),
      );
}

/** Before a type existed, FHIR's cross-version rules carry it in a Basic that is coded with its name. */
export function typeOf(resource: Resource): string {
  if (resource.resourceType !== 'Basic') return resource.resourceType;
  return textsAt(resource, 'code.coding.code').find(kindOf) ?? 'Basic';
}

export function isHeld(resource: Resource): boolean {
  const kind = kindOf(typeOf(resource));
  return kind !== undefined && (kind.holds?.(resource) ?? true);
}
