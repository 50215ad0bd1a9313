// Which writes disturb a reader. The writer is a second service, so the reader knows of them only from the journal.
import { JOURNAL_LENGTH } from '../../src/graph/consistency/journal';
import { setSource } from '../../src/ingest/set-source';
import { by, id, location, patient, procedure, product, range, UNIT } from '../support/fhir';
import { freshSource, useService } from '../support/service';

const [writer, reader] = [useService(), useService()];
/** More than a page, so that the answers are cached. */
const MANY = 150;
let source: string;
const own = (records: object | object[]) => writer.load(records, source);
const other = (records: object | object[]) => writer.load(records, `${source}-other`);

beforeEach(async () => {
  source = freshSource();
  await own([
    patient('donor', { name: [{ text: `Ada ${source}` }] }),
    location('root'),
    ...range(MANY).flatMap((n) => [
      product(`u${n}`, { donor: 'donor', unit: `${source}-${n}`, status: 'available' }),
      location(`p${n}`, 'root'),
    ]),
  ]);
});

const lookback = () =>
  reader.ask(`{ lookback(from: {donor: "Ada ${source}"}) { totals { units } recipients { totalCount } } }`);
const children = () =>
  reader.ask(
    `{ locations(filter: {partOf: "${source}/Location/root"}, first: 1) { pageInfo { endCursor } } }`,
  );
const laterPage = async (after: string) =>
  reader.ask(
    `{ locations(filter: {partOf: "${source}/Location/root"}, first: 1, after: "${after}") { totalCount } }`,
  );

/** Whether the answer is made again after the write, and that answer. */
async function after(write: () => Promise<unknown>, ask: () => Promise<any>, statement: string) {
  await ask();
  await write();
  let answer: any;
  const sent = await reader.statements(async () => (answer = await ask()));
  return { remade: sent.includes(statement), answer };
}

describe('a cached trace', () => {
  const traceAfter = (write: () => Promise<unknown>) => after(write, lookback, 'trace/fetch');

  test.each([
    ['places', () => own(location('new', 'root'))],
    ["another donor's unit", () => own([patient('b'), product('x', { donor: 'b' })])],
    ['a transfusion of another unit', () => other([patient('b'), procedure('p', 'b', by(UNIT, 'x'))])],
  ])('outlives an import of %s', async (_, write) => {
    expect(await traceAfter(write)).toMatchObject({
      remade: false,
      answer: { data: { lookback: { totals: { units: MANY } } } },
    });
  });

  test.each([
    ['by reference', () => own([patient('b'), procedure('p', 'b', 'u7')])],
    [
      'by number, in another source',
      () => other([patient('b'), procedure('p', 'b', by(UNIT, `${source}-7`))]),
    ],
    [
      'of a second record of the unit',
      () =>
        other([
          patient('b'),
          product('copy', { identifier: [id(UNIT, `${source}-7`)] }),
          procedure('p', 'b', 'copy'),
        ]),
    ],
  ])('gains the recipient of a transfusion %s', async (_, write) => {
    expect((await traceAfter(write)).answer.data.lookback.recipients.totalCount).toBe(1);
  });

  test('from a name ends when a namesake comes', async () => {
    const write = () =>
      other([patient('b', { name: [{ text: `Ada ${source}` }] }), product('x', { donor: 'b' })]);
    expect((await traceAfter(write)).answer.errors[0].extensions.code).toBe('AMBIGUOUS');
  });

  test('is made again after a write that names no topics', async () => {
    expect((await traceAfter(() => setSource(writer.graph, source, { displayName: 'Centre' }))).remade).toBe(
      true,
    );
  });

  test('is made again if the journal no longer reaches back to it', async () => {
    const { remade } = await traceAfter(async () => {
      for (const n of range(JOURNAL_LENGTH + 1))
        await writer.graph.write((transaction) => {
          transaction.topics.add([`topic ${n}`]);
          return transaction.namingTopics(() => transaction.change('sources/ensure', [source]));
        });
    });
    expect(remade).toBe(true);
  });
});

test.each([
  ['units', () => own(product('x')), false, MANY],
  [
    "another source's part of it",
    () => other(location('x', `urn:fhirtrace:record:${source}/Location/root`)),
    true,
    MANY + 1,
  ],
  ['a further child', () => own(location('x', 'root')), true, MANY + 1],
])('a later page of a list of places, after an import of %s', async (_, write, remade, totalCount) => {
  const cursor = (await children()).data.locations.pageInfo.endCursor;
  expect(await after(write, () => laterPage(cursor), 'directory/list-by-parent')).toMatchObject({
    remade,
    answer: { data: { locations: { totalCount } } },
  });
});

test.each([
  ['another unit', 'x', 1],
  ['the unit that it read', 'u1', 2],
])('a snapshot, with a write to %s in the middle of it', async (_, unit, expected) => {
  // The other process ends its last commit in the background.
  while ((await reader.graph.tick()) % 2 === 1);
  let attempts = 0;
  await reader.graph.snapshot(async (from) => {
    const read = () =>
      from.read('resources/by-key', { keys: [] }, () => [`${source}/BiologicallyDerivedProduct/u1`]);
    await read();
    if (attempts++ === 0) await own(product(unit, { status: 'discarded' }));
    await read();
  });
  expect(attempts).toBe(expected);
});

test('a list whose filter was looked up just before a write is not served after it', async () => {
  await own(range(MANY).map((n) => location(`w${n}`, 'root', { name: 'Ward' })));
  const page = async (cursor?: string) =>
    (
      await reader.get(
        `query ($cursor: String) { location(id: "${source}/Location/root") { children(filter: {text: "ward"}, first: 1, after: $cursor) { totalCount pageInfo { endCursor } } } }`,
        { cursor },
      )
    ).children;
  const { endCursor } = (await page()).pageInfo;
  const snapshot = reader.graph.snapshot.bind(reader.graph);
  jest.spyOn(reader.graph, 'snapshot').mockImplementationOnce(async (work) => {
    await own(location('late', 'root', { name: 'Ward' }));
    return snapshot(work);
  });
  await page(endCursor);
  expect((await page(endCursor)).totalCount).toBe(MANY + 1);
});
