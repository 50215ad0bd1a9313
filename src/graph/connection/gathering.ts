// A statement costs about the same for one caller as for many. So callers who come while one is under way share the next.
// None gets a result from before its call.
import { waitAtMost } from '../../deadline';

/** A statement on a connection that has gone dead must not hold up those after it. */
const LONGEST_WAIT_SECONDS = 0.25;

interface Queue {
  /** Undefined once the latest run has begun. */
  waiting: unknown[] | undefined;
  latest: Promise<unknown>;
}

export class Gathering {
  private readonly queues = new Map<string, Queue>();

  /** Returns the result of the run that took the item. All calls with one name must give the same `run`. */
  join<Item, Result>(name: string, item: Item, run: (items: Item[]) => Promise<Result>): Promise<Result> {
    const before = this.queues.get(name);
    if (before?.waiting) {
      before.waiting.push(item);
      return before.latest as Promise<Result>;
    }
    const items = [item];
    const begin = (): Promise<Result> => {
      queue.waiting = undefined;
      return run(items).finally(() => this.queues.get(name) === queue && this.queues.delete(name));
    };
    const turn = before ? waitAtMost(LONGEST_WAIT_SECONDS, before.latest) : Promise.resolve();
    const queue: Queue = { waiting: items, latest: turn.then(begin) };
    this.queues.set(name, queue);
    return queue.latest as Promise<Result>;
  }
}
