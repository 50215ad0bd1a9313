// Rules run without a break, so a long trace would stop a server's every other answer. Nobody knows a trace's size
// beforehand. So work begins on the thread that answers, and begins again on another if it meets many records.
import { setFlagsFromString } from 'node:v8';
import type { CallContext } from '../access/call-context';
import { Pseudonyms } from '../access/pseudonyms';
import { TooLongHere } from '../graph/allowance';
import type { Reader } from '../graph/connection/connection';
import type { Snapshot } from '../graph/consistency/clock';
import type { CachePolicy } from '../graph/consistency/result-cache';
import type { Graph } from '../graph/graph';
import type { Call } from './messages';

type Context = Pick<CallContext, 'graph'> & Partial<CallContext>;

/** Its arguments and its result must be plain data. */
type Work<Own extends Context, Args extends unknown[], Result> = (
  context: Own,
  ...args: Args
) => Promise<Result>;

/** Each thread loads the same modules, and so has the same work under each name. */
const works = new Map<string, Work<never, never, unknown>>();

/** Returns the way to ask another thread for this work. */
export function callable<Own extends Context, Args extends unknown[]>(
  name: string,
  work: Work<Own, Args, unknown>,
): (context: Own, ...args: unknown[]) => Call {
  if (works.has(name)) throw new Error(`Two kinds of work are called "${name}".`);
  works.set(name, work);
  return ({ caller, pseudonyms }, ...args) => ({ name, caller, secret: pseudonyms?.secret, args });
}

export function answerCall(graph: Graph, { name, caller, secret, args }: Call): Promise<unknown> {
  const work = works.get(name) as Work<object & Context, unknown[], unknown> | undefined;
  if (!work) throw new Error(`This thread has not loaded the work "${name}".`);
  return work(
    { graph, ...(caller && { caller }), ...(secret && { pseudonyms: new Pseudonyms(secret) }) },
    ...args,
  );
}

/**
 * The work may be begun twice, so it must have no effect before its first commit. Outside a server it never moves.
 * `kind` chooses the thread.
 */
export function movable<Own extends Context, Args extends unknown[], Result>(
  name: string,
  work: Work<Own, Args, Result>,
  kind: 'read' | 'write' | 'case trace' = 'read',
): Work<Own, Args, Result> {
  const callOf = callable(name, work);
  return async (context, ...args) => {
    const { graph, caller, pseudonyms } = context;
    if (!graph.elsewhere && kind !== 'case trace') return work(context, ...args);
    try {
      return await work({ graph: graph.withAllowance(), caller, pseudonyms } as Own, ...args);
    } catch (error) {
      if (!(error instanceof TooLongHere)) throw error;
    }
    const ask = (thread: 'read' | 'write'): Promise<Result> =>
      (graph.elsewhere?.(callOf(context, ...args), thread) as Promise<Result> | undefined) ??
      work(context, ...args);
    return kind === 'case trace' ? asOnlyLargeTrace(graph, () => ask('write')) : ask(kind);
  };
}

/**
 * The trace of a large case takes hundreds of megabytes, and an upload's thread starts such traces too. So they take
 * turns, and V8 collects sooner meanwhile. That keeps a server within 1 GB.
 */
async function asOnlyLargeTrace<T>(graph: Graph, work: () => Promise<T>): Promise<T> {
  const release = await graph.locks.takeInTime('trace of a large case');
  setFlagsFromString('--heap-growing-percent=25');
  try {
    return await work();
  } finally {
    // Zero leaves the choice to V8 again.
    setFlagsFromString('--heap-growing-percent=0');
    await release();
  }
}

export function movableWrite<Own extends Context, Args extends unknown[], Result>(
  name: string,
  work: Work<Own, Args, Result>,
): Work<Own, Args, Result> {
  return movable(name, work, 'write');
}

/** A movable read of one state of the graph. Wherever it ran, the answer is cached on the thread that asked. */
export function cachedRead<Own extends Context, Args extends unknown[], Result extends object>(
  name: string,
  policy: CachePolicy<Result>,
  read: (reader: Reader, context: Own, ...args: Args) => Promise<Result>,
): Work<Own, Args, Result> {
  return cached(name, policy, (context, ...args) =>
    context.graph.snapshot((reader) => read(reader, context, ...args)),
  );
}

/** Like `cachedRead`, for a list that goes through the whole graph. See `Graph.survey`. */
export function cachedSurvey<Own extends Context, Args extends unknown[], Result extends object>(
  name: string,
  policy: CachePolicy<Result>,
  work: Work<Own, Args, Result>,
): Work<Own, Args, Result> {
  return cached(name, policy, (context, ...args) => context.graph.survey(() => work(context, ...args)));
}

function cached<Own extends Context, Args extends unknown[], Result extends object>(
  name: string,
  policy: CachePolicy<Result>,
  work: Work<Own, Args, Snapshot<Result>>,
): Work<Own, Args, Result> {
  const snapshotOf = movable(name, work);
  return (context, ...args) => {
    const question = [name, context.pseudonyms?.secret, context.caller?.sources, args];
    return context.graph.cache.keep(question, policy, () => snapshotOf(context, ...args));
  };
}
