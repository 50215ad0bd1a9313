import { canonical, formatToken, parseTokens, type Token } from '../fhir/tokens';
import { parseKey, sourcePrefix } from './keys';

/** What a conditional request or an indirect reference asks for. */
export interface Condition {
  /** Every group must match, by any one of its tokens. */
  identifiers: Token[][];
  /** A logical id, from `_id`. */
  id?: string | undefined;
  /** An address, for references only: a URN or URL, or `Type/id` beside an identifier. */
  url?: string | undefined;
  /** Parameters that cannot be evaluated here, as written. */
  unsupported: string[];
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseCondition(query: string): Condition {
  const condition: Condition = { identifiers: [], unsupported: [] };
  for (const parameter of query.split('&').filter(Boolean)) {
    const [, name = '', value = ''] = (/^([^=]*)=(.*)$/s.exec(parameter) ?? []).map(decode);
    const tokens = name === 'identifier' ? parseTokens(value).map(canonical) : [];
    if (tokens.length > 0 && tokens.every((token) => token.value)) condition.identifiers.push(tokens);
    else if (name === '_id' && /^[^,/]+$/.test(value)) condition.id = value;
    else if (name === '_url') condition.url = value;
    else if (name !== '_format' && name !== '_pretty') condition.unsupported.push(parameter);
  }
  return condition;
}

export function formatCondition({ identifiers, id, url, unsupported }: Condition): string {
  const encode = (text: string): string => text.replace(/[%&]/g, encodeURIComponent);
  return [
    ...(id === undefined ? [] : [`_id=${encode(id)}`]),
    ...(url === undefined ? [] : [`_url=${encode(url)}`]),
    ...identifiers.map((tokens) => `identifier=${encode(tokens.map(formatToken).join(','))}`).sort(),
    ...unsupported,
  ].join('&');
}

/** An indirect reference is a node too, and its key says all there is to know of it. */
export function indirectKey(source: string, type: string, condition: Condition): string {
  return `${sourcePrefix(source)}${type}?${formatCondition(condition)}`.toWellFormed();
}

export function parseIndirectKey(key: string): { source: string; type: string; condition: Condition } {
  const { source, type, id } = parseKey(key);
  return { source, type, condition: parseCondition(id) };
}
