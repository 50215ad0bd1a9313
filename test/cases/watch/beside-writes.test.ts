// A case is traced without the write lock. A record that arrives before its result is stored must not be missed.
import { Pseudonyms } from '../../../src/access/pseudonyms';
import { readAccessState } from '../../../src/access/tokens';
import { readCase } from '../../../src/cases/store/cases';
import { checkCase } from '../../../src/cases/watch/recheck';
import { Desk, named } from '../../support/cases';
import { bundle, location, range, request } from '../../support/fhir';
import { freshSource, useService } from '../../support/service';

const [service, other] = [useService(), useService()];
afterEach(() => jest.restoreAllMocks());

/** Another process makes each of the writes when a plan is ready, just before the lock is asked for. */
function interrupt(...writes: (() => Promise<unknown>)[]) {
  const write = Object.getPrototypeOf(service.graph).write.bind(service.graph);
  return jest.spyOn(service.graph, 'write').mockImplementation(async (...work) => {
    await writes.shift()?.();
    return write(...work);
  });
}

async function check(id: string) {
  await checkCase(service.graph, new Pseudonyms((await readAccessState(service.graph)).secret), id, true);
}

async function stored({ id }: Desk) {
  const { header, tasks } = await readCase(other.graph, id);
  return [tasks.filter(({ kind }) => kind === 'NOTIFY_RECIPIENT').length, header.checkAt === 0];
}

const transfusion = (desk: Desk, bag: string) => () =>
  other.load([desk.bag(bag, 'E0999'), named(bag, 'Late Taker'), desk.given(bag, bag)], desk.source);

test('a recipient who arrives while a case opens is in it', async () => {
  const desk = new Desk(service);
  await other.load(desk.records(), desk.source);
  interrupt(transfusion(desk, 'late'));
  desk.id = (
    await service.get(
      `mutation { openInvestigation(input: {title: "Invented", lookback: {sourceEvent: "${desk.number}"}}) { investigation { id } } }`,
    )
  ).investigation.id;
  expect(await stored(desk)).toEqual([2, false]);

  const writes = interrupt(...range(3).map((n) => transfusion(desk, `later${n}`)));
  writes.mockClear();
  await check(desk.id);
  expect([await stored(desk), writes.mock.calls.length]).toEqual([[5, false], 3]);
});

test("another source's records, and another case, do not make a check start again", async () => {
  const [desk, second] = [new Desk(service), new Desk(other)];
  // A trace also reads the records of a recipient's namesakes.
  const records = second.records().filter(({ id }) => id !== 'ann');
  second.records = () => [...records, named('ann', 'Bea Other')];
  for (const each of [desk, second]) await each.start();
  const writes = interrupt(async () => {
    await transfusion(second, 'elsewhere')();
    await checkCase(other.graph, new Pseudonyms((await readAccessState(other.graph)).secret), second.id);
  });
  await check(desk.id);
  expect(writes).toHaveBeenCalledTimes(1);
});

test('a step that is recorded during a check stays', async () => {
  const desk = new Desk(service);
  await desk.start();
  interrupt(() =>
    other.get(`mutation { recordStep(task: "${desk.id}/1", outcome: ATTEMPTED) { userErrors { code } } }`),
  );
  await check(desk.id);
  expect((await readCase(other.graph, desk.id)).tasks[0].steps).toMatchObject([{ outcome: 'ATTEMPTED' }]);
});

test('small imports that wait together share a commit, and one that fails takes no other with it', async () => {
  const send = async (loopAt: number) => {
    let release!: () => void;
    const blocked = service.graph.withWritersBlocked(() => new Promise<void>((done) => (release = done)));
    const joined = jest.spyOn(service.graph, 'writeWithOthers').mockClear();
    const reports = range(5).map((n) =>
      service.import(
        bundle('transaction', [
          request('PUT', 'Location/a', location('a', n === loopAt ? 'b' : undefined)),
          request('PUT', 'Location/b', location('b', 'a')),
        ]),
        freshSource(),
      ),
    );
    while (!release || joined.mock.calls.length < 5) await new Promise((done) => setTimeout(done, 10));
    release();
    await blocked;
    return (await Promise.all(reports)).map(({ created }) => created);
  };
  const statements = await service.statements(async () => expect(await send(-1)).toEqual([2, 2, 2, 2, 2]));
  expect(statements.filter((name) => name === 'graph/begin-commit')).toHaveLength(1);
  expect(await send(2)).toEqual([2, 2, 0, 2, 2]);
});
