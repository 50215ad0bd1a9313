// Merges two changed copies of a place or an organization, part by part. A part is an element, or one of its extensions.
import { isDeepStrictEqual } from 'node:util';
import { groupBy, unique } from '../collections';
import { KEPT_COLUMN_URL } from '../fhir/content/kept-columns';
import { objectsAt, textAt } from '../fhir/elements';
import { isObject, type Json, type JsonObject, listOf } from '../fhir/json';
import { editJson } from '../fhir/json-text';

/** By the name of each part, a resource that has only that part. */
type Parts = Map<string, JsonObject>;

/** Both sides changed this part. `json` has the value that gave way. */
export interface LostPart {
  part: string;
  json: string;
}

/** Each side may add and remove items of these without getting in the other's way. */
const SETS = ['identifier', 'alias'];
const OF_EXTENSION = 'extension:';
export const OF_COLUMN = 'column:';

/** `theirs` wins where both have changed a part of `base`. The result has its id, and its `meta.lastUpdated` and `versionId`. */
export function mergeThreeWays(
  base: string,
  ours: string,
  theirs: string,
): { json: string; lost: LostPart[] } {
  const [was, own, other] = [partsOf(base), partsOf(ours), partsOf(theirs)];
  const standing: Parts = new Map();
  const lost: LostPart[] = [];
  for (const part of differing(was, own)) {
    const [before = {}, mine = {}, yours = {}] = [was.get(part), own.get(part), other.get(part)];
    if (isSame(mine, yours)) continue;
    const merged = isSame(before, yours) ? mine : mergeSets(part, before, mine, yours);
    if (merged) standing.set(part, merged);
    else lost.push({ part, json: textOf(mine) });
  }
  return { json: withParts(theirs, standing), lost };
}

export function changedParts(earlier: string, later: string): string[] {
  return differing(partsOf(earlier), partsOf(later));
}

/** A resource that has only this part. */
export function partIn(json: string, part: string): string {
  return textOf(partsOf(json).get(part) ?? {});
}

/** `json`, with these parts as `other` has them. */
export function withPartsOf(other: string, parts: string[], json: string): string {
  const values = partsOf(other);
  return withParts(json, new Map(parts.map((part) => [part, values.get(part) ?? {}])));
}

/** Changes `resource`. */
export function restorePart(resource: JsonObject, { part, json }: LostPart): void {
  setPart(resource, part, exactly(json));
}

function differing(a: Parts, b: Parts): string[] {
  return unique([...a.keys(), ...b.keys()]).filter((part) => !isSame(a.get(part) ?? {}, b.get(part) ?? {}));
}

function isSame(a: JsonObject, b: JsonObject): boolean {
  return unique([...Object.keys(a), ...Object.keys(b)]).every((name) =>
    isDeepStrictEqual(listOf(a[name]), listOf(b[name])),
  );
}

/** Undefined if the part is no set, or if both sides replaced the same item. */
function mergeSets(part: string, ...sides: [JsonObject, JsonObject, JsonObject]): JsonObject | undefined {
  const [before = [], mine = [], yours = []] = sides.map((side) => listOf(side[part]));
  const has = (items: Json[], item: Json): boolean => items.some((each) => isDeepStrictEqual(each, item));
  const isReplacedTwice =
    before.some((item) => !has(mine, item) && !has(yours, item)) &&
    mine.some((item) => !has(before, item) && !has(yours, item));
  if (!SETS.includes(part) || isReplacedTwice) return undefined;
  const items = [
    ...mine.filter((item) => has(yours, item) || !has(before, item)),
    ...yours.filter((item) => !has(before, item) && !has(mine, item)),
  ];
  return items.length > 0 ? { [part]: items } : {};
}

function partOfExtension(extension: JsonObject): string {
  const url = textAt(extension, 'url') ?? '';
  return url === KEPT_COLUMN_URL
    ? `${OF_COLUMN}${textAt(extension, 'extension.valueString')}`
    : OF_EXTENSION + url;
}

function partsOf(json: string): Parts {
  const { extension: extensions, meta, ...elements } = without(exactly(json), 'resourceType', 'id');
  const parts: Parts = new Map();
  // An element's own extensions stand beside it, under its name with an underscore.
  for (const [part, members] of groupBy(Object.entries(elements), ([name]) => name.replace(/^_/, '')))
    parts.set(part, Object.fromEntries(members));
  for (const [part, extension] of groupBy(objectsAt({ extension: extensions }, 'extension'), partOfExtension))
    parts.set(part, { extension });
  // Many servers stamp every export anew, so the stamps are no part.
  const unstamped = without(isObject(meta) ? meta : {}, 'lastUpdated', 'versionId');
  if (Object.keys(unstamped).length > 0) parts.set('meta', { meta: unstamped });
  return parts;
}

function without(object: JsonObject, ...names: string[]): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
}

function withParts(json: string, parts: Parts): string {
  if (parts.size === 0) return json;
  return editJson(json, (resource) => parts.forEach((value, part) => setPart(resource, part, value)));
}

function setPart(resource: JsonObject, part: string, value: JsonObject): void {
  if (part === 'meta') {
    const { lastUpdated, versionId } = isObject(resource.meta) ? resource.meta : {};
    resource.meta = { ...(isObject(value.meta) && value.meta), lastUpdated, versionId };
  } else if (part.startsWith(OF_COLUMN) || part.startsWith(OF_EXTENSION)) {
    const all = objectsAt(resource, 'extension');
    const at = all.findIndex((each) => partOfExtension(each) === part);
    const others = all.filter((each) => partOfExtension(each) !== part);
    resource.extension = others.toSpliced(at < 0 ? others.length : at, 0, ...objectsAt(value, 'extension'));
  } else Object.assign(resource, { [part]: undefined, [`_${part}`]: undefined }, value);
  for (const name of ['meta', 'extension'])
    if (/^(?:\{\}|\[\])$/.test(JSON.stringify(resource[name]))) delete resource[name];
}

/** Parses so that a decimal keeps its digits. `textOf` is the reverse. */
function exactly(json: string): JsonObject {
  let parsed: JsonObject = {};
  editJson(json, (resource) => void (parsed = resource));
  return parsed;
}

function textOf(value: JsonObject): string {
  return editJson('{}', (resource) => void Object.assign(resource, value));
}
