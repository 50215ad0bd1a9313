import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Driver } from 'neo4j-driver';
import type { Files } from './imports';

interface Parsed {
  resourceType: string;
  id: string;
  name?: unknown;
  position?: object;
  identifier?: { value: string }[];
  biologicalSourceEvent?: { value: string };
}

const BATCH = 5000;
const SCHEMA = [
  'CREATE CONSTRAINT floor_key FOR (n:Floor) REQUIRE n.key IS UNIQUE',
  'CREATE INDEX floor_identifier FOR (n:Floor) ON (n.identifier)',
  'CREATE POINT INDEX floor_position FOR (n:Floor) ON (n.position)',
  'CREATE FULLTEXT INDEX floor_name FOR (n:Floor) ON EACH [n.name]',
  'CALL db.awaitIndexes()',
];
const NODES = `UNWIND $rows AS row MERGE (n:Floor {key: row.key})
  SET n.json = row.json, n.identifier = row.identifier, n.name = row.name, n.position = point(row.position)`;
const EDGES =
  'UNWIND $rows AS row MATCH (n:Floor {key: row[0]}) MERGE (m:Floor {key: row[1]}) CREATE (n)-[:FLOOR]->(m)';

/** Bare Cypher through the driver, on the product's own Neo4j. */
export class Floor {
  constructor(private readonly driver: Driver) {}

  async run<Row>(text: string, params: object = {}): Promise<Row[]> {
    const session = this.driver.session({ database: 'neo4j' });
    try {
      return (await session.run(text, params)).records.map((record) => record.toObject() as Row);
    } finally {
      await session.close();
    }
  }

  async prepare(): Promise<void> {
    for (const statement of SCHEMA) await this.run(statement);
  }

  async import(files: Files): Promise<void> {
    for (const [file, source] of files) await this.importFile(file, source);
  }

  /**
   * The least that an import needs: each resource whole under a unique key, one identifier, name and
   * position indexed, and an edge for each reference and source event. No checks, versions or loop test.
   */
  private async importFile(file: string, source: string): Promise<void> {
    let [nodes, edges]: [object[], string[][]] = [[], []];
    const flush = async (): Promise<void> => {
      await this.run(NODES, { rows: nodes });
      await this.run(EDGES, { rows: edges });
      [nodes, edges] = [[], []];
    };
    for await (const json of createInterface({ input: createReadStream(file) })) {
      const { resourceType, id, name, position, identifier, biologicalSourceEvent } = JSON.parse(
        json,
      ) as Parsed;
      const key = `${source}/${resourceType}/${id}`;
      nodes.push({
        key,
        json,
        position,
        identifier: identifier?.[0]?.value,
        name: typeof name === 'string' ? name : undefined,
      });
      for (const [, target] of json.matchAll(/"reference":"([^"]+)"/g))
        edges.push([key, `${source}/${target}`]);
      if (biologicalSourceEvent) edges.push([key, biologicalSourceEvent.value]);
      if (nodes.length === BATCH) await flush();
    }
    await flush();
  }

  close(): Promise<void> {
    return this.driver.close();
  }
}
