import { unifyLineEnds } from './bytes/line-ends';
import type { Bytes } from './bytes/peek';
import { Tape } from './bytes/tape';
import { toUtf8 } from './bytes/to-utf8';
import type { Origin, Problem, ReadEvent, ReadOptions } from './entry';
import { readJson } from './json-reader/read-json';
import { skipSpace } from './json-reader/survey';
import { rejected, Unreadable, warning, wholeFile } from './problems';
import { xmlToJson } from './xml-reader/xml-to-json';

const LESS_THAN = 0x3c;

/** One file that is not an archive: text in some encoding, XML or JSON by its first character. */
export async function* readDocument(
  file: string,
  bytes: Bytes,
  options: ReadOptions,
): AsyncGenerator<ReadEvent> {
  const assumptions: Problem[] = [];
  const assume = (code: string, message: string): void =>
    void assumptions.push(warning(wholeFile(file), code, message));
  const text = new Tape(unifyLineEnds(toUtf8(bytes, options.encoding, assume)));
  let json = text;
  let failureReported = false;

  /** When the stream failed, that is why the text breaks off. */
  function brokenAt(origin: Origin, otherwise: Problem): Problem {
    if (!json.failure) return otherwise;
    const { error } = json.failure;
    if (!(error instanceof Unreadable)) throw error;
    failureReported = true;
    return rejected(origin, error.code, error.message);
  }

  try {
    const first = text.byte(await skipSpace(text, 0));
    if (first === LESS_THAN) {
      json = new Tape(xmlToJson(text.drain(), options.limits, assume));
    }
    const isFhir = first !== undefined && (yield* readJson(file, json, options.limits, brokenAt));
    if (first === undefined || (json.failure && !failureReported)) {
      yield brokenAt(wholeFile(file), rejected(wholeFile(file), 'EMPTY_FILE', 'The file is empty.'));
    }
    if (isFhir) yield* assumptions;
  } finally {
    if (json !== text) await json.close();
    await text.close();
  }
}
