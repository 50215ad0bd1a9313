import { LRUCache } from 'lru-cache';
import type { Reader } from './connection';
import type { Graph } from './graph';

/**
 * Long answers, kept so that their later pages cost no more than the first. An entry is served only
 * after the graph's clock has been seen unchanged, so a write by any process ends it.
 */
export class ResultCache<T extends object> {
  private readonly entries: LRUCache<string, { value: T; tick: number }>;
  private readonly running = new Map<string, Promise<unknown>>();

  constructor(
    private readonly graph: Graph,
    private readonly rowsIn: (value: T) => number,
    /** Shorter answers are cheap to make again. */
    private readonly fewestRows: number,
    mostRows: number,
  ) {
    this.entries = new LRUCache({ max: 200, maxSize: mostRows, ttl: 10 * 60_000, ttlAutopurge: true });
  }

  /** `suffices` lets a caller pass over an entry that holds only the start of the answer. */
  async get(
    key: string,
    compute: (reader: Reader) => Promise<T>,
    suffices: (value: T) => boolean = () => true,
  ): Promise<T> {
    // The same long answer asked for twice at once is made once, and the second caller checks the clock.
    await this.running.get(key)?.catch(() => undefined);
    const cached = this.entries.get(key);
    if (cached && suffices(cached.value) && cached.tick === (await this.graph.tick())) return cached.value;
    this.entries.delete(key);
    const snapshot = this.graph.snapshot(compute);
    this.running.set(key, snapshot);
    try {
      const { value, tick } = await snapshot;
      const rows = this.rowsIn(value);
      if (rows >= this.fewestRows)
        this.entries.set(key, { value, tick }, { size: Math.min(rows, this.entries.maxSize) });
      return value;
    } finally {
      if (this.running.get(key) === snapshot) this.running.delete(key);
    }
  }
}
