import { hash } from 'node:crypto';
import { UserError } from '../errors';
import {
  DONATION_SYSTEM,
  formatToken,
  type Identifier,
  type Token,
  WHOLE_NUMBER_SYSTEM,
} from '../fhir/tokens';

// A resource's key is its id in the API: `Location/7`, `north/Location/7`, `SupplyDelivery/7#bag1`.
// An indirect reference's key is its query: `north/Patient?identifier=...`.
// An identifier's key starts with `id:`, a rejection's with `rejection:`, and a source's name has no colon.

export const DEFAULT_SOURCE = 'default';
const IDENTIFIER = 'id:';
export const BEFORE_SYSTEM = '\u001f';
const BEFORE_SOURCE = '\u001e';

export function checkSource(source: string): string {
  if (/^[\p{L}\p{N}][\p{L}\p{N}._-]{0,63}$/u.test(source)) return source;
  throw new UserError(
    'BAD_INPUT',
    `"${source}" cannot name a source. Use up to 64 letters, digits, dots, hyphens and underscores.`,
  );
}

export function sourcePrefix(source: string): string {
  return source === DEFAULT_SOURCE ? '' : `${source}/`;
}

/**
 * The range of keys in which a source's resources lie. The default source has no prefix, so its range is all keys.
 */
export function keyRange(source: string): { after: string; before: string } {
  return { after: sourcePrefix(source), before: source === DEFAULT_SOURCE ? '\u{10ffff}' : `${source}0` };
}

export function resourceKey(source: string, type: string, id: string): string {
  return `${sourcePrefix(source)}${type}/${id}`.toWellFormed();
}

/**
 * The key of a contained resource. Inside a Patient, the patient's id is hashed, because callers who may not see
 * that id can see this key.
 */
export function containedKey(container: string, id: string): string {
  const { source, type } = parseKey(container);
  return `${type === 'Patient' ? resourceKey(source, type, `~${digest(container, 20)}`) : container}#${id}`;
}

/** The key of the node for an earlier version of a record. `repeat` tells versions with the same content apart. */
export function earlierKey(record: string, hash: string, repeat: number): string {
  return `${record}#@${hash.slice(0, 16)}.${repeat}`;
}

