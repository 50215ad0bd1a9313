import { unique } from '../collections';
import type { Graph } from '../graph/graph';
import type { Transaction } from '../graph/transaction';
import { touchWatched } from '../graph/watches';
import { keyRange } from '../model/keys';
import { placeholderFor } from '../model/node-data';
import { requireSource } from './sources';

type ForeignEdge = [from: string, type: string, to: string, properties: object];

interface Deleted {
  identifiers: string[];
  foreign: ForeignEdge[];
}

const NODES_AT_ONCE = 4000;

/**
 * Deletes all that came from a source, its history included. The source's own node goes last, so an interrupted removal
 * can be run again.
 */
export async function removeSource(graph: Graph, source: string): Promise<void> {
  await requireSource(graph, source);
  const range = keyRange(source);
  let { after } = range;
  for (let done = false; !done;) {
    [done, after] = await graph.write(async (transaction): Promise<[boolean, string]> => {
      const keysOf = async (name: string, from: string): Promise<string[]> =>
        (
          await transaction.read<{ key: string }>(name, {
            source,
            after: from,
            before: range.before,
            limit: NODES_AT_ONCE,
          })
        ).map(({ key }) => key);
      const onward = await keysOf('sources/keys', after);
      // At the end the search starts over, because a concurrent import may have added keys behind the cursor.
      const own = onward.length > 0 ? onward : await keysOf('sources/keys', range.after);
      const keys = own.length > 0 ? own : await keysOf('sources/rejection-keys', '');
      await touchWatched(transaction, keys);
      const deleted = await transaction.change<Deleted>('sources/delete-nodes', keys);
      await keepForeignEdges(
        transaction,
        deleted.flatMap(({ foreign }) => foreign),
      );
      await transaction.change(
        'graph/drop-unused-nodes',
        unique(deleted.flatMap(({ identifiers }) => identifiers)),
      );
      if (keys.length === 0) await transaction.change('sources/delete', [source]);
      return [keys.length === 0, own.at(-1) ?? after];
    });
  }
}

/**
 * The answers in another source's workbook point at this source's records. They keep pointing at placeholders, so they
 * join those records again if the source is imported anew.
 */
async function keepForeignEdges(transaction: Transaction, edges: ForeignEdge[]): Promise<void> {
  const placeholders = unique(edges.map(([, , to]) => to)).map((key) => ({
    key,
    ...placeholderFor(key, Date.now()),
  }));
  await transaction.change('graph/merge-placeholders', placeholders);
  await transaction.change('backup/create-edges', edges);
}
