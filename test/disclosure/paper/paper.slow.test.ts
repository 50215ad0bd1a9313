import { parse } from 'csv-parse/sync';
import { createToken } from '../../../src/access/tokens';
import { Desk, named } from '../../support/cases';
import { delivery, dispense, location, procedure, product, to } from '../../support/fhir';
import { until } from '../../support/processes';
import { useService } from '../../support/service';
import { rowsOfWorkbook, workbook } from '../../support/tables';

const service = useService();
let desk: Desk;
beforeEach(() => void (desk = new Desk(service)));
const textOf = async (query: Record<string, string>) => (await desk.paper(query)).text();
const rowsOf = (csv: string): any[] => parse(csv, { columns: true, bom: true });
const setLetter = (name: string, text: string | null) =>
  service.ask(
    'mutation($name: String!, $text: String) { setSiteText(kind: LETTER, name: $name, text: $text) { name } }',
    { name, text },
  );

async function workbookFor(holder: string) {
  const task = await desk.task(`tell ${holder}`);
  const response = await desk.paper({ paper: 'workbook', task: task.id });
  const file = Buffer.from(await response.arrayBuffer());
  const sheets = await rowsOfWorkbook(file);
  const [headings, ...rows] = sheets.Units;
  headings.push('Comments');
  const column = (start: string) => headings.findIndex((heading) => heading.startsWith(start));
  const sendBack = (answers: Record<string, Record<string, string>>) => {
    const filled = rows.map((row) => {
      const cells = [...row];
      for (const [label, answer] of Object.entries(answers))
        if (row[0].includes(label))
          for (const [heading, value] of Object.entries(answer)) cells[column(heading)] = value;
      return cells;
    });
    return desk.send(workbook({ ...sheets, Units: [headings, ...filled] }), task.workbookSource);
  };
  const text = JSON.stringify(sheets) + rows.map((row) => Buffer.from(row.at(-1)!, 'base64url')).join();
  return { response, file, rows, text, sendBack, source: task.workbookSource };
}

test("the call list and the trace's CSV have one row for each person and bag, with what it takes to phone", async () => {
  await desk.start([
    named('ann', '=Ann Taker', {
      birthDate: '1960-01-02',
      deceasedDateTime: '2026-02-01T10:00:00Z',
      telecom: [
        { value: '555-old', use: 'old' },
        { value: '555-ended', period: { end: '2020' } },
        { system: 'email', value: 'ann@example.org' },
        { system: 'phone', value: '555-now' },
      ],
      address: [
        { use: 'old', text: '1 Old Road' },
        { line: ['2 New Road'], city: 'Alderton' },
      ],
      contact: [
        { relationship: [{ text: 'son' }], name: { text: 'Kit Kin' }, telecom: [{ value: '555-kin' }] },
      ],
    }),
    dispense('issue', 'ann', 'red', 'issued', '2026-01-04'),
  ]);
  const common = {
    name: "'=Ann Taker",
    patient_number: 'mrn-ann',
    birth_date: '1960-01-02',
    died: '2026-02-01',
    address: '2 New Road, Alderton',
    next_of_kin: 'Kit Kin (son) 555-kin',
    hospital: 'North Hospital',
    ward: 'North Hospital ward',
  };
  expect(rowsOf(await textOf({ paper: 'call-list' }))).toMatchObject([
    { task: desk.id, state: 'INCOMPLETE', note: expect.stringContaining('Lookback from donor') },
    {
      ...common,
      state: 'open',
      phone: '555-now; ann@example.org',
      exposure: 'CONFIRMED',
      hospital_phone: '555-north',
    },
  ]);
  const { csv } = (await desk.read('{ trace { csv } }')).trace;
  expect(csv).toContain(
    'row,status,name,birth_date,contact,patient_ids,pseudonym,unit,label,product,when,expires,to_stop,holder,place,storage,inside_from,inside_until,inside_seconds,record,note,',
  );
  expect(rowsOf(csv).filter(({ row }) => row === 'trace' || row === 'recipient')).toMatchObject([
    { question: 'Lookback from donor Gideon Giver' },
    { ...common, status: 'CONFIRMED', contact: '555-now; ann@example.org' },
  ]);
  expect(await textOf({ paper: 'letters' })).toMatch(/0 letters.\nTask 1 has no letter: the person has died/);
});

