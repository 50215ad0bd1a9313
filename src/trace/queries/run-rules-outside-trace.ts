// Runs tracing rules outside a trace, for questions about single units, people and places.
import { chunks } from '../../collections';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import { JoinedRecords } from '../records/joined-records';
import { Subgraph } from '../records/subgraph';
import { joinRecords } from '../rules/custody/own-records';

type Rules<T> = (joined: JoinedRecords) => T;

const ITEMS_AT_ONCE = 2000;

/** Runs the rules in a snapshot of their own. `within` are the sources of a bound caller. */
export async function runRules<T>(graph: Graph, rules: Rules<T>, within?: readonly string[]): Promise<T> {
  return (await graph.snapshot((reader) => runRulesWith(reader, graph, rules, within))).value;
}

/** The reader must see one state of the graph. */
export function runRulesWith<T>(
  reader: Reader,
  graph: Graph,
  rules: Rules<T>,
  within?: readonly string[],
): Promise<T> {
  return Subgraph.run(reader, graph, (records) => rules(joinRecords(records, within)));
}

/** For a list that may be too long for one subgraph. Without a reader, each part has a snapshot of its own. */
export async function runRulesOnEach<Item, T>(
  graph: Graph,
  items: readonly Item[],
  rules: (joined: JoinedRecords, item: Item) => T[],
  reader?: Reader,
): Promise<T[]> {
  const found: T[][] = [];
  for (const some of chunks(items, ITEMS_AT_ONCE)) {
    const onAll: Rules<T[]> = (joined) => some.flatMap((item) => rules(joined, item));
    found.push(await (reader ? runRulesWith(reader, graph, onAll) : runRules(graph, onAll)));
  }
  return found.flat();
}
