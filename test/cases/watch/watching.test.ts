import { setSource } from '../../../src/ingest/set-source';
import { runWorker } from '../../../src/jobs/worker';
import { removeSource } from '../../../src/sources/remove';
import { Desk, named } from '../../support/cases';
import {
  by,
  deletion,
  delivery,
  DIN,
  id,
  location,
  patient,
  procedure,
  product,
  to,
  transport,
} from '../../support/fhir';
import { until } from '../../support/processes';
import { useService } from '../../support/service';

const service = useService();
let desk: Desk;
beforeEach(() => void (desk = new Desk(service)));
const bob = named('bob', 'Bob Taker');
const stillOpen = async () => (await desk.list()).filter((line) => line.includes('open'));

test('a late transfusion brings a closed case back with one person to call, and the report and metrics say so', async () => {
  await desk.start();
  await desk.finish('EXPLAINED');
  const report = await desk.send([bob, desk.given('platelets', 'bob', 'south-ward')]);
  expect(report.investigations).toEqual([
    { id: desk.id, status: 'NEEDS_REVIEW', newTasks: 1, reopenedTasks: 0, closedTasks: 0, withdrawnTasks: 0 },
  ]);
  expect(JSON.stringify(report)).not.toContain('Giver');
  expect(await stillOpen()).toEqual(['notify Bob Taker: open']);
  expect((await desk.task('Bob')).changes).toEqual([
    { kind: 'ADDED', at: expect.stringMatching(/^20/), text: 'Later records add this recipient.' },
  ]);
  expect(await (await fetch(`${service.url}/metrics`)).text()).toContain(
    '\nfhirtrace_investigations_needing_review 1\n',
  );
  const { openingTrace, trace } = await desk.read('{ openingTrace trace { recipients { totalCount } } }');
  expect([openingTrace.recipients.map(({ name }) => name), trace.recipients.totalCount]).toEqual([
    ['Ann Taker'],
    2,
  ]);
});

test('an import that touches no case traces none, and nor does a new phone number', async () => {
  await desk.start();
  const other = new Desk(service);
  const sent = await service.statements(async () => {
    await other.send(other.records());
    await desk.send({ ...desk.records()[0], telecom: [{ value: '555-new' }] });
  });
  expect(sent.filter((name) => name.startsWith('trace/'))).toEqual([]);
  expect((await desk.task('tell North')).holder.contact).toBe('555-new');
});

test('a writer that dies before it checks the cases leaves them marked, for a reader or the closing to check', async () => {
  await desk.start();
  for (const task of await desk.tasks()) await desk.stepOn(task.id, 'EXPLAINED', { note: 'Done.' });
  await service.load([bob, procedure('p', 'bob', by(DIN, desk.number))], 'elsewhere');
  expect((await desk.close()).userErrors[0].code).toBe('OPEN_TASKS');
  await service.load([named('cy', 'Cy Taker'), procedure('q', 'cy', by(DIN, desk.number))], 'elsewhere');
  expect(await desk.list('NOTIFY_RECIPIENT')).toEqual([
    'notify Ann Taker: EXPLAINED',
    'notify Bob Taker: open',
    'notify Cy Taker: open',
  ]);
});

test('a filled gap and a used unit close their own tasks, and a correction opens them again', async () => {
  await desk.start();
  const use = desk.given('platelets', 'bob', 'south-ward');
  expect((await desk.send([bob, use])).investigations[0]).toMatchObject({ newTasks: 1, closedTasks: 2 });
  expect(await desk.list()).toEqual(
    expect.arrayContaining(['stop platelets: settled', 'gap NO_WORD_SINCE_DELIVERY: settled']),
  );
  await desk.send({ ...use, status: 'entered-in-error' });
  expect(await desk.list()).toEqual(
    expect.arrayContaining([
      'stop platelets: open',
      'gap NO_WORD_SINCE_DELIVERY: open',
      'notify Bob Taker: open withdrawn',
    ]),
  );
  await desk.step('Bob', 'EXPLAINED', { note: 'A charting error.' });
  await desk.send({ ...use, note: [{ text: 'It was given after all.' }] });
  expect(await desk.list('NOTIFY_RECIPIENT')).toEqual(['notify Ann Taker: open', 'notify Bob Taker: open']);
});

