import { isObject, type Json, type JsonObject, listOf } from './json';

// https://hl7.org/fhir/versions.html#extensions
const CROSS_VERSION = /^https?:\/\/hl7\.org\/fhir\/[\d.]+\/StructureDefinition\/extension-.*\.(\w+)$/;

const NOTHING: Json[] = [];
/** Paths are literals in the source, so this stays small. A name cut anew from its path is slow to look up. */
const stepsOfPath = new Map<string, string[]>();

export function extensionsOf(element: JsonObject): JsonObject[] {
  return [...listOf(element.extension), ...listOf(element.modifierExtension)].filter(isObject);
}

/** An extension's value[x], or the extension itself when it is made of others. */
export function valueOf(extension: JsonObject): Json {
  const name = Object.keys(extension).find((key) => key.startsWith('value'));
  return name === undefined ? extension : (extension[name] ?? null);
}

/** An element, also where an older version has to carry it in a cross-version extension. */
function childrenOf(parent: Json, name: string): Json[] {
  if (!isObject(parent)) return [];
  const own = parent[name] === undefined ? NOTHING : listOf(parent[name]);
  if (!parent.extension && !parent.modifierExtension) return own;
  const carried = extensionsOf(parent).filter(
    ({ url }) =>
      typeof url === 'string' &&
      url.endsWith(name) &&
      (url === name || CROSS_VERSION.exec(url)?.[1] === name),
  );
  return carried.length === 0 ? own : [...own, ...carried.map(valueOf)];
}

/** The values at dotted paths. Several paths are one element's spellings in different versions. */
export function valuesAt(root: Json | undefined, ...paths: string[]): Json[] {
  const found: Json[] = [];
  if (root === undefined) return found;
  for (const path of paths) {
    let steps = stepsOfPath.get(path);
    if (!steps) stepsOfPath.set(path, (steps = path.split('.')));
    collect(root, steps, 0, found);
  }
  return found;
}

function collect(parent: Json, steps: string[], index: number, found: Json[]): void {
  for (const child of childrenOf(parent, steps[index] ?? '')) {
    if (index === steps.length - 1) found.push(child);
    else collect(child, steps, index + 1, found);
  }
}

export function objectsAt(root: Json | undefined, ...paths: string[]): JsonObject[] {
  return valuesAt(root, ...paths).filter(isObject);
}

export function textsAt(root: Json | undefined, ...paths: string[]): string[] {
  const texts: string[] = [];
  for (const value of valuesAt(root, ...paths)) {
    if (typeof value === 'number' || (typeof value === 'string' && value.trim() !== ''))
      texts.push(String(value));
  }
  return texts;
}

export function textAt(root: Json | undefined, ...paths: string[]): string | undefined {
  return textsAt(root, ...paths)[0];
}

export function numberAt(root: Json | undefined, ...paths: string[]): number | undefined {
  const number = Number(textAt(root, ...paths));
  return Number.isFinite(number) ? number : undefined;
}

export function isTrueAt(root: Json | undefined, ...paths: string[]): boolean {
  return valuesAt(root, ...paths).some((value) => value === true || value === 'true');
}

/** A code in lower case, whether the version makes it a code, a Coding or a CodeableConcept. */
export function codeAt(root: Json | undefined, ...paths: string[]): string | undefined {
  for (const value of valuesAt(root, ...paths)) {
    const code = isObject(value) ? textAt(value, 'code', 'coding.code') : typeof value === 'string' && value;
    if (code && code.trim()) return code.trim().toLowerCase();
  }
  return undefined;
}
