// Takes out of a place or an organization whatever is about a patient or a product, so that the directory can show it.
import { isObject, isResource, type Json, type JsonObject, listOf } from '../json';
import { targetType } from '../profiles/reference-target';

/** The types that a directory's entry may contain or refer to. */
const IMPERSONAL_TYPES = [
  'Location',
  'Organization',
  'Endpoint',
  'HealthcareService',
  'OrganizationAffiliation',
  'InsurancePlan',
  'Practitioner',
  'PractitionerRole',
];
const PERSONAL_ADDRESS = /\b(Patient|RelatedPerson|BiologicallyDerivedProduct)(\/\S|\?\w+=)/;
/** The elements of an extension's value that are references. `valueResource` is DSTU1's. */
const REFERENCE_VALUES = ['valueReference', 'valueResource'];
const REDACTED = { system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'REDACTED' };

/**
 * Changes the resource in place, and returns whether anything was taken out. If so, its narrative goes too, since that
 * repeats the rest, and a security label says that the resource is not whole.
 */
export function removePersonalParts(resource: JsonObject): boolean {
  // References to contained resources are looked up in a copy, which keeps those that are taken out.
  const container = { ...resource };
  let isChanged = false;

  function isPersonal(value: Json, name: string): boolean {
    if (!isObject(value)) return false;
    if (name === 'contained') return !isResource(value) || !IMPERSONAL_TYPES.includes(value.resourceType);
    const isReference =
      REFERENCE_VALUES.includes(name) ||
      ['reference', 'resource', 'identifier'].some((member) => member in value);
    const type = isReference ? targetType(value, container) : undefined;
    if (type !== undefined) return !IMPERSONAL_TYPES.includes(type);
    // An extension can refer to anything, so a reference in one must show that it is to no person.
    if (REFERENCE_VALUES.includes(name) || name === 'valueCodeableReference') return true;
    return Object.entries(value).some(
      ([member, part]) =>
        /^(div$|value[A-Z])/.test(member) && typeof part === 'string' && PERSONAL_ADDRESS.test(part),
    );
  }

  /** Whether the value stays. What is left empty does not, and neither does an extension that has lost its value. */
  function keeps(value: Json, name: string): boolean {
    if (isPersonal(value, name)) return !(isChanged = true);
    if (!isObject(value) || !prune(value)) return true;
    if (name === 'contained') delete value.text;
    return Object.keys(value).some((member) => member !== 'url' && member !== 'id');
  }

  /** Returns whether a member of the object has gone. */
  function prune(object: JsonObject): boolean {
    let hasLost = false;
    for (const [name, value] of Object.entries(object)) {
      const items = listOf(value);
      const kept = items.filter((item) => keeps(item, name));
      if (kept.length === items.length) continue;
      hasLost = true;
      // A primitive's extensions are matched to it by their index, so those keep their places.
      if (kept.length === 0) delete object[name];
      else
        object[name] = name.startsWith('_') ? items.map((item) => (kept.includes(item) ? item : null)) : kept;
    }
    return hasLost;
  }

  prune(resource);
  if (!isChanged) return false;
  delete resource.text;
  const meta = isObject(resource.meta) ? resource.meta : {};
  resource.meta = { ...meta, security: [...listOf(meta.security), REDACTED] };
  return true;
}
