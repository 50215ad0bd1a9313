import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { Webhook } from 'standardwebhooks';
import { createToken } from '../../src/access/tokens';
import { checkAlerts } from '../../src/alerts/check-alerts';
import { lookbackFrom } from '../../src/alerts/reactive-donors';
import { sendMessages } from '../../src/jobs/send-messages';
import { Desk, named } from '../support/cases';
import { listen, runNow } from '../support/feeds';
import { deletion, DIN, id, procedure, product, result } from '../support/fhir';
import { cli, until } from '../support/processes';
import { Service, useService } from '../support/service';

const service = useService();
const ALERT =
  '{ id kind message open acknowledgedBy sources investigationId lookback { start infections testedAt from } deliveryErrors }';

async function alerts(filter = 'open: true', token?: string) {
  await checkAlerts(service.graph);
  return (await service.get(`{ alerts(${filter}) { nodes ${ALERT} } }`, {}, token)).nodes;
}
const kinds = async (token?: string) => (await alerts('open: true', token)).map(({ kind }) => kind).sort();
const openFrom = (alert: string) =>
  service.get(
    `mutation { openInvestigationFromAlert(id: "${alert}") { investigation { id title question schedule { name } events { at } taskCount } userErrors { code } } }`,
  );

beforeEach(() => service.empty());

test('a silent source has one alert, which an old file does not close and a new event does', async () => {
  const june = product('june', { collected: '2026-06-01' });
  await service.load(june, 'north');
  await cli(['source', 'set', 'north', '--expect-every', '1d']);
  const [alert] = await alerts();
  expect(alert).toMatchObject({
    kind: 'SOURCE_SILENT',
    sources: ['north'],
    message: expect.stringContaining('since 2026-06-01'),
  });
  await service.load(june, 'north');
  await service.get(`mutation { acknowledgeAlert(id: "${alert.id}") { id } }`);
  expect([await alerts(), await alerts('acknowledged: false')]).toEqual([
    [{ ...alert, acknowledgedBy: 'local' }],
    [],
  ]);
  expect(await (await fetch(`${service.url}/metrics`)).text()).toContain(
    `fhirtrace_source_last_event_timestamp_seconds{source="north"} ${Date.UTC(2026, 5, 1) / 1000}`,
  );
  await service.load(
    product('yesterday', { collected: new Date(Date.now() - 86_400_000).toISOString().slice(0, 10) }),
    'north',
  );
  expect([
    await alerts(),
    await service.get(`{ node(id: "${alert.id}") { ... on Alert { open } } }`),
  ]).toEqual([[], { open: false }]);
});

test('a feed alerts at its second failure, until it is mended', async () => {
  await cli(['source', 'set', 'north', '--folder', '/no/such/folder']);
  await runNow(service, 'north');
  expect(await kinds()).toEqual([]);
  await runNow(service, 'north');
  expect(await kinds()).toEqual(['FEED_FAILED']);
  await cli(['source', 'set', 'north', '--folder', '']);
  expect(await kinds()).toEqual([]);
});

