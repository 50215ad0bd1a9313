import { createReadStream } from 'node:fs';
import { UserError } from '../errors';
import type { ReadEvent, ReadOptions } from './entry';
import { describeFileError, listFiles, STANDARD_INPUT } from './list-files';
import { Unreadable } from './problems';
import { readInput } from './read-input';

/** Files, folders, and `-` for standard input. Bad input is a Problem among the events, never an error. */
export async function* readPaths(paths: string[], options: ReadOptions): AsyncGenerator<ReadEvent> {
  const inputs = await listFiles(paths);
  const sizes = inputs.map((input) => (input.kind === 'file' ? (input.size ?? NaN) : 0));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  let done = 0;
  const advance = (bytes: number): void =>
    options.onProgress?.((done += bytes), Number.isNaN(total) ? undefined : total);

  for (const input of inputs) {
    if (input.kind === 'problem') {
      yield input;
      continue;
    }
    const isPiped = input.path === STANDARD_INPUT;
    const expected = done + (input.size ?? 0);
    const bytes = chunksOf(isPiped ? process.stdin : createReadStream(input.path), advance);
    for await (const events of readInput(
      isPiped ? 'standard input' : input.path,
      bytes,
      options,
      input.wasNamed,
    )) {
      for (const event of events) yield event;
    }
    if (done < expected) advance(expected - done);
  }
}

/** A stream such as an HTTP body. Only a UserError that the stream itself throws is thrown on. */
export async function* readStream(
  name: string,
  bytes: AsyncIterable<Uint8Array>,
  options: ReadOptions,
): AsyncGenerator<ReadEvent> {
  let done = 0;
  const advance = (count: number): void => options.onProgress?.((done += count), undefined);
  for await (const events of readInput(name, chunksOf(bytes, advance), options, true)) {
    for (const event of events) yield event;
  }
}

async function* chunksOf(
  source: AsyncIterable<Uint8Array>,
  advance: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of source) {
      advance(chunk.length);
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (error) {
    throw error instanceof UserError ? error : new Unreadable('UNREADABLE_FILE', describeFileError(error));
  }
}
