import { readFileSync } from 'node:fs';
import { Desk } from '../../support/cases';
import { location, patient, procedure, product, range, sighting, transport } from '../../support/fhir';
import { rowsOfWorkbook, workbook } from '../../support/tables';
import { useConsole } from '../console';

const { ui, service } = useConsole();
beforeEach(() => service.empty());

const stored = (key: string, place: string, left: string) => [
  patient(key, { name: [{ text: `${key} (invented)` }] }),
  product(key),
  sighting(`in-${key}`, key, place, '2026-01-05'),
  transport(`out-${key}`, key, place, 'ward', left),
  procedure(`use-${key}`, key, key, { at: '2026-12-01' }),
];
const places = ['Freezer A', 'Freezer B', 'ward'].map((name) =>
  location(name.replace(' ', '-'), undefined, { name }),
);
async function period(from: string, until: string) {
  await ui.page.getByLabel('From', { exact: true }).fill(from);
  await ui.page.getByLabel('Until').fill(until);
}
const exposed = async () => (await ui.rows('People exposed')).map((row) => row.split(' ')[0]);

test.each([
  // The bag left on a date without a time, which may be within the period only in the reader's zone.
  ['America/New_York', '2026-06-10T22:00', '2026-06-11T06:00', '2026-06-10', '2026-06-09'],
  ['Pacific/Auckland', '2026-06-11T23:00', '2026-06-12T06:00', '2026-06-11', '2026-06-09'],
  // Clocks go back in this night, and forward in the next case's.
  ['America/New_York', '2026-10-31T22:00', '2026-11-01T06:00', '2026-10-31', '2026-10-30'],
  [
    'Europe/Berlin',
    '2026-03-29T01:00',
    '2026-03-29T06:00',
    '2026-03-28T23:59:00-01:00',
    '2026-03-28T23:30:00Z',
  ],
])('in %s, an incident from %s to %s keeps a bag that left on %s', async (zone, from, until, kept, gone) => {
  await service.load([...places, ...stored('kept', 'Freezer-A', kept), ...stored('gone', 'Freezer-A', gone)]);
  await ui.newWindow(zone);
  await ui.open('incident');
  await period(from, until);
  await ui.choosePlace('Place', 'Freezer A');
  expect(await exposed()).toEqual(['kept']);
});

test('a period that ends in the hour that comes twice takes in both', async () => {
  await service.load([
    ...places,
    patient('late'),
    product('late'),
    transport('in', 'late', 'ward', 'Freezer-A', '2026-11-01T01:10:00-05:00'),
  ]);
  await ui.newWindow('America/New_York');
  await ui.open('incident');
  await period('2026-11-01T00:00', '2026-11-01T01:30');
  await ui.choosePlace('Place', 'Freezer A');
  expect(await ui.rows('All traced units')).toHaveLength(1);
});

test.each([
  ['America/New_York', '2026-07-03T01:30:00Z', '2026-07-03T04:30:00Z', '21:30'],
  ['Pacific/Auckland', '2026-07-01T12:30:00Z', '2026-07-02T12:30:00Z', '00:30'],
])(
  'in %s, a traceback of 2 July has what the screen shows on that day',
  async (zone, within, after, clock) => {
    await service.load([
      patient('ann', { name: [{ text: 'Annika (invented)' }] }),
      patient('giver', { name: [{ text: 'Giver (invented)' }] }),
      ...[within, after].flatMap((at, index) => [
        product(`bag${index}`, { donor: 'giver' }),
        procedure(`use${index}`, 'ann', `bag${index}`, { at }),
      ]),
    ]);
    await ui.newWindow(zone);
    await ui.open();
    await ui.page.getByLabel('A bag, a person').fill('Annika');
    await ui.page.keyboard.press('Enter');
    await ui.page.getByLabel('Given from').fill('2026-07-02');
    await ui.page.getByLabel('Until').fill('2026-07-02');
    await ui.sees('only units given 2 Jul 2026.');
    expect(await ui.rows('What was given')).toEqual([
      expect.stringMatching(new RegExp(`2 Jul 2026, ${clock}.*Giver`)),
    ]);
  },
);

test("an incident's answer is always that of its form", async () => {
  await service.load([
    ...places,
    ...stored('early', 'Freezer-B', '2026-02-01'),
    ...stored('late', 'Freezer-B', '2026-09-01'),
    ...stored('other', 'Freezer-A', '2026-09-01'),
  ]);
  await ui.open('incident');
  await period('2026-01-10T00:00', '2026-01-11T00:00');
  await ui.choosePlace('Place', 'Freezer A');
  expect(await exposed()).toEqual(['other']);
  await period('2026-06-10T00:00', '2026-06-11T00:00');
  await ui.section('People exposed').waitFor({ state: 'detached' });
  await ui.page.getByRole('combobox', { name: 'Place' }).fill('Freezer B');
  await ui.page.getByLabel('Until').focus();
  await ui.button('Trace').click();
  await ui.sees('Incident in Freezer B');
  expect(await exposed()).toEqual(['late']);
});

