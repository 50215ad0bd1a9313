import { Readable } from 'node:stream';
import { pino } from 'pino';
import { Server } from '../../src/api/http/server';
import { readPaths, readStream } from '../../src/formats/read';
import type { Graph } from '../../src/graph/graph';
import { importEvents, type ImportOptions } from '../../src/ingest/import';
import { importWithTables } from '../../src/ingest/import-with-tables';
import type { ImportBytes } from '../../src/jobs/feeds/round';
import { openGraph } from '../../src/local-neo4j/open-graph';
import { fileLimits, readSettings } from '../../src/settings';

export async function post(
  url: string,
  query: string,
  variables?: object,
  headers: Record<string, string> = {},
) {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query, variables }),
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, text, ...JSON.parse(text) };
}

/** Successive versions may reach one parent by different kinds of reference. That is one stretch of time under it. */
function joinSpans(edges: any[][]) {
  for (const earlier of [...edges].sort((a, b) => a[3] - b[3]).filter(([type]) => type === 'WAS_PART_OF')) {
    const later = edges.find(
      ([type, parent, from]) => type.endsWith('PART_OF') && parent === earlier[1] && from === earlier[3],
    );
    if (later) [later[2], edges] = [earlier[2], edges.filter((edge) => edge !== earlier)];
  }
  return edges;
}

/** The real server, in this process, on the run's Neo4j. */
export class Service {
  graph!: Graph;
  url!: string;
  importBytes!: ImportBytes;
  logs: string[] = [];
  private server!: Server;
  private closeGraph!: () => Promise<void>;

  async start(env: Record<string, string> = {}) {
    const settings = readSettings({ ...process.env, ...env });
    ({ graph: this.graph, close: this.closeGraph } = await openGraph({
      dataDir: '',
      settings,
      lingerSeconds: 0,
      tell: () => undefined,
    }));
    this.server = new Server(settings, pino({}, { write: (line) => void this.logs.push(line) }));
    this.url = await this.server.listen(0, '127.0.0.1');
    this.importBytes = this.server.start(this.graph);
    return this;
  }

  async stop() {
    await this.server.close();
    await this.closeGraph();
  }

  /** Cypher of the test's own. */
  async cypher(text: string, params = {}): Promise<any[]> {
    const { records } = await this.graph.inSession('WRITE', async (session) => session.run(text, params));
    return records.map((record) => record.toObject());
  }

  async empty() {
    await this.cypher(
      'MATCH (n) WHERE NOT n:Singleton CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS',
    );
    await this.graph.write((transaction) => transaction.change('backup/mark', [{ restoring: null }]));
  }

  /** Imports a text, a bundle, or resources as NDJSON. */
  import(input: string | object | object[], source?: string, options: ImportOptions = {}) {
    const text =
      typeof input === 'string'
        ? input
        : [input]
            .flat()
            .map((each) => JSON.stringify(each))
            .join('\n');
    const events = readStream('test', Readable.from([Buffer.from(text)]), {
      limits: fileLimits(this.graph.settings),
    });
    return importEvents(this.graph, events, { source, ...options });
  }

  /** Whether any transaction is waiting for a lock. */
  async hasBlockedTransaction() {
    return (
      (await this.cypher("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"))
        .length > 0
    );
  }

  /** Like `import`, for input that must go in. */
  async load(input: string | object | object[], source?: string) {
    const report = await this.import(input, source);
    expect(report.issues.filter(({ severity }) => severity === 'ERROR')).toEqual([]);
    return report;
  }

  importPaths(paths: string[], source?: string, options: ImportOptions = {}) {
    return importWithTables(
      this.graph,
      (otherFormats) => readPaths(paths, { limits: fileLimits(this.graph.settings), otherFormats }),
      {
        source,
        ...options,
      },
    );
  }

  ask(query: string, variables?: object, token?: string) {
    return post(this.url, query, variables, token ? { authorization: `Bearer ${token}` } : {});
  }

  /** The value of the query's one root field. Any error fails the test. */
  async get(query: string, variables?: object, token?: string): Promise<any> {
    const { data, errors } = await this.ask(query, variables, token);
    expect(errors).toBeUndefined();
    return Object.values(data)[0];
  }

  /** The first error. */
  async failure(query: string, variables?: object, token?: string) {
    const { errors } = await this.ask(query, variables, token);
    return { code: errors?.[0].extensions?.code, message: errors?.[0].message };
  }

  /** The statements that some work sends, apart from the gate's, which go by the clock. */
  async statements(work: () => Promise<unknown>) {
    const names: string[] = [];
    this.graph.onQuery = (name) => names.push(name);
    await work();
    this.graph.onQuery = undefined;
    return names.filter((name) => name !== 'access/read-state');
  }

  /** Nodes and edges of a source, without its name and without what depends on the time of import. */
  async dump(source: string) {
    const nodes = await this.cypher(
      `MATCH (n:Keyed {source: $source})
       RETURN n.key AS key, labels(n) AS labels, n.hash AS hash, n.target AS target, n.facts AS facts,
         [(n)-[r]->(m) | [type(r), m.key, r.from, r.until, r.part]] AS edges,
         COLLECT { MATCH (v:Version {of: n.key}) RETURN v.hash } AS history`,
      { source },
    );
    const plain = (value: unknown) => JSON.stringify(value).replaceAll(source, 'S');
    return nodes
      .map((node) =>
        plain({
          ...node,
          labels: node.labels.sort(),
          edges: joinSpans(node.edges).map(plain).sort(),
          history: node.history.sort(),
        }),
      )
      .sort();
  }
}

/** A server on an emptied graph, for the tests of one file. */
export function useService(env: Record<string, string> = {}) {
  const service = new Service();
  beforeAll(async () => (await service.start(env)).empty());
  afterAll(() => service.stop());
  return service;
}

let sources = 0;

/** A source that no other test of the file uses. */
export function freshSource() {
  return `src${String(++sources).padStart(5, '0')}`;
}
