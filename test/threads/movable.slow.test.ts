// Two servers on one graph: one moves all work to its other thread, and one moves none.
import { Thread } from '../../src/threads/thread';
import { Desk, named } from '../support/cases';
import { BDP, location, patient, procedure, product, range, transport } from '../support/fhir';
import { until } from '../support/processes';
import { freshSource, useService } from '../support/service';
import { rowsOfWorkbook } from '../support/tables';

const moving = useService({ FHIRTRACE_LONG_WORK_RECORDS: '1' });
const staying = useService({ FHIRTRACE_LONG_WORK_RECORDS: '1000000' });
afterEach(() => jest.restoreAllMocks());

async function moved(work: () => Promise<unknown>) {
  const run = jest.spyOn(Thread.prototype, 'run').mockClear();
  await work();
  return run.mock.calls.map(([{ name }]) => name);
}

describe('an answer is the same on either thread', () => {
  const desk = new Desk(staying);
  const [donor, ward] = [`${desk.source}/Patient/donor`, `${desk.source}/Location/south-ward`];
  const TRACE = `{ complete units { nodes { id fate chain { kind } } } recipients { nodes { exposure person { pseudonym } } } gaps { nodes { code message } } edges { nodes { kind } } }`;
  beforeAll(() =>
    staying.load([...desk.records(), named('bea', 'Bea Other'), desk.given('plasma', 'bea')], desk.source),
  );

  test.each([
    ['trace', `{ lookback(from: {donor: "${donor}"}) ${TRACE} }`],
    ['trace', `{ locationIncident(location: "${ward}", during: {start: "2026"}) ${TRACE} }`],
    [
      'trace',
      `{ lookback(from: {donor: "${desk.source}/Patient/nobody"}) { complete } lookbackFromAll(starts: [{donor: "${donor}"}]) { complete } }`,
    ],
    [
      'common sources',
      `{ commonSources(recipients: ["${desk.source}/Patient/ann", "${desk.source}/Patient/bea"]) { trace ${TRACE} } }`,
    ],
    ['ledger', '{ fateLedger(afterDays: 0) { totals { units applied } } }'],
    ['stock', `{ location(id: "${ward}") { stock { units { nodes { id } } } } }`],
    ['fate report', '{ fateReport(delivered: {}) { totals { delivered bags { nodes { unit { id } } } } } }'],
    ['findings', '{ dataQuality { nodes { id code } } }'],
    [
      'unanswered deliveries',
      `{ source(name: "${desk.source}") { books { unansweredDeliveries { totalCount } } } }`,
    ],
  ])('%s', async (name, query) => {
    const { text, data, errors } = await staying.ask(query);
    expect(errors?.map(({ extensions }) => extensions.code) ?? [data && 'NOT_FOUND']).toEqual(['NOT_FOUND']);
    expect(await moved(async () => expect((await moving.ask(query)).text).toBe(text))).toContain(name);
  });

  test('a workbook', async () => {
    const [here, there] = await Promise.all(
      [staying, moving].map(async ({ url }) =>
        rowsOfWorkbook(Buffer.from(await (await fetch(`${url}/report?format=xlsx`)).arrayBuffer())),
      ),
    );
    expect([there, JSON.stringify(there).includes('South Hospital')]).toEqual([here, true]);
  });
});

test('a chain of thousands of steps comes back whole, is cached, and is made anew after a write', async () => {
  const source = freshSource();
  // The names sort the far end first.
  const chain = range(6000).map((n) =>
    product(`p${9999 - n}`, { parents: n > 0 ? [`p${10_000 - n}`] : undefined }),
  );
  await staying.load([...chain, patient('first'), procedure('use', 'first', 'p4000')], source);
  const query = `{ lookback(from: {product: "${source}/${BDP}/p9999"}) { units { totalCount } recipients { totalCount } } }`;
  const ask = (recipients: number) => async () =>
    expect(await moving.get(query)).toEqual({
      units: { totalCount: 6000 },
      recipients: { totalCount: recipients },
    });
  expect([await moved(ask(1)), await moved(ask(1))]).toEqual([['trace'], []]);
  await staying.load([patient('second'), procedure('another', 'second', 'p7000')], source);
  expect(await moved(ask(2))).toEqual(['trace']);
});

