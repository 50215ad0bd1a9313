import { waitAtMost } from '../deadline';
import { UserError } from '../errors';
import { Allowance, TooLongHere } from './allowance';
import { Connection, type Reader } from './connection/connection';
import type { Transaction } from './connection/transaction';
import { Clock, type Snapshot } from './consistency/clock';
import { Journal } from './consistency/journal';
import { NamedLocks } from './consistency/named-locks';
import { Reservation, Reserved } from './consistency/reservation';
import { ResultCache } from './consistency/result-cache';
import { type SharedWork, SharedWrites } from './consistency/shared-writes';
import { SnapshotReader } from './consistency/snapshot-reader';
import type { Topics } from './consistency/topics';
import { Turns } from './consistency/turns';
import { type LockOptions, type Work, WriteLock } from './consistency/write-lock';

const UNLOCKED_ATTEMPTS = 3;
const UNLOCKED_PLANS = 2;
const RESERVED_ATTEMPTS = 2;
/** Shorter work may as well run under the write lock. */
const LONG_MS = 500;
/** How long reserved work waits for the present writer. That may be a backup, which disturbs no reader. */
const PRESENT_WRITER_SECONDS = 5;

interface WriteOptions {
  /** Only for a write that does not wait for a reservation. */
  ahead?: Work<void> | undefined;
  /** What the write does about a reservation on its topics. */
  reservation?: 'waits' | 'fails' | 'ignores';
  /** Whose records it writes. See `Reservation.holdsUp`. */
  sources?: string[];
}

/** Of one attempt without the lock. It `isBlocked` if a commit is under way, and is slow to end. */
type Outcome<T> = { result: T } | { disturbed: Topics } | { isBlocked: true };

export interface PlannedWrite<T> {
  /**
   * A long part of the write, which runs in the same transaction before the lock is taken. It may only write nodes that no
   * import does.
   */
  ahead?: Work<void> | undefined;
  write: Work<T>;
}

export type Planned<T> = PlannedWrite<T> | { result: T };

/** Runs both parts of a write at once. */
export async function carryOut<T>({ ahead, write }: PlannedWrite<T>, transaction: Transaction): Promise<T> {
  await ahead?.(transaction);
  return write(transaction);
}

/**
 * The graph of resources. Writers take one lock, so their checks cannot race.
 *
 * Neo4j lets a reader see a commit that is half applied, so reads are guarded by a seqlock. Its counter, the clock,
 * is odd for the length of each commit. A reader has seen one state of the graph if no commit that ran during its work
 * changed a topic that it read.
 */
export class Graph extends Connection {
  readonly cache = new ResultCache(this);
  readonly locks = new NamedLocks(this);
  /** For work that need not wait for other processes. */
  readonly turns = new Turns();
  /** The folder of the private Neo4j, if the graph is in one. */
  dataDir = '';
  /** Throws when a write should not start, such as on a full disk. */
  beforeWrite: (() => Promise<void>) | undefined;
  /** Told of a failure that no caller hears of, such as that of a case's check. */
  onError: ((error: unknown) => void) | undefined;
  /** A server's way to have long work done on another thread. */
  elsewhere: ((call: object, kind: 'read' | 'write') => Promise<unknown>) | undefined;
  readonly allowance = new Allowance(Infinity);
  private readonly heedsReservations: boolean = true;
  private readonly journal = new Journal(this);
  private readonly clock = new Clock(this, this.journal);
  private readonly sharedWrites = new SharedWrites((work) => this.write(work, { reservation: 'fails' }));
  private readonly reservation = new Reservation(this, this.locks);
  private readonly writeLock = new WriteLock(this, this.clock);

  /** This same graph, with all its state, for one piece of work that may turn out to be long. */
  withAllowance(): Graph {
    const value = new Allowance(this.settings.FHIRTRACE_LONG_WORK_RECORDS);
    return Object.create(this, { allowance: { value } }) as Graph;
  }

  /** This same graph, for a writer who does not wait for reservations. Long work that it disturbs begins again. */
  ignoringReservations(): Graph {
    return Object.create(this, { heedsReservations: { value: false } }) as Graph;
  }

