// Long work that a write has disturbed may be disturbed again and again. Under the write lock it would stop every writer.
// So it claims the topics that it has read, and only writers of those wait. A claim is no guarantee: the work is still
// checked against the journal.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Connection } from '../connection/connection';
import type { NamedLocks } from './named-locks';
import { overlap, packTopics, type Topics, unpackTopics } from './topics';

/** Rolls back a write that has to wait for a claim. */
export class Claimed extends Error {}

const LOCK = 'claim holder';

/** There is one claim at a time, for all processes. It holds for as long as its named lock does. */
export class Claim {
  private readonly holder = new AsyncLocalStorage<true>();

  constructor(
    private readonly connection: Connection,
    private readonly locks: NamedLocks,
  ) {}

  /** Whether the caller is part of the work that has the claim. */
  get isOwn(): boolean {
    return this.holder.getStore() ?? false;
  }

  holding<T>(work: (claim: (topics: Topics) => Promise<unknown>) => Promise<T>): Promise<T> {
    return this.locks.holding(LOCK, async () => {
      try {
        return await this.holder.run(true, work, (topics) => this.set(topics));
      } finally {
        this.holder.disable();
        await this.set(null);
      }
    });
  }

  /** Runs a write when the claim has ended. All that have waited run before the next claim begins. */
  afterwards<T>(write: () => Promise<T>): Promise<T> {
    // A process that was killed has left its topics behind.
    return this.locks.holdingTogether(LOCK, () => this.set(null).then(write));
  }

  private set(topics: Topics): Promise<unknown> {
    return this.connection.execute('graph/claim', { topics: packTopics(topics) });
  }
}

/** `claimed` is what the statement that took the write lock has returned. */
export function refuseIfClaimed(claimed: Int8Array | null | undefined, written: Topics): void {
  if (claimed && overlap(unpackTopics(claimed), written)) throw new Claimed();
}
