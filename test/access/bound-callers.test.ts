import { SCOPES } from '../../src/access/scopes';
import { createToken } from '../../src/access/tokens';
import { checkAlerts } from '../../src/alerts/check-alerts';
import { Desk } from '../support/cases';
import { bundle, by, id, patient, procedure, product, result, UNIT } from '../support/fhir';
import { loadHospitals, marked, SOUTH_ONLY, unitId } from '../support/hospitals';
import { cli, until } from '../support/processes';
import { useService } from '../support/service';
import { csv, rowsOfWorkbook } from '../support/tables';
import { around, EVENT, fetchAs, papersOf, useWalker, walkFields } from '../support/walk';

const service = useService();
const walker = useWalker();
const ALL = SCOPES.join(' ');
const SCOPE_SETS = [
  ALL,
  'send',
  'investigate',
  'directory trace audit write investigate',
  'trace investigate recipient-identity',
  'trace investigate donor-identity',
];
const OTHERS = /GIVER|SUDDEN|88:88/i;
const tokens: Record<string, string> = {};
const known: Record<string, any> = {};
const [centre, north, south] = [1, 2, 3].map(() => new Desk(service));

beforeAll(async () => {
  known.imports = await loadHospitals(service);
  await service.load(
    [
      marked('GIVER', 'two'),
      product('two', { donor: 'GIVER-two' }),
      ...['id', 'two'].map((who) => result(who, `GIVER-${who}`, 'HIV GIVER', 'Reactive', '2024-06-01')),
    ],
    'centre',
  );
  await checkAlerts(service.graph);
  known.alert = (await service.get('{ alerts { nodes { id } } }')).nodes[0].id;
  known.rejection = (
    await service.get('{ source(name: "south") { rejections { nodes { id } } } }')
  ).rejections.nodes[0].id;
  const opened = async (start: object) =>
    (await centre.open({ title: 'GIVER', reason: 'SUDDEN', schedule: 'us-hiv-hcv', ...start })).investigation
      .id;
  known.southOnly = await opened({ lookback: { sourceEvent: SOUTH_ONLY } });
  known.cases = [
    known.southOnly,
    await opened({ traceback: { recipient: 'south/Patient/SUDDEN-id' }, related: true }),
    await opened({ incident: 'centre/Location/north-ward' }),
    await opened({ lookbackFromAll: [{ donor: 'centre/Patient/GIVER-id' }, { label: SOUTH_ONLY }] }),
    await opened({ lookback: { donor: 'centre/Patient/GIVER-id' } }),
  ];
  const tasks = await centre.tasks();
  for (const task of tasks) await centre.stepOn(task.id, 'ATTEMPTED', { note: 'GIVER and SUDDEN' });
  known.southTask = tasks.find(({ person }) => person?.details.name === 'SUDDEN');
  known.donor = (await centre.read('{ donors { nodes { pseudonym } } }')).donors.nodes[0].pseudonym;
  const token = async (scopes: string, sources?: string[]) =>
    (await createToken(service.graph, { scopes: scopes.split(' ') as any, sources })).token;
  for (const scopes of SCOPE_SETS) tokens[scopes] = await token(scopes, ['north']);
  Object.assign(north, { id: centre.id, token: tokens[ALL] });
  Object.assign(south, { id: centre.id, token: await token(ALL, ['south']) });
  centre.token = await token(ALL);
  for (const server of [service, walker])
    await until(
      async () =>
        (await server.ask('{ viewer { actor } }', {}, centre.token)).data?.viewer.actor.startsWith('token'),
      'the tokens',
    );
  await south.get('{ traceback(from: {recipient: "SUDDEN-id-mrn"}) { complete } }');
});

