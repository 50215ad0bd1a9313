import { PAGE_BYTES, type Tape } from '../bytes/tape';

export interface Range {
  start: number;
  end: number;
}

/** Where a JSON value ends and what it holds at its top, found without building it. */
export interface Survey extends Range {
  /** `entries`: stopped at the entries of a bundle whose type is known, so that they can stream. */
  ending: 'whole' | 'broken' | 'entries';
  depth: number;
  hasSpace: boolean;
  members: Map<string, Range>;
}

export const LF = 0x0a;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_LIST = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const SPACE = 0x20;

/** Only these are noted, so that an object with millions of members costs no memory. */
const NOTED_MEMBERS = new Set([
  ...['resourceType', 'type', 'entry', 'contained', 'index-version'],
  ...['resource', 'fullUrl', 'request', 'response'],
  ...['content', 'id', 'link', 'updated', 'deleted'],
]);
const MAX_NAME_BYTES = 80;

/**
 * Follows only quotes and brackets; JSON.parse judges the rest, one resource at a time.
 * With `openDepth` 1, finds the end of the object that `start` lies in.
 */
export async function survey(tape: Tape, start: number, openDepth = 0): Promise<Survey> {
  const found: Survey = { start, end: start, ending: 'whole', depth: 0, hasSpace: false, members: new Map() };
  let depth = openDepth;
  let inString = false;
  let escaped = false;
  let lastToken = COLON;
  let lastLineEnd = -2;
  let nameStart = start;
  let nameEnd = start;
  let member: Range | undefined;
  const finish = (end: number, ending: Survey['ending']): Survey => Object.assign(found, { end, ending });

  for (let position = start; ;) {
    const page = tape.page(position) ?? (await tape.load(position));
    if (!page) return finish(position, depth > 0 || inString ? 'broken' : 'whole');
    const base = position - (position % PAGE_BYTES);
    for (let at = position - base; at < page.length; at++) {
      const byte = page[at] ?? 0;
      if (inString) {
        if (escaped) escaped = false;
        else if (byte === QUOTE) {
          inString = false;
          nameEnd = base + at;
          if (depth === 0) return finish(nameEnd + 1, 'whole');
        } else if (byte === BACKSLASH) escaped = true;
        if (byte === LF) lastLineEnd = base + at;
        // A line that opens an object where none can begin is the next record after a cut one.
        else if (byte === OPEN_OBJECT && lastLineEnd === base + at - 1) return finish(lastLineEnd, 'broken');
        continue;
      }
      if (depth === 0 && base + at > start && (byte <= SPACE || isDelimiter(byte))) {
        return finish(base + at, 'whole');
      }
      if (byte <= SPACE) {
        found.hasSpace = true;
        if (byte === LF) lastLineEnd = base + at;
        continue;
      }
      if (byte === QUOTE) {
        inString = true;
        nameStart = base + at + 1;
      } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
        const canBegin = lastToken === COLON || lastToken === COMMA || lastToken === OPEN_LIST;
        if (!canBegin && lastLineEnd === base + at - 1) return finish(lastLineEnd, 'broken');
        if (++depth > found.depth) found.depth = depth;
      } else if (depth === 1 && byte === COLON) {
        const name = nameEnd - nameStart < MAX_NAME_BYTES ? tape.text(nameStart, nameEnd) : '';
        member = NOTED_MEMBERS.has(name) ? { start: base + at + 1, end: Infinity } : undefined;
        if (member) found.members.set(name, member);
        if (name === 'entry' && openDepth === 0 && isTypedBundle(tape, found))
          return finish(base + at, 'entries');
      } else if (depth > 0 && isDelimiter(byte)) {
        if (depth === 1 && member) {
          member.end = base + at;
          member = undefined;
        }
        if (byte !== COMMA && --depth === 0) return finish(base + at + 1, 'whole');
      }
      lastToken = byte;
    }
    position = base + page.length;
  }
}

function isDelimiter(byte: number): boolean {
  return byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_LIST;
}

function isTypedBundle(tape: Tape, found: Survey): boolean {
  return found.members.has('type') && memberOf(tape, found, 'resourceType') === 'Bundle';
}

const MAX_SMALL_MEMBER_BYTES = 1 << 16;

/** A member that is small by nature; undefined if it is absent, INVALID if it cannot be read. */
export function memberOf(tape: Tape, found: Survey, name: string): unknown {
  const range = found.members.get(name);
  if (!range) return undefined;
  if (range.end - range.start > MAX_SMALL_MEMBER_BYTES) return INVALID;
  try {
    return JSON.parse(tape.text(range.start, range.end));
  } catch {
    return INVALID;
  }
}

export const INVALID = Symbol('invalid JSON');

/** The first position from `start` whose byte passes the test, or the end of the tape. */
export async function seek(tape: Tape, start: number, test: (byte: number) => boolean): Promise<number> {
  for (let position = start; ;) {
    const page = tape.page(position) ?? (await tape.load(position));
    if (!page) return position;
    for (let at = position % PAGE_BYTES; at < page.length; at++, position++) {
      if (test(page[at] ?? 0)) return position;
    }
  }
}

export function skipSpace(tape: Tape, start: number): Promise<number> {
  return seek(tape, start, isVisible);
}

function isVisible(byte: number): boolean {
  return byte > SPACE;
}
