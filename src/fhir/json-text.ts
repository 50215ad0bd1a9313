import { hash, randomUUID } from 'node:crypto';
import { type Json, type JsonObject, listOf, type Resource } from './json';

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** Matches every number that JSON.parse would not give back digit for digit, and seldom anything else. */
const FRAGILE_NUMBER =
  /[:,[]\s*(?:"?-?\d+\.\d*0"?|-?[\d.]+[eE][+-]?\d+|-?[\d.]{16,}|-?0\.0{6}\d+|-0)\s*[,}\]]/;

/** Equal for two spellings of one resource; different once a value or a decimal's digits differ. */
export function fingerprint(json: string, resource: Resource): string {
  const content = FRAGILE_NUMBER.test(json) ? parseNumbersAsText(json) : resource;
  return hash('sha256', canonical(content)).slice(0, 32);
}

/** Every primitive counts as its text, and a list of one as its item: XML marks neither. */
function canonical(value: Json | undefined): string {
  if (typeof value === 'string') return `${value.length}:${value}`;
  if (value === null || value === undefined) return '~';
  if (typeof value !== 'object') return canonical(String(value));
  if (Array.isArray(value))
    return value.length === 1 ? canonical(value[0]) : `[${value.map(canonical).join('')}]`;
  let text = '{';
  for (const name of Object.keys(value).sort()) {
    const member = value[name];
    // Writers of XML and JSON lay out the same narrative differently.
    const content = canonical(name === 'div' && typeof member === 'string' ? plainMarkup(member) : member);
    // DSTU2 kept the comments of XML in JSON, in places that exist only for them.
    if (name === 'fhir_comments' || (name.startsWith('_') && !content.includes(':'))) continue;
    text += `${name.length}:${name}${content}`;
  }
  return `${text}}`;
}

function plainMarkup(xhtml: string): string {
  return xhtml
    .replaceAll(' xmlns="http://www.w3.org/1999/xhtml"', '')
    .replaceAll('&quot;', '"')
    .replace(/\s+/g, ' ')
    .replace(/ ?(\/?>|<) ?/g, '$1');
}

/** JSON.parse, but each number comes as the text that it was written in. */
export function parseNumbersAsText(json: string): Json {
  return JSON.parse(replaceNumbers(json, (digits) => `"${digits}"`)) as Json;
}

/** The text of each contained resource, in order. */
export function containedJson(json: string): string[] {
  return listOf(parseKeepingDigits(json).contained).map(stringifyKeepingDigits);
}

/** A number whose digits JavaScript would change reaches `edit` as an opaque string. */
export function editJson(json: string, edit: (resource: JsonObject) => void): string {
  const resource = parseKeepingDigits(json);
  edit(resource);
  return stringifyKeepingDigits(resource);
}

// Random, so that no input can pass for a number. lossless-json's marker is a member that a file could hold.
const NUMBER_MARK = randomUUID();
const MARKED_NUMBER = new RegExp(`"${NUMBER_MARK}([^"]+)"`, 'g');

function parseKeepingDigits(json: string): JsonObject {
  const marked = replaceNumbers(json, (digits) =>
    String(Number(digits)) === digits ? digits : `"${NUMBER_MARK}${digits}"`,
  );
  return JSON.parse(marked) as JsonObject;
}

function stringifyKeepingDigits(value: Json): string {
  return JSON.stringify(value).replace(MARKED_NUMBER, '$1');
}

function replaceNumbers(json: string, replace: (digits: string) => string): string {
  const token = /"|-?\d[\d.eE+-]*/g;
  let result = '';
  let copied = 0;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    if (match[0] === '"') token.lastIndex = endOfString(json, match.index);
    else {
      result += json.slice(copied, match.index) + replace(match[0]);
      copied = token.lastIndex;
    }
  }
  return result + json.slice(copied);
}

function endOfString(json: string, start: number): number {
  let at = start + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at + 1;
}
