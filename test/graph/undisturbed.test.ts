// What arrives all day from other sources must not make long work start again, or end under the write lock.
import { closeJobs, jobKey, saveJob } from '../../src/sources/jobs';
import { ANN, Bank, BEN, register, row, sent } from '../support/bank';
import { Desk } from '../support/cases';
import { bundle, location, patient, procedure, product, range, request } from '../support/fhir';
import { freshSource, useService } from '../support/service';

const [reader, writer] = [useService(), useService()];
const [bank, desk] = [new Bank(writer), new Desk(writer)];
const source = freshSource();
let writes = 0;
let stop: { id: string };
afterEach(() => jest.restoreAllMocks());

beforeAll(async () => {
  const units = range(150).map((n) => product(`u${n}`, { donor: 'donor', status: 'available' }));
  await writer.load([patient('donor'), location('dock', 'missing'), ...units], source);
  await bank.send('centre', sent());
  for (const sender of ['north', 'south']) await bank.send(sender, register(row('Transfused', ANN)));
  // From now on, each of its tables is followed by a correction.
  await bank.send('south', register(row('Entered in error', ANN)));
  await desk.start();
  [stop] = await desk.tasks('STOP_UNIT');
});

/** The answer, and its statements. The write comes after each statement of this name. */
async function beside(statement: string, write: () => Promise<unknown>, query: string) {
  for (const method of ['read', 'each'] as const) {
    const run = Object.getPrototypeOf(reader.graph)[method].bind(reader.graph);
    jest.spyOn(reader.graph, method).mockImplementation(async (name: string, ...rest: unknown[]) => {
      const rows = await run(name, ...rest);
      if (name === statement) await write();
      return rows;
    });
  }
  let answer: unknown;
  const sent = await reader.statements(async () => (answer = await reader.get(query)));
  jest.restoreAllMocks();
  return { answer, sent };
}

const table = (sender: string) => () =>
  bank.send(sender, register(row('Transfused', BEN, `2026-01-20 10:${10 + writes++}`)));

test.each<[string, () => Promise<unknown>]>([
  ['a table', table('north')],
  ['a table that is followed by a correction', table('south')],
  [
    'a scan',
    () =>
      writer.get(
        `mutation { recordUnitEvent(input: {source: "${bank.source('north')}", unit: "${bank.numbered('#5')}", kind: RECEIVED, at: "2026-01-20T10:${10 + writes++}:00Z"}) { userErrors { code } } }`,
      ),
  ],
  [
    'a message that is rejected',
    async () =>
      expect(
        await writer.import(
          bundle('transaction', [request('PUT', 'Procedure/other', procedure(`x${writes++}`, 'p', 'u'))]),
          'ward',
        ),
      ).toMatchObject({ rejected: 1 }),
  ],
  [
    "a step that destroys another case's bag",
    () => desk.stepOn(stop.id, writes++ % 2 ? 'DESTROYED' : 'QUARANTINED'),
  ],
])('a trace runs once beside %s', async (_, write) => {
  const query = (year: number) =>
    `{ lookback(from: {donor: "${source}/Patient/donor"}, collected: {start: "${year}"}) { totals { units } } }`;
  const fetches = ({ sent }: { sent: string[] }) =>
    sent.filter((name) => name === 'trace/fetch' || name === 'graph/lock');
  const quiet = await beside('', write, query(1000 + writes));
  const busy = await beside('trace/fetch', write, query(1500 + writes));
  expect([busy.answer, fetches(busy)]).toEqual([{ totals: { units: 150 } }, fetches(quiet)]);
});

test.each([
  ['trace/products-by-all', '{ fateLedger(afterDays: 0) { open { totalCount } } }'],
  ['directory/check-missing', '{ dataQuality { totalCount } }'],
  [
    'trace/deliveries',
    `{ source(name: "${bank.source('centre')}") { books { unansweredDeliveries { totalCount } } } }`,
  ],
])(
  'a list through the whole graph (%s) takes no lock, and is not served again after the writes',
  async (statement, query) => {
    const write = () => writer.load(patient(`p${writes++}`), 'ward');
    for (let round = 0; round < 2; round++) {
      const { sent } = await beside(statement, write, query);
      expect([sent.includes(statement), sent.includes('graph/lock')]).toEqual([true, false]);
    }
  },
);

test('a job that begins during a trace is a gap of the next one', async () => {
  const query = `{ lookback(from: {donor: "${source}/Patient/donor"}) { gaps { nodes { code } } } }`;
  const job = { kind: 'IMPORT', source, tag: 'invented', startedAt: Date.now() } as const;
  const begin = () => writer.graph.write((transaction) => saveJob(transaction, job, { source: true }));
  expect((await beside('trace/fetch', begin, query)).answer).toEqual({ gaps: { nodes: [] } });
  expect(await reader.get(query)).toEqual({ gaps: { nodes: [{ code: 'UNFINISHED_IMPORT' }] } });
  await writer.graph.write((transaction) => closeJobs(transaction, [jobKey(job)]));
  expect(await reader.get(query)).toEqual({ gaps: { nodes: [] } });
});