function queries(): Record<string, string[]> {
  const ids = [
    ...['north-given', 'south-given', 'elsewhere'].map(unitId),
    ...['north', 'south'].flatMap((name) =>
      ['Procedure/twin', 'Observation/typing', 'Location/bank'].map((each) => `${name}/${each}`),
    ),
    ...['north/Patient/NORDIC-twin', 'south/Patient/SUDDEN-id', 'centre/Patient/GIVER-id'],
  ];
  const each = (name: string, values: string[]) => values.map((value) => `(${name}: "${value}")`);
  const recipients = [
    'NORDIC-id-mrn',
    'urn:national|7001011234',
    'SUDDEN-id-mrn',
    'SUDDEN',
    known.southTask.person.pseudonym,
  ];
  return {
    ...Object.fromEntries(
      'alerts locations dataQuality organizations products fateLedger molecularDefinitions investigations investigationTotals viewer sources'
        .split(' ')
        .map((name) => [name, ['']]),
    ),
    resource: each('id', ids),
    node: each('id', [...ids, centre.id, known.southTask.id]),
    versions: each('id', ids),
    location: each('id', ['centre/Location/north-ward', 'centre/Location/south-ward']),
    matchLocation: ['(resource: {name: "south-ward"})'],
    lowestCommonAncestor: ['(ids: ["south/Location/bank"])'],
    organization: each('id', ['centre/Organization/south']),
    product: each('id', ids.slice(0, 3)),
    traceStarts: each('text', [...recipients, 'Twin', 'GIVER', known.donor, EVENT]),
    lookback: [
      `sourceEvent: "${EVENT}"`,
      `sourceEvent: "${SOUTH_ONLY}"`,
      `donor: "${known.donor}"`,
      'donor: "GIVER"',
    ].map((start) => `(from: {${start}})`),
    lookbackFromAll: [
      `(starts: [{label: "${EVENT}"}, {label: "${SOUTH_ONLY}"}, {donor: "${known.donor}"}, {lot: "${SOUTH_ONLY}"}])`,
    ],
    unit: each('label', ids.slice(0, 3)),
    unitsLabelled: each('label', [EVENT, SOUTH_ONLY]),
    fateReport: ['(delivered: {})'],
    traceback: recipients.map((who) => `(from: {recipient: "${who}"})`),
    relatedExposures: each('recipient', ['NORDIC-id-mrn']),
    commonSources: [
      '(recipients: ["NORDIC-id-mrn", "NORDIC-twin-mrn"])',
      '(recipients: ["NORDIC-id-mrn", "SUDDEN-id-mrn"])',
    ],
    locationIncident: ['north', 'south'].map(
      (name) => `(location: "centre/Location/${name}-ward", during: {})`,
    ),
    molecularDefinition: each('id', ['south/Observation/typing']),
    haplotypesContaining: ['(alleles: ["none"])'],
    haplotypeDifference: ['(first: "none", second: "none")'],
    hlaMatch: [
      `(donor: "${known.donor}", recipient: "NORDIC-id-mrn")`,
      '(donor: "SUDDEN-id-mrn", recipient: "NORDIC-id-mrn")',
    ],
    unitsByDonorAllele: ['(allele: "A*01:01")'],
    audit: ['(first: 20)'],
    investigation: each('id', known.cases),
    investigationRevision: each('id', [centre.id]),
    siteTexts: ['(kind: SCHEDULE)'],
    office: [''],
    source: each('name', ['north', 'south', 'centre']),
    withdrawalPreview: [
      ...each('import', Object.values(known.imports)),
      '(ids: ["north/Procedure/twin"])',
      '(ids: ["south/Procedure/twin"])',
    ],
    personData: each('person', recipients),
  };
}

async function walk(scopes: string, token = tokens[scopes]) {
  const answers = await walkFields(walker, 'query', queries(), scopes, token);
  expect(
    answers
      .flatMap(({ errors }) => errors)
      .filter(({ extensions }) => !['FORBIDDEN', 'NOT_FOUND', 'AMBIGUOUS'].includes(extensions?.code)),
  ).toEqual([]);
  const holders = (await centre.tasks('TELL_HOLDER')).filter(({ followUp }) => !followUp);
  const paths = [
    ...known.cases.flatMap((each) =>
      papersOf(each, ['letters&template=physician', 'letters&template=organization']),
    ),
    ...holders.map(({ number }) => `/case?id=${centre.id}&paper=workbook&task=${number}`),
    ...['south', 'centre'].flatMap((name) => [
      `/export?source=${name}&format=csv`,
      `/fhir/${name}/Location`,
      `/fhir/${name}/Patient`,
    ]),
    '/template?table=units&format=csv',
    '/waiting-file?source=south&name=SUDDEN.csv',
    '/report?format=csv',
    '/report?open=centre/Organization/south',
    '/metrics',
  ];
  const files = paths.map(async (path) => {
    const file = Buffer.from(await (await fetchAs(walker, token, path)).arrayBuffer());
    return file.toString().startsWith('PK') ? JSON.stringify(await rowsOfWorkbook(file)) : file.toString();
  });
  return [...answers.map(({ text }) => text), ...(await Promise.all(files))].join('\n');
}

