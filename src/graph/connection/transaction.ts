import type { Transaction as DriverTransaction, Result } from 'neo4j-driver';
import { chunks } from '../../collections';
import { TopicList } from '../consistency/topics';
import { consume, type Params, type Reader, rowsOf, withoutStack } from './connection';
import { statement } from './cypher';

const ROWS_PER_STATEMENT = 10_000;

/** Runs statements in one transaction, which commits under the write lock. */
export class Transaction implements Reader {
  changed = false;
  readonly topics = new TopicList();
  /** The ids of the cases that it has marked. */
  readonly touchedCases = new Set<string>();
  private namesTopics = false;

  constructor(
    private readonly transaction: DriverTransaction,
    private readonly onQuery: ((name: string) => void) | undefined,
  ) {}

  read<Row>(name: string, params: Params = {}): Promise<Row[]> {
    return rowsOf(this.run(name, params));
  }

  each<Row>(name: string, params: Params, onRow: (row: Row) => void): Promise<void> {
    return consume(this.run(name, params), onRow);
  }

  /** Streams the rows, and fetches them no faster than the caller takes them. */
  async *stream<Row>(name: string, params: Params = {}): AsyncGenerator<Row> {
    for await (const record of this.run(name, params)) yield record.toObject() as Row;
  }

  /** Runs a statement that unwinds `$rows`. With no rows there is no round trip. */
  async change<Row>(name: string, rows: readonly unknown[], params: Params = {}): Promise<Row[]> {
    const results: Row[][] = [];
    for (const chunk of chunks(rows, ROWS_PER_STATEMENT)) {
      this.noteChange();
      results.push(await this.read<Row>(name, { ...params, rows: chunk }));
    }
    return results.flat();
  }

  /** Runs a statement that writes. */
  write<Row>(name: string, params: Params): Promise<Row[]> {
    this.noteChange();
    return this.read(name, params);
  }

  /** Runs writes that add all that they change to `topics`. Any other write counts as a change of everything. */
  async namingTopics<T>(writes: () => Promise<T>): Promise<T> {
    this.namesTopics = true;
    try {
      return await writes();
    } finally {
      this.namesTopics = false;
    }
  }

  /** Makes the transaction end in a rollback, as for a dry run. A later write would cancel this. */
  discard(): void {
    this.changed = false;
  }

  private noteChange(): void {
    this.changed = true;
    if (!this.namesTopics) this.topics.addAll();
  }

  private run(name: string, params: Params): Result {
    this.onQuery?.(name);
    const query = statement(name, params);
    return withoutStack(() => this.transaction.run(query));
  }
}
