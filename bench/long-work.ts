// Long questions and large cases, and how long they keep another source's message and the health check waiting.
import { match, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BDP, range, type Resource } from './data';
import { lookbackJob, type Setting } from './jobs';
import { compare, figure, printTable, ratio, seconds, send, type Side, timeOf } from './measure';
import { messageTo } from './messages';
import { writeNdjson } from './product';

const DONORS_RECALLED = 400;
const PAUSE_MS = 50;
const FREEZER = '"store/Location/freezer"';
const DAY = '{start: "2026-03-01T00:00:00Z", end: "2026-03-02T00:00:00Z"}';

function* frozen(from: number, until: number): Generator<Resource> {
  for (const id of ['dock', 'freezer']) yield { resourceType: 'Location', id, name: id };
  for (const n of range(from, until)) {
    yield {
      resourceType: BDP,
      id: `u${n}`,
      identifier: [{ system: 'https://example.org/frozen', value: `U${n}` }],
    };
    yield {
      resourceType: 'Transport',
      id: `t${n}`,
      status: 'completed',
      intent: 'order',
      focus: { reference: `${BDP}/u${n}` },
      completionTime: '2026-02-01T10:00:00Z',
      currentLocation: { reference: 'Location/dock' },
      requestedLocation: { reference: 'Location/freezer' },
    };
  }
}

/** The seconds that the work takes, and the longest answer to each of the sides meanwhile, in ms. */
async function beside(work: () => Promise<unknown>, sides: Side[]): Promise<[number, ...number[]]> {
  const state = { isWorking: true };
  const longestOf = async (side: Side): Promise<number> => {
    let longest = 0;
    for (; state.isWorking; await sleep(PAUSE_MS)) longest = Math.max(longest, await timeOf(side, 0));
    return longest;
  };
  return Promise.all([seconds(work).finally(() => (state.isWorking = false)), ...sides.map(longestOf)]);
}

export async function measureLongWork(setting: Setting, folder: string, units: number): Promise<void> {
  const { product, groups } = setting;
  const post = async (from: number, until: number): Promise<{ seconds: number; stdout: string }> =>
    product.post(await writeNdjson(join(folder, 'frozen.ndjson'), frozen(from, until)), 'store');
  const count = async (query: string, expected?: number, variables = {}): Promise<void> => {
    const found = /"totalCount":(\d+)/.exec(JSON.stringify(await product.ask(query, variables)))?.[1];
    strictEqual(Number(found), expected ?? Number(found ?? -1));
  };
  const donors = [...range(0, Math.min(DONORS_RECALLED, groups * 4))].map((n) => `centre/Patient/d${n}`);
  const jobs: Record<string, () => Promise<unknown>> = {
    'An incident': () =>
      count(`{ locationIncident(location: ${FREEZER}, during: ${DAY}) { units { totalCount } } }`, units),
    'Opening its case': () =>
      count(
        `mutation { openInvestigation(input: {title: "Invented", incident: ${FREEZER}, period: ${DAY}}) { investigation { tasks(kind: STOP_UNIT) { totalCount } } } }`,
        units,
      ),
    'One more unit, with the check of that case': async () =>
      match((await post(units, units + 1)).stdout, /"newTasks":[1-9]/),
    [`A recall from ${donors.length} donors`]: () =>
      count(
        'query ($starts: [LookbackStart!]!) { lookbackFromAll(starts: $starts) { recipients { totalCount } } }',
        donors.length * 1.25,
        { starts: donors.map((donor) => ({ donor })) },
      ),
    "A year's report": () =>
      product.ask('{ fateReport(delivered: {start: "2020", end: "2020"}) { rows { delivered } } }'),
    'The check of data quality': () => count('{ dataQuality { totalCount } }'),
  };
  const health: Side = () => send(`${product.url}/health`).then(() => () => undefined);
  const message = messageTo(`${product.url}/fhir/ward`);
  const imported = (await post(0, units)).seconds;
  const { lookback } = await compare({ message, lookback: lookbackJob(setting, false).sides.product }, 100);
  const rows: string[][] = [];
  for (const [name, work] of Object.entries(jobs)) {
    const [took, ...waits] = await beside(work, [message, health]);
    rows.push([
      name,
      figure(took, ' s'),
      ratio(took, imported),
      ...waits.flatMap((ms) => [figure(ms, ' ms'), ratio(ms, lookback?.median)]),
    ]);
  }
  printTable(
    `Beside long work, with ${figure(units)} units in a freezer (imported in ${figure(imported, ' s')})`,
    ['Job', 'Time', 'Over that import', 'Slowest message', 'In lookbacks', 'Slowest /health', 'In lookbacks'],
    rows,
  );
}
