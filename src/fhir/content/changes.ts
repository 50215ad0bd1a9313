// What differs between two versions of a place or an organization, for a person to read.
import { isDeepStrictEqual } from 'node:util';
import { present, unique } from '../../collections';
import { numberAt, textsAt } from '../elements';
import { type Json, type JsonObject, listOf } from '../json';

export interface ElementChange {
  element: string;
  /** In words. Missing where the element is absent, and for an element that has no short form. */
  from: string | undefined;
  to: string | undefined;
}

const UNTOLD = ['resourceType', 'id', 'meta', 'text'];
/** Where each element's words are. Other elements, such as extensions, may hold anything, and are only named. */
const WORDS_IN: Partial<Record<string, string[]>> = {
  name: ['name'],
  alias: ['alias'],
  description: ['description'],
  status: ['status'],
  mode: ['mode'],
  identifier: ['identifier.value'],
  telecom: ['telecom.value'],
  type: ['type.text', 'type.coding.code'],
  address: ['address.text', 'address.line', 'address.city', 'address.postalCode'],
};

export function changesBetween(earlier: string, later: string): ElementChange[] {
  const [before = {}, after = {}] = [earlier, later].map((json) => JSON.parse(json) as JsonObject);
  const same = (a: Json | undefined, b: Json | undefined): boolean => isDeepStrictEqual(listOf(a), listOf(b));
  return unique([...Object.keys(before), ...Object.keys(after)])
    .filter((element) => !UNTOLD.includes(element) && !same(before[element], after[element]))
    .map((element) => ({ element, from: wordsFor(before, element), to: wordsFor(after, element) }));
}

export function wordsFor(resource: JsonObject, element: string): string | undefined {
  if (element === 'active' && resource.active !== undefined) return resource.active ? 'active' : 'inactive';
  const words =
    element === 'position'
      ? [numberAt(resource, 'position.latitude'), numberAt(resource, 'position.longitude')].filter(present)
      : unique(textsAt(resource, ...(WORDS_IN[element] ?? [])));
  return words.join(', ') || undefined;
}
