// A speed trick: a statement returns the clock with its rows, which saves a snapshot one round trip.
// test/README.md says what that buys. cypher/graph/clock-after-rows.cypher is the statement's half.
import type { Params, Reader } from '../connection/connection';
import { type DependsOn, TopicList } from './topics';

/**
 * The reads of one attempt at a snapshot, with their topics. A streamed statement may give each of its records a `tick`:
 * the clock, read after all that the record holds. If the last statement does, no round trip is
 * needed to read the clock after it.
 */
export class SnapshotReader implements Reader {
  /** The clock after everything read so far, where the statements have told it. */
  tickAfter: number | undefined;
  readonly topics = new TopicList();
  private begun = 0;
  private running = 0;

  constructor(private readonly reader: Reader) {}

  read<Row>(name: string, params?: Params, dependsOn?: DependsOn): Promise<Row[]> {
    return this.watch(dependsOn, () => this.reader.read<Row>(name, params));
  }

  each<Row>(name: string, params: Params, onRow: (row: Row) => void, dependsOn?: DependsOn): Promise<void> {
    return this.watch(dependsOn, (ticks) =>
      this.reader.each<Row & { tick?: number }>(name, params, (row) => {
        ticks.add(row.tick);
        onRow(row);
      }),
    );
  }

  dependOn(topics: string[]): void {
    this.topics.add(topics);
  }

  private async watch<T>(
    dependsOn: DependsOn | undefined,
    run: (ticks: Set<number | undefined>) => Promise<T>,
  ): Promise<T> {
    const ticks = new Set<number | undefined>();
    const [turn, beganAlone] = [++this.begun, this.running++ === 0];
    this.tickAfter = undefined;
    try {
      const result = await run(ticks);
      if (dependsOn) this.topics.add(dependsOn());
      else this.topics.addAll();
      // A statement that ran beside this one may have read later than its clock.
      if (beganAlone && turn === this.begun && ticks.size === 1) [this.tickAfter] = ticks;
      return result;
    } catch (error) {
      this.topics.addAll();
      throw error;
    } finally {
      this.running--;
    }
  }
}
