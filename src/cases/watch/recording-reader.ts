// Finds out what a case must watch. Each read declares what it depends on, for the cache and for this alike. So the answer
// cannot change unless one of those keys is touched. graph/consistency/watches.ts is the writers' side of this.
import type { Reader } from '../../graph/connection/connection';
import type { Params } from '../../graph/connection/cypher';
import type { DependsOn } from '../../graph/consistency/topics';
import { topicOfCase } from '../../graph/consistency/watches';
import { fitsIndex } from '../../model/keys';
import { type CaseWrite, writingCase } from '../store/cases';

export class RecordingReader implements Reader {
  private readonly keys = new Set<string>();

  constructor(private readonly reader: Reader) {}

  read<Row>(name: string, params: Params = {}, dependsOn?: DependsOn): Promise<Row[]> {
    return this.record(name, dependsOn, (listKeys) => this.reader.read<Row>(name, params, listKeys));
  }

  each<Row>(name: string, params: Params, onRow: (row: Row) => void, dependsOn?: DependsOn): Promise<void> {
    return this.record(name, dependsOn, (listKeys) => this.reader.each(name, params, onRow, listKeys));
  }

  dependOn(keys: string[]): void {
    for (const key of keys) this.keys.add(key);
    this.reader.dependOn?.(keys);
  }

  /** What a case has to change to watch what has been read. With `keepOthers` it goes on watching what it watched before. */
  async watchesFor(id: string | undefined, { keepOthers }: { keepOthers: boolean }): Promise<WatchChanges> {
    const [keys, stale] = [new Set(this.keys), [] as string[]];
    const watched = id
      ? await this.reader.read<{ key: string; node: string }>('cases/watched', { id }, () => [
          topicOfCase(id),
        ])
      : [];
    for (const { key, node } of watched) if (!keys.delete(key) && !keepOthers) stale.push(node);
    return { added: [...keys], stale };
  }

  private async record<T>(
    name: string,
    dependsOn: DependsOn | undefined,
    run: (listKeys: DependsOn) => Promise<T>,
  ): Promise<T> {
    if (!dependsOn)
      throw new Error(`${name} does not declare what it depends on, so a case would miss its changes.`);
    let keys: string[] | undefined;
    const listKeys = (): string[] => (keys ??= [...dependsOn()]);
    const result = await run(listKeys);
    for (const key of listKeys()) if (fitsIndex(key)) this.keys.add(key);
    return result;
  }
}

export interface WatchChanges {
  added: string[];
  /** The ids of the nodes to delete. */
  stale: string[];
}

export function savingOfWatches(id: string, { added, stale }: WatchChanges): CaseWrite {
  return (transaction) =>
    writingCase(transaction, id, async () => {
      await transaction.change('cases/unwatch', stale);
      await transaction.change('cases/watch', added, { id });
    });
}
