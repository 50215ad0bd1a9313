// Long questions and large cases, and how long they keep another source's message and the health check waiting.
import { match, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BDP, range, type Resource } from './data';
import { lookbackJob, type Setting } from './jobs';
import { compare, figure, printTable, quantile, ratio, seconds, send, type Side, timeOf } from './measure';
import { messageTo } from './messages';
import { writeNdjson } from './product';
import { donorsRecalled, recall } from './recall';

const PAUSE_MS = 50;
const FREEZER = '"store/Location/freezer"';
const dayOf = (day: number): string =>
  `{start: "2026-03-0${day}T00:00:00Z", end: "2026-03-0${day}T23:00:00Z"}`;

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
  const { product } = setting;
  const post = async (from: number, until: number): Promise<{ seconds: number; stdout: string }> =>
    product.post(await writeNdjson(join(folder, 'frozen.ndjson'), frozen(from, until)), 'store');
  const count = async (query: string, expected?: number): Promise<void> => {
    const found = /"totalCount":(\d+)/.exec(JSON.stringify(await product.ask(query)))?.[1];
    strictEqual(Number(found), expected ?? Number(found ?? -1));
  };
  let [stored, changed, slowestBag] = [units, 0, 0];
  // Each is of another day, so that none comes from the cache.
  const incident = (day: number): Promise<void> =>
    count(
      `{ locationIncident(location: ${FREEZER}, during: ${dayOf(day)}) { units { totalCount } } }`,
      units,
    );
  const open = (): Promise<void> =>
    count(
      `mutation { openInvestigation(input: {title: "Invented", incident: ${FREEZER}, period: ${dayOf(1)}}) { investigation { tasks(kind: STOP_UNIT) { totalCount } } } }`,
      stored,
    );
  const changeOneBag: Side = async () => {
    const id = `u${changed++ % units}`;
    const bag = { resourceType: BDP, id, productStatus: { code: 'available' }, division: String(changed) };
    const text = await send(`${product.url}/fhir/store/${BDP}/${id}`, 'PUT', JSON.stringify(bag));
    return () => match(text, /updated/);
  };
  const jobs: Record<string, () => Promise<unknown>> = {
    'An incident': () => incident(1),
    'Opening its case': open,
    'One more unit, with the check of that case': async () =>
      match((await post(units, ++stored)).stdout, /"newTasks":[1-9]/),
    'A step in that case': async () => {
      const task = `CASE-${new Date().getUTCFullYear()}-0001/1`;
      const answer = await product.ask(
        `mutation { recordStep(task: "${task}", outcome: ATTEMPTED) { task { attempts } } }`,
      );
      match(JSON.stringify(answer), /"attempts":1/);
    },
    [`A recall from ${donorsRecalled(setting)} donors`]: () => recall(setting, 0),
    'The ledger of all units': () => count('{ fateLedger(afterDays: 0) { open { totalCount } } }'),
    "A year's report": () =>
      product.ask('{ fateReport(delivered: {start: "2020", end: "2020"}) { rows { delivered } } }'),
    'The check of data quality': () => count('{ dataQuality { totalCount } }'),
    // This comes last, since the server goes on to check both cases.
    'Opening a case while its bags keep changing': async () => {
      [, slowestBag = 0] = await beside(open, [changeOneBag]);
    },
  };
  const health: Side = () => send(`${product.url}/health`).then(() => () => undefined);
  const message = messageTo(`${product.url}/fhir/ward`);
  const imported = (await post(0, units)).seconds;
  const { lookback } = await compare({ message, lookback: lookbackJob(setting, false).sides.product }, 100);
  const times: number[] = [];
  for (const day of [2, 3, 4]) times.push(await seconds(() => incident(day)));
  const [quiet, rows] = [quantile(times, 0.5), [] as string[][]];
  for (const [name, work] of Object.entries(jobs)) {
    const [took, ...waits] = await beside(work, [message, health]);
    rows.push([
      name,
      figure(took, ' s'),
      ...waits.flatMap((ms) => [figure(ms, ' ms'), ratio(ms, lookback?.median)]),
    ]);
  }
  printTable(
    `An incident of ${figure(units)} units, on a quiet server`,
    ['Their import', 'The incident', 'The second over the first'],
    [[figure(imported, ' s'), figure(quiet, ' s'), ratio(quiet, imported)]],
  );
  printTable(
    `Beside long work, with those units (a lookback takes ${figure(lookback?.median, ' ms')})`,
    ['Job', 'Time', 'Slowest message', 'In lookbacks', 'Slowest /health', 'In lookbacks'],
    rows,
  );
  console.log(`\nThe slowest change to one of that last case's own bags took ${figure(slowestBag, ' ms')}.`);
}
