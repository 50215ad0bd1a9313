import { Desk, named } from '../support/cases';
import { delivery, location, product, to } from '../support/fhir';
import { useService } from '../support/service';
import { rowsOfWorkbook, workbook } from '../support/tables';

const service = useService();
let desk: Desk;
beforeEach(() => void (desk = new Desk(service)));

const words = async (query: Record<string, string>, headers = {}) =>
  (
    await (
      await fetch(`${service.url}/case?${new URLSearchParams({ id: desk.id, ...query })}`, { headers })
    ).text()
  )
    .replace(/<style>.*<\/style>/s, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ');
const enter = (event: string, at = '2026-06-10') =>
  desk.get(
    'mutation($id: ID!, $event: String!, $at: DateTime!) { recordEvent(id: $id, event: $event, at: $at) { userErrors { message } } }',
    { id: desk.id, event, at },
  );
const instructions = async (kind: string) =>
  (await desk.read(`{ tasks(kind: ${kind}) { nodes { instruction } } }`)).tasks.nodes.map(
    (each) => each.instruction,
  );

describe('two officers', () => {
  test('a step from a stale page is refused, and an attempt reopens nothing', async () => {
    await desk.start();
    const seen = await desk.task('notify Ann');
    await desk.stepOn(seen.id, 'DECEASED', { ifVersion: seen.version });
    expect((await desk.stepOn(seen.id, 'ATTEMPTED', { ifVersion: seen.version })).userErrors).toMatchObject([
      { code: 'STALE_VERSION' },
    ]);
    expect((await desk.stepOn(seen.id, 'ATTEMPTED')).task).toMatchObject({
      open: false,
      outcome: 'DECEASED',
      attempts: 1,
    });
    expect(await words({ paper: 'letters' })).toMatch(/0 letters.*the person has died/);
    expect(await words({ paper: 'letters', task: seen.id })).toContain(
      'Think before you send this: the person has died',
    );
  });

  test('one key opens one case, also when both requests are under way', async () => {
    await desk.send(desk.records());
    const open = async (key: string) =>
      (await desk.open({ lookback: { donor: `${desk.source}/Patient/donor` }, key })).investigation.id;
    const ids = await Promise.all([open('first'), open('first'), open('second')]);
    expect([ids[0] === ids[1], ids[0] === ids[2]]).toEqual([true, false]);
  });
});

describe('the schedules of the United States', () => {
  test('recipients are told only if the further test calls for it, and a corrected result brings them back', async () => {
    await desk.start([], { schedule: 'us-hcv' });
    expect(await instructions('NOTIFY_RECIPIENT')).toEqual([
      expect.stringMatching(/^Wait for the further test/),
    ]);
    expect(await words({ paper: 'letters' })).toMatch(/0 letters.*has not been entered/);
    await enter('further-test-negative');
    expect((await desk.task('notify Ann')).open).toBe(false);
    expect(await instructions('STOP_UNIT')).toContain(
      'The further test was negative. Any unit that is still held may be released.',
    );
    expect(await words({ paper: 'letters', template: 'organization' })).toContain('may be released');
    await desk.finish('RELEASED');
    await enter('further-test-positive');
    expect([(await desk.read()).status, await desk.list('NOTIFY_RECIPIENT')]).toEqual([
      'NEEDS_REVIEW',
      ['notify Ann Taker: open'],
    ]);
    expect(await words({ paper: 'letters' })).toContain('Dear Ann Taker');
  });

  test.each([
    ['us-hiv', true],
    ['us-hcv', false],
    ['us-hiv-hcv', false],
  ])('under %s, the task of someone who has died stays open: %s', async (schedule, open) => {
    await desk.start([], { schedule });
    if (schedule !== 'us-hiv-hcv') await enter('further-test-unavailable');
    expect((await desk.step('notify Ann', 'DECEASED')).task.open).toBe(open);
    expect(await instructions('NOTIFY_RECIPIENT')).toEqual([
      open ? expect.stringContaining('A relative') : null,
    ]);
    expect(await words({ paper: 'letters' })).toContain('0 letters');
    expect(await words({ paper: 'letters', template: 'relative' })).toContain(
      'Our records say that Ann Taker has died',
    );
  });

  test("a negative result does not outweigh a positive one, and does not speak for another donor's recipients", async () => {
    await desk.start(
      [
        named('second', 'Second Giver'),
        named('ben', 'Ben Taker'),
        product('other', { donor: 'second' }),
        desk.given('other', 'ben'),
      ],
      { schedule: 'us-hcv' },
    );
    await enter('further-test-negative');
    await desk.get(
      `mutation { addInvestigationStarts(id: "${desk.id}", starts: [{donor: "${desk.source}/Patient/second"}]) { userErrors { code } } }`,
    );
    expect(await desk.list('NOTIFY_RECIPIENT')).toEqual(['notify Ann Taker: open', 'notify Ben Taker: open']);
    desk = new Desk(service);
    await desk.start([], { schedule: 'us-hcv' });
    await enter('further-test-positive');
    await enter('further-test-indeterminate');
    expect(await desk.list('NOTIFY_RECIPIENT')).toEqual(['notify Ann Taker: open']);
  });

  test('for HIV a death reopens a closed task, and a later bag brings no letter to the dead', async () => {
    await desk.start([], { schedule: 'us-hiv' });
    await enter('further-test-positive');
    await desk.step('notify Ann', 'NOT_FOUND');
    expect((await desk.step('notify Ann', 'DECEASED')).task.open).toBe(true);
    await desk.step('notify Ann', 'REPRESENTATIVE_TOLD');
    await desk.send(desk.given('plasma', 'ann'));
    expect(await words({ paper: 'letters' })).toContain('0 letters');
  });

  test('other evidence starts the clock too, and a date is over at midnight in the zone in which it was entered', async () => {
    await desk.start([], { schedule: 'us-hiv' });
    const day = (offsetHours: number, days: number) =>
      new Date(Date.now() + (offsetHours + 24 * days) * 3_600_000).toISOString().slice(0, 10);
    // At any hour, one of these two zones has another date than UTC.
    for (const [hours, offset] of [
      [-12, '-12:00'],
      [14, '+14:00'],
    ] as const) {
      await enter('other-evidence', day(hours, -3) + offset);
      expect(await desk.task('stop plasma')).toMatchObject({ due: day(hours, 0), overdue: false });
      await enter('other-evidence', day(hours, -4) + offset);
      expect(await desk.task('stop plasma')).toMatchObject({ due: day(hours, -1), overdue: true });
    }
  });
});

describe("a hospital's answer", () => {
  async function answerOf(holder: string, cells: Record<string, string>) {
    const task = await desk.task(`tell ${holder}`);
    const sheets = await rowsOfWorkbook(
      Buffer.from(await (await desk.paper({ paper: 'workbook', task: task.id })).arrayBuffer()),
    );
    const [headings, ...rows] = sheets.Units;
    const filled = rows.map((row) =>
      headings.map((heading, at) => cells[heading.replace(/ \(.*/, '')] ?? row[at]),
    );
    return { source: task.workbookSource, file: workbook({ ...sheets, Units: [headings, ...filled] }) };
  }
  const GIVEN = { Status: 'transfused', Date: '2026-01-06', MRN: '77', 'Patient name': 'Sam South' };

  test('is refused under the source of another hospital, and gives no warning under its own', async () => {
    await desk.start();
    const [north, south] = [await answerOf('North', {}), await answerOf('South', GIVEN)];
    await service.get(
      `mutation { setSource(name: "${north.source}", create: true, settings: { standsFor: ["${desk.source}/Organization/north"] }) { name } }`,
    );
    expect(await desk.send(south.file, north.source)).toMatchObject({
      created: 0,
      rejected: 1,
      issues: [{ code: 'OTHER_HOSPITAL' }],
    });
    expect((await service.get(`{ source(name: "${north.source}") { openRejections } }`)).openRejections).toBe(
      0,
    );
    expect(await desk.send(south.file, south.source)).toMatchObject({ rejected: 0, skipped: 0, issues: [] });
    expect(await desk.list('NOTIFY_RECIPIENT')).toContain('notify Sam South: open');
  });

  test.each([
    ['a place', []],
    ['an organization', [{ resourceType: 'Organization', id: 'kilmore', name: 'Kilmore General Hospital' }]],
  ])('with a ward in Place makes no second hospital of %s', async (_, owners) => {
    await desk.start([
      ...owners,
      location('kilmore', undefined, {
        name: 'Kilmore General Hospital',
        ...(owners[0] && { managingOrganization: to('Organization', 'kilmore') }),
      }),
      delivery('to-kilmore', 'plasma', 'kilmore', '2026-01-03'),
    ]);
    const before = await desk.list('TELL_HOLDER');
    const { file, source } = await answerOf('Kilmore', { ...GIVEN, Place: 'Ward 7' });
    expect((await desk.send(file, source)).rejected).toBe(0);
    expect(await desk.list('TELL_HOLDER')).toEqual(before);
    expect(await words({ paper: 'report' })).toMatch(/Sam South.*Kilmore General Hospital/);
    expect(await words({ paper: 'report' })).not.toContain(source);
  });
});

describe('paper', () => {
  const office = (more: string) => service.get(`mutation { setOffice(${more}) { name } }`);
  const officer = { 'fhirtrace-officer': encodeURIComponent('Zoë <b>Officer') };

  test('a letter says what is missing, and then has its sender', async () => {
    await desk.start([named('ann', "O'Neill, Siobhán")]);
    expect(await words({ paper: 'letters' })).toMatch(
      /your service's name.*the address \(task 1\).*phone number.*your own name/,
    );
    await office('name: "Alder Blood", address: "1 Mill Lane"');
    await office('phone: "555-0100"');
    const letter = await words({ paper: 'letters' }, officer);
    expect(letter).toMatch(
      /Alder Blood 1 Mill Lane .* Dear Siobhán O'Neill, .* on 5 January 2026 .* call us on 555-0100.* Zoë <b>Officer Alder Blood/,
    );
    expect(letter).not.toContain('your service');
  });

  test('the report opens with totals, and has no code or key', async () => {
    await desk.start();
    await desk.step('notify Ann', 'NOTIFIED', { at: '2026-06-10T01:30:00Z' });
    await desk.step('notify Ann', 'TESTED', { result: 'POSITIVE' });
    await desk.step('stop plasma', 'DESTROYED');
    const report = await words({ paper: 'report', timeZone: 'America/New_York' }, officer);
    expect(report).toMatch(
      /Positive North Hospital 1 1 0 0 0 0 0 1 1 Bags .* South Hospital 1 0 0 0 0 0 0 1 .*In all 2 0 1 0 0 0 0 1 /,
    );
    expect(report).toMatch(/by Zoë <b>Officer\..*9 June 2026, 21:30/);
    expect(report).not.toMatch(/[A-Z]_[A-Z]|by local|the source "|Patient\/|BiologicallyDerivedProduct/);
    expect((await desk.paper({ paper: 'report', timeZone: 'Nowhere' })).status).toBe(400);
  });

  test('a source can be called as a person would call it', async () => {
    const rows = 'Donation number,Product,Status,Date\nA999926990001,FFP,Available,2026-01-14\n';
    await desk.send(rows, encodeURIComponent("St Brigid's"));
    await service.get(
      'mutation { setSource(name: "St. Brigid’s", settings: { contact: "555-0199" }) { name } }',
    );
    expect(
      (await service.get('{ sources { name displayName contact } }')).filter(({ name }) =>
        /brigid/i.test(name),
      ),
    ).toEqual([{ name: 'st-brigids', displayName: "St Brigid's", contact: '555-0199' }]);
  });
});
