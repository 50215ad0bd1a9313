import { isObject, isResource, type Json, type JsonObject, listOf, type Resource } from '../json';
import { resourceModel } from '../model/element-model';

const LITERAL = /(?:^|\/)([A-Z][A-Za-z]+)\/[^/]+(?:\/_history\/[^/]+)?$/;

const containedById = new WeakMap<JsonObject, Map<unknown, Resource>>();

/** The target of a reference such as `#bag1`. */
export function containedTarget(reference: Json, container: JsonObject): Resource | undefined {
  const text = literalOf(reference);
  if (!text?.startsWith('#')) return undefined;
  if (text === '#') return isResource(container) ? container : undefined;
  let byId = containedById.get(container);
  if (!byId) {
    byId = new Map(
      listOf(container.contained)
        .filter(isResource)
        .map((resource) => [resource.id, resource]),
    );
    containedById.set(container, byId);
  }
  return byId.get(text.slice(1));
}

/** The resource type that a reference points at, if the reference itself shows it. */
export function targetType(reference: Json, container: JsonObject): string | undefined {
  if (!isObject(reference)) return undefined;
  const text = literalOf(reference) ?? '';
  if (text.startsWith('#')) return containedTarget(reference, container)?.resourceType;
  const query = text.indexOf('?');
  const named = query < 0 ? LITERAL.exec(text)?.[1] : text.slice(text.lastIndexOf('/', query) + 1, query);
  // The name must be a real resource type, because an absolute URL may only look like a FHIR server's.
  if (named !== undefined && resourceModel(named)) return named;
  return typeof reference.type === 'string' && resourceModel(reference.type) ? reference.type : undefined;
}

function literalOf(reference: Json): string | undefined {
  if (!isObject(reference)) return undefined;
  const literal = reference.reference ?? reference.resource;
  // In a CodeableReference, `reference` is a whole Reference and not a string.
  return typeof literal === 'string' ? literal : isObject(literal) ? literalOf(literal) : undefined;
}
