// The topics of the latest commits, by any process. A writer stores them as it makes the clock odd, which is before
// any reader can see the commit.
import { LRUCache } from 'lru-cache';
import type { Connection } from '../connection/connection';
import { overlap, packTopics, type Topics, unpackTopics } from './topics';

interface Commit {
  /** The clock just before it. */
  before: number;
  topics: Topics;
}

/** The journal is a ring of this many commits. Whoever is further behind must assume that everything has changed. */
export const JOURNAL_LENGTH = 1000;
const MOST_BYTES = 8 * 2 ** 20;

export class Journal {
  /** By the odd tick that the clock had while each ran. */
  private readonly commits = new LRUCache<number, Commit>({
    max: JOURNAL_LENGTH,
    maxSize: MOST_BYTES,
    sizeCalculation: ({ topics }) => topics?.byteLength ?? 1,
  });
  private loading: Promise<unknown> = Promise.resolve();

  constructor(private readonly connection: Connection) {}

  /** Makes the clock odd, and returns that tick. Call it under the write lock. */
  async begin(topics: Topics): Promise<number | undefined> {
    const [commit] = await this.connection.execute<{ tick: number; before: number }>('graph/begin-commit', {
      topics: packTopics(topics),
      length: JOURNAL_LENGTH,
    });
    if (commit) this.commits.set(commit.tick, { before: commit.before, topics });
    return commit?.tick;
  }

  /** Whether any commit that ran between the two values of the clock, or at either, may have changed one of the topics. */
  async mayHaveChanged(topics: Topics, from: number, to: number): Promise<boolean> {
    let tick = to;
    while (tick > from || (tick === from && tick % 2 === 1)) {
      const odd = tick % 2 === 1 ? tick : tick - 1;
      const commit = topics && (this.commits.get(odd) ?? (await this.load(odd, from)));
      if (!commit || overlap(commit.topics, topics)) return true;
      if (odd === from) return false;
      tick = commit.before;
    }
    // The commits lead back past `from` if the graph was put back to an earlier copy.
    return tick !== from;
  }

  /** One at a time, so that many readers who meet a new commit fetch it once. */
  private load(wanted: number, from: number): Promise<Commit | undefined> {
    const loaded = this.loading.then(async () => {
      if (!this.commits.has(wanted)) {
        const params = { from, to: wanted, known: [...this.commits.keys()].filter((tick) => tick >= from) };
        const rows = await this.connection.read<{ tick: number; before: number; topics: Int8Array | null }>(
          'graph/read-journal',
          params,
        );
        for (const { tick, before, topics } of rows)
          this.commits.set(tick, { before, topics: unpackTopics(topics) });
      }
      return this.commits.get(wanted);
    });
    this.loading = loaded.catch(() => undefined);
    return loaded;
  }
}
