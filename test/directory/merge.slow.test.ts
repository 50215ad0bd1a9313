import { setTimeout as sleep } from 'node:timers/promises';
import { reindexPending } from '../../src/ingest/write/reindex';
import { Desk } from '../support/cases';
import { bundle, by, deletion, request, id, location, product, transport } from '../support/fhir';
import { cli } from '../support/processes';
import { freshSource, useService } from '../support/service';
import { short } from '../support/traces';

const service = useService();
let source: string;
const key = (name: string) => `${source}/Location/${name}`;
const old = (extra = {}) =>
  location('old', 'west', { name: 'Old Name', identifier: [id('urn:site', `${source}-2`)], ...extra });
const records = () => [
  location('east'),
  location('west'),
  location('keep', 'east', { identifier: [id('urn:site', `${source}-1`)] }),
  old(),
  location('fridge', 'old'),
  ...['direct', 'below', 'coded', 'later'].map((name) => product(name, { status: 'available' })),
  transport('t1', 'direct', undefined, 'old', '2020-01-01'),
  transport('t2', 'below', undefined, 'fridge', '2020-01-01'),
  transport('t3', 'coded', undefined, by('urn:site', `${source}-2`), '2020-01-01'),
];
beforeEach(async () => {
  source = freshSource();
  await service.load(records(), source);
});

const refusal = async (call: string) =>
  (await service.get(`mutation { ${call} { userErrors { code } } }`)).userErrors[0]?.code;
const merge = (keep = 'keep', remove = 'old') =>
  refusal(`mergeLocations(keep: "${key(keep)}", remove: "${key(remove)}")`);
const undo = (name = 'old') => refusal(`unmergeLocation(id: "${key(name)}")`);
const place = (name: string, fields: string) => service.get(`{ location(id: "${key(name)}") { ${fields} } }`);
const below = async (name: string, args = 'first: 100') =>
  (await place(name, `descendants(${args}) { nodes { id } }`)).descendants.nodes
    .map(({ id }) => short(id))
    .sort();
const unitsIn = async (name: string, during = '{start: "2020-02-01", end: "2020-02-02"}') =>
  (
    await service.get(
      `{ locationIncident(location: "${key(name)}", during: ${during}) { units { nodes { id } } } }`,
    )
  ).units.nodes.map(({ id }) => short(id));

test("the kept place gains the other's parts, names and units, the old id leads to it, and the past stays", async () => {
  const before = new Date().toISOString();
  await sleep(5);
  expect(await merge()).toBeUndefined();
  expect(await place('old', 'id path aliases identifiers { value } merged { name }')).toEqual({
    id: key('keep'),
    path: 'east > keep',
    aliases: ['Old Name'],
    identifiers: [{ value: `${source}-2` }, { value: `${source}-1` }],
    merged: [{ name: 'Old Name' }],
  });
  expect([await below('east'), await below('west'), await below('west', `asOf: "${before}"`)]).toEqual([
    ['fridge', 'keep'],
    [],
    ['fridge', 'old'],
  ]);
  expect(await place('fridge', `path then: path(asOf: "${before}")`)).toEqual({
    path: 'east > keep > fridge',
    then: 'west > Old Name > fridge',
  });
  for (const name of ['keep', 'old', 'east', 'west'])
    expect(await unitsIn(name)).toEqual(['below', 'coded', 'direct']);
  const { unit } = await service.get(
    `{ product(id: "${source}/BiologicallyDerivedProduct/direct") { unit { stays { location { id } } } } }`,
  );
  expect(unit.stays).toEqual([{ location: { id: key('keep') } }]);
  expect(
    (await service.get(`{ locations(filter: {partOf: "${key('old')}"}) { totalCount } }`)).totalCount,
  ).toBe(1);
  expect((await service.get(`{ dataQuality(source: "${source}") { counts { code } } }`)).counts).toEqual([
    { code: 'NO_POSITION' },
  ]);
  const { stdout } = await cli(['export', '--source', source]);
  expect([stdout.includes('Location/old'), stdout.includes('"id":"old"')]).toEqual([false, false]);
});

test('it outlasts the same file, later files, a change of either place, and a reindex', async () => {
  await merge();
  expect(await service.load(records(), source)).toMatchObject({ created: 0, updated: 0 });
  const later = [
    old({ name: 'Renamed' }),
    location('keep', 'east', { name: 'Sent anew' }),
    location('fridge', 'old', { name: 'Fridge' }),
    location('new', 'old'),
    transport('t4', 'later', undefined, by('urn:site', `${source}-2`), '2020-01-01'),
  ];
  expect((await service.load(later, source)).issues.map(({ code }) => code)).toEqual(
    expect.arrayContaining(['MERGED_PLACE']),
  );
  await service.cypher("MATCH (n:Source {name: $source}) SET n.reindexAfter = ''", { source });
  await reindexPending(service.graph);
  for (const text of ['old name', `${source}-2`])
    expect(
      (await service.get(`{ locations(filter: {source: "${source}", text: "${text}"}) { nodes { id } } }`))
        .nodes,
    ).toEqual([{ id: key('keep') }]);
  expect([await below('east'), await unitsIn('keep')]).toEqual([
    ['fridge', 'keep', 'new'],
    ['below', 'coded', 'direct', 'later'],
  ]);
  expect((await service.import(location('keep', 'old'), source)).issues[0].code).toBe('HIERARCHY_LOOP');

  expect(await undo()).toBeUndefined();
  expect([
    (await place('old', 'path')).path,
    await below('old'),
    await unitsIn('keep'),
    await unitsIn('old'),
  ]).toEqual(['west > Renamed', ['fridge', 'new'], [], ['below', 'coded', 'direct', 'later']]);
});

