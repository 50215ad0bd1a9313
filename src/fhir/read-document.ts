import { unifyLineEnds } from './bytes/line-ends';
import type { Bytes } from './bytes/peek';
import { Tape } from './bytes/tape';
import { toUtf8 } from './bytes/to-utf8';
import type { Origin, Problem, ReadEvent, ReadOptions } from './entry';
import { readJson } from './json-reader/read-json';
import { skipSpace } from './json-reader/survey';
import { rejected, Unreadable, warning, wholeFile } from './problems';

/** One file that is not an archive: text in some encoding, JSON or XML by its first character. */
export async function* readDocument(
  file: string,
  bytes: Bytes,
  options: ReadOptions,
): AsyncGenerator<ReadEvent> {
  let assumed: string | undefined;
  const tape = new Tape(unifyLineEnds(toUtf8(bytes, options.encoding, (encoding) => (assumed = encoding))));
  let failureReported = false;

  /** When the stream failed, that is why the text breaks off. */
  function brokenAt(origin: Origin, otherwise: Problem): Problem {
    if (!tape.failure) return otherwise;
    const { error } = tape.failure;
    if (!(error instanceof Unreadable)) throw error;
    failureReported = true;
    return rejected(origin, error.code, error.message);
  }

  try {
    const first = tape.byte(await skipSpace(tape, 0));
    if (first !== undefined) yield* readJson(file, tape, options.limits, brokenAt);
    if (first === undefined || (tape.failure && !failureReported)) {
      yield brokenAt(wholeFile(file), rejected(wholeFile(file), 'EMPTY_FILE', 'The file is empty.'));
    }
    if (assumed !== undefined) {
      const message = `The text is not UTF-8, and was read as ${assumed}. If that is wrong, name its encoding with --encoding.`;
      yield warning(wholeFile(file), 'ENCODING_ASSUMED', message);
    }
  } finally {
    await tape.close();
  }
}