describe('a reactive result', () => {
  test('gives one alert for the donor, whichever record comes first, and that opens the case with its date and period', async () => {
    const desk = new Desk(service);
    await desk.send([
      result('clear', 'donor', '44533-8', 'Nonreactive', '2026-01-01'),
      result('ab', 'donor', '44533-8', 'Reactive', '2026-06-01'),
      result('rna', 'donor', '25835-0', 'Detected', '2026-06-02'),
      result('immune', 'donor', '21006-2', 'Positive', '2026-06-01'),
    ]);
    expect(await alerts()).toEqual([]);
    await desk.send(desk.records());
    const [alert, other] = await alerts();
    expect([alert.lookback, other]).toEqual([
      { start: 'donor', infections: ['HIV'], testedAt: '2026-06-01', from: '2025-01-01' },
      undefined,
    ]);
    const { donors } = await service.get(
      `{ lookback(from: {sourceEvent: "${desk.number}"}) { donors { nodes { results { finding } } } } }`,
    );
    expect(donors.nodes[0].results.map(({ finding }) => finding)).toEqual([
      'NONREACTIVE',
      'REACTIVE',
      'REACTIVE',
    ]);
    expect((await cli(['lookback', '--source-event', desk.number])).stdout).toMatch(
      /Tests of Gideon Giver[^]*2026-06-01 +REACTIVE/,
    );

    const opened = await Promise.all([openFrom(alert.id), openFrom(alert.id)]);
    expect(opened.flatMap(({ investigation }) => investigation ?? [])).toMatchObject([
      {
        title: 'Reactive test for HIV',
        question: expect.stringContaining('2025-01-01'),
        schedule: { name: 'us-hiv' },
        events: [{ at: '2026-06-01' }, ...Array(7).fill({ at: null })],
      },
    ]);
    expect(await kinds()).toEqual(['TASK_OVERDUE']);
  });

  test("of a recipient is no donor's, though it names the donation", async () => {
    const desk = new Desk(service);
    await desk.send([
      ...desk.records(),
      result('after', 'ann', '44533-8', 'Reactive', '2026-06-01', { note: [{ text: desk.number }] }),
    ]);
    expect(await alerts()).toEqual([]);
  });

  test('that names only a donation alerts for that, then for its donor, and no longer once it is deleted', async () => {
    await service.load(
      [
        result('lab', undefined, '13955-0', 'Reactive', '2026-06-01', {
          identifier: [id(DIN, 'A999926000001')],
        }),
      ],
      'lab',
    );
    expect(await alerts()).toMatchObject([{ lookback: { start: 'sourceEvent' } }]);
    await service.load(
      [named('donor', 'Gideon Giver'), product('bag', { event: 'A999926000001', donor: 'donor' })],
      'centre',
    );
    expect(await alerts()).toMatchObject([
      { lookback: { start: 'donor', from: null }, sources: ['centre', 'lab'] },
    ]);
    await service.load(deletion('Observation/lab'), 'lab');
    expect(await alerts()).toEqual([]);
  });

  test("counts under a site's own code", async () => {
    const desk = new Desk(service);
    await cli(['source', 'set', desk.source, '--create', '--screening', 'ZIK']);
    await desk.send([...desk.records(), result('own', 'donor', 'ZIK', 'Positive', '2026-06-01')]);
    expect(await alerts()).toMatchObject([{ lookback: { infections: ['ZIK'] } }]);
  });

  test('reaches the donor through its specimen', async () => {
    const specimen = { resourceType: 'Specimen', id: 's', accessionIdentifier: id(DIN, 'A999926000001') };
    await service.load(
      [
        result('lab', undefined, '13955-0', 'Reactive', '2026-06-01', {
          specimen: { reference: 'Specimen/s' },
        }),
        specimen,
      ],
      'lab',
    );
    await service.load(
      [named('donor', 'Gideon Giver'), product('bag', { event: 'A999926000001', donor: 'donor' })],
      'centre',
    );
    expect(await alerts()).toMatchObject([{ lookback: { start: 'donor' } }]);
    const { donors } = await service.get(
      '{ lookback(from: {sourceEvent: "A999926000001"}) { donors { nodes { results { recordId } } } } }',
    );
    expect(donors.nodes).toEqual([{ results: [{ recordId: 'lab/Observation/lab' }] }]);
  });

  test('is not hidden by an earlier case, by one with too short a period, or by one for another infection; its confirmation is no news', async () => {
    const [desk, today] = [new Desk(service), new Date().toISOString().slice(0, 10)];
    await desk.start();
    await desk.send(result('hbv', 'donor', '47364-5', 'Reactive', today));
    await desk.open({ lookback: { donor: `${desk.source}/Patient/donor` }, period: { start: '2026-12-01' } });
    await openFrom((await alerts())[0].id);
    await desk.send(result('dna', 'donor', 'HBV DNA', 'Detected', today));
    expect(await alerts()).toEqual([]);
    await desk.send(result('hiv', 'donor', '44533-8', 'Reactive', today));
    expect(await alerts()).toMatchObject([{ lookback: { infections: ['HIV'] } }]);
  });

  test.each([
    ['ab- 2022-06-01, ab- 2024-02-29, ab+ 2026-06-01', '2023-02-28'],
    ['ab- 2018-06-01, rna- 2026-06-01T09:00Z, ab+ 2026-06-01T11:00Z', '2017-06-01'],
    ['ab- 2018-06-01, ab- 2026-05-31, ab+ 2026-06-01', '2017-06-01'],
    ['ab- 2024-06-01, ab+ 2026-06-01, blot+ 2026-06-10', '2023-06-01'],
    ['ab- 2020-06-01, ab? 2022-06-01, ab- 2024-06-01, ab+ 2026-06-01', '2019-06-01'],
    ['ag- 2025-06-01, ab+ 2026-06-01', undefined],
    ['ab+ , ab- 2025-06-01', undefined],
  ])('after %s the period starts on %s', (tests, from) => {
    const findings = { '+': 'REACTIVE', '-': 'NONREACTIVE', '?': 'INDETERMINATE' };
    const results = tests.split(', ').map((each) => {
      const [, code, sign, at] = /^(\w+)(.) (.*)/.exec(each)!;
      return { infections: ['HBV'], code, finding: findings[sign], at: at || undefined } as any;
    });
    expect(lookbackFrom(results, ['HBV'])).toBe(from);
  });

  test('of long ago is answered by a case since then, and a new one is not', async () => {
    const desk = new Desk(service);
    await desk.start();
    await desk.finish();
    await desk.send(result('old', 'donor', '13955-0', 'Positive', '2026-06-01'));
    expect(await kinds()).toEqual([]);
    await desk.send(result('new', 'donor', '44533-8', 'Positive', new Date().toISOString()));
    expect(await kinds()).toEqual(['REACTIVE_RESULT']);
  });
});