test('undoing it gives everything back, also for the time in between, and the same file then changes nothing', async () => {
  await merge();
  const between = new Date().toISOString();
  await sleep(5);
  await undo();
  expect(await place('keep', 'aliases identifiers { value } childCount')).toEqual({
    aliases: [],
    identifiers: [{ value: `${source}-1` }],
    childCount: 0,
  });
  expect(await unitsIn('west', `{start: "${between}", end: "${between}"}`)).toEqual([
    'below',
    'coded',
    'direct',
  ]);
  expect(await service.load(records(), source)).toMatchObject({ created: 0, updated: 0 });
  expect((await place('fridge', 'moves { at }')).moves).toEqual([]);
});

test('merges can follow each other, and are undone in reverse', async () => {
  await service.load(location('third'), source);
  await merge();
  await merge('third', 'keep');
  await service.load(location('new', 'old'), source);
  expect([(await place('old', 'id')).id, await below('third'), await unitsIn('third')]).toEqual([
    key('third'),
    ['fridge', 'new'],
    ['below', 'coded', 'direct'],
  ]);
  expect([await undo(), await undo('keep'), await below('keep'), await undo(), await below('old')]).toEqual([
    'MERGED_SINCE',
    undefined,
    ['fridge', 'new'],
    undefined,
    ['fridge', 'new'],
  ]);
});

test('what cannot be merged is refused', async () => {
  await service.load(location('far'), 'elsewhere');
  expect([
    await merge('keep', 'keep'),
    await merge('fridge', 'old'),
    await merge('keep', 'absent'),
    await undo(),
    await refusal(`mergeLocations(keep: "${key('keep')}", remove: "elsewhere/Location/far")`),
  ]).toEqual(['BAD_INPUT', 'HIERARCHY_LOOP', 'NOT_FOUND', 'NOT_MERGED', 'OTHER_SOURCE']);
});

test.each(['keep', 'old'])(
  'a case of an incident in %s follows the merge, later records and the undoing',
  async (name) => {
    const desk = new Desk(service);
    await service.load(
      [product('own', { status: 'available' }), transport('t0', 'own', undefined, 'keep', '2020-01-01')],
      source,
    );
    await desk.open({ incident: key(name), period: { start: '2020-02-01', end: '2020-02-02' } });
    const traced = async () =>
      (await desk.list('STOP_UNIT')).filter((line) => !line.includes('withdrawn')).length;
    await merge();
    expect(await traced()).toBe(4);
    await service.load(transport('t4', 'later', undefined, 'old', '2020-01-01'), source);
    expect(await traced()).toBe(5);
    await undo();
    expect(await traced()).toBe(name === 'keep' ? 1 : 4);
  },
);

test('a place that once lay in its duplicate stays in the incidents above them, each stay once', async () => {
  await service.load(
    [location('inner', 'old'), transport('t4', 'later', undefined, 'inner', '2020-01-01')],
    source,
  );
  await refusal(`moveLocation(id: "${key('inner')}", to: "${key('west')}")`);
  await merge('inner', 'old');
  const { units } = await service.get(
    `{ locationIncident(location: "${key('west')}", during: {start: "2020-02-01", end: "2020-02-02"}) { units { nodes { inside { certain } } } } }`,
  );
  expect(units.nodes).toEqual(Array(4).fill({ inside: [{ certain: true }] }));
});

test.each([
  ['POST', 'Location', true],
  ['PUT', 'Location?', false],
])(
  'a conditional %s by the old identifier does not bring the duplicate back',
  async (method, url, isCreate) => {
    await merge();
    const query = `identifier=urn:site|${source}-2`;
    const entry = {
      fullUrl: 'urn:uuid:11111111-1111-4111-8111-111111111111',
      ...request(
        method,
        isCreate ? url : url + query,
        old({ id: undefined }),
        isCreate ? { ifNoneExist: query } : {},
      ),
    };
    const move = request(
      'PUT',
      'Transport/t4',
      transport('t4', 'later', undefined, entry.fullUrl, '2020-01-01'),
    );
    expect((await service.load(bundle('transaction', [entry, move]), source)).created).toBe(1);
    expect(await unitsIn('keep')).toContain('later');
  },
);

test('the kept place cannot be deleted, and an identifier that the source gives to a third place leads there', async () => {
  await merge();
  expect([
    (await service.import(deletion('Location/keep'), source)).issues[0].code,
    await refusal(`moveLocation(id: "${key('fridge')}")`),
    await refusal(`deleteLocation(id: "${key('keep')}")`),
  ]).toEqual(['HAS_MERGED', undefined, 'HAS_MERGED']);
  const code = id('urn:site', `${source}-2`);
  await service.load(
    [
      location('third', undefined, { identifier: [code] }),
      transport('t4', 'later', undefined, { identifier: code }, '2020-01-01'),
    ],
    source,
  );
  expect(await unitsIn('third')).toContain('later');
});

test('undoing leaves what the source itself gave the kept place, and an export follows every form of reference', async () => {
  await service.load(
    [
      transport('t4', 'later', undefined, 'Location/old/_history/1', '2020-01-01'),
      product('boxed', { contained: [location('box', 'old')] }),
    ],
    source,
  );
  await merge();
  expect((await cli(['export', '--source', source])).stdout).not.toContain('Location/old');
  await service.load(location('keep', 'east', { alias: ['Old Name'] }), source);
  await undo();
  expect((await place('keep', 'aliases')).aliases).toEqual(['Old Name']);
});
