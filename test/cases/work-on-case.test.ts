import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Desk, lineOf, named } from '../support/cases';
import { range, transport } from '../support/fhir';
import { cli, scratchFolder, spawned } from '../support/processes';
import { Service, useService } from '../support/service';

const service = useService();
const folder = scratchFolder();
let desk: Desk;
beforeEach(() => void (desk = new Desk(service)));
const codeOf = ({ userErrors }: any) => userErrors[0]?.code;

test('a case has a task for each recipient, unit, receiver and gap, and closes when none is open', async () => {
  const opened = await desk.start([], { reason: 'Reactive on 2 March' });
  expect(opened).toMatchObject({
    id: expect.stringMatching(/^CASE-\d{4}-0001$/),
    status: 'OPEN',
    question: 'Lookback from donor Gideon Giver',
    reason: 'Reactive on 2 March',
    nextDue: null,
  });
  expect(opened.tasks.nodes.map(lineOf)).toEqual([
    'notify Ann Taker: open',
    'stop platelets: open',
    'stop plasma: open',
    'tell North Hospital: open',
    'tell South Hospital: open',
    'tell the centre: open',
    'gap NO_WORD_SINCE_DELIVERY: open',
  ]);
  expect(await desk.close()).toMatchObject({
    investigation: null,
    userErrors: [{ code: 'OPEN_TASKS', message: expect.stringContaining('7 tasks are open') }],
  });
  await desk.finish();
  expect(await desk.read('{ closings { actor conclusion } trace { complete } }')).toEqual({
    closings: [{ actor: 'local', conclusion: 'All told.' }],
    trace: { complete: true },
  });
  expect(codeOf(await desk.close())).toBe('ALREADY_CLOSED');
  const listed = async (status: string) =>
    (await desk.get(`{ investigations(status: ${status}) { totalCount } }`)).totalCount;
  expect([await listed('CLOSED'), await listed('OPEN')]).toEqual([1, 0]);

  await desk.step('Ann', 'REOPENED', { note: 'Wrong Ann.' });
  await desk.step('Ann', 'NOTIFIED');
  expect((await desk.read()).status).toBe('NEEDS_REVIEW');
  expect((await desk.close('Again.')).investigation.closings).toHaveLength(2);
});

test('steps are only added, and the last one decides', async () => {
  await desk.start();
  const states: string[] = [];
  for (const [outcome, more] of [
    ['ATTEMPTED', { at: '2026-03-01' }],
    ['NOTIFIED', { at: '2026-03-03T10:00:00+01:00' }],
    ['ATTEMPTED', { at: '2026-03-02' }],
    ['TESTED', { result: 'NEGATIVE' }],
    ['REOPENED', { note: 'It was her sister.' }],
    ['ATTEMPTED', {}],
    ['TESTED', { result: 'POSITIVE' }],
    ['PHYSICIAN_TOLD', {}],
  ] as const)
    states.push(lineOf((await desk.step('Ann', outcome, more)).task).split(': ')[1]);
  expect(states).toEqual([
    'open',
    'NOTIFIED',
    'NOTIFIED',
    'NOTIFIED',
    'open',
    'open',
    'open',
    'PHYSICIAN_TOLD',
  ]);
  expect(await desk.task('Ann')).toMatchObject({
    attempts: 3,
    testResult: 'POSITIVE',
    steps: { length: 8, 1: { at: '2026-03-03T10:00:00+01:00', actor: 'local' } },
  });

  const refusals = [
    await desk.step('Ann', 'DESTROYED'),
    await desk.step('gap', 'EXPLAINED', { note: ' ' }),
    await desk.step('Ann', 'TESTED'),
    await desk.step('Ann', 'NOTIFIED', { at: '2999-01-01' }),
    await desk.step('Ann', 'NOTIFIED', { at: '2026' }),
    await desk.step('Ann', 'NOTIFIED', { note: 'x'.repeat(10_001) }),
    await desk.stepOn(`${desk.id}/99`, 'NOTIFIED'),
    await desk.stepOn('CASE-1999-0001/1', 'NOTIFIED'),
    await desk.stepOn('7', 'NOTIFIED'),
  ];
  expect(refusals.map(codeOf)).toEqual([...Array(6).fill('BAD_INPUT'), ...Array(3).fill('NOT_FOUND')]);
  expect((await desk.task('Ann')).steps).toHaveLength(8);
});

