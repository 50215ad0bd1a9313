import { closeSync, readSync, writeSync } from 'node:fs';
import type { Bytes } from './peek';
import { openScratchFile } from './scratch-file';

export const PAGE_BYTES = 1 << 16;
const MAX_PAGES_IN_MEMORY = 256;
const LF = 0x0a;

/**
 * A stream that can be read again from any position not yet released. Looking far ahead, as for a
 * bundle's `type` after its entries, costs disk instead of memory.
 */
export class Tape {
  /** The error that ended the stream early. What came before it stays readable. */
  failure: { error: unknown } | undefined;
  private readonly source: AsyncIterator<Buffer>;
  private readonly pages = new Map<number, Buffer>();
  private pageCount = 0;
  private leftOver: Buffer = Buffer.alloc(0);
  private ended = false;
  private scratch: number | undefined;
  private reread: { index: number; page: Buffer } | undefined;
  private size = 0;
  private released = 0;
  private releasedLines = 0;

  constructor(bytes: Bytes) {
    this.source = bytes[Symbol.asyncIterator]();
  }

  /** The page that holds `position`, if it has been loaded. */
  page(position: number): Buffer | undefined {
    if (position >= this.size) return undefined;
    const index = Math.floor(position / PAGE_BYTES);
    return this.pages.get(index) ?? this.readBack(index);
  }

  /** The page that holds `position`, or undefined past the end. */
  async load(position: number): Promise<Buffer | undefined> {
    while (position >= this.size && !this.ended) await this.loadNextPage();
    return this.page(position);
  }

  byte(position: number): number | undefined {
    return this.page(position)?.[position % PAGE_BYTES];
  }

  startsLine(position: number): boolean {
    return position > this.released && this.byte(position - 1) === LF;
  }

  slice(start: number, end: number): Buffer {
    const parts: Buffer[] = [];
    for (let at = start; at < end; at += PAGE_BYTES - (at % PAGE_BYTES)) {
      const offset = at % PAGE_BYTES;
      const page = this.page(at);
      if (page) parts.push(page.subarray(offset, offset + end - at));
    }
    return parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
  }

  text(start: number, end: number): string {
    const offset = start % PAGE_BYTES;
    const page = offset + end - start <= PAGE_BYTES ? this.page(start) : undefined;
    return page ? page.toString('utf8', offset, offset + end - start) : this.slice(start, end).toString();
  }

  /** The first position that can still be read, and its line. */
  get mark(): { position: number; line: number } {
    return { position: this.released, line: this.releasedLines + 1 };
  }

  /** Promises that nothing before `position` is read again. */
  release(position: number): void {
    while (this.released < position) {
      const page = this.page(this.released);
      if (!page) return;
      const from = this.released % PAGE_BYTES;
      const to = Math.min(page.length, from + position - this.released);
      for (let at = from; at < to; at++) if (page[at] === LF) this.releasedLines++;
      if (to === PAGE_BYTES) this.pages.delete(Math.floor(this.released / PAGE_BYTES));
      this.released += to - from;
    }
  }

  /** The whole tape as a stream again, for a reader that needs no second look. */
  async *drain(): AsyncGenerator<Buffer> {
    for (let page = await this.load(0); page; page = await this.load(this.released)) {
      yield page;
      this.release(this.released + page.length);
    }
    if (this.failure) throw this.failure.error;
  }

  async close(): Promise<void> {
    if (this.scratch !== undefined) closeSync(this.scratch);
    await this.source.return?.();
  }

  private async loadNextPage(): Promise<void> {
    const page = Buffer.allocUnsafeSlow(PAGE_BYTES);
    let length = 0;
    while (length < PAGE_BYTES && !this.ended) {
      if (this.leftOver.length === 0) await this.pull();
      const copied = this.leftOver.copy(page, length);
      this.leftOver = this.leftOver.subarray(copied);
      length += copied;
    }
    if (this.pages.size >= MAX_PAGES_IN_MEMORY) this.spillOldestPage();
    this.pages.set(this.pageCount++, page.subarray(0, length));
    this.size += length;
  }

  private async pull(): Promise<void> {
    try {
      const next = await this.source.next();
      if (next.done) this.ended = true;
      else this.leftOver = next.value;
    } catch (error) {
      this.failure = { error };
      this.ended = true;
    }
  }

  private spillOldestPage(): void {
    const [oldest] = this.pages;
    if (!oldest) return;
    const [index, page] = oldest;
    this.scratch ??= openScratchFile();
    for (let done = 0; done < PAGE_BYTES;) {
      done += writeSync(this.scratch, page, done, PAGE_BYTES - done, index * PAGE_BYTES + done);
    }
    this.pages.delete(index);
  }

  private readBack(index: number): Buffer {
    if (this.reread?.index === index) return this.reread.page;
    if (this.scratch === undefined) throw new Error('A released part of the tape was read again.');
    const page = Buffer.allocUnsafeSlow(PAGE_BYTES);
    readSync(this.scratch, page, 0, PAGE_BYTES, index * PAGE_BYTES);
    this.reread = { index, page };
    return page;
  }
}
