// Works out the key that a FHIR Reference points at.
import { extensionsOf, objectsAt, textAt, valueOf } from '../../fhir/elements';
import { isObject, type JsonObject } from '../../fhir/json';
import { keyInRecordAddress } from '../../fhir/record-address';
import { canonical, identifiersAt } from '../../fhir/tokens';
import { type Condition, indirectKey, parseSearch } from '../condition';
import type { Conventions } from '../conventions';
import { ITEM_TYPES } from '../families/moves';
import { isContained, parseKey, resourceKey } from '../keys';
import { idInUrn, parseAddress, parseQuery } from './address';

/** A resource that a reference can name without asking the graph: one of its bundle, or a contained one. */
export interface Neighbour {
  type: string;
  /** Undefined when the graph does not hold it. */
  key: string | undefined;
}

/** What a reference is resolved against: the source, server and bundle of the resource that it stands in. */
export interface ReferenceContext {
  source: string;
  conventions: Conventions;
  /** The base URL of the resource that refers. */
  base: string | undefined;
  /** Finds a resource of the same bundle by its `fullUrl`, or a contained one by `#id`. */
  neighbour: (address: string) => Neighbour | undefined;
  /**
   * Given only for a reindex, when the bundle is no longer at hand. True for a URN that got no edge at import: it
   * pointed at an entry of its bundle that the graph does not hold.
   */
  wasSettled?: (urn: string) => boolean;
}

export interface Target {
  /** Undefined when the reference cannot be followed, or leads to something that is not held. */
  key: string | undefined;
  /** Undefined when the reference does not say. */
  type: string | undefined;
  /** The reference's text, where it would not find this target outside its bundle. */
  written?: string | undefined;
}

const ALTERNATE_REFERENCE = 'http://hl7.org/fhir/StructureDefinition/alternate-reference';
const NOWHERE: Target = { key: undefined, type: undefined };

/** The Reference in an element that is one, wraps one (CodeableReference) or stands in for one. */
export function referenceIn(element: JsonObject): JsonObject | undefined {
  if (typeof element.reference === 'string') return element;
  const alternate = extensionsOf(element).find(({ url }) => url === ALTERNATE_REFERENCE);
  const inner = alternate ? valueOf(alternate) : objectsAt(element, 'reference')[0];
  if (isObject(inner) && inner !== alternate) return referenceIn(inner);
  // Without any of these it is a CodeableReference that holds only a concept.
  return ['reference', 'resource', 'identifier', 'display'].some((name) => name in element)
    ? element
    : undefined;
}

/** https://hl7.org/fhir/references.html. Nothing is fetched: what is not at hand becomes a placeholder. */
export function targetOf(reference: JsonObject, assumedType: string, context: ReferenceContext): Target {
  const text = textAt(reference, 'reference', 'resource')?.trim();
  const statedType = textAt(reference, 'type')?.split('/').pop();
  const identifiers = identifiersAt(reference, 'identifier')
    .map(canonical)
    .filter(({ value }) => value);
  const indirect = (type: string | undefined, condition: Partial<Condition>): Target => ({
    type,
    key: indirectKey(context.source, type ?? assumedType, { identifiers: [], unsupported: [], ...condition }),
  });
  if (!text)
    return identifiers.length > 0
      ? indirect(statedType, { identifiers: [identifiers] })
      : { ...NOWHERE, type: statedType };

  const record = keyInRecordAddress(text);
  if (record) return { key: record, type: isContained(record) ? undefined : parseKey(record).type };

  const address = parseAddress(text);
  const relative = address && `${address.type}/${address.id}`;
  const base = address?.base ?? context.base;
  const neighbour =
    context.neighbour(text) ?? (address && context.neighbour(base ? `${base}/${relative}` : `${relative}`));
  if (neighbour) {
    const findsItAnyway = text.startsWith('#') || neighbour.key?.endsWith(`/${address?.id ?? idInUrn(text)}`);
    return { ...neighbour, written: findsItAnyway ? undefined : text };
  }
  if (text.startsWith('#'))
    return identifiers.length > 0 ? indirect(statedType, { identifiers: [identifiers] }) : NOWHERE;

  const query = parseQuery(text);
  if (query) return indirect(query.type, parseSearch(query.query));

  // While a unit or a patient has not arrived, the identifier beside its address may still join it to another source.
  const type = address?.type ?? statedType;
  const joins = identifiers.length > 0 && ['Patient', ...ITEM_TYPES].includes(type ?? assumedType);
  const fallback = joins ? [identifiers] : [];
  if (address) {
    const foreign = address.base !== undefined && address.base !== context.base;
    if (foreign || joins)
      return indirect(type, {
        url: foreign ? `${address.base}/${relative}` : relative,
        identifiers: fallback,
      });
    return { type, key: resourceKey(context.source, address.type, address.id) };
  }
  if (text.includes(':')) return { ...indirect(type, { url: text, identifiers: fallback }), written: text };
  // A bare id is no valid reference, but can only mean one thing.
  return /[/?#]/.test(text) ? NOWHERE : { type, key: resourceKey(context.source, type ?? assumedType, text) };
}