test('a rejected record is a task until it is sent again, and then the case is closed as before', async () => {
  await desk.start();
  await desk.finish();
  const line = JSON.stringify(desk.bag('plasma', 'E0701'));
  expect((await desk.send(line.replace(/}$/, ',"note":"a "stray" quote"}'))).investigations[0].status).toBe(
    'NEEDS_REVIEW',
  );
  expect(await stillOpen()).toEqual(['gap REJECTED_RECORD: open']);
  expect((await desk.send(line)).investigations[0].status).toBe('CLOSED');
});

test('tasks survive a merge of patients, and its undoing', async () => {
  await desk.start([bob, desk.given('plasma', 'bob')]);
  await desk.step('Ann', 'NOTIFIED', { note: 'By phone.' });
  await desk.step('Bob', 'ATTEMPTED');
  const mergedInto = (key: string) =>
    named('ann', 'Ann Taker', { active: false, link: [{ type: 'replaced-by', other: to('Patient', key) }] });
  const states = async () =>
    (await desk.tasks('NOTIFY_RECIPIENT')).map(({ open, mergedInto: into, withdrawnAt, steps }) => [
      open,
      into && 'merged',
      withdrawnAt,
      steps.map(({ outcome }) => outcome).join(),
    ]);
  const apart = await states();
  await desk.send([named('a-new', 'Ann Taker'), mergedInto('a-new')]);
  expect(await states()).toEqual(apart);
  await desk.send(mergedInto('bob'));
  expect((await states()).sort()).toEqual([
    [false, 'merged', null, 'NOTIFIED'],
    [true, null, null, 'ATTEMPTED'],
  ]);
  await desk.send(named('ann', 'Ann Taker'));
  expect(await states()).toEqual(apart);
});

test('a recipient who was only a reference keeps the task when the record comes', async () => {
  await desk.start([procedure('early', by('urn:mrn', desk.number.slice(5)), 'plasma')]);
  await desk.send(
    patient('late', { name: [{ text: 'Lee Late' }], identifier: [id('urn:mrn', desk.number.slice(5))] }),
  );
  expect((await desk.list('NOTIFY_RECIPIENT')).sort()).toEqual([
    'notify Ann Taker: open',
    'notify Lee Late: open',
  ]);
});

test('a further bag reopens the tasks of its recipient and its hospital', async () => {
  await desk.start();
  await desk.finish();
  await desk.send([desk.bag('cryo', 'E5165'), desk.given('cryo', 'ann')]);
  expect(await stillOpen()).toEqual(['notify Ann Taker: open', 'tell North Hospital: open']);
  expect((await desk.task('Ann')).steps.at(-1)).toMatchObject({
    outcome: 'REOPENED',
    actor: 'fhirtrace',
    note: expect.stringContaining('E5165'),
  });
});

test('a case from a name follows that donor, also into another source and past a namesake', async () => {
  const national = { identifier: [id('urn:national', desk.source)], name: [{ text: `Uma ${desk.source}` }] };
  await desk.start([patient('uma', national), product('hers', { donor: 'uma', status: 'discarded' })]);
  await desk.open({ lookback: { donor: `uma ${desk.source}` } });
  await desk.send([
    patient('namesake', { name: national.name }),
    product('other', { donor: 'namesake', status: 'available' }),
  ]);
  await desk.send(
    [patient('same', national), product('second', { donor: 'same', status: 'available' })],
    'other-centre',
  );
  expect(await desk.list('STOP_UNIT')).toEqual(['stop second: open']);
});

test('an incident sees what is later put into its place, into a new part of it, or on a move that it knew', async () => {
  const move = (key: string, what: string, into: string) =>
    transport(key, what, undefined, into, '2026-02-01');
  await desk.start([
    location('freezer'),
    product('a', { status: 'available' }),
    product('b', { status: 'available' }),
    product('c', { status: 'available' }),
    move('in-rack', 'b', 'rack'),
  ]);
  await desk.open({
    incident: `${desk.source}/Location/freezer`,
    period: { start: '2026-02-02', end: '2026-02-03' },
  });
  await desk.send(move('in', 'a', 'freezer'));
  await desk.send(location('rack', 'freezer'));
  await desk.send(move('in', 'c', 'freezer'));
  expect(await desk.list('STOP_UNIT')).toEqual(['stop a: open withdrawn', 'stop b: open', 'stop c: open']);
});

