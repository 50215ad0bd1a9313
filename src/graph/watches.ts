// An investigation watches the keys that its trace has read. A write that touches one of them marks the investigation,
// in the same transaction, so no change is missed even if the writer is killed. src/investigations/watch/ does the rest.
import { packed } from './packed';
import type { Transaction } from './transaction';

/** The key under which an incident watches for all that comes into a place. A trace does not see those edges. */
export function arrivalsKey(place: string): string {
  return `at:${place}`;
}

/** `touched` is called only if any investigation exists. */
export async function touchWatched(transaction: Transaction, touched: () => Iterable<string>): Promise<void> {
  const [any] = await transaction.read('investigations/any');
  if (!any) return;
  const keys = new Set(touched());
  if (keys.size > 0) await transaction.write('investigations/touch', { keys: packed([...keys]) });
}
