// A case watches the keys that its trace has read. A write that touches one of them marks the case,
// in the same transaction, so no change is missed even if the writer is killed. src/cases/watch/ does the rest.
import { AsyncLocalStorage } from 'node:async_hooks';
import { unique } from '../../collections';
import { packed } from '../connection/packed';
import type { Transaction } from '../connection/transaction';

const touchedCases = new AsyncLocalStorage<Set<string>>();
let noting = 0;
/** Below this, asking whether there is any case costs as much as looking the keys up. */
const MANY_KEYS = 200;

/** The key under which an incident watches for all that comes into a place. A trace does not see those edges. */
export function arrivalsKey(place: string): string {
  return `at:${place}`;
}

export function topicOfCase(id: string): string {
  return `case ${id.trim().toUpperCase()}`;
}

/** Says that the transaction changes what is at these keys. Cached answers that read them end too. */
export async function touchWatched(transaction: Transaction, keys: string[]): Promise<void> {
  for (const id of await markWatchers(transaction, keys)) transaction.touchedCases.add(id);
}

/** Like `touchWatched`, but the writer does not wait for these cases' checks. Returns their ids. */
export async function markWatchers(transaction: Transaction, keys: string[]): Promise<string[]> {
  if (keys.length === 0) return [];
  transaction.topics.add(keys);
  if (keys.length > MANY_KEYS && (await transaction.read('cases/any')).length === 0) return [];
  const marked = await transaction.write<{ id: string; wasMarked: boolean }>('cases/touch', {
    keys: packed(unique(keys)),
  });
  // Whoever read a case before this must not store it without its mark.
  transaction.topics.add(marked.flatMap(({ id, wasMarked }) => (wasMarked ? [] : topicOfCase(id))));
  return marked.map(({ id }) => id);
}

/** Call when the transaction is committed. */
export function noteTouchedCases(transaction: Transaction): void {
  for (const id of transaction.touchedCases) touchedCases.getStore()?.add(id);
}

/** Gives the work a set that takes the id of each case which its own writes touch. */
export async function notingTouchedCases<T>(work: (touched: ReadonlySet<string>) => Promise<T>): Promise<T> {
  const touched = new Set<string>();
  noting++;
  try {
    return await touchedCases.run(touched, () => work(touched));
  } finally {
    // While it is on, every promise in the process is a little slower.
    if (--noting === 0) touchedCases.disable();
  }
}
