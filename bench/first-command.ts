// The time of a command that has to start the private Neo4j.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { figure, printTable } from './measure';
import { Product } from './product';

/** Run it last: by then the jars have been fetched, and the class-data archive has been made. */
export async function measureFirstCommand(dataDir: string): Promise<void> {
  const rows: string[][] = [];
  for (const name of ['A new data folder', 'That folder again, after Neo4j has stopped']) {
    rows.push([name, figure((await new Product(dataDir).launch(['source', 'list']).done).seconds, ' s')]);
    await untilStopped(dataDir);
  }
  printTable('The first command', ['On', 'Time'], rows);
}

export async function untilStopped(dataDir: string): Promise<void> {
  while (existsSync(join(dataDir, 'neo4j', 'server.json'))) await sleep(100);
}