test('a case opens from a traceback, related exposures and an incident, and from nothing else', async () => {
  await desk.start([
    named('bob', 'Bob Taker'),
    desk.given('plasma', 'bob'),
    transport('out', 'platelets', 'south-ward', 'north-ward', '2026-01-09'),
  ]);
  const notified = async (input: object) =>
    (await desk.open(input)).investigation.tasks.nodes
      .map(lineOf)
      .filter((line) => /^(notify|stop)/.test(line))
      .sort();
  const ann = { recipient: `${desk.source}/Patient/ann` };
  expect(await notified({ traceback: ann })).toEqual(['notify Ann Taker: open']);
  expect(await notified({ traceback: ann, related: true })).toEqual([
    'notify Ann Taker: open',
    'notify Bob Taker: open',
    'stop platelets: open',
  ]);
  expect(
    await notified({
      incident: `${desk.source}/Location/south-ward`,
      period: { start: '2026-01-04', end: '2026-01-04' },
    }),
  ).toEqual(['stop platelets: open']);
  expect((await desk.read()).question).toBe(
    'Incident in South Hospital ward, from 2026-01-04 until 2026-01-04',
  );
  const unit = { unit: desk.number };
  const refused = [
    {},
    { lookback: unit, traceback: ann },
    { lookback: unit, title: ' ' },
    { lookback: unit, related: true },
    { lookback: { donor: 'nobody' } },
    { lookback: unit, schedule: 'none' },
  ];
  const codes: string[] = [];
  for (const input of refused) codes.push(codeOf(await desk.open(input)));
  expect(codes).toEqual(['BAD_INPUT', 'BAD_INPUT', 'BAD_INPUT', 'BAD_INPUT', 'NOT_FOUND', 'NOT_FOUND']);
});

test('officers on two servers lose no step and share no reference', async () => {
  await desk.start();
  const other = await new Service().start();
  const desks = [desk, new Desk(other)];
  const { id } = await desk.task('Ann');
  await Promise.all(range(12).map((n) => desks[n % 2].stepOn(id, 'ATTEMPTED', { note: `call ${n}` })));
  expect(new Set((await desk.task('Ann')).steps.map(({ note }) => note)).size).toBe(12);
  const opened = await Promise.all(
    range(4).map((n) => desks[n % 2].open({ lookback: { sourceEvent: desk.number } })),
  );
  await other.stop();
  expect(new Set(opened.map(({ investigation }) => investigation.id)).size).toBe(4);
});

test('a label finds its task once it fits one unit', async () => {
  await desk.start();
  const scan = async (label: string) => {
    const { units, needsProductCode, tasks } = (
      await desk.read(`{ scan(label: "${label}") { units needsProductCode tasks { number } } }`)
    ).scan;
    return [units, needsProductCode, tasks.map(({ number }) => number)];
  };
  expect([
    await scan(`=${desk.number}00`),
    await scan(`=${desk.number}00=<E0701V00`),
    await scan(`${desk.number} E0336`),
  ]).toEqual([
    [4, true, [2, 3]],
    [1, false, [3]],
    [1, false, []],
  ]);
});

