// Opens the graph for one command, with the audit log and the pseudonyms, and closes it afterwards.
import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import { actorOf } from '../access/actor';
import type { CallContext } from '../access/call-context';
import { Pseudonyms } from '../access/pseudonyms';
import { type Caller, unrestricted } from '../access/scopes';
import { readAccessState } from '../access/tokens';
import { messageOf } from '../errors';
import type { Graph } from '../graph/graph';
import { openGraph } from '../local-neo4j/open-graph';
import { type Operation, perform } from '../operations/operation';
import { readSettings, type Settings } from '../settings';
import { tell } from './terminal';
import { finishJobs } from './unfinished-work';

export interface GraphOptions {
  dataDir?: string;
  demo?: boolean;
}

/**
 * The data folder. The default does not depend on the working directory: otherwise a trace that is run from elsewhere
 * would open an empty graph and find nobody.
 */
export function dataDirOf({ dataDir, demo }: GraphOptions, settings: Settings): string {
  const home = join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'fhirtrace');
  return resolve(dataDir ?? settings.FHIRTRACE_DATA_DIR ?? join(home, demo ? 'demo' : 'data'));
}

/** The command line has every scope, because whoever can open the data folder or log in to Neo4j can read everything anyway. */
export function cliCaller(): Caller {
  let user: string | number | undefined;
  try {
    user = userInfo().username.replaceAll(' ', '_');
  } catch {
    // A container's user may have no name.
    user = process.getuid?.();
  }
  return unrestricted(actorOf(`cli:${user}`, process.env.FHIRTRACE_OFFICER));
}

export async function cliContext(graph: Graph): Promise<CallContext> {
  return { graph, caller: cliCaller(), pseudonyms: new Pseudonyms((await readAccessState(graph)).secret) };
}

export async function withGraph<T>(options: GraphOptions, work: (graph: Graph) => Promise<T>): Promise<T> {
  const settings = readSettings(process.env);
  const { graph, close } = await openGraph({
    dataDir: dataDirOf(options, settings),
    settings,
    lingerSeconds: settings.FHIRTRACE_NEO4J_LINGER_SECONDS,
    tell,
  });
  try {
    return await work(graph);
  } finally {
    await close();
  }
}

export function withSession<T>(
  options: GraphOptions,
  work: (context: CallContext) => Promise<T>,
): Promise<T> {
  return withGraph(options, async (graph) => {
    graph.onError = (error) => tell(`A case could not be checked against new records: ${messageOf(error)}`);
    await finishJobs(graph);
    return work(await cliContext(graph));
  });
}

/** Opens the graph for one operation. `command` is its name in the audit log. */
export function performCommand<Args, Result>(
  options: GraphOptions,
  command: string,
  operation: Operation<Args, Result>,
  args: Args,
): Promise<Result> {
  return withSession(options, (context) => perform(context, command, operation, args));
}
