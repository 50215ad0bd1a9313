import { setTimeout as sleep } from 'node:timers/promises';
import type { Driver } from 'neo4j-driver';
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
  'ingest/merge-placeholders',
  'ingest/mark-events',
  'trace/visitors',
];

/** A cold JVM takes seconds to plan its first queries. This does it while the first command runs, so that the second is quick. */
export async function warmUp(driver: Driver): Promise<void> {
  const session = driver.session({ database: 'neo4j' });
  const explain = async (name: string): Promise<unknown> => {
    const { text, parameters } = statement(name);
    return session.run(`EXPLAIN ${text}`, parameters);
  };
  try {
    // A plan made before the indexes exist is thrown away, but it loads the planner.
    await explain('trace/fetch');
    while ((await session.run(statement('graph/read-format'))).records.length === 0) await sleep(200);
    for (const name of COMMON_QUERIES) await explain(name);
  } catch {
    // The server is stopping. Nothing depends on this.
  } finally {
    await session.close().catch(() => undefined);
  }
}
