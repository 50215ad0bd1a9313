// Opens many cases, and measures what watching them costs an import.
import { strictEqual } from 'node:assert';
import { join } from 'node:path';
import { BDP, range, RECORDS_PER_GROUP } from './data';
import { importFiles, recordFiles } from './imports';
import { figure, printTable, quantile, ratio, seconds } from './measure';
import { type Product, writeNdjson } from './product';

const DONORS_PER_GROUP = 4;
const PAIRS = 8;
const OPEN = `mutation($donor: ID) { openInvestigation(input: {title: "Invented", lookback: {donor: $donor}, schedule: "us-hiv-hcv"}) { userErrors { message } } }`;
const LIST =
  '{ investigations(status: OPEN, first: 10) { totalCount nodes { title openTasks nextDue } } investigationTotals { needingReview overdueTasks } }';

export async function measureCases(product: Product, folder: string, count: number): Promise<void> {
  const groups = Math.ceil(count / DONORS_PER_GROUP);
  await importFiles(product, await recordFiles(folder, 0, groups), 'created', 'http');
  const opening = await timesOf(count, async (n) => {
    const { openInvestigation } = await product.ask<{ openInvestigation: { userErrors: unknown[] } }>(OPEN, {
      donor: `centre/Patient/d${n}`,
    });
    strictEqual(openInvestigation.userErrors.length, 0);
  });

  const groupsPerImport = Math.min(groups, 400);
  const imports = { watching: [] as number[], without: [] as number[] };
  const driver = product.driver();
  // Under another label the cases are not there for an import, so the two sides can take turns on one graph.
  const relabel = (from: string, to: string): Promise<unknown> =>
    driver.executeQuery(`MATCH (n:${from}) SET n:${to} REMOVE n:${from}`);
  for (const turn of range(0, 2 * PAIRS)) {
    const isWatching = turn % 4 === 0 || turn % 4 === 3;
    const first = groups + turn * groupsPerImport;
    const files = await recordFiles(folder, first, first + groupsPerImport);
    if (!isWatching) await relabel('Investigation', 'Hidden');
    imports[isWatching ? 'watching' : 'without'].push(
      (await importFiles(product, files, 'created', 'http')).seconds * 1000,
    );
    if (!isWatching) await relabel('Hidden', 'Investigation');
  }
  await driver.close();

  const late = await timesOf(Math.min(count, 50), async (n) => {
    const use = {
      resourceType: 'Procedure',
      id: `late${n}`,
      status: 'completed',
      subject: { reference: `Patient/late${n}` },
      used: [{ reference: { reference: `${BDP}/f${n}` } }],
    };
    const { stdout } = await product.post(
      await writeNdjson(join(folder, 'late.ndjson'), [{ resourceType: 'Patient', id: `late${n}` }, use]),
      'centre',
    );
    strictEqual((JSON.parse(stdout) as { investigations: unknown[] }).investigations.length, 1);
  });
  const listing = await timesOf(50, () => product.ask(LIST));
  const median = (times: number[]): number => quantile(times, 0.5);
  const size = figure(groupsPerImport * RECORDS_PER_GROUP);
  printTable(
    `With ${figure(count)} cases on record (ms, median)`,
    ['Job', 'Time'],
    [
      ['Opening a case', figure(median(opening))],
      [`Importing ${size} records that touch no case`, figure(median(imports.watching))],
      ['The same without any case', figure(median(imports.without))],
      ['The first over the second', ratio(median(imports.watching), median(imports.without))],
      ['Importing a late transfusion, with its new task', figure(median(late))],
      ['The list of cases, with the totals', figure(median(listing))],
    ],
  );
}

async function timesOf(count: number, work: (n: number) => Promise<unknown>): Promise<number[]> {
  const times: number[] = [];
  for (const n of range(0, count)) times.push((await seconds(() => work(n))) * 1000);
  return times;
}
