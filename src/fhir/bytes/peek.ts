export type Bytes = AsyncIterable<Buffer, unknown>;

/** The first `length` bytes or more (fewer at the end), and the whole stream again. */
export async function peek(bytes: Bytes, length: number): Promise<{ head: Buffer; all: Bytes }> {
  const source = bytes[Symbol.asyncIterator]();
  const chunks: Buffer[] = [];
  let failure: { error: unknown } | undefined;
  try {
    for (let size = 0; size < length;) {
      const next = await source.next();
      if (next.done) break;
      chunks.push(next.value);
      size += next.value.length;
    }
  } catch (error) {
    // What came before the failure is still read.
    failure = { error };
  }
  const head = Buffer.concat(chunks);

  async function* all(): AsyncGenerator<Buffer> {
    try {
      if (head.length > 0) yield head;
      if (failure) throw failure.error;
      yield* { [Symbol.asyncIterator]: () => source };
    } finally {
      await source.return?.();
    }
  }
  return { head, all: all() };
}