  /** Runs `work` in one transaction under the write lock. `work` runs again after a deadlock, a leader change or a reservation. */
  async write<T>(
    work: Work<T>,
    { ahead, sources = [], reservation = 'waits' }: WriteOptions = {},
  ): Promise<T> {
    await this.beforeWrite?.();
    const heedsReservation = this.heedsReservations && reservation !== 'ignores';
    try {
      if (!this.reservation.holdsUp(sources))
        return await this.locked(work, { retry: true, ahead, heedsReservation });
    } catch (error) {
      if (!(error instanceof Reserved) || reservation === 'fails') throw error;
    }
    return this.reservation.afterwards(() => this.locked(work, { retry: true }), sources);
  }

  /**
   * Like `write`, for short work that never discards its transaction. Such writes that wait for the lock together share
   * one commit. See shared-writes.ts.
   */
  async writeWithOthers<Item, Result>(
    work: SharedWork<Item, Result>,
    item: Item,
    sources: string[],
  ): Promise<Result> {
    // A shared commit is rolled back if it meets a reservation or touches a case. A bound caller could time that.
    const mayShare = this.heedsReservations && !this.reservation.holdsUp(sources);
    const shared = mayShare ? await this.sharedWrites.add(work, item) : undefined;
    return (shared ??
      (await this.write((transaction) => work(transaction, [item]), { sources })))[0] as Result;
  }

  /**
   * For a write that follows from long reads. `plan` reads without the lock, and returns the write, if one is needed. That
   * runs only if nothing that was read has changed. Otherwise both run again, as `untilUndisturbed` says. Each write also
   * takes the named lock `turn`, if one is given.
   */
  async writeAsPlanned<T>(plan: (reader: Reader) => Promise<Planned<T>>, turn?: string): Promise<T> {
    await this.beforeWrite?.();
    // Nobody may wait for the reservation with `turn` in hand, since its holder may need that too.
    const write = <Done>(
      work: Work<Done>,
      reservation: 'fails' | 'ignores',
      ahead?: Work<void>,
    ): Promise<Done> => {
      const run = (): Promise<Done> => this.write(work, { ahead, reservation });
      return turn ? this.locks.holding(turn, run) : run();
    };
    const done = await this.untilUndisturbed<T>(UNLOCKED_PLANS, async (isFirst) => {
      const read = await this.attemptSnapshot(plan, isFirst);
      if (!('result' in read)) return read;
      const [snapshot, planned] = [read.result, read.result.value];
      if ('result' in planned) return planned;
      const disturbed = { disturbed: snapshot.topics };
      let hasBegun = false;
      const work: Work<Outcome<T>> = async (transaction) => {
        // A write that was rolled back may have used up its plan.
        if (hasBegun || (await this.confirm(snapshot)) === undefined) {
          transaction.discard();
          return disturbed;
        }
        hasBegun = true;
        return { result: await planned.write(transaction) };
      };
      try {
        return await write(work, this.reservation.isOwn ? 'ignores' : 'fails', planned.ahead);
      } catch (error) {
        if (!(error instanceof Reserved)) throw error;
        return this.reservation.afterwards(() => Promise.resolve(disturbed));
      }
    });
    if (done) return done.result;
    return write(async (transaction) => {
      const planned = await plan(transaction);
      return 'result' in planned ? planned.result : carryOut(planned, transaction);
    }, 'ignores');
  }

  /** Runs `work` once, under the write lock. It must not wait for anything slow, such as the reader of a pipe. */
  withWritersBlocked<T>(work: Work<T>): Promise<T> {
    return this.locked(work, { retry: false });
  }

  /**
   * Runs reads that must see one state of the graph. If a commit changed what they read, they run again, as
   * `untilUndisturbed` says.
   */
  async snapshot<T>(work: (reader: Reader) => Promise<T>): Promise<Snapshot<T>> {
    const done = await this.untilUndisturbed(UNLOCKED_ATTEMPTS, (isFirst) =>
      this.attemptSnapshot(work, isFirst),
    );
    if (done) return done.result;
    return this.locked(
      async (transaction) => {
        // Under the lock nobody is committing, so an odd clock only means that the last writer has not made it even yet.
        const tick = await this.tick();
        return {
          value: await work(transaction),
          topics: null,
          tick: tick % 2 === 0 ? tick : await this.clock.endCommit(tick),
        };
      },
      { retry: true },
    );
  }

