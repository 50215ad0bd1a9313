// The one lock that the writers of all processes take, so that their checks cannot race.
import { withinSeconds } from '../../deadline';
import { UserError } from '../../errors';
import type { Connection } from '../connection/connection';
import { Transaction } from '../connection/transaction';
import { refuseIfReserved } from './reservation';
import type { Clock } from './clock';
import { noteTouchedCases } from './watches';

export type Work<T> = (transaction: Transaction) => Promise<T>;

export interface LockOptions {
  /** Whether the work may run again after a deadlock or a leader change. */
  retry: boolean;
  /** Runs in the same transaction, before the lock is taken. */
  ahead?: Work<void> | undefined;
  /** It throws `Reserved` instead of committing, if long work has reserved what it changes. */
  heedsReservation?: boolean;
  beforeCommit?: () => void;
}

export class WriteLock {
  private readonly writers: { last: Promise<unknown> } = { last: Promise.resolve() };

  constructor(
    private readonly connection: Connection,
    private readonly clock: Clock,
  ) {}

  /** Runs `work` in one transaction, and commits that if it has written. */
  holding<T>(
    work: Work<T>,
    { retry, ahead, heedsReservation = false, beforeCommit }: LockOptions,
  ): Promise<T> {
    const seconds = this.connection.settings.FHIRTRACE_MAX_LOCK_SECONDS;
    const tooLong = (): UserError =>
      new UserError(
        'UNAVAILABLE',
        `Another import, edit, export or backup has held the write lock for over ${seconds} s (FHIRTRACE_MAX_LOCK_SECONDS). Try again when it has ended.`,
      );
    // Writers of one process queue here, where waiting holds no connection. One that writes ahead waits in Neo4j instead,
    // which can then see a deadlock.
    const queue = ahead ? { last: Promise.resolve<unknown>(undefined) } : this.writers;
    const [earlier, began] = [queue.last, performance.now()];
    const turn = withinSeconds(seconds, earlier, tooLong).then(() => {
      const secondsLeft = Math.max(seconds - (performance.now() - began) / 1000, 1);
      return this.connection.inSession(
        'WRITE',
        async (session) => {
          const begun = session.beginTransaction();
          const transaction = new Transaction(begun, this.connection.onQuery);
          await ahead?.(transaction);
          // Neo4j's own time limit would cover the work too. Closing the session ends a wait that is given up.
          const taking = transaction.read<{ reserved: Int8Array | null }>('graph/lock');
          const [lock] = await withinSeconds(secondsLeft, taking, tooLong);
          const value = await work(transaction);
          if (!transaction.changed) return begun.rollback().then(() => value);
          const topics = transaction.topics.finish();
          if (heedsReservation) refuseIfReserved(lock?.reserved, topics);
          beforeCommit?.();
          await this.clock.duringCommit(topics, () => begun.commit());
          noteTouchedCases(transaction);
          return value;
        },
        { retry },
      );
    });
    // A writer that gives up leaves the queue, and the next still waits for those before it.
    queue.last = Promise.allSettled([earlier, turn]).then(() => undefined);
    return turn;
  }
}