test("an organization's workbook has only its own units and patients, and its answer closes the gap", async () => {
  await desk.start();
  const [north, south] = [await workbookFor('North'), await workbookFor('South')];
  expect(south.response.headers.get('content-disposition')).toBe(
    `attachment; filename="${desk.id}-workbook-5.xlsx"`,
  );
  expect([north.rows.length, north.text.includes('Ann Taker'), south.rows.length]).toEqual([1, true, 1]);
  expect(south.text).not.toMatch(/ann|North|E0336|E0701/i);
  expect(north.text + south.text).not.toMatch(/Giver|donor|HCV/);

  const before = await desk.list();
  expect(await desk.send(south.file, south.source)).toMatchObject({ created: 0, rejected: 0 });
  expect((await north.sendBack({ E0336: { Status: 'transfused', Date: '2026-01-05' } })).rejected).toBe(0);
  expect(await desk.list()).toEqual(before);
  const report = await south.sendBack({
    E3818: { Status: 'Transfused', Date: '2026-01-06', MRN: '0042', 'Patient name': 'Sam South' },
  });
  expect(report).toMatchObject({
    rejected: 0,
    investigations: [{ newTasks: 1, closedTasks: 2, reopenedTasks: 0 }],
  });
  expect((await desk.task('Sam South')).bags.nodes).toMatchObject([
    { exposure: 'CONFIRMED', place: 'South Hospital ward' },
  ]);
  expect((await desk.read('{ trace { complete } }')).trace.complete).toBe(true);
});

test.each([
  ['Quarantined', 'open'],
  ['discarded', 'settled'],
])('a unit without any standard number can be answered for as %s', async (status, state) => {
  await desk.start([
    product('graft', { donor: 'donor', status: 'available', identifier: [{ value: 'T-77' }] }),
    delivery('graft-out', 'graft', 'south-ward', '2026-01-03'),
  ]);
  const report = await (
    await workbookFor('South')
  ).sendBack({ 'T-77': { Status: status }, E3818: { Status: status } });
  expect(report).toMatchObject({ rejected: 0, investigations: [{ newTasks: 0 }] });
  expect((await desk.list()).filter((line) => /gap|graft/.test(line))).toEqual([
    `stop graft: ${state}`,
    'gap NO_WORD_SINCE_DELIVERY: settled',
    'gap NO_WORD_SINCE_DELIVERY: settled',
  ]);
});

test('a patient beside "discarded" is possibly exposed, and text in an added column is pointed out', async () => {
  await desk.start();
  const report = await (
    await workbookFor('South')
  ).sendBack({
    E3818: { Status: 'discarded', MRN: '9', 'Patient name': 'Pat Partial', Comments: 'stopped after 50 mL' },
  });
  expect(report.issues).toContainEqual(
    expect.objectContaining({ code: 'ADDED_TEXT', message: expect.stringContaining('Row 2') }),
  );
  expect((await desk.task('Pat Partial')).bags.nodes).toMatchObject([{ exposure: 'POSSIBLE' }]);
});

test('an answer that confirms an issue, or corrects its patient, closes that gap', async () => {
  const issue = (key: string, who: string) =>
    dispense(`issue-${key}`, who, key, 'issued', '2026-01-04', { destination: to('Location', 'south-ward') });
  await desk.start([
    named('bob', 'Bob Taker'),
    named('cy', 'Cy Taker'),
    issue('platelets', 'bob'),
    issue('plasma', 'cy'),
  ]);
  const given = { Status: 'transfused', Date: '2026-01-05' };
  await (
    await workbookFor('South')
  ).sendBack({ E3818: given, E0701: { ...given, MRN: '77', 'Patient name': 'Dee Other' } });
  const exposures = (await desk.tasks('NOTIFY_RECIPIENT')).map(
    ({ person, bags }) => `${person.details.name} ${bags.nodes.map(({ exposure }) => exposure)}`,
  );
  expect(exposures.sort()).toEqual([
    'Ann Taker CONFIRMED',
    'Bob Taker CONFIRMED',
    'Cy Taker POSSIBLE',
    'Dee Other CONFIRMED',
  ]);
  expect((await desk.tasks('RESOLVE_GAP')).find(({ gap }) => gap.particulars.includes('E3818')).settled).toBe(
    true,
  );
});