test('a unit that expires gains a gap without any import, unless it has been stopped', async () => {
  const expirationDate = new Date(Date.now() + 2500).toISOString();
  await desk.start([
    desk.bag('first', 'E5165', { expirationDate }),
    desk.bag('second', 'E5166', { expirationDate }),
  ]);
  await desk.step('stop first', 'QUARANTINED');
  const expired = async () => (await desk.tasks()).filter(({ gap }) => gap?.code === 'PAST_EXPIRY');
  await until(async () => (await expired())[0], 'the expiry', 20);
  expect((await expired()).map(({ gap }) => gap.particulars)).toEqual([expect.stringContaining('E5166')]);
});

test('a case whose records are deleted keeps its people, says that it cannot be traced, and goes on when they are back', async () => {
  await desk.start();
  await desk.send(deletion('Procedure/use-red', 'Patient/ann'));
  expect(await desk.list('NOTIFY_RECIPIENT')).toEqual(['notify Ann Taker: open withdrawn']);
  await removeSource(service.graph, desk.source);
  expect(await desk.list()).toEqual(
    expect.arrayContaining([
      'notify Ann Taker: open withdrawn',
      'tell North Hospital: open withdrawn',
      'gap CANNOT_TRACE: open',
    ]),
  );
  expect(await (await desk.paper({})).text()).toMatch(/Gideon Giver.*It can no longer be traced/s);
  await desk.send(desk.records());
  expect(await desk.list()).toEqual(
    expect.arrayContaining(['notify Ann Taker: open', 'gap CANNOT_TRACE: settled']),
  );
});

describe('when a wrong merge is undone', () => {
  const merged = named('bob', 'Bob Taker', { link: [{ type: 'replaced-by', other: to('Patient', 'ann') }] });
  const people = async () => (await desk.list('NOTIFY_RECIPIENT')).sort();
  beforeEach(() => desk.start([bob, desk.given('plasma', 'bob')]));

  test('a step that was recorded meanwhile no longer closes the task', async () => {
    await desk.step('Ann', 'NOTIFIED');
    await desk.send(merged);
    await desk.finish();
    expect((await desk.send(bob)).investigations[0].status).toBe('NEEDS_REVIEW');
    expect(await people()).toEqual(['notify Ann Taker: NOTIFIED', 'notify Bob Taker: open']);
  });

  test('a bag that came meanwhile opens the task of the one who got it', async () => {
    await desk.finish();
    await desk.send(merged);
    await desk.send([
      desk.bag('cryo', 'E5165'),
      desk.given('cryo', 'bob'),
      desk.bag('more', 'E5166'),
      desk.given('more', 'ann'),
    ]);
    await desk.send(bob);
    expect(await people()).toEqual(['notify Ann Taker: open', 'notify Bob Taker: open']);
  });
});

test('an explained gap that is filled and comes back is open again', async () => {
  await desk.start();
  await desk.finish('EXPLAINED');
  await desk.send(desk.bag('platelets', 'E3818', { status: 'discarded' }));
  await desk.send(desk.bag('platelets', 'E3818'));
  expect(await stillOpen()).toEqual(['gap NO_WORD_SINCE_DELIVERY: open']);
});

test('two records of one unit with the same gap have a task each, however often the case is checked', async () => {
  const odd = {
    unit: `A9999E5165${desk.number}000000`,
    modifierExtension: [{ url: 'urn:odd', valueBoolean: true }],
  };
  await desk.send(product('copy', odd), `${desk.source}-other`);
  await desk.start([desk.bag('cryo', 'E5165', odd)]);
  await desk.finish();
  expect((await desk.list()).filter((line) => line.includes('MODIFIER'))).toHaveLength(2);
});

test('a recipient whose own record is deleted keeps their name', async () => {
  await desk.start();
  await desk.send(deletion('Patient/ann'));
  expect(await desk.list('NOTIFY_RECIPIENT')).toEqual(['notify Ann Taker: open']);
});

test('a step from before the records that reopened a task, or from an old copy of it, does not close it', async () => {
  await desk.start();
  const { version } = (await desk.step('Ann', 'NOTIFIED')).task;
  await desk.send([desk.bag('cryo', 'E5165'), desk.given('cryo', 'ann')]);
  expect((await desk.step('Ann', 'NOTIFIED', { at: '2026-02-01' })).task.open).toBe(true);
  expect((await desk.step('Ann', 'NOTIFIED', { ifVersion: version })).userErrors[0].code).toBe(
    'STALE_VERSION',
  );
  expect(
    (await desk.step('Ann', 'NOTIFIED', { ifVersion: (await desk.task('Ann')).version })).task.open,
  ).toBe(false);
});

