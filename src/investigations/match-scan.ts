// Finds the tasks of the bag that someone has scanned.
import { Graph } from '../graph/graph';
import { unitFinder } from '../trace/queries/find-material';
import { runRules } from '../trace/queries/run-rules-outside-trace';
import type { Case } from './model/investigation';
import type { Task } from './model/task';

export interface ScanMatch {
  /** How many units on record the label fits, in this case or not. A donation number alone often fits several. */
  units: number;
  tasks: Task[];
}

export async function matchScan(graph: Graph, { tasks }: Case, label: string): Promise<ScanMatch> {
  const find = await unitFinder(graph, label);
  const units = await runRules(graph, (joined) =>
    find(joined).map(({ records }) => records.map(({ key }) => key)),
  );
  const keys = new Set(units.flat());
  return {
    units: units.length,
    tasks: tasks.filter(
      ({ kind, mergedInto, subject }) =>
        kind === 'STOP_UNIT' && mergedInto === undefined && subject.keys.some((key) => keys.has(key)),
    ),
  };
}
