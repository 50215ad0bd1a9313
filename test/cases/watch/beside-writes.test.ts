// A case is traced without the write lock. A record that arrives before its result is stored must not be missed.
import { Pseudonyms } from '../../../src/access/pseudonyms';
import { readAccessState } from '../../../src/access/tokens';
import { readCase } from '../../../src/cases/store/cases';
import { checkCase } from '../../../src/cases/watch/recheck';
import { Desk, named } from '../../support/cases';
import { range } from '../../support/fhir';
import { useService } from '../../support/service';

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

test('a step that is recorded while an import marks the case leaves the mark', async () => {
  const desk = new Desk(service);
  await desk.start();
  interrupt(transfusion(desk, 'late'));
  await service.get(
    `mutation { recordStep(task: "${desk.id}/1", outcome: ATTEMPTED) { userErrors { code } } }`,
  );
  expect(await stored(desk)).toEqual([1, true]);
  expect((await readCase(other.graph, desk.id)).tasks[0].steps).toHaveLength(1);
});
