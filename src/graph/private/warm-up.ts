import type { Connection } from '../connection';
import { statement } from '../cypher';

/** What the everyday commands run, the slowest to plan first. */
const COMMON_QUERIES = [
  'trace/fetch',
  'access/append-audit',
  'resources/content',
  'resources/by-key',
  'resources/ancestors',
  'resources/linked-out',
  'trace/find-identifiers',
  'locations/list-by-root',
  'locations/subtree',
  'ingest/create-all',
  'ingest/read-summaries',
  'ingest/read-details',
  'ingest/read-parents',
  'graph/merge-placeholders',
  'ingest/mark-events',
  'trace/visitors',
];

/** A cold JVM takes seconds to plan its first queries. This does it while the first command runs, so that the second is quick. */
export async function warmUp(connection: Connection, stop: AbortSignal): Promise<void> {
  try {
    for (const name of COMMON_QUERIES) {
      if (stop.aborted) return;
      const { text, parameters } = statement(name);
      await connection.inSession('WRITE', async (session) => session.run(`EXPLAIN ${text}`, parameters), {
        retry: false,
      });
    }
  } catch {
    // The server is stopping. Nothing depends on this.
  }
}
