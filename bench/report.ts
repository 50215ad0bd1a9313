// One year's report, on a graph with only that year, and again with nine more years.
import { deepStrictEqual as same, ok } from 'node:assert';
import { join } from 'node:path';
import { donations, fridges, HOSPITALS, range, RECORDS_PER_GROUP, type Resource } from './data';
import { type Files, importFiles } from './imports';
import { figure, printTable, quantile, ratio, seconds } from './measure';
import { type Product, writeNdjson } from './product';

const YEAR = '2020';
const QUERY = `{ fateReport(delivered: {start: "${YEAR}", end: "${YEAR}"}) { totals { delivered applied } } }`;

/** The first groups that lie wholly in the year, or wholly outside it. */
function groupsOf(count: number, isInYear: boolean): number[] {
  const groups: number[] = [];
  for (let group = 0; groups.length < count; group++) {
    const years = JSON.stringify([...donations(group)]).match(/\d{4}(?=-\d\d-\d\dT)/g) ?? [];
    if (years.every((year) => (year === YEAR) === isInYear)) groups.push(group);
  }
  return groups;
}

async function filesOf(folder: string, groups: number[], places: Resource[]): Promise<Files> {
  const records = groups.flatMap((group) => [...donations(group)]);
  const files: Files = [];
  for (const source of ['centre', ...HOSPITALS]) {
    const own = [
      ...places,
      ...records.flatMap(([sender, resource]) => (sender === source ? [resource] : [])),
    ];
    if (own.length > 0) files.push([await writeNdjson(join(folder, `report-${source}.ndjson`), own), source]);
  }
  return files;
}

export async function measureReport(product: Product, folder: string, records: number): Promise<void> {
  const groups = Math.ceil(records / RECORDS_PER_GROUP);
  const answers: { fateReport: { totals: unknown[] } }[] = [];
  const report = async (): Promise<number> => {
    const times: number[] = [];
    for (const turn of range(0, 4))
      times[turn] = await seconds(async () => answers.push(await product.ask(QUERY)));
    // The first turn warms up.
    return quantile(times.slice(1), 0.5);
  };
  const year = await importFiles(
    product,
    await filesOf(folder, groupsOf(groups, true), [...fridges()]),
    'created',
    'http',
  );
  const alone = await report();
  const history = await importFiles(
    product,
    await filesOf(folder, groupsOf(9 * groups, false), []),
    'created',
    'http',
  );
  const later = await report();
  ok(answers[0]?.fateReport.totals.length);
  for (const answer of answers) same(answer, answers[0]);
  // The first import finds a cold Neo4j, so the rate is that of the second.
  const imported = (year.resources * history.seconds) / history.resources;
  printTable(
    `The report of a year with ${figure(year.resources)} records`,
    ['Time', 'Over their import', 'With ten years', 'Over one year'],
    [[figure(alone, ' s'), ratio(alone, imported), figure(later, ' s'), ratio(later, alone)]],
  );
}