/** Turns the key of an earlier version into the key of its record. Any other key stays as it is. */
export function recordKeyOf(key: string): string {
  return key.replace(/#@[0-9a-f]{16}\.\d+$/, '');
}

/** Whether Neo4j can index the key. A longer one would fail the whole transaction. */
export function fitsIndex(key: string): boolean {
  return key.length < 2000 || Buffer.byteLength(key) < 7500;
}

export function isContained(key: string): boolean {
  return !isIndirect(key) && key.includes('#');
}

export function isIndirect(key: string): boolean {
  return /^[^#]*\?/.test(key);
}

/** Whether an indirect reference gives an address, so that an identifier beside it is only a fallback. */
export function namesAddress(indirectKey: string): boolean {
  return /\?_(url|id)=/.test(indirectKey);
}

/** For a contained resource, the type is its container's. For an indirect reference, `id` is the query. */
export function parseKey(key: string): { source: string; type: string; id: string } {
  const match = /^(?:([^/?#]+)\/)?([^/?#]+)(?:\?(.*)|\/([^/?#]*(?:#.*)?))$/s.exec(key);
  return {
    source: match?.[1] ?? DEFAULT_SOURCE,
    type: match?.[2] ?? '',
    id: match?.[3] ?? match?.[4] ?? key,
  };
}

/** The key that a caller's id stands for. One that names no source, such as `7` or `Location/7`, is of `source`. */
export function keyOfId(id: string, type?: string, source?: string | null): string {
  const address = type && !/[/?]/.test(id) ? resourceKey(DEFAULT_SOURCE, type, id) : id;
  if (source && /^[^/?#]+(\?|\/[^/?#]*(#|$))/.test(address)) {
    if (source.includes(','))
      throw new UserError(
        'BAD_INPUT',
        `With several sources, write "${id}" with its own, as in SOURCE/${address}.`,
      );
    return sourcePrefix(source) + address;
  }
  return address.startsWith(`${DEFAULT_SOURCE}/`) ? address.slice(DEFAULT_SOURCE.length + 1) : address;
}

/** The value comes before the system, so that one range of keys holds a value under every system. */
export function identifierKey({ system, value }: Identifier, source: string): string {
  const scope = system === WHOLE_NUMBER_SYSTEM ? DONATION_SYSTEM : system?.toWellFormed();
  return identifierPrefix(value ?? '') + (scope || BEFORE_SOURCE + source);
}

export function identifierPrefix(value: string): string {
  return IDENTIFIER + value.toWellFormed().replaceAll(BEFORE_SYSTEM, ' ') + BEFORE_SYSTEM;
}

export function isIdentifierKey(key: string): boolean {
  return key.startsWith(IDENTIFIER);
}

/** An identifier without a system belongs to one source. */
export function parseIdentifierKey(key: string): { value: string; system?: string; source?: string } {
  const split = key.indexOf(BEFORE_SYSTEM);
  const [value, scope] = [key.slice(IDENTIFIER.length, split), key.slice(split + 1)];
  return scope.startsWith(BEFORE_SOURCE) ? { value, source: scope.slice(1) } : { value, system: scope };
}

/** The system under which a resource's `fullUrl` is kept, when its id does not already say it. */
export const ALIAS_SYSTEM = 'urn:fhirtrace:fullUrl';

/** A rejection that may concern any unit points at this node, which every trace reads. */
export const EVERY_UNIT_KEY = identifierKey({ system: 'urn:fhirtrace:unit', value: '*' }, '');

/** A rejection that may concern any unit or any donor of one source points at this node. */
export function keyOfAny(kind: 'unit' | 'donor', source: string): string {
  return identifierKey({ system: `urn:fhirtrace:${kind}`, value: `* of ${source}` }, '');
}

const SENDER = 'source:';

/** The key of a source's own node, which is also the source's name as a party. */
export function senderKey(source: string): string {
  return SENDER + source;
}

/** Undefined for any other key. */
export function sourceOfSender(key: string): string | undefined {
  return key.startsWith(SENDER) ? key.slice(SENDER.length) : undefined;
}

/** A record is in doubt because its row is `gone` from its table, a `void` row may mean it, or it is `absent` from its FHIR server. */
export type DoubtCause = 'gone' | 'void' | 'absent';

/** Undefined for a key that is no doubt's. */
export function causeOfDoubt(key: string): DoubtCause | undefined {
  return /^doubt:(gone|void|absent):/.exec(key)?.[1] as DoubtCause | undefined;
}

/** The identifier as a caller can write it. One without a system gets `source:NAME` in that place. */
export function tokenOfKey(key: string): string {
  const { value, system, source } = parseIdentifierKey(key);
  return formatToken({ system: system ?? `source:${source}`, value });
}

/** The start of the keys that a caller's token matches. */
export function prefixOfToken({ system, value = '' }: Token): string {
  if (system === undefined) return identifierPrefix(value);
  const source = system === '' ? '' : /^source:(.+)$/.exec(system)?.[1];
  return identifierKey({ system: source === undefined ? system : undefined, value }, source ?? '');
}

/** The id of the patient who stands in for an erased one starts like this. */
export const ERASED_PREFIX = 'erased-person-';

export function isErased(key: string): boolean {
  return parseKey(key).id.startsWith(ERASED_PREFIX);
}

/** A digest of a patient's key. A pseudonym is this digest, encrypted, and the patient's node is found by it. */
export function personTag(key: string): string {
  return digest(key, 32);
}

export function digest(text: string, hexDigits: number): string {
  return hash('sha256', text).slice(0, hexDigits);
}

/** The source of the records that the steps of cases make: a bag was seen in quarantine, or destroyed. */
export const STEP_SOURCE = 'case-steps';

/** The source for the answers of a hospital that has none. Two hospitals of one name must not share one, since patients' numbers count within it. */
export function madeUpSource(name: string, party: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]{1,14}/gu) ?? [];
  return [...words.slice(0, 3), digest(party, 4)].join('-');
}

/** Without `party`, whether it looks like one. */
export function isMadeUpSource(source: string, party?: string): boolean {
  return party ? source.endsWith(digest(party, 4)) : /-[\da-f]{4}$/.test(source);
}