const codeOf = async (query: string, token = north.token) => (await service.failure(query, {}, token)).code;
const send = async (token: string, query: string, records: object[]) => {
  const response = await fetchAs(service, token, `/import${query}`, {
    method: 'POST',
    body: records.map((each) => JSON.stringify(each)).join('\n'),
  });
  return { status: response.status, ...(await response.json()) };
};

test("the walk finds South's markers with South's token", async () => {
  const text = await walk(ALL, south.token);
  for (const marker of ['SUDDEN-id', 'SUDDEN-phone', 'SUDDEN-twin-mrn', 'SUDDEN.csv', '88:88'])
    expect(text).toContain(marker);
  expect(around(text, /GIVER|NORDIC|77:77/i)).toBeUndefined();
});

test.each(SCOPE_SETS)(
  'bound to North with %j, no field, route, download or error has a marker of South or of the donor',
  async (scopes) => {
    const text = await walk(scopes);
    expect(around(text, OTHERS)).toBeUndefined();
    if (scopes.includes('recipient-identity')) expect(text).toContain('NORDIC-twin-mrn');
    else expect(around(text, /NORDIC-(id|twin|phone)/)).toBeUndefined();
  },
);

test("no mutation reaches another's records, and each refusal names nobody", async () => {
  const state = async () => [
    await service.dump('south'),
    await service.dump('centre'),
    await centre.read(),
    await centre.get('{ sources { name contact standsFor openRejections } }'),
  ];
  const [before, bank, why] = [await state(), '"south/Location/bank"', 'reason: "why"'];
  const answers = await walkFields(
    walker,
    'mutation',
    {
      importBundle: ['(source: "south", bundle: {resourceType: "Patient", id: "new"})'],
      createLocation: ['(source: "south", input: {name: "new"})'],
      updateLocation: [`(id: ${bank}, input: {name: "new"})`],
      moveLocation: [`(id: ${bank}, to: "north/Location/bank")`],
      deleteLocation: [`(id: ${bank})`],
      mergeLocations: [
        `(keep: "north/Location/bank", remove: ${bank})`,
        `(remove: "north/Location/bank", keep: ${bank})`,
      ],
      unmergeLocation: [`(id: ${bank})`],
      dismissFindings: ['(ids: ["any"])'],
      setSource: [
        '(name: "south", settings: {contact: "me"})',
        '(name: "north", settings: {standsFor: ["centre/Organization/south"]})',
      ],
      removeSource: ['(name: "south", confirm: "south")'],
      dismissRejections: [`(ids: ["${known.rejection}"], ${why})`],
      openInvestigation: [`sourceEvent: "${SOUTH_ONLY}"`, `donor: "${known.donor}"`].map(
        (start) => `(input: {title: "x", lookback: {${start}}})`,
      ),
      acknowledgeAlert: [`(id: "${known.alert}")`],
      openInvestigationFromAlert: [`(id: "${known.alert}")`],
      recordStep: [`(task: "${known.southTask.id}", outcome: NOTIFIED)`],
      recordSteps: [`(tasks: [{id: "${known.southTask.id}"}], outcome: NOTIFIED)`],
      addInvestigationStarts: [`(id: "${centre.id}", starts: [{label: "${EVENT}"}])`],
      recordUnitEvent: [`(input: {source: "south", unit: "${EVENT}", kind: DISCARDED, at: "2024-03-01"})`],
      recordEvent: [
        `(id: "${centre.id}", event: "reactive-test", at: "2024-03-01")`,
        `(id: "${known.southOnly}", event: "results-received", at: "2024-03-01")`,
      ],
      closeInvestigation: [`(id: "${centre.id}", conclusion: "x")`],
      updateOrganization: ['(id: "south/Organization/x", input: {name: "x"})'],
      mergeOrganizations: ['(keep: "north/Organization/x", remove: "south/Organization/x")'],
      unmergeOrganization: ['(id: "south/Organization/x")'],
      restoreLostValue: ['(id: "south/Location/x", finding: "x")'],
      followList: [
        '(close: ["south/Location/x"])',
        '(rename: [{id: "north/Location/x", to: "south/Location/x", isLevel: true}])',
      ],
      setOffice: ['(name: "Another")'],
      setSiteText: ['(kind: LETTER, name: "recipient", text: "x")'],
      withdrawImport: [`(id: "${known.imports.south}", ${why})`],
      withdrawRecords: [`(ids: ["north/Procedure/given", "south/Procedure/given"], ${why})`],
      keepRows: [`(ids: ["south/Procedure/given"], ${why})`],
      erasePerson: ['south/Patient/SUDDEN-id', known.southTask.person.pseudonym].map(
        (who) => `(person: "${who}", confirm: true, ${why})`,
      ),
    },
    ALL,
    north.token!,
  );
  expect(
    answers.filter(({ text }) => !/"(FORBIDDEN|NOT_FOUND|BAD_INPUT)"/.test(text) || OTHERS.test(text)),
  ).toEqual([]);
  expect(await state()).toEqual(before);
});