  /**
   * For a list that goes through the whole graph. Any write would disturb its snapshot, which would end by blocking all
   * writers. So each of its rows is as of some moment of the work, and the whole holds only if nothing has been written.
   */
  async survey<T>(work: () => Promise<T>): Promise<Snapshot<T>> {
    const [resources] = await this.read<{ count: number }>('graph/count-resources');
    this.allowance.spend(resources?.count ?? 0);
    for (let attempt = 1; ; attempt++) {
      const tick = await this.tick();
      try {
        return { value: await work(), tick, topics: null };
      } catch (error) {
        // A record may have been deleted while it was read.
        const mayPass =
          !(error instanceof TooLongHere || error instanceof UserError) && attempt < UNLOCKED_ATTEMPTS;
        if (!mayPass || !(await this.journal.mayHaveChanged(null, tick, await this.tick()))) throw error;
      }
    }
  }

  /** The present tick, if what was read in the snapshot is still as it was. */
  async confirm({ tick, topics }: Snapshot<unknown>): Promise<number | undefined> {
    const now = await this.tick();
    return (await this.journal.mayHaveChanged(topics, tick, now)) ? undefined : now;
  }

  override async close(): Promise<void> {
    await this.clock.ended;
    await super.close();
  }

  /** The present value of the clock. */
  tick(): Promise<number> {
    return this.clock.read();
  }

  /**
   * Short work is simply tried again. Long work is tried again under a reservation, if it has named its topics. Returns
   * undefined if neither helps, and the work then has to run under the write lock.
   */
  private async untilUndisturbed<T>(
    attempts: number,
    run: (isFirst: boolean) => Promise<Outcome<T>>,
  ): Promise<{ result: T } | undefined> {
    for (let attempt = 0; attempt < attempts; attempt++) {
      const began = performance.now();
      const outcome = await run(attempt === 0);
      if (!('disturbed' in outcome)) return 'result' in outcome ? outcome : undefined;
      // Work inside the reservation's holder must not wait for the reservation.
      if (performance.now() - began < LONG_MS || !outcome.disturbed || this.reservation.isOwn) continue;
      return this.reservation.holding(async (reserve) => {
        let last: Outcome<T> = outcome;
        for (let again = 0; again < RESERVED_ATTEMPTS && 'disturbed' in last && last.disturbed; again++) {
          await reserve(last.disturbed);
          // A writer who has the lock has not seen the reservation.
          await waitAtMost(
            PRESENT_WRITER_SECONDS,
            this.withWritersBlocked(() => this.tick()),
          );
          last = await run(false);
        }
        return 'result' in last ? last : undefined;
      });
    }
    return undefined;
  }

  private async attemptSnapshot<T>(
    work: (reader: Reader) => Promise<T>,
    isFirst: boolean,
  ): Promise<Outcome<Snapshot<T>>> {
    const before = isFirst ? (this.clock.recentTick() ?? (await this.tick())) : await this.clock.evenTick();
    if (before === undefined) return { isBlocked: true };
    const reader = new SnapshotReader(this);
    const [outcome] = await Promise.allSettled([work(reader)]);
    if (outcome.status === 'rejected' && outcome.reason instanceof TooLongHere) throw outcome.reason;
    const tick = reader.tickAfter === undefined ? await this.tick() : this.clock.saw(reader.tickAfter);
    const topics = reader.topics.finish();
    if (await this.journal.mayHaveChanged(topics, before, tick)) return { disturbed: topics };
    if (outcome.status === 'rejected') throw outcome.reason;
    return { result: { value: outcome.value, tick, topics, since: before } };
  }

  private locked<T>(work: Work<T>, options: LockOptions): Promise<T> {
    return this.writeLock.holding(work, { ...options, beforeCommit: () => this.allowance.lift() });
  }
}
