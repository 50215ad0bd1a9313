// Runs tracing rules outside a trace, for questions about single units, people and places.
import type { Reader } from '../../graph/connection';
import type { Graph } from '../../graph/graph';
import { JoinedRecords } from '../records/joined-records';
import { Subgraph } from '../records/subgraph';

/** Without `given`, which must see one state of the graph, the rules run in a snapshot of their own. */
export async function runRules<T>(
  graph: Graph,
  rules: (joined: JoinedRecords) => T,
  given?: Reader,
): Promise<T> {
  if (given) return runRulesWith(given, graph, rules);
  return (await graph.snapshot((reader) => runRulesWith(reader, graph, rules))).value;
}

export function runRulesWith<T>(
  reader: Reader,
  { settings }: Graph,
  rules: (joined: JoinedRecords) => T,
): Promise<T> {
  return Subgraph.run(reader, settings, (records) => rules(new JoinedRecords(records)));
}
