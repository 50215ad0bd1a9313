// Keeps the time of each source's newest event. Traces read only its day, from the source's own node, so that an import
// marks the cases that depend on it at most once a day.
import { isoTime } from '../time/time';
import type { Transaction } from '../graph/connection/transaction';
import { markWatchers } from '../graph/consistency/watches';
import type { Facts } from '../model/facts';
import { senderKey } from '../model/keys';

/** Adds any source that is new. A time only moves forward, unless `isRecount` says that all records were read for it. */
export async function noteLastEvents(
  transaction: Transaction,
  times: Map<string, number | undefined>,
  isRecount = false,
): Promise<void> {
  const rows = [...times].map(([name, at]) => ({
    name,
    at: at ?? null,
    key: senderKey(name),
    facts: JSON.stringify({ lastEventOn: isoTime(at)?.slice(0, 10) } satisfies Facts),
  }));
  const changed = await transaction.change<{ key: string }>('sources/note-events', rows, { isRecount });
  // This marks every case with a bag in stock, and seldom changes one. So the day's first import does not wait for them.
  await markWatchers(
    transaction,
    changed.map(({ key }) => key),
  );
}