test('no letter or workbook shows the donor, whatever the records call a unit or whoever received it', async () => {
  await desk.start([
    desk.bag('kidney', 'X', { productCode: { text: 'Left kidney of Mr GIVER' } }),
    desk.given('kidney', 'ann'),
    desk.given('plasma', 'donor'),
    named('unlinked', 'G. Giver'),
    procedure('unclear', 'unlinked', undefined, {
      note: [{ text: desk.number }],
      location: to('Location', 'north-ward'),
    }),
  ]);
  const papers = [(await workbookFor('North')).text];
  for (const template of ['recipient', 'physician', 'organization'])
    papers.push(await textOf({ paper: 'letters', template }));
  expect(papers.filter((text) => /giver|mrn-donor|Patient\/donor|HCV/i.test(text))).toEqual([]);
  expect(papers[1]).toMatch(/1 letter\..*would show a donor.*Dear Ann Taker/s);
  expect(papers[1]).not.toContain(desk.number.slice(-6));
});

test('nor does the paper of an incident, whose trace lists no donor', async () => {
  await desk.start([
    named('short', 'Li Wu'),
    named('long', 'Jürgen Müller', { identifier: [{ value: 'DN-550011' }] }),
    ...['FFP MUELLER', 'FFP 550011'].flatMap((text, n) => [
      product(`f${n}`, { donor: 'long', productCode: { text } }),
      delivery(`f${n}`, `f${n}`, 'shelf', '2026-01-03'),
    ]),
    location('shelf', 'south-ward', { name: 'Shelf for Müller' }),
    product('gideon-giver-kidney', {
      donor: 'donor',
      status: 'available',
      productCode: { text: 'Kidney, from Gideon' },
    }),
    product('directed', {
      donor: 'short',
      productCode: { text: 'Platelets from Li Wu' },
      identifier: [{ value: 'P-1' }],
    }),
    ...['gideon-giver-kidney', 'directed'].map((key) => delivery(key, key, 'south-ward', '2026-01-03')),
  ]);
  await desk.open({ incident: `${desk.source}/Location/south-ward` });
  const text =
    (await textOf({ paper: 'letters', template: 'organization' })) + (await workbookFor('South')).text;
  expect([/gideon|giver|Li Wu|Müller|MUELLER|550011/i.exec(text), text.includes('P-1')]).toEqual([
    null,
    true,
  ]);
});

test("a site's template is used, its mistakes are refused, and all text stays text", async () => {
  await desk.start([named('ann', '<b>Ann</b> {{date}} $&')], { title: '<script>x</script>' });
  expect((await setLetter('recipient', 'Dear {{ name }} <i>\n\nof {{address}}')).errors).toBeUndefined();
  expect(await textOf({ paper: 'letters' })).toContain(
    '<p>Dear &#60;b&#62;Ann&#60;/b&#62; {{date}} $&#38; &#60;i&#62;</p><p>of ____________</p>',
  );
  expect(await textOf({})).not.toMatch(/<script|<b>Ann/);
  for (const [name, text, cause] of [
    ['recipient', '{{donor}}', '{{donor}} is not a placeholder'],
    ['recipient', '{{name}', 'lacks'],
    ['donor', 'Dear', 'starts with whom'],
  ])
    expect((await setLetter(name, text)).errors[0].message).toContain(cause);
  await setLetter('recipient', null);
  expect(await textOf({ paper: 'letters' })).toContain('We are writing');
});

