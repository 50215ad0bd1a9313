import type { Bytes } from './peek';

/** More than a decoder looks ahead before it gives up. */
const REMEMBERED_BYTES = 1 << 18;

/** Lends a stream to a reader that may give up, and then still has the latest bytes and all that follow. */
export class Recording {
  private readonly source: AsyncIterator<Buffer, unknown>;
  private readonly latest: Buffer[] = [];
  private size = 0;

  constructor(bytes: Bytes) {
    this.source = bytes[Symbol.asyncIterator]();
  }

  async *lend(): AsyncGenerator<Buffer> {
    for (let next = await this.source.next(); !next.done; next = await this.source.next()) {
      while (this.size > REMEMBERED_BYTES) this.size -= this.latest.shift()?.length ?? 0;
      this.latest.push(next.value);
      this.size += next.value.length;
      yield next.value;
    }
  }

  async *rest(): AsyncGenerator<Buffer> {
    yield* this.latest;
    yield* { [Symbol.asyncIterator]: () => this.source };
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}
