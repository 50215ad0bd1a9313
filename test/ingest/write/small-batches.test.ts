// Small imports that wait for the lock together are written as one. Each must end as it would have in its turn.
import { Desk, named } from '../../support/cases';
import {
  bundle,
  by,
  id,
  location,
  patient,
  procedure,
  product,
  random,
  range,
  request,
} from '../../support/fhir';
import { freshSource, useService } from '../../support/service';

const service = useService();
afterEach(() => jest.restoreAllMocks());

/** Starts each once the one before waits for the lock. */
async function together<T>(sends: (() => Promise<T>)[]) {
  let release: (() => void) | undefined;
  const blocked = service.graph.withWritersBlocked(() => new Promise<void>((done) => (release = done)));
  const joined = jest.spyOn(service.graph, 'writeWithOthers').mockClear();
  const results: Promise<T>[] = [];
  for (const send of sends) {
    results.push(send());
    while (!release || joined.mock.calls.length < results.length)
      await new Promise((done) => setTimeout(done, 2));
  }
  release!();
  await blocked;
  return Promise.all(results);
}

test('they share their statements, and one that fails takes no other with it', async () => {
  const send = async (loopAt: number) => {
    const loop = (n: number) =>
      bundle('transaction', [
        request('PUT', 'Location/a', location('a', n === loopAt ? 'b' : undefined)),
        request('PUT', 'Location/b', location('b', 'a')),
      ]);
    const reports = await together(range(5).map((n) => () => service.import(loop(n), freshSource())));
    return reports.map(({ created }) => created);
  };
  const statements = await service.statements(async () => expect(await send(-1)).toEqual([2, 2, 2, 2, 2]));
  for (const name of ['graph/begin-commit', 'ingest/create-all', 'sources/save-batch'])
    expect(statements.filter((each) => each === name)).toEqual([name]);
  expect(await send(2)).toEqual([2, 2, 0, 2, 2]);
});

test.each([1, 2, 3])('the graph and the reports are those of one after the other (seed %i)', async (seed) => {
  const { int, pick, chance } = random(seed);
  const entry = () => {
    const [n, mrn] = [int(9), id(undefined, `mrn${int(4)}`)];
    return pick([
      () => request('PUT', `Patient/p${n}`, patient(`p${n}`, { identifier: [mrn] })),
      () =>
        request('POST', 'Patient', patient(`c${mrn.value}`, { identifier: [mrn] }), {
          ifNoneExist: `identifier=${mrn.value}`,
        }),
      () => request('PUT', `BiologicallyDerivedProduct/u${n}`, product(`u${n}`, { parents: [`u${n + 1}`] })),
      () =>
        request(
          'PUT',
          `Procedure/x${n}`,
          procedure(`x${n}`, chance(0.7) ? `p${int(9)}` : by(undefined, mrn.value), `u${int(9)}`),
        ),
      () => request('DELETE', `Procedure/x${n}`),
    ])();
  };
  const [apart, shared] = [freshSource(), freshSource()];
  const counts = ({ created, updated, unchanged, deleted, skipped, rejected }) => [
    created,
    updated,
    unchanged,
    deleted,
    skipped,
    rejected,
  ];
  for (let round = 0; round < 3; round++) {
    const messages = range(6).map(() => bundle('batch', [entry(), entry()]));
    const expected: number[][] = [];
    for (const message of messages) expected.push(counts(await service.import(message, apart)));
    const reports = await together(messages.map((message) => () => service.import(message, shared)));
    expect(reports.map(counts)).toEqual(expected);
  }
  const undated = async (source: string) =>
    (await service.dump(source)).map((node) => node.replace(/\d{13}/g, ''));
  expect(await undated(shared)).toEqual(await undated(apart));
  const { imports } = await service.get(
    `{ source(name: "${shared}") { imports(first: 50) { nodes { state } } } }`,
  );
  expect(imports.nodes).toEqual(range(18).map(() => ({ state: 'FINISHED' })));
});

test('only the import that touches a case reports it', async () => {
  const desk = new Desk(service);
  await desk.start();
  const reports = await together([
    () => desk.send(patient('unrelated'), freshSource()),
    () => desk.send([named('bea', 'Bea Other'), desk.given('plasma', 'bea')]),
  ]);
  expect(reports.map(({ investigations }) => investigations?.length)).toEqual([undefined, 1]);
});