test('it traces the units that it names or was sent, and no others', async () => {
  const lookback = (event: string) =>
    `{ lookback(from: {sourceEvent: "${event}"}) { recipients { nodes { person { details { name } } } } } }`;
  const { recipients } = await north.get(lookback(EVENT));
  expect(recipients.nodes.flatMap(({ person }) => person.details?.name ?? []).sort()).toEqual([
    'NORDIC',
    'NORDIC Other',

    'Tam Twin',
  ]);
  expect(recipients.nodes).toHaveLength(6);
  expect(await service.failure(lookback(SOUTH_ONLY), {}, north.token)).toEqual(
    await service.failure(lookback('A999924000099'), {}, north.token),
  );
  expect(
    await codeOf(`{ lookback(from: {product: "${unitId('north-shelf')}"}) { complete } }`),
  ).toBeUndefined();
  expect(await codeOf(`{ lookback(from: {product: "${unitId('south-shelf')}"}) { complete } }`)).toBe(
    'NOT_FOUND',
  );
});

test('it sees its own source, audit records and cases', async () => {
  expect(await north.get('{ sources { name } }')).toEqual([{ name: 'north' }]);
  expect((await north.get('{ viewer { sources } }')).sources).toEqual(['north']);
  const actors = async (desk: Desk) =>
    (await desk.get('{ audit(first: 1000) { nodes { actor } } }')).nodes.map(({ actor }) => actor);
  expect(await actors(north)).not.toContain((await south.get('{ viewer { actor } }')).actor);
  expect(await actors(north)).toContain((await north.get('{ viewer { actor } }')).actor);
  const cases = await north.get('{ investigations { nodes { id } } }');
  expect(cases.nodes.map((each) => each.id)).toEqual(known.cases.slice(1).reverse());
});

describe("a hospital's desk", () => {
  test('has only its own tasks, and the centre sees its answers', async () => {
    expect((await north.list()).filter((line) => !line.startsWith('gap')).sort()).toEqual([
      'notify NORDIC Other: open',
      'notify NORDIC: open',
      'notify Tam Twin: open',
      'stop north-shelf: open',
      'tell north hospital: open',
    ]);
    const revision = () => centre.get(`{ investigationRevision(id: "${centre.id}") }`);
    const before = await revision();
    await north.step('stop north-shelf', 'QUARANTINED', { note: 'By NORDIC.' });
    expect((await centre.task('stop north-shelf')).steps.at(-1)).toMatchObject({
      outcome: 'QUARANTINED',
      note: 'By NORDIC.',
    });
    expect(await revision()).toBeGreaterThan(before);
  });

  test('of a shared patient it sees only its own bag and steps, also in the first answer', async () => {
    await south.step('notify Tam Twin', 'TESTED', { note: 'Rang SUDDEN-phone.', result: 'POSITIVE' });
    await south.step('notify Tam Twin', 'NOTIFIED');
    expect(await north.task('notify Tam Twin')).toMatchObject({
      open: true,
      testResult: null,
      steps: [{ outcome: 'ATTEMPTED' }],
      bags: { nodes: [{ unit: unitId('north-twin') }] },
    });
    const rows = (await (await north.paper({ paper: 'opening' })).text())
      .split('\n')
      .filter((row) => row.startsWith('recipient'));
    expect(
      rows
        .filter((row) => /-twin\b/.test(row))
        .map((row) => [row.includes('Tam Twin'), row.includes('south')])
        .sort(),
    ).toEqual([
      [false, true],
      [true, false],
    ]);
  });

  test('a bag is the task of a hospital that lists it in stock, and its sender cannot close that', async () => {
    const [number, mapping] = ['A999924000003', 'Donation number,Product,Status,Date,Place'];
    await north.send(csv(mapping, `${number},FFP,Shipped,2024-03-01,The other one`), 'north');
    await south.send(csv(mapping, `${number},FFP,In stock,2024-03-02,`), 'south');
    const desks = [centre, north, south].map(({ token }) => new Desk(service, token));
    const { investigation } = await desks[0].open({ title: 'Plasma', lookback: { sourceEvent: number } });
    for (const desk of desks) desk.id = investigation.id;
    await desks[1].step('stop', 'NOT_FOUND');
    expect(await desks[2].tasks('STOP_UNIT')).toMatchObject([{ open: true, steps: [] }]);
  });

  test('has its own date for the results', async () => {
    const enter = (desk: Desk, at: string, task?: string) =>
      desk.get(
        `mutation($task: ID) { recordEvent(id: "${centre.id}", event: "results-received", at: "${at}", task: $task) { userErrors { code } } }`,
        { task },
      );
    const dues = async () =>
      Promise.all(
        ['notify NORDIC:', 'notify SUDDEN:', 'notify Tam Twin'].map(
          async (words) => (await centre.task(words)).due,
        ),
      );
    await enter(north, '2024-03-04');
    expect(await dues()).toEqual(['2024-05-27', null, '2024-05-27']);
    await enter(centre, '2024-03-01', (await centre.task('tell south')).id);
    expect(await dues()).toEqual(['2024-05-27', '2024-05-24', '2024-05-24']);
    expect((await north.read('{ events { at } }')).events).toEqual([{ at: null }, { at: '2024-03-04' }]);
  });

  test('a case that it opens reaches the other hospital too, and stays open until that has answered', async () => {
    const [own, other] = [north, south].map(({ token }) => new Desk(service, token));
    other.id = (await own.open({ title: 'NORDIC', lookback: { sourceEvent: EVENT } })).investigation.id;
    expect((await other.read()).title).not.toContain('NORDIC');
    expect(await other.list()).toContain('notify SUDDEN: open');
    for (const task of await own.tasks()) await own.stepOn(task.id, 'EXPLAINED', { note: 'Done.' });
    expect((await own.close()).userErrors).toHaveLength(1);
  });
});