test('the report is final only when the case is closed, and has every step', async () => {
  await desk.start();
  await desk.step('Ann', 'ATTEMPTED', { note: 'No answer.', at: '2026-03-01' });
  expect(await textOf({})).toContain('Interim report');
  await desk.finish('EXPLAINED');
  const text = (await textOf({ paper: 'report' })).replace(/<[^>]+>/g, ' ');
  for (const part of [
    `Final report, ${desk.id}`,
    'Lookback from donor Gideon Giver',
    `${desk.source}, last sent`,
    'Incomplete: 1 gap',
    'No answer.',
    'All told.',
  ])
    expect(text).toContain(part);
  expect(text).toMatch(/Closed +\d+ \w+ 20\d\d, \d\d:\d\d by an officer who gave no name/);
  expect((await desk.paper({ paper: 'workbook' })).status).toBe(400);
});

test('people, places and texts show as the scopes allow, and all of it is audited', async () => {
  await desk.start([], { reason: 'Gideon Giver was reactive' });
  await desk.step('Ann', 'TESTED', { note: 'Ann Taker asked who gave it', result: 'POSITIVE' });
  const tokenFor = async (scopes: string) =>
    (await createToken(service.graph, { scopes: scopes.split(' ') as any })).token;
  const [caller, plain, clerk, auditor] = [
    await tokenFor('investigate trace recipient-identity'),
    await tokenFor('investigate'),
    await tokenFor('trace write recipient-identity'),
    await tokenFor('audit'),
  ];
  await until(async () => (await service.ask('{ __typename }')).status === 401, 'the server to close');
  const everything = async () => {
    const papers = await Promise.all(
      ['report', 'call-list', 'letters', 'opening'].map((paper) => textOf({ paper })),
    );
    return JSON.stringify([await desk.read(), papers]);
  };

  desk.token = caller;
  expect(await desk.read()).toMatchObject({
    title: expect.stringContaining('withheld'),
    reason: null,
    question: expect.stringMatching(/donor donor-\w+$/),
  });
  await desk.step('Ann', 'NOTIFIED', { note: 'Told Ann Taker' });
  expect((await desk.task('Ann')).steps).toMatchObject([
    { note: null, noteWithheld: true, result: 'POSITIVE' },
    { note: 'Told Ann Taker' },
  ]);
  expect(await everything()).not.toMatch(/Giver|Patient\/donor|Hospital|555-/);
  const open = (donor: string) =>
    service.ask(
      `mutation { openInvestigation(input: {title: "t", lookback: {donor: "${donor}"}}) { userErrors { code } } }`,
      {},
      caller,
    );
  expect((await open('Gideon Giver')).errors[0].extensions.code).toBe('FORBIDDEN');
  expect(
    (await desk.open({ traceback: { recipient: `${desk.source}/Patient/donor` } })).userErrors[0].code,
  ).toBe('NOT_FOUND');
  desk.token = plain;
  expect(await everything()).not.toMatch(/Giver|Taker|mrn-|POSITIVE|positive|Hospital/);
  desk.token = clerk;
  expect([
    (await service.failure('{ investigations { totalCount } }', {}, clerk)).code,
    (await desk.paper({})).status,
  ]).toEqual(['FORBIDDEN', 403]);

  await service.ask('{ investigation(id: "HCV in Gideon Giver") { id } }', {}, plain);
  const log = (
    await service.get('{ audit(first: 1000) { nodes { action operation detail outcome } } }', {}, auditor)
  ).nodes;
  expect(JSON.stringify(log)).not.toMatch(/Giver|Taker|POSITIVE/);
  expect(
    log
      .filter(({ detail }) => detail.includes(desk.id))
      .map(({ action, operation }) => `${action} ${operation}`),
  ).toEqual(
    expect.arrayContaining([
      'WRITE openInvestigation',
      'WRITE recordStep',
      'TRACE investigation',
      'EXPORT case paper',
      'IDENTITY case report',
      'IDENTITY case opening',
    ]),
  );
  await service.empty();
});
