import type { Graph } from '../graph/graph';
import type { Pseudonyms } from './pseudonyms';
import type { Caller } from './scopes';

/** Who is asking, and of which graph. Each door makes one for a request or a command. */
export interface CallContext {
  graph: Graph;
  pseudonyms: Pseudonyms;
  caller: Caller;
}

/** If a bound caller waited for a reservation, it could tell that a long trace has read an identifier that it guessed. */
export function forWriting(context: CallContext): CallContext {
  const { graph, pseudonyms, caller } = context;
  return caller.sources ? { graph: graph.ignoringReservations(), pseudonyms, caller } : context;
}
