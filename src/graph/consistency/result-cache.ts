import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Reader } from '../connection/connection';
import { DEFAULT_PAGE } from '../paging';
import type { Snapshot } from './clock';
import { withTopic } from './topics';

/** Says whether an answer is worth caching, and whether a cached answer may be used. */
export interface CachePolicy<T> {
  rowsIn: (value: T) => number;
  /** About how much memory one row takes. */
  bytesPerRow: number;
  /** An answer with fewer rows is not cached. The default is one row more than a page. */
  leastRows?: number | undefined;
  /** A topic that ends the answer's time in the cache, although a snapshot need not start again for it. */
  endsWith?: string;
  /** Return false for a cached answer that cannot be used, such as an answer that holds only the first pages. */
  isUsable?: (value: T) => boolean;
}

/** What the cache needs of the graph. */
interface Snapshots {
  snapshot<T>(work: (reader: Reader) => Promise<T>): Promise<Snapshot<T>>;
  confirm(snapshot: Snapshot<unknown>): Promise<number | undefined>;
}

const MOST_BYTES = 100 * 2 ** 20;

/**
 * Caches long answers, so that their later pages do not compute them again. An entry is served only if no write, by any
 * process, has changed a topic that it was made from.
 */
export class ResultCache {
  private readonly entries = new LRUCache<string, Snapshot<unknown>>({
    max: 500,
    maxSize: MOST_BYTES,
    ttl: 10 * 60_000,
    ttlAutopurge: true,
  });
  private readonly running = new Map<string, Promise<unknown>>();

  constructor(private readonly graph: Snapshots) {}

  /**
   * `question` is the cache key. All kinds of answer share one cache, so it must name the kind too, such as 'stock'.
   */
  get<T extends object>(
    question: unknown[],
    policy: CachePolicy<T>,
    compute: (reader: Reader) => Promise<T>,
  ): Promise<T> {
    return this.keep(question, policy, () => this.graph.snapshot(compute));
  }

  /** Like `get`, for an answer whose snapshot is taken elsewhere. */
  async keep<T extends object>(
    question: unknown[],
    policy: CachePolicy<T>,
    compute: () => Promise<Snapshot<T>>,
  ): Promise<T> {
    // A question may list thousands of keys.
    const key = hash('sha256', JSON.stringify(question));
    // If the same answer is being computed already, this waits for it, and then uses the cache as usual.
    await this.running.get(key)?.catch(() => undefined);
    return (await this.stillValid(key, policy)) ?? this.make(key, policy, compute);
  }

  private async stillValid<T>(key: string, { isUsable }: CachePolicy<T>): Promise<T | undefined> {
    const entry = this.entries.get(key) as Snapshot<T> | undefined;
    const tick = entry && (isUsable?.(entry.value) ?? true) ? await this.graph.confirm(entry) : undefined;
    if (!entry || tick === undefined) return void this.entries.delete(key);
    // The next check then starts from here, so an entry that is in use never falls out of the journal's reach.
    entry.tick = tick;
    return entry.value;
  }

  private async make<T extends object>(
    key: string,
    { rowsIn, bytesPerRow, endsWith, leastRows = DEFAULT_PAGE + 1 }: CachePolicy<T>,
    compute: () => Promise<Snapshot<T>>,
  ): Promise<T> {
    const snapshot = compute();
    this.running.set(key, snapshot);
    try {
      const { value, topics, tick, since = tick } = await snapshot;
      if (rowsIn(value) >= leastRows)
        this.entries.set(
          key,
          endsWith ? { value, topics: withTopic(topics, endsWith), tick: since } : { value, topics, tick },
          {
            size: Math.min(rowsIn(value) * bytesPerRow + (topics?.byteLength ?? 0), MOST_BYTES),
          },
        );
      return value;
    } finally {
      if (this.running.get(key) === snapshot) this.running.delete(key);
    }
  }
}