test('a case is opened, checked, worked on and closed on the other thread, and each step counts once', async () => {
  const desk = new Desk(moving);
  const names = await moved(async () => {
    await desk.start();
    const report = await desk.send([named('bea', 'Bea Other'), desk.given('plasma', 'bea')]);
    expect(report.investigations).toMatchObject([{ id: desk.id, status: 'OPEN' }]);
    expect(await desk.tasks('NOTIFY_RECIPIENT')).toHaveLength(2);
    expect((await desk.step('Bea', 'ATTEMPTED')).task.attempts).toBe(1);
    expect((await desk.step('Bea', 'NOTIFIED', { ifVersion: 'old' })).userErrors).toMatchObject([
      { code: 'STALE_VERSION' },
    ]);
    expect((await desk.close()).userErrors).toMatchObject([{ code: 'OPEN_TASKS' }]);
    expect(await (await desk.paper({ paper: 'report' })).text()).toContain(desk.id);
    await desk.finish();
  });
  expect(names).toEqual(
    expect.arrayContaining(['open case', 'check case', 'record step', 'case paper', 'close case']),
  );
  expect((await moving.get('{ investigations { totalCount } }')).totalCount).toBe(1);
});

test('of two large cases that open at one time, each has its own number and all its tasks', async () => {
  const sources = [freshSource(), freshSource()];
  for (const [at, source] of sources.entries()) {
    const bags = range(600 + at).flatMap((n) => [
      product(`u${n}`, { status: 'available' }),
      transport(`t${n}`, `u${n}`, 'dock', 'freezer', '2026-01-01T10:00:00Z'),
    ]);
    await staying.load([location('dock'), location('freezer'), ...bags], source);
  }
  // The second is opened by another process when the first has written its tasks, and has yet to take the write lock.
  const open = (service: typeof staying, source: string) =>
    service.get(
      `mutation { openInvestigation(input: {title: "Invented", incident: "${source}/Location/freezer", period: {start: "2026-02"}}) { investigation { id tasks(kind: STOP_UNIT) { totalCount } } } }`,
    );
  const write = Object.getPrototypeOf(staying.graph).write;
  let second: Promise<any> | undefined;
  jest.spyOn(staying.graph, 'write').mockImplementation((work, options) =>
    write.call(staying.graph, work, {
      ...options,
      ahead: async (transaction) => {
        await options!.ahead!(transaction);
        if (second) return;
        second = open(moving, sources[1]);
        while (!(await staying.hasBlockedTransaction()));
      },
    }),
  );
  const cases = [await open(staying, sources[0]), await second].map(({ investigation }) => investigation);
  expect(cases.map(({ tasks }) => tasks.totalCount)).toEqual([600, 601]);
  for (const [at, { id }] of cases.entries())
    expect(
      await staying.cypher(
        'MATCH (task:Task {investigation: $id}) WHERE task.holds IS NOT NULL RETURN DISTINCT split(task.holds, "/")[0] AS source',
        { id },
      ),
    ).toEqual([{ source: sources[at] }]);
});

test('a large case waits for the trace of another, and a small one does not', async () => {
  const desk = new Desk(staying);
  await staying.load(desk.records(), desk.source);
  const opened: string[] = [];
  const open = async (service: typeof staying, title: string) => {
    const { investigation } = await service.get(
      `mutation { openInvestigation(input: {title: "${title}", lookback: {donor: "${desk.source}/Patient/donor"}}) { investigation { title } } }`,
    );
    opened.push(investigation.title);
  };
  const release = await staying.graph.locks.take('trace of a large case');
  const large = open(moving, 'Large');
  await until(() => staying.hasBlockedTransaction(), 'the large case to wait');
  await open(staying, 'Small');
  await release();
  await large;
  expect(opened).toEqual(['Small', 'Large']);
});