test('the ledger filters by what its field shows, and saves and prints all its rows', async () => {
  const today = new Date().toISOString().slice(0, 10);
  await service.load(
    range(230).map((at) => product(`bag${at}`, { collected: at < 212 ? '2025-01-01' : today })),
  );
  await ui.open('ledger');
  await ui.sees('230 units on record');
  await ui.page.getByLabel('days ago').fill('30');
  await ui.sees('The first 10 of 212');
  const [download] = await Promise.all([ui.page.waitForEvent('download'), ui.button('Download CSV').click()]);
  expect(
    readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(213);
  await ui.page.emulateMedia({ media: 'print' });
  expect(await ui.page.locator('tbody tr:visible').count()).toBe(212);
});

test('a double click, or a second try after a lost answer, makes one case and one clinic', async () => {
  const desk = new Desk(service);
  await desk.send(desk.records());
  ui.allowLogged(/ERR_FAILED/);
  const loseNextAnswer = (name: string) =>
    ui.page.route('**/graphql', async (route) => {
      if (!route.request().postData()?.includes(name)) return route.fallback();
      await route.fetch();
      await route.abort();
      await ui.page.unrouteAll();
    });
  for (const isLost of [false, true]) {
    await ui.open(`investigate?sourceEvent=${desk.number}`);
    await ui.button('Open a case').click();
    if (isLost) await loseNextAnswer('OpenCase');
    await ui.button('Open the case').dblclick();
    if (isLost) await ui.sees('Check the connection').then(() => ui.button('Open the case').click());
    await ui.sees('tasks are open');

    await ui.open('places');
    await ui.button('Add a top-level place').click();
    await ui.page.getByLabel('Name (required)').fill(`Clinic ${isLost}`);
    if (isLost) await loseNextAnswer('CreatePlace');
    await ui.button('Save').dblclick();
    if (isLost) await ui.sees('Check the connection').then(() => ui.button('Save').click());
    await ui.page.getByRole('heading', { name: `Clinic ${isLost}` }).waitFor();
  }
  expect([
    (await service.get('{ investigations { totalCount } }')).totalCount,
    (await service.get('{ locations(filter: {text: "Clinic"}) { totalCount } }')).totalCount,
  ]).toEqual([2, 2]);
});

test('a refused stale edit is saved at the second try, and keeps the change that came between', async () => {
  await service.load(places);
  await ui.open('places?id=Location/ward');
  await ui.button(/^Edit/).click();
  await ui.page.getByLabel('Phone').fill('555-0177');
  await service.get('mutation { updateLocation(id: "ward", input: {name: "Ward 9"}) { id } }');
  await ui.page.keyboard.press('Enter');
  await ui.sees('Someone changed this place');
  await ui.page.getByRole('heading', { name: 'Edit Ward 9' }).waitFor();
  await ui.button('Save').click();
  await ui.page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await service.get('{ location(id: "ward") { name telecom { value } } }')).toEqual({
    name: 'Ward 9',
    telecom: [{ value: '555-0177' }],
  });
});

test("an answer is taken only at its own hospital's task, and its dates are asked about there", async () => {
  const desk = new Desk(service);
  await desk.start();
  const south = await desk.task('tell South');
  const sheets = await rowsOfWorkbook(
    Buffer.from(await (await desk.paper({ paper: 'workbook', task: south.id })).arrayBuffer()),
  );
  const cells = { Status: 'transfused', Date: '06/01/2026', MRN: '77', 'Patient name': 'Sam (invented)' };
  const [headings, row] = sheets.Units;
  const buffer = workbook({
    ...sheets,
    Units: [headings, headings.map((each, at) => cells[each.replace(/ \(.*/, '')] ?? row[at])],
  });
  await ui.open(`cases?id=${desk.id}`);
  const taskOf = (name: string) => ui.section('Organizations to tell').locator('.task', { hasText: name });
  const drop = (name: string) =>
    taskOf(name).locator('input[type=file]').setInputFiles({ name: 'answer.xlsx', mimeType: '', buffer });
  await drop('North Hospital');
  await ui.sees('was not made for North Hospital');
  await drop('South Hospital');
  await taskOf('South Hospital').getByLabel(/dates/i).selectOption('day-first');
  await ui.expectAccessible();
  await taskOf('South Hospital')
    .getByRole('button', { name: /^Import(?! their)/ })
    .click();
  await ui.sees('Sam (invented)', ui.section('People to notify'));
  await ui.sees(/Sam \(invented\) \(task \d+\): Later records add this recipient/);
});

test('the first screen finds a bag, a place and a case, and lists what is due', async () => {
  const desk = new Desk(service);
  await desk.start([], { schedule: 'us-hiv', events: [{ name: 'reactive-test', at: '2026-06-01' }] });
  for (const [text, heading] of [
    [desk.number, /Lookback from donation A9999 26 5/],
    ['South Hospital ward', /^South Hospital ward/],
    [desk.id, /HCV in Gideon/],
  ] as const) {
    await ui.open();
    await ui.page.getByLabel('A bag, a person').fill(text);
    await ui.page.keyboard.press('Enter');
    await ui.page.getByRole('heading', { level: 1, name: heading }).waitFor();
  }
  await ui.page.getByLabel('Your name').fill('Officer (invented)');
  await ui.button('Keep these').click();
  await ui.page.getByLabel('Your name').waitFor({ state: 'detached' });
  await ui.page.getByRole('link', { name: 'Report' }).click();
  await ui.sees(/by Officer \(invented\)\. Times are in Europe\/Berlin/);
  await ui.open();
  expect(await ui.rows('Tasks due')).toEqual([expect.stringContaining('overdue')]);
  await ui.expectAccessible();
});
