// A commit costs about the same for one small write as for many. So those that wait for the lock together run one after
// the other in one transaction. If one fails, that is rolled back and each runs alone, so none fails for another's fault.
import { AsyncResource } from 'node:async_hooks';
import type { Transaction } from '../connection/transaction';

type Write = <T>(work: (transaction: Transaction) => Promise<T>) => Promise<T>;

interface Group {
  works: ((transaction: Transaction) => Promise<unknown>)[];
  /** Undefined if each has to run alone. */
  results: Promise<unknown[] | undefined>;
}

const MOST_SHARING = 32;

class OneHasFailed extends Error {}

export class SharedWrites {
  /** The group that does not have the lock yet. */
  private waiting: Group | undefined;

  constructor(private readonly write: Write) {}

  async add<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const group = this.waiting && this.waiting.works.length < MOST_SHARING ? this.waiting : this.startGroup();
    // The work keeps its caller's context, in which it notes the cases that it touches.
    const at = group.works.push(AsyncResource.bind(work)) - 1;
    const results = await group.results;
    return results ? (results[at] as T) : this.write(work);
  }

  private startGroup(): Group {
    const works: Group['works'] = [];
    const close = (): void => {
      if (this.waiting?.works === works) this.waiting = undefined;
    };
    const results = this.write(async (transaction) => {
      close();
      const done: unknown[] = [];
      try {
        for (const work of works) done.push(await work(transaction));
      } catch (error) {
        throw works.length > 1 ? new OneHasFailed() : error;
      }
      return done;
    }).catch((error: unknown) => {
      close();
      if (error instanceof OneHasFailed) return undefined;
      throw error;
    });
    return (this.waiting = { works, results });
  }
}
