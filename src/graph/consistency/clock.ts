// The counter of a seqlock. It is odd for the length of each commit, and goes up with it. A reader notes its value (a
// tick) before and after its work. The journal then says whether a commit in between concerned what it read.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../connection/connection';
import { Journal } from './journal';
import type { Topics } from './topics';

export interface Snapshot<T> {
  value: T;
  /** The value holds at this tick, and after it until a write changes one of the topics. */
  tick: number;
  topics: Topics;
  /** The tick at which the work began, if that is an earlier one. */
  since?: number;
}

const COMMIT_POLL_MS = 15;
const COMMIT_POLLS = 100;
/** A snapshot that starts from an outdated tick may do its work twice, so an older one is read again. */
const RECENT_TICK_MS = 100;

export class Clock {
  /** This process's latest commit has made the clock even again. */
  ended: Promise<unknown> = Promise.resolve();
  /** The odd tick of that commit. Its data is in, so here it counts as the even one that will follow. */
  private committed: number | undefined;
  private lastSeen = { tick: 0, at: -Infinity };

  constructor(
    private readonly connection: Connection,
    private readonly journal: Journal,
  ) {}

  async read(): Promise<number> {
    const [clock] = await this.connection.read<{ tick: number }>('graph/read-clock');
    return this.saw(clock?.tick ?? 0);
  }

  /** Notes a tick that has just been read, and returns it. */
  saw(read: number): number {
    const tick = read === this.committed ? read + 1 : read;
    this.lastSeen = { tick, at: performance.now() };
    return tick;
  }

  /** An even tick for a reader whom a commit has disturbed. It waits for a commit that is under way, and gives up after 1.5 s. */
  async evenTick(): Promise<number | undefined> {
    let tick = this.lastSeen.tick;
    for (let poll = 0; tick % 2 === 1; poll++) {
      if (poll === COMMIT_POLLS) return undefined;
      await sleep(COMMIT_POLL_MS);
      tick = await this.read();
    }
    return tick;
  }

  /** Makes the clock odd while `commit` runs. Call it under the write lock. */
  async duringCommit(topics: Topics, commit: () => Promise<void>): Promise<void> {
    const tick = await this.journal.begin(topics);
    await commit();
    if (tick === undefined) return;
    this.committed = tick;
    this.saw(tick);
    // The writer need not wait for this. If it fails, the next writer makes the clock even, or a reader who has to wait for it.
    this.ended = this.endCommit(tick).catch(() => undefined);
  }

  /** Moves the clock on from this odd tick, and returns the even one. */
  async endCommit(tick: number): Promise<number> {
    await this.connection.execute('graph/end-commit', { tick });
    return this.saw(tick + 1);
  }

  /**
   * A speed trick that saves a busy service one round trip. It is safe because an outdated tick only causes a retry.
   */
  recentTick(): number | undefined {
    return performance.now() - this.lastSeen.at < RECENT_TICK_MS ? this.lastSeen.tick : undefined;
  }
}