describe('sending', () => {
  test('`send` imports into its own source without naming it, and does nothing else', async () => {
    expect(await send(tokens.send, '', [patient('walk-in')])).toMatchObject({ status: 200, created: 1 });
    expect(await north.get('{ resource(id: "north/Patient/walk-in") { id } }')).toEqual({
      id: 'north/Patient/walk-in',
    });
    for (const query of ['?source=south', `?replaces=${known.imports.north}`])
      expect((await send(tokens.send, query, [patient('walk-in')])).status).toBe(403);
    for (const query of [
      'mutation { removeSource(name: "north", confirm: "north") }',
      '{ sources { name } }',
      'mutation { createLocation(input: {name: "x"}) { id } }',
    ])
      expect(await codeOf(query, tokens.send)).toBe('FORBIDDEN');
  });

  test("a file's tags do not lead into another source", async () => {
    const before = await service.dump('south');
    const lines = (await cli(['export'])).stdout
      .split('\n')
      .filter((line) => line.includes('"code":"south"'));
    const report = await send(tokens.send, '', [
      bundle(
        'collection',
        lines.map((line) => JSON.parse(line)),
      ),
    ]);
    expect([report.created, report.rejected]).toEqual([0, lines.length]);
    expect(lines.length).toBeGreaterThan(5);
    expect(await service.dump('south')).toEqual(before);
  });

  test("sending another's identifier, or a link to their record, reveals nobody", async () => {
    const stolen = marked('SUDDEN').identifier;
    await send(tokens.send, '', [
      patient('probe', { identifier: stolen }),
      patient('donor-probe', { identifier: marked('GIVER').identifier }),
      patient('link', {
        link: [{ type: 'seealso', other: { reference: 'urn:fhirtrace:record:south/Patient/SUDDEN-id' } }],
      }),
      patient('stranger', { identifier: [id(stolen[0].system, 'nobody')] }),
      procedure('claim', 'stranger', by(UNIT, 'none')),
    ]);
    const given = async (who: string) =>
      (await north.get(`{ traceback(from: {recipient: "north/Patient/${who}"}) { totals { units } } }`))
        .totals.units;
    expect(await given('probe')).toBe(0);
    const { text } = await service.ask(
      `{ lookback(from: {sourceEvent: "${EVENT}"}) { csv } }`,
      {},
      north.token,
    );
    expect(text).toContain('NORDIC');
    expect(around(text, /probe|link|GIVER|SUDDEN/)).toBeUndefined();
    for (const path of papersOf(centre.id))
      expect(
        around(await (await fetchAs(service, north.token!, path)).text(), /probe|GIVER|SUDDEN/),
      ).toBeUndefined();
  });
});
