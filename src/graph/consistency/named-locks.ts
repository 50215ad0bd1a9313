// Locks for work that spans many transactions. Each is a node that an open transaction has written to. So Neo4j frees it
// as soon as its holder dies, and nothing has to expire.
import { withinSeconds } from '../../deadline';
import { UserError } from '../../errors';
import type { Connection } from '../connection/connection';
import { Transaction } from '../connection/transaction';
import { Turns } from './turns';

export type Release = () => Promise<void>;

export class NamedLocks {
  /** The holders of one process queue here. */
  private readonly turns = new Turns();

  constructor(private readonly connection: Connection) {}

  async holding<T>(name: string, work: () => Promise<T>): Promise<T> {
    const release = await this.take(name);
    try {
      return await work();
    } finally {
      await release();
    }
  }

  /** Like `take`, for a lock that long traces hold. It gives up when a wait for the write lock would. */
  takeInTime(name: string): Promise<Release> {
    const [taking, seconds] = [this.take(name), this.connection.settings.FHIRTRACE_MAX_LOCK_SECONDS];
    return withinSeconds(seconds, taking, () => {
      taking.then((release) => release()).catch(() => undefined);
      return new UserError(
        'UNAVAILABLE',
        `Long traces have held up this work for over ${seconds} s (FHIRTRACE_MAX_LOCK_SECONDS). Try again when they have ended.`,
      );
    });
  }

  /** Waits for the lock. Never call it under the write lock, since its holder may be waiting for that. */
  take(name: string): Promise<Release> {
    return new Promise((granted, refused) => {
      const hold = (): Promise<void> =>
        this.connection.inSession('WRITE', async (session) => {
          const begun = session.beginTransaction();
          await new Transaction(begun, this.connection.onQuery).read('graph/lock', { name });
          await new Promise<void>((release) => granted(() => (release(), ended)));
          await begun.rollback().catch(() => undefined);
        });
      const ended: Promise<void> = this.turns.take(name, hold).catch(refused);
    });
  }
}
