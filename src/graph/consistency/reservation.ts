// Long work that a write has disturbed may be disturbed again and again. Under the write lock it would stop every writer.
// So it reserves the topics that it has read, and only writers of those wait. A reservation is no guarantee: the work is
// still checked against the journal.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Connection } from '../connection/connection';
import type { NamedLocks, Release } from './named-locks';
import { overlap, packTopics, type Topics, unpackTopics } from './topics';

/** Rolls back a write that has to wait for a reservation. */
export class Reserved extends Error {}

/** Writes that wait for a reservation to end. They get its lock together, or else only one would pass between two reservations. */
interface Waiting {
  writes: number;
  sources: Set<string>;
  taken: Promise<Release>;
}

const LOCK = 'reservation holder';

/** There is one reservation at a time, for all processes. It holds for as long as its named lock does. */
export class Reservation {
  private readonly holder = new AsyncLocalStorage<true>();
  private waiting: Waiting | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly locks: NamedLocks,
  ) {}

  /** Whether the caller is part of the work that has the reservation. */
  get isOwn(): boolean {
    return this.holder.getStore() ?? false;
  }

  async holding<T>(work: (reserve: (topics: Topics) => Promise<unknown>) => Promise<T>): Promise<T> {
    const release = await this.locks.takeInTime(LOCK);
    try {
      return await this.holder.run(true, work, (topics) => this.set(topics));
    } finally {
      this.holder.disable();
      await this.clear();
      await release();
    }
  }

  /** Whether a write of one of the sources is waiting here. Later ones then wait too, since its sender may have given up on it. */
  holdsUp(sources: string[]): boolean {
    return sources.some((source) => this.waiting?.sources.has(source));
  }

  /** Runs a write while there is no reservation. Those that have waited together begin in the order in which they came. */
  async afterwards<T>(write: () => Promise<T>, sources: string[] = []): Promise<T> {
    const waiting = (this.waiting ??= {
      writes: 0,
      sources: new Set(),
      taken: this.locks
        .takeInTime(LOCK)
        // A process that was killed has left its topics behind.
        .then((release) => this.clear().then(() => release))
        .finally(() => (this.waiting = undefined)),
    });
    waiting.writes++;
    for (const source of sources) waiting.sources.add(source);
    const release = await waiting.taken;
    try {
      return await write();
    } finally {
      if (--waiting.writes === 0) await release();
    }
  }

  private set(topics: Topics): Promise<unknown> {
    return this.connection.execute('graph/reserve', { topics: packTopics(topics) });
  }

  /** A failure here must not hide what the work has committed. The next write that has to wait clears it again. */
  private clear(): Promise<unknown> {
    return this.set(null).catch(() => undefined);
  }
}

/** `reserved` is what the statement that took the write lock has returned. */
export function refuseIfReserved(reserved: Int8Array | null | undefined, written: Topics): void {
  if (reserved && overlap(unpackTopics(reserved), written)) throw new Reserved();
}
