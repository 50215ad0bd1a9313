// The rules that every contained resource keeps, whatever its type.
import { valuesAt } from '../elements';
import { isObject, type Json, type JsonObject, type Resource } from '../json';
import { versionSet } from '../model/versions';
import { type DatatypeRule, invariant } from './datatype-rules';

const referencesByContainer = new WeakMap<Resource, Set<string>>();

function lacks(key: string, member: string): DatatypeRule {
  return {
    ...invariant(key, 'a contained resource has none', (resource) => valuesAt(resource, member).length > 0),
    member,
  };
}

/** Adds every text that starts with `#`, and such links in a narrative. Like a reference, they can point at a contained resource. */
function localReferencesIn(value: Json | undefined, found = new Set<string>()): Set<string> {
  if (typeof value === 'string' && value.startsWith('#')) found.add(value);
  if (typeof value === 'string' && value.startsWith('<'))
    for (const [link] of value.matchAll(/(?<=(?:src|href)=["'])#[\w.-]+/g)) found.add(link);
  if (Array.isArray(value) || isObject(value))
    for (const part of Object.values(value)) localReferencesIn(part, found);
  return found;
}

function isStray(resource: JsonObject, container: Resource): boolean {
  const references = referencesByContainer.get(container) ?? localReferencesIn(container);
  referencesByContainer.set(container, references);
  return (
    !(typeof resource.id === 'string' && references.has(`#${resource.id}`)) &&
    !localReferencesIn(resource).has('#')
  );
}

export const CONTAINED_RULES: DatatypeRule[] = [
  { ...lacks('dom-1', 'text'), versions: versionSet('DSTU2', 'STU3') },
  lacks('dom-2', 'contained'),
  invariant('dom-3', 'a contained resource is referred to, or refers to its container', isStray),
  lacks('dom-4', 'meta.versionId'),
  lacks('dom-4', 'meta.lastUpdated'),
  lacks('dom-5', 'meta.security'),
];