describe('deadlines', () => {
  const dues = async () =>
    Object.fromEntries((await desk.tasks()).map((task) => [lineOf(task).split(':')[0], task.due]));
  const enter = (event: string, at: string) =>
    desk.get(
      `mutation { recordEvent(id: "${desk.id}", event: "${event}", at: "${at}") { userErrors { code } } }`,
    );
  const store = (text: string | null) =>
    service.ask(
      'mutation($text: String) { setSiteText(kind: SCHEDULE, name: "ours", text: $text) { name } }',
      { text },
    );
  const OURS =
    'title: Ours\nevents: {found: Found}\ndeadlines:\n  - {duty: Stop, tasks: [STOP_UNIT], within: 4 hours, after: found}\n  - {duty: Call, tasks: [NOTIFY_RECIPIENT], within: 1 week, after: opened}';

  test('of the US schedule count from the events that are entered, and the metrics count what is overdue', async () => {
    await desk.start([], { schedule: 'us-hiv-hcv', events: [{ name: 'reactive-test', at: '2026-02-27' }] });
    expect(await dues()).toMatchObject({
      'stop plasma': '2026-03-02',
      'tell South Hospital': '2026-03-02',
      'follow up South Hospital': '2026-04-13',
      'notify Ann Taker': null,
      'gap NO_WORD_SINCE_DELIVERY': null,
    });
    await enter('results-received', '2026-04-01T09:00:00-05:00');
    await enter('reactive-test', '2026-02-26');
    await desk.step('stop plasma', 'DESTROYED');
    expect(await dues()).toMatchObject({
      'stop plasma': '2026-03-01',
      'notify Ann Taker': '2026-06-24T14:00:00Z',
    });
    expect(await desk.read('{ nextDue overdueTasks }')).toEqual({ nextDue: '2026-03-01', overdueTasks: 8 });
    expect(await (await fetch(`${service.url}/metrics`)).text()).toContain('\nfhirtrace_tasks_overdue 8\n');
    expect(codeOf(await enter('other', '2026-01-01'))).toBe('BAD_INPUT');
  });

  test("of a site's own schedule stay as they were when the case was opened", async () => {
    expect((await store(OURS)).errors).toBeUndefined();
    await desk.start([], { schedule: 'ours', events: [{ name: 'found', at: '2026-03-01T22:00:00Z' }] });
    await store(null);
    const { 'stop plasma': stop, 'notify Ann Taker': call } = await dues();
    expect([stop, Date.parse(call) - Date.parse((await desk.read('{ openedAt }')).openedAt)]).toEqual([
      '2026-03-02T02:00:00Z',
      7 * 86_400_000,
    ]);
    expect((await desk.task('Ann')).overdue).toBe(false);
  });

  test.each([
    ['after: found', 'after: lost', '"lost", which is not under "events"'],
    ['4 hours', 'soon', 'deadlines.0.within'],
    ['STOP_UNIT', 'STOP', 'deadlines.0.tasks.0'],
    ['title: Ours', 'title: [', 'cannot be read'],
    [
      /tasks: \[\w+\](.*\n.*)duty: Call/,
      'followUp: true, tasks: [TELL_HOLDER]$1followUp: true, duty: Stop',
      'the same duty',
    ],
    ['duty: Stop', 'followUp: true, duty: Stop', 'A follow-up is for'],
  ])('a schedule with %j as %j is refused', async (right, wrong, cause) => {
    expect((await store(OURS.replace(right, wrong))).errors[0].message).toContain(cause);
  });
});

test('the command line works a case to its end, and a backup holds all of it', async () => {
  await service.empty();
  await desk.send(desk.records().filter(({ id }) => !/plasma|platelets|to-south/.test(id!)));
  const run = async (...args: string[]) => {
    const { code, stdout, stderr } = await cli(['case', ...args]);
    return code === 0 ? stdout : `${code} ${stderr}`;
  };
  const letter = join(folder, 'letter.txt');
  writeFileSync(letter, Buffer.from('\ufeffChère {{name}},\r\n\r\n{{reference}}', 'utf16le'));
  expect(await run('letter', 'recipient', '--file', letter)).toContain('Stored');
  const { id } = JSON.parse(await run('open', '--title', 'Bell\u0007', '--donor', 'giver gideon', '--json'));
  desk.id = id;
  expect(await run('close', id, '--conclusion', 'Done')).toMatch(/^1 .*2 tasks are open/);
  expect(await run('step', `${id}/1`, 'physician-told', '--note', 'Dr Invented')).toBe(
    `Task 1 is closed. ${id} is open, with 1 open task.\n`,
  );
  await desk.step('tell North', 'NOTIFIED');
  expect(await run('close', id.toLowerCase(), '--conclusion', 'Done')).toContain('is closed');
  const shown = await run('show', id);
  expect(shown).toMatch(
    /closed: Bell\\u0007\n.*Ann Taker {2}\[physician told\].*physician told {2}by user .*Dr Invented/s,
  );

  const file = join(folder, 'cases.backup');
  expect((await cli(['backup', file])).code).toBe(0);
  await service.empty();
  expect((await cli(['restore', file])).code).toBe(0);
  expect(await run('show', id)).toBe(shown);
  expect(await run('paper', id, 'letters', '--output', '-')).toContain('<p>Chère Ann Taker,</p>');
  expect(await run('paper', id, 'report', '--output', letter)).toMatch(/^1 .*exists/);
  const late = [named('bob', 'Bob Taker'), desk.bag('late', 'E0701'), desk.given('late', 'bob')]
    .map((each) => JSON.stringify(each))
    .join('\n');
  expect((await spawned(['import', '--source', desk.source, '-'], {}, late)).stdout).toContain(
    `${id} NEEDS REVIEW: 1 task new, 1 task reopened.`,
  );
  expect(await run('list', '--status', 'needs-review')).toMatch(new RegExp(`${id} +needs review +2 of 3`));
});
