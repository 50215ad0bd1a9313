import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import { Audit } from '../access/audit';
import { Pseudonyms } from '../access/pseudonyms';
import { readAccessState } from '../access/tokens';
import type { Graph } from '../graph/graph';
import { openGraph } from '../graph/open-graph';
import { readSettings, type Settings } from '../settings';
import { finishReindexing } from './reindexing';
import { tell } from './terminal';

export interface GraphOptions {
  dataDir?: string;
  demo?: boolean;
}

export interface CliSession {
  graph: Graph;
  audit: Audit;
  pseudonyms: Pseudonyms;
}

/** The same wherever the command is run from: a folder that depended on that would answer "nobody". */
export function dataDirOf({ dataDir, demo }: GraphOptions, settings: Settings): string {
  const home = join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'fhirtrace');
  return resolve(dataDir ?? settings.FHIRTRACE_DATA_DIR ?? join(home, demo ? 'demo' : 'data'));
}

/** Whoever can open the data folder or log in to Neo4j has everything, so the command line has every scope. */
export function cliAudit(graph: Graph): Audit {
  try {
    return new Audit(graph, `cli:${userInfo().username}`);
  } catch {
    // A container's user may have no name.
    return new Audit(graph, `cli:${process.getuid?.()}`);
  }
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

export function withSession<T>(options: GraphOptions, work: (session: CliSession) => Promise<T>): Promise<T> {
  return withGraph(options, async (graph) => {
    await finishReindexing(graph);
    return work({
      graph,
      audit: cliAudit(graph),
      pseudonyms: new Pseudonyms((await readAccessState(graph)).secret),
    });
  });
}