test('a quarantined unit is open again if it moves afterwards, and not if an earlier move comes late', async () => {
  await desk.start([location('theatre'), location('lab')]);
  await desk.step('stop platelets', 'QUARANTINED', { at: '2026-02-01' });
  await desk.send(transport('early', 'platelets', 'south-ward', 'lab', '2026-01-20'));
  expect((await desk.task('stop platelets')).open).toBe(false);
  await desk.send(transport('late', 'platelets', 'lab', 'theatre', '2026-02-02'));
  expect((await desk.task('stop platelets')).open).toBe(true);
});

test.each([
  ['NOT_FOUND', {}, { telecom: [{ value: '555-new' }] }],
  ['NOT_FOUND', {}, { link: [{ type: 'replaced-by', other: to('Patient', 'bob') }] }],
  ['DECEASED', { deceasedBoolean: true }, { deceasedBoolean: false }],
])(
  'someone who was %s is to be called after all, if their record changes from %j to %j',
  async (outcome, before, after) => {
    await desk.start([bob, named('ann', 'Female Unknown', before)]);
    await desk.step('notify', outcome);
    await desk.send(named('ann', 'Female Unknown', after));
    expect((await desk.tasks('NOTIFY_RECIPIENT')).map(({ open }) => open)).toEqual([true]);
  },
);

test('a hospital that is both an organization and a source is told once, and answers into its source', async () => {
  await setSource(service.graph, 'south-register', { displayName: 'South Hospital' }, { create: true });
  await desk.send([bob, procedure('p', 'bob', by(DIN, desk.number))], 'south-register');
  await desk.start();
  expect(
    (await desk.tasks('TELL_HOLDER')).filter(({ holder }) => holder.name === 'South Hospital'),
  ).toMatchObject([{ workbookSource: 'south-register' }]);
});

test('a traceback gains a donor whom later records name', async () => {
  const desk = new Desk(service);
  await desk.send(desk.records());
  await desk.open({ traceback: { recipient: `${desk.source}/Patient/ann` } });
  await desk.send([patient('second'), product('more', { donor: 'second' }), desk.given('more', 'ann')]);
  const { donors, changes } = await desk.read('{ donors { totalCount } changes { nodes { text } } }');
  expect([donors.totalCount, changes.nodes]).toEqual([
    2,
    expect.arrayContaining([{ text: 'Later records add 1 donor.' }]),
  ]);
});

test('one round of the server checks an older case, however long a newer one takes', async () => {
  const [{ graph }, newer, stop] = [service, new Desk(service), new AbortController()];
  for (const each of [desk, newer]) await each.start();
  for (const each of [desk, newer]) await service.load([bob, each.given('plasma', 'bob')], each.source);
  const [now, checked] = [performance.now.bind(performance), [] as string[]];
  const spies = [
    jest.spyOn(performance, 'now').mockImplementation(() => now() + checked.length * 60_000),
    jest.spyOn(graph.turns, 'share').mockImplementation((name, work) => (checked.push(name), work())),
  ];
  const worker = runWorker({ graph, importBytes: jest.fn(), home: service.url }, stop.signal);
  // The next round would begin 30 s after so long a one.
  await until(() => checked.includes(`case ${desk.id}`), 'the older case', 20).finally(async () => {
    stop.abort();
    await worker;
    for (const spy of spies) spy.mockRestore();
  });
  expect(checked.slice(0, 2)).toEqual([`case ${newer.id}`, `case ${desk.id}`]);
});

test("an import does not wait for a case that only its source's newest day concerns, and the case still learns of it", async () => {
  const [hospital, label] = [
    `${desk.source}-ward`,
    { event: desk.number, code: 'E3818', status: 'available' },
  ];
  await service.load(
    [
      location('fridge'),
      location('door'),
      product('held', label),
      transport('in', 'held', 'door', 'fridge', '2026-01-04'),
    ],
    hospital,
  );
  await desk.start();
  const staleBooks = async () =>
    (await desk.read('{ tasks { nodes { gap { code } } } }')).tasks.nodes.filter(
      ({ gap }) => gap?.code === 'STALE_BOOKS',
    );
  expect(await staleBooks()).toEqual([]);
  const sent = await service.statements(() =>
    desk.send([product('other'), delivery('later', 'other', 'north-ward', '2026-06-01')]),
  );
  expect(sent.filter((name) => name.startsWith('trace/'))).toEqual([]);
  expect(await staleBooks()).toHaveLength(1);
});