test('a closed case that gains a task alerts until it is closed again', async () => {
  const desk = new Desk(service);
  await desk.start();
  await desk.finish();
  await desk.send([named('bo', 'Bo'), procedure('late', 'bo', 'plasma', { at: '2026-01-09' })]);
  expect(await alerts()).toMatchObject([{ kind: 'CASE_NEEDS_REVIEW', investigationId: desk.id }]);
  await desk.finish();
  expect(await alerts()).toEqual([]);
});

test('a message goes out by a signed webhook and by mail, names nobody, and is sent again until it is taken', async () => {
  const secret = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
  const [calls, mails]: any[][] = [[], []];
  const hook = await listen(async (request, response) => {
    calls.push({ headers: request.headers, body: await text(request) });
    response.writeHead(calls.length === 1 ? 500 : 204).end();
  });
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ username, password }, _, done) =>
      done(password === 'p@ss' ? null : new Error('no'), { user: username }),
    onData: (stream, { envelope }, done) =>
      void text(stream).then((body) => (mails.push({ envelope, body }), done())),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const sender = await new Service().start({
    FHIRTRACE_WEBHOOK_URL: hook.url,
    FHIRTRACE_WEBHOOK_SECRET: secret,
    FHIRTRACE_SMTP_URL: `smtp://trace:p%40ss@127.0.0.1:${smtp.server.address().port}`,
    FHIRTRACE_ALERT_TO: 'a@centre.example, b@centre.example',
  });
  try {
    const desk = new Desk(service);
    await desk.send([
      ...desk.records(),
      result('ab', 'donor', '44533-8', 'Reactive', '2026-06-01', { note: [{ text: desk.number }] }),
    ]);
    const send = () =>
      checkAlerts(sender.graph).then(() =>
        sendMessages(sender.graph, 'https://trace.example', new AbortController().signal),
      );
    await send().then(send);
    const [alert] = await alerts();
    expect([calls.length, alert.deliveryErrors]).toEqual([1, ['Webhook: It answered 500.']]);
    await service.cypher('MATCH (n:Message) SET n.dueAt = 0');
    await send().then(send);

    const link = `https://trace.example/#/alerts?id=${alert.id}`;
    const payload = {
      type: 'alert.raised',
      timestamp: expect.any(String),
      data: { id: alert.id, kind: 'REACTIVE_RESULT', link },
    };
    expect(calls.map(({ headers, body }) => new Webhook(secret).verify(body, headers))).toEqual([
      payload,
      payload,
    ]);
    expect(calls[1].headers['webhook-id']).toBe(calls[0].headers['webhook-id']);
    expect(mails.map(({ envelope }) => envelope.rcptTo.map(({ address }) => address))).toEqual([
      ['a@centre.example'],
      ['b@centre.example'],
    ]);
    expect(mails[0].body).toContain(link);
    expect(JSON.stringify([calls, mails, alert.message])).not.toMatch(/Gideon|A9999|HIV|donor-/);
  } finally {
    await sender.stop();
    hook.close();
    smtp.close();
  }
});

test('a bound caller has only the alerts of its sources, does not learn that its patient is a donor, and acknowledges for itself', async () => {
  const donor = { ...named('donor', 'Gideon Giver'), identifier: [id('urn:national', '7001011234')] };
  await service.load([donor, product('bag', { donor: 'donor' })], 'centre');
  await service.load(
    [
      donor,
      result('ab', 'donor', '44533-8', 'Reactive', '2026-06-01'),
      product('old', { collected: '2020-01-01' }),
    ],
    'north',
  );
  await cli(['source', 'set', 'north', '--expect-every', '1d']);
  const token = async (sources?: string[]) =>
    (await createToken(service.graph, { scopes: ['trace', 'investigate', 'donor-identity'], sources })).token;
  const [north, south, centre] = [await token(['north']), await token(['south']), await token()];
  await until(
    async () =>
      (await service.ask('{ viewer { actor } }', {}, centre)).data?.viewer.actor.startsWith('token'),
    'the tokens',
  );
  expect([await kinds(north), await kinds(south), await kinds(centre)]).toEqual([
    ['SOURCE_SILENT'],
    [],
    ['REACTIVE_RESULT', 'SOURCE_SILENT'],
  ]);
  const acknowledge = `mutation { acknowledgeAlert(id: "${(await alerts('open: true', north))[0].id}") { id } }`;
  expect((await service.failure(acknowledge, {}, south)).code).toBe('NOT_FOUND');
  await service.get(acknowledge, {}, north);
  expect([
    (await alerts('acknowledged: false', north)).length,
    (await alerts('acknowledged: false', centre)).length,
  ]).toEqual([0, 2]);
});
