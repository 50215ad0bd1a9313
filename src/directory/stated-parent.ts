import { textAt } from '../fhir/elements';
import type { JsonObject } from '../fhir/json';
import { parseKey, resourceKey } from '../model/keys';

/** The key that the `partOf` of the record with this key names, if it does so by id. */
export function statedParent(key: string, resource: JsonObject | undefined): string | undefined {
  const { source, type } = parseKey(key);
  const id = textAt(resource, 'partOf.reference')?.split(`${type}/`)[1];
  return id && resourceKey(source, type, id);
}
