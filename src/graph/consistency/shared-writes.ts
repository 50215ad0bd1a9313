// A transaction costs about the same for one small write as for many. So those that wait for the lock together are given
// to one piece of work. If that fails, it is rolled back and each runs alone, so none fails for another's fault.
import type { Transaction } from '../connection/transaction';
import { Reserved } from './reservation';
import type { Work } from './write-lock';

type Write = <T>(work: Work<T>) => Promise<T>;

/** Returns a result for each item. */
export type SharedWork<Item, Result> = (transaction: Transaction, items: Item[]) => Promise<Result[]>;

interface Group {
  items: unknown[];
  /** Undefined if each has to run alone. */
  results: Promise<unknown[] | undefined>;
}

const MOST_SHARING = 32;

class MustRunAlone extends Error {}

export class SharedWrites {
  /** For each kind of work, the group that does not have the lock yet. */
  private readonly waiting = new Map<unknown, Group>();

  constructor(private readonly write: Write) {}

  /** Returns undefined if nothing was written, and the item has to be written alone. */
  async add<Item, Result>(work: SharedWork<Item, Result>, item: Item): Promise<[Result] | undefined> {
    const open = this.waiting.get(work);
    const group = open && open.items.length < MOST_SHARING ? open : this.startGroup(work);
    const at = group.items.push(item) - 1;
    const results = await group.results;
    return results && [results[at] as Result];
  }

  private startGroup<Item, Result>(work: SharedWork<Item, Result>): Group {
    const items: Item[] = [];
    const close = (): void => {
      if (this.waiting.get(work)?.items === items) this.waiting.delete(work);
    };
    const results = this.write(async (transaction) => {
      close();
      if (items.length === 1) return work(transaction, items);
      const done = await work(transaction, items).catch(() => undefined);
      // A writer checks the cases that it has touched, and must not wait for another's.
      if (!done || transaction.touchedCases.size > 0) throw new MustRunAlone();
      return done;
    }).catch((error: unknown) => {
      close();
      if (error instanceof MustRunAlone || error instanceof Reserved) return undefined;
      throw error;
    });
    const group = { items, results };
    this.waiting.set(work, group);
    return group;
  }
}
