import type { Tape, Waiting } from '../bytes/tape';
import type { Origin, Problem, ReadEvent, ReadLimits } from '../entry';
import { NOT_FHIR, rejected, wholeFile, within } from '../problems';
import { unreadBetween, unreadRest } from '../unread';
import { Strays } from './strays';
import { COMMA, LF, OPEN_LIST, OPEN_OBJECT, seek, skipSpace, SPACE, survey } from './survey';
import { notAResource, ValueReader } from './value-reader';

const LINES_TO_TRY = 5;

/** One JSON value or many: NDJSON is the case where each has a line of its own. Returns whether any was FHIR. */
export function* readJson(
  file: string,
  tape: Tape,
  limits: ReadLimits,
  brokenAt: (origin: Origin, otherwise: Problem) => Problem,
): Waiting<boolean, ReadEvent> {
  const unfinished = (origin: Origin): Problem =>
    brokenAt(
      origin,
      rejected(
        origin,
        'BAD_JSON',
        'The JSON breaks off: it is cut short, or a quote or a bracket is not closed.',
      ),
    );
  const reader = new ValueReader(tape, limits, unfinished);
  const strays = new Strays();
  let hasRecordPerLine = false;
  let whyNotFhir = 'no JSON object in it has a resourceType such as "Location"';

  for (let position = 0, isFirst = true; ; isFirst = false) {
    const start = yield* skipSeparators(tape, position);
    const first = tape.byte(start);
    tape.release(start);
    if (first === undefined) break;
    const { line } = tape.mark;
    const atLine = within(wholeFile(file), `line ${line}`);

    if (first !== OPEN_OBJECT && first !== OPEN_LIST) {
      if (isFirst)
        whyNotFhir = 'it begins with text that is neither JSON nor XML, such as a heading or a comment';
      if (!strays.amongResources && !(yield* resourceLineFollows(tape, start))) break;
      position = yield* endOfLine(tape, start);
      yield* unreadBetween(tape, atLine, start, position);
      yield* strays.add(rejected(atLine, 'BAD_JSON', 'The line is not a JSON object.'));
      continue;
    }

    const found = yield* survey(tape, start);
    const isCutRecord =
      found.ending === 'broken' &&
      !found.members.has('entry') &&
      (hasRecordPerLine || tape.isLineDelimited || (yield* resourceLineFollows(tape, start)));
    if (isCutRecord) {
      if (found.members.has('resourceType')) yield* strays.noteResource();
      position = yield* endOfLine(tape, start);
      yield* unreadBetween(tape, atLine, start, position);
      yield* strays.add(unfinished(atLine));
      tape.isLineDelimited = true;
      continue;
    }

    const isAlone =
      isFirst && (found.ending === 'entries' || tape.byte(yield* skipSpace(tape, found.end)) === undefined);
    const outcome = yield* reader.read(found, isAlone ? wholeFile(file) : atLine);
    if (outcome.isFhir && !strays.amongResources) yield* strays.noteResource();
    if (!outcome.broken) {
      if (!outcome.isFhir) {
        yield* unreadBetween(tape, atLine, start, outcome.end);
        yield* strays.add(notAResource(atLine));
      }
      position = outcome.end;
      tape.release(position);
      hasRecordPerLine = tape.mark.line === line;
      continue;
    }

    const resumeFrom = tape.mark;
    const canResume =
      resumeFrom.line === line &&
      (hasRecordPerLine || tape.isLineDelimited || (yield* resourceLineFollows(tape, resumeFrom.position)));
    if (!outcome.isFhir) {
      yield* strays.add(unfinished(isAlone ? wholeFile(file) : atLine));
      // The part that is missing may be the one that says resourceType.
      if (!canResume && first === OPEN_OBJECT) yield* strays.noteResource();
    }
    if (!canResume) break;
    tape.isLineDelimited = true;
    position = yield* endOfLine(tape, resumeFrom.position);
    yield* unreadBetween(tape, wholeFile(file), resumeFrom.position, position);
  }
  if (!strays.amongResources && !tape.failure) {
    yield rejected(wholeFile(file), NOT_FHIR, `This is not FHIR: ${whyNotFhir}.`);
  }
  yield* unreadRest(tape, wholeFile(file));
  return strays.amongResources;
}

/** Joined files leave byte-order marks between values, and lines copied from a list leave commas. */
function skipSeparators(tape: Tape, start: number): Waiting<number> {
  return seek(
    tape,
    start,
    (byte) => byte > SPACE && byte !== COMMA && byte !== 0xef && byte !== 0xbb && byte !== 0xbf,
  );
}

function endOfLine(tape: Tape, start: number): Waiting<number> {
  return seek(tape, start, (byte) => byte === LF);
}

/** Tells a bad line of NDJSON from a document of many lines, whose inner parts must not pass for records. */
function* resourceLineFollows(tape: Tape, start: number): Waiting<boolean> {
  for (let position = start, tried = 0; tried < LINES_TO_TRY; tried++) {
    position = yield* skipSpace(tape, yield* endOfLine(tape, position));
    if (tape.byte(position) !== OPEN_OBJECT || !tape.startsLine(position)) continue;
    const found = yield* survey(tape, position);
    if (found.members.has('resourceType') && found.end <= (yield* endOfLine(tape, position))) return true;
  }
  return false;
}
