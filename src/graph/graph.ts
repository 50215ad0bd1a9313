import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, type Reader } from './connection';
import { ResultCache } from './result-cache';
import { SnapshotReader } from './snapshot-reader';
import { Transaction } from './transaction';

export interface Snapshot<T> {
  value: T;
  /** The clock at which the value holds. Any later write changes it. */
  tick: number;
}

const UNLOCKED_ATTEMPTS = 3;
const COMMIT_POLL_MS = 15;
const COMMIT_POLLS = 100;
/** A snapshot that starts from an outdated tick does its work twice, so an older one is read anew. */
const RECENT_TICK_MS = 100;

/**
 * The graph of resources. Writers take one lock, so their checks cannot race. Neo4j lets a reader
 * meet a commit halfway, so a clock is odd for the length of each commit: a reader that saw the
 * same even value before and after its work saw one state.
 */
export class Graph extends Connection {
  readonly cache = new ResultCache(this);
  /** Throws when a write should not start, such as on a full disk. */
  beforeWrite: (() => Promise<void>) | undefined;
  private lastSeen = { tick: 0, at: -Infinity };
  private writers: Promise<unknown> = Promise.resolve();

  /** All or nothing. `work` runs again after a deadlock or a leader change. */
  async write<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    await this.beforeWrite?.();
    return this.locked(work, true);
  }

  /** Holds writers off, for work that streams its result and so cannot run twice. */
  frozen<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.locked(work, false);
  }

  /** Runs reads that must agree with each other, again if a commit came between them. */
  async snapshot<T>(work: (reader: Reader) => Promise<T>): Promise<Snapshot<T>> {
    for (let attempt = 0; attempt < UNLOCKED_ATTEMPTS; attempt++) {
      const before = await this.settledTick();
      if (before === undefined) break;
      const reader = new SnapshotReader(this);
      const [outcome] = await Promise.allSettled([work(reader)]);
      const after = reader.tickAfter === undefined ? await this.tick() : this.saw(reader.tickAfter);
      if (after !== before) continue;
      if (outcome.status === 'rejected') throw outcome.reason;
      return { value: outcome.value, tick: before };
    }
    return this.locked(async (transaction) => {
      // Under the lock nobody is committing: an odd clock was left by a writer that died.
      const tick = await this.tick();
      return { value: await work(transaction), tick: tick % 2 === 0 ? tick : await this.settle(tick) };
    }, true);
  }

  async tick(): Promise<number> {
    const [clock] = await this.read<{ tick: number }>('graph/read-clock');
    return this.saw(clock?.tick ?? 0);
  }

  private saw(tick: number): number {
    this.lastSeen = { tick, at: performance.now() };
    return tick;
  }

  private async settledTick(): Promise<number | undefined> {
    // Any earlier tick serves as "before", which spares a busy service one round trip.
    let tick = performance.now() - this.lastSeen.at < RECENT_TICK_MS ? this.lastSeen.tick : await this.tick();
    for (let poll = 0; tick % 2 === 1; poll++) {
      if (poll === COMMIT_POLLS) return undefined;
      await sleep(COMMIT_POLL_MS);
      tick = await this.tick();
    }
    return tick;
  }

  private async settle(tick: number): Promise<number> {
    await this.execute('graph/end-commit', { tick });
    return this.saw(tick + 1);
  }

  private locked<T>(work: (transaction: Transaction) => Promise<T>, retry: boolean): Promise<T> {
    // Writers of one process queue here, where waiting holds no connection.
    const turn = this.writers.then(() =>
      this.inSession(
        'WRITE',
        async (session) => {
          const begun = session.beginTransaction();
          const transaction = new Transaction(begun, this.onQuery);
          await transaction.read('graph/lock');
          const value = await work(transaction);
          if (!transaction.changed) return begun.rollback().then(() => value);
          const [clock] = await this.execute<{ tick: number }>('graph/begin-commit');
          await begun.commit();
          // The data is in. If this fails, the next reader settles the clock.
          if (clock) await this.settle(clock.tick).catch(() => undefined);
          return value;
        },
        { retry },
      ),
    );
    this.writers = turn.catch(() => undefined);
    return turn;
  }
}
