import { graphql, type GraphQLObjectType, isObjectType } from 'graphql';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Pseudonyms } from '../../src/access/pseudonyms';
import { unrestricted } from '../../src/access/scopes';
import { createToken } from '../../src/access/tokens';
import { checkAlerts } from '../../src/alerts/check-alerts';
import { Session } from '../../src/api/context';
import { buildSchema } from '../../src/api/graphql';
import { ruleOf } from '../../src/api/policy';
import { Desk } from '../support/cases';
import {
  BDP,
  bundle,
  by,
  dated,
  DIN,
  dispense,
  id,
  location,
  organization,
  patient,
  procedure,
  product,
  request,
  result,
  to,
  transport,
} from '../support/fhir';
import { cli, ROOT, until } from '../support/processes';
import { useService } from '../support/service';
import { csv, postTable } from '../support/tables';
import { around, EVENT, fetchAs, papersOf, schema, useWalker, walked, walkFields } from '../support/walk';

const service = useService();
// Every trace of the donor holds GIVER, and of the recipient TAKER. Their typings hold 77:77 and 88:88.
const [DONOR, RECIPIENT] = [/GIVER|77:77/, /TAKER|88:88/];
const SCOPE_SETS = [
  'directory',
  'trace',
  'audit',
  'write',
  'directory trace audit write',
  'directory trace audit donor-identity',
  'directory trace audit recipient-identity',
  'donor-identity',
  'recipient-identity',
  'investigate',
  'send',
  'directory trace write investigate donor-identity',
  'directory trace write investigate recipient-identity',
];
const caseIds: string[] = [];
const importIds: string[] = [];
const EVERY_READER = 'directory trace audit write investigate donor-identity recipient-identity';
const tokens: Record<string, string> = {};
const pseudonyms: Record<string, string> = {};

function planted(marker: string, patientId: string) {
  const reference = { reference: `Patient/${patientId}`, display: marker };
  return {
    text: { status: 'generated', div: `<div xmlns="http://www.w3.org/1999/xhtml">${marker}</div>` },
    extension: [
      { url: 'urn:local', valueReference: reference },
      { url: 'urn:note', valueString: marker },
    ],
    contained: [patient(`${marker}-inside`, { name: [{ text: marker }] })],
  };
}

beforeAll(async () => {
  const person = (marker: string, extra = {}) =>
    patient(`${marker}-id`, {
      name: [{ text: marker }],
      identifier: [id('urn:mrn', `${marker}-mrn`)],
      telecom: [{ value: marker }],
      link: [{ other: to('Patient', `${marker}-missing`) }],
      ...extra,
    });
  const typing = (marker: string, allele: string) => ({
    resourceType: 'Observation',
    id: `typing-${allele[0]}`,
    status: 'final',
    subject: to('Patient', `${marker}-id`),
    valueReference: { reference: '#own' },
    contained: [
      {
        resourceType: 'MolecularDefinition',
        id: 'own',
        description: `A*${allele}`,
        member: [to('MolecularDefinition', 'public')],
      },
    ],
    valueCodeableConcept: { coding: [{ system: 'http://glstring.org', code: `A*${allele}+A*01:01` }] },
  });
  await service.load([
    organization('org', undefined, planted('GIVER', 'GIVER-id')),
    location('place', undefined, {
      ...planted('TAKER', 'TAKER-id'),
      managingOrganization: to('Organization', 'org'),
    }),
    location('wrong', 'Patient/GIVER-id'),
    { resourceType: 'MolecularDefinition', id: 'public' },
    person('GIVER', { ...dated('2020-01-01T00:00:00Z'), gender: 'other' }),
    person('GIVER', { contained: [organization('own-practice')] }),
    person('TAKER', {
      extension: [{ url: 'urn:local', valueReference: { reference: 'urn:uuid:1', display: 'GIVER' } }],
    }),
    typing('GIVER', '77:77'),
    typing('TAKER', '88:88'),
    product('u', {
      event: EVENT,
      donor: 'GIVER-id',
      ...planted('GIVER', 'GIVER-id'),
      ...dated('2020-01-01T00:00:00Z'),
    }),
    product('u', {
      event: EVENT,
      donor: { reference: 'Patient/GIVER-id', display: 'GIVER' },
      ...planted('TAKER', 'TAKER-id'),
      property: [
        { type: { text: 'type' }, valueString: 'HLA-A*77:77' },
        { type: { text: 'card' }, valueAttachment: { title: 'GIVER', url: 'Patient/GIVER-id' } },
      ],
      request: [{ reference: 'ServiceRequest/1', display: 'TAKER' }, { reference: 'Patient/TAKER-id' }],
      productCode: { text: 'Kidney of GIVER' },
      identifier: [{ value: 'u', assigner: { reference: 'Patient/GIVER-id' } }],
    }),
    product('v', {
      event: EVENT,
      donor: '#GIVER-inside',
      ...planted('GIVER', 'GIVER-id'),
      parents: ['Patient/GIVER-id'],
    }),
    product('w', { event: EVENT, donor: by('urn:mrn', 'GIVER-unknown') }),
    procedure('x', 'TAKER-id', 'u', {
      ...planted('TAKER', 'TAKER-id'),
      identifier: [id('urn:visit', 'TAKER')],
    }),
    procedure('y', 'TAKER-absent', 'v', {
      extension: [{ url: 'urn:local', valueIdentifier: id('urn:mrn', 'TAKER-mrn') }],
    }),
    dispense('i', 'Patient?identifier=urn:mrn|TAKER-unknown', 'w'),
    transport('t', 'u', 'place', 'place', '2024-01-01', planted('GIVER', 'GIVER-id')),
  ]);
  // Someone whom records only mention holds both markers, since they could be in either role.
  const BOTH = 'GIVER-TAKER';
  const naming = (resourceType: string, key: string, who: string, extra = {}) => ({
    resourceType,
    id: key,
    status: 'completed',
    subject: to('Patient', who),
    note: [{ text: `${BOTH} ${EVENT}` }],
    ...extra,
  });
  await service.load([
    patient(`${BOTH}-id`, { name: [{ text: BOTH }] }),
    patient(`${BOTH}-self`, { name: [{ text: `${BOTH} ${EVENT}` }] }),
    naming('Observation', 'o', `${BOTH}-id`, {
      [`${BOTH} note`]: EVENT,
      identifier: [id('urn:visit', BOTH)],
      ...planted(BOTH, `${BOTH}-id`),
    }),
    naming('RelatedPerson', `${BOTH}-kin`, `${BOTH}-id`),
    naming('MedicationAdministration', 'm', 'TAKER-id'),
    naming('Procedure', 'on-the-donor', 'GIVER-id'),
    patient('GIVER-charted', { name: [{ text: 'GIVER' }] }),
    naming('Procedure', 'charted', 'GIVER-charted', {
      code: { text: 'Venesection' },
      identifier: [id(DIN, EVENT)],
      note: undefined,
    }),
    {
      resourceType: 'Device',
      id: 'graft',
      lotNumber: EVENT,
      patient: to('Patient', 'TAKER-id'),
      ...planted('TAKER', 'TAKER-id'),
    },
  ]);
  const lost = [
    `${JSON.stringify(naming('Procedure', BOTH, `${BOTH}-lost`, { identifier: [id('urn:mrn', 'TAKER-mrn')] }))}`.replace(
      '"completed"',
      'completed',
    ),
    JSON.stringify(
      bundle('batch', [
        request('PUT', `Patient/${BOTH}-a`, patient(`${BOTH}-b`, { name: [{ text: EVENT }] })),
      ]),
    ),
  ];
  await fetch(`${service.url}/import?name=${BOTH}.ndjson`, { method: 'POST', body: lost.join('\n') });
  // A register that comes again without a row, with an orphan and a delivery that nobody answers.
  const orphan = `${EVENT}Z,FFP,Transfused,2024-02-01,TAKER-2,TAKER,`;
  for (const rows of [
    [`${EVENT},FFP,Transfused,2024-02-01,TAKER-1,TAKER,`, orphan],
    [orphan, `${EVENT},RBC,Shipped,2024-02-01,,,Far`],
  ]) {
    const file = csv('Donation number,Product,Status,Date,MRN,Patient name,Place', ...rows);
    importIds.push((await postTable(service, 'ward', file, undefined, { name: `${BOTH}.csv` })).importId);
  }
  const { donors, recipients } = await service.get(
    '{ traceback(from: {product: "u"}) { donors { nodes { pseudonym patient { id } } } recipients { nodes { exposure person { pseudonym } } } } }',
  );
  Object.assign(pseudonyms, {
    donor: donors.nodes.find(({ patient }) => patient.id === 'Patient/GIVER-id').pseudonym,
    recipient: recipients.nodes.find(({ exposure }) => exposure === 'CONFIRMED').person.pseudonym,
  });
  await service.get(
    '{ lookback(from: {donor: "GIVER-id"}) { complete } traceback(from: {recipient: "urn:mrn|TAKER-mrn"}) { complete } traceStarts(text: "GIVER-mrn") { kind } }',
  );
  for (const start of [
    { lookback: { donor: 'GIVER-id' } },
    { traceback: { recipient: 'TAKER-id' }, related: true },
    { incident: 'place' },
    { lookbackFromAll: [{ donor: 'GIVER-id' }, { donor: 'TAKER-id' }, { label: BOTH }], drill: true },
  ]) {
    const desk = new Desk(service);
    await desk.open({ title: BOTH, reason: BOTH, schedule: 'us-hiv-hcv', ...start });
    for (const task of await desk.tasks()) await desk.stepOn(task.id, 'EXPLAINED', { note: BOTH });
    await desk.close(BOTH);
    caseIds.push(desk.id);
  }
  await service.load(result('hiv', 'GIVER-id', 'HIV GIVER', 'Reactive', '2099-01-01'));
  await checkAlerts(service.graph);
  for (const scopes of [
    ...SCOPE_SETS,
    EVERY_READER,
    'directory trace audit donor-identity recipient-identity',
  ]) {
    tokens[scopes] = (await createToken(service.graph, { scopes: scopes.split(' ') as any })).token;
  }
  await until(async () => (await service.ask('{ __typename }')).status === 401, 'the server to close');
});

function rootCalls(): Record<string, string[]> {
  const ids = [
    `${BDP}/u`,
    `${BDP}/v`,
    'Procedure/x',
    'Location/place',
    'Organization/org',
    'Transport/t',
    'Observation/o',
    'MedicationAdministration/m',
    'Device/graft',
    'Patient/GIVER-TAKER-id',
    'Observation/typing-7',
    'Observation/typing-8#own',
    'Patient/GIVER-id',
    'Patient/TAKER-id',
    `${BDP}/v#GIVER-inside`,
  ];
  const [donor, recipient] = [pseudonyms.donor, pseudonyms.recipient].map((text) => JSON.stringify(text));
  return {
    resource: ids.map((each) => `(id: "${each}")`),
    node: [...ids, caseIds[0], `${caseIds[0]}/1`].map((each) => `(id: "${each}")`),
    versions: ids.map((each) => `(id: "${each}")`),
    location: ['(id: "place")', '(id: "wrong")'],
    locations: [''],
    matchLocation: ['(resource: {name: "place"})'],
    lowestCommonAncestor: ['(ids: ["place"])'],
    dataQuality: [''],
    organizations: [''],
    organization: ['(id: "org")'],
    product: ['(id: "u")', '(id: "v")'],
    products: [''],
    traceStarts: ['(text: "GIVER-mrn")', `(text: "${EVENT}")`],
    lookback: [
      `(from: {sourceEvent: "${EVENT}"})`,
      `(from: {donor: ${donor}})`,
      '(from: {donor: "TAKER-id"})',
    ],
    lookbackFromAll: [
      `(starts: [{label: "${EVENT}"}, {donor: ${donor}}, {donor: ${recipient}}, {lot: "${EVENT}"}, {label: "none"}])`,
    ],
    unit: [`(label: "${BDP}/u")`],
    unitsLabelled: [`(label: "${EVENT}")`],
    fateReport: ['(delivered: {})'],
    traceback: [`(from: {recipient: ${recipient}})`, '(from: {recipient: "GIVER-id"})'],
    relatedExposures: [`(recipient: ${recipient})`],
    commonSources: [`(recipients: [${recipient}, ${recipient}])`],
    locationIncident: ['(location: "place", during: {})'],
    fateLedger: [''],
    molecularDefinition: ['(id: "public")', '(id: "Observation/typing-7#own")'],
    molecularDefinitions: [''],
    haplotypesContaining: ['(alleles: ["public"])'],
    haplotypeDifference: ['(first: "public", second: "public")'],
    hlaMatch: [`(donor: ${donor}, recipient: ${recipient})`],
    unitsByDonorAllele: ['(allele: "A*01:01")'],
    audit: ['(first: 20, filter: {actor: "local"})'],
    investigation: caseIds.map((each) => `(id: "${each}")`),
    investigations: [''],
    alerts: [''],
    investigationTotals: [''],
    investigationRevision: [`(id: "${caseIds[0]}")`],
    personData: ['(person: "GIVER-id")', '(person: "TAKER-id")'],
    siteTexts: ['(kind: SCHEDULE)'],
    office: [''],
    viewer: [''],
    sources: [''],
    source: ['(name: "default")', '(name: "ward")'],
    withdrawalPreview: [`(import: "${importIds[0]}")`, `(ids: ["${BDP}/u", "Procedure/x"])`],
  };
}

async function walk(scopes: string) {
  const answers = await walkFields(walker, 'query', rootCalls(), scopes, tokens[scopes]);
  const errors = answers.flatMap(({ errors }) => errors);
  expect(errors.filter(({ extensions }) => !['FORBIDDEN', 'NOT_FOUND'].includes(extensions?.code))).toEqual(
    [],
  );
  const papers = [...caseIds.flatMap((each) => papersOf(each)), '/report?format=csv'].map(async (path) =>
    (await fetchAs(walker, tokens[scopes], path)).text(),
  );
  return [...answers.map(({ text }) => text), ...(await Promise.all(papers))].join('\n');
}
const walker = useWalker();

test('the walk reaches every field, and finds the markers when it may', async () => {
  const text = await walk(EVERY_READER);
  for (const marker of [
    'GIVER-id',
    'GIVER-inside',
    'GIVER-unknown',
    'TAKER-absent',
    'GIVER-TAKER-id',
    'GIVER-TAKER-self',
    'GIVER-TAKER.ndjson',
    'GIVER-TAKER.csv, row 2',
    'GIVER-TAKER-b',
    '77:77',
    '88:88',
  ])
    expect(text).toContain(marker);
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => isObjectType(type) && !/^(__|Query|Mutation|\w+Payload|UserError|Erasure)/.test(type.name),
  ) as GraphQLObjectType[];
  expect(
    types
      .flatMap((type) => Object.keys(type.getFields()).map((name) => `${type.name}.${name}`))
      .filter((name) => !walked.has(name)),
  ).toEqual([]);
});

test.each(SCOPE_SETS)(
  'with the scopes %j no marker of a role that they do not cover shows',
  async (scopes) => {
    const text = await walk(scopes);
    for (const [role, marker] of [
      ['donor', DONOR],
      ['recipient', RECIPIENT],
    ] as const) {
      if (!scopes.includes(`${role}-identity`)) expect(around(text, marker)).toBeUndefined();
      else if (scopes.includes('trace')) expect(text).toMatch(marker);
    }
  },
);

test('no marker is in the logs or in the audit log', async () => {
  expect(walker.logs.length).toBeGreaterThan(100);
  expect(
    [
      ...service.logs,
      ...walker.logs,
      JSON.stringify(
        await service.cypher('MATCH (n:AuditRecord) WHERE n.operation <> "json" RETURN properties(n)'),
      ),
    ].join(),
  ).not.toMatch(/GIVER|TAKER|77:77|88:88/);
});

test('without an identity scope the rest of the trace is there; a pseudonym starts a trace in its own role only', async () => {
  const ask = (field: string) =>
    service.ask(
      `{ ${field} { totals { units } donors { totalCount nodes { patient { id } } } } }`,
      {},
      tokens.trace,
    );
  expect((await ask(`traceback(from: {recipient: "${pseudonyms.recipient}"})`)).data.traceback).toMatchObject(
    { totals: { units: 2 }, donors: { totalCount: 3, nodes: [{ patient: null }, {}, {}] } },
  );
  const refusals = [
    `traceback(from: {recipient: "${pseudonyms.donor}"})`,
    `lookback(from: {donor: "${pseudonyms.recipient.replace('recipient', 'donor')}"})`,
    'lookback(from: {donor: "GIVER-id"})',
    'lookback(from: {donor: "absent"})',
  ];
  expect((await Promise.all(refusals.map(ask))).map(({ errors }) => errors[0].extensions.code)).toEqual([
    'NOT_FOUND',
    'NOT_FOUND',
    'FORBIDDEN',
    'FORBIDDEN',
  ]);
});

test.each([
  (who: string) => `traceback(from: {recipient: "${who}"}) { complete }`,
  (who: string) => `hlaMatch(donor: "${pseudonyms.donor}", recipient: "${who}") { matched }`,
])('a donor who is named as a recipient looks like a stranger (%#)', async (field) => {
  const ask = (who: string) =>
    service.failure(`{ ${field(who)} }`, {}, tokens['directory trace audit recipient-identity']);
  expect(await ask('urn:mrn|GIVER-mrn')).toEqual({ ...(await ask('urn:mrn|stranger')), code: 'NOT_FOUND' });
});

test('the CSV names someone whom a record only mentions to a caller with both identity scopes', async () => {
  const { csv, gaps } = await service.get(
    `{ lookback(from: {sourceEvent: "${EVENT}"}) { csv gaps { nodes { code person { role } } } } }`,
    {},
    tokens['directory trace audit donor-identity recipient-identity'],
  );
  expect(csv).toContain('gap,MENTIONED_WITH_PATIENT,GIVER-TAKER,');
  expect(gaps.nodes).toContainEqual({ code: 'MENTIONED_WITH_PATIENT', person: { role: 'MENTIONED' } });
});

test('a traceback cannot be used to test whether a known patient is the one who is mentioned', async () => {
  const ask = async (scopes: string) =>
    JSON.stringify(
      await service.get(
        '{ traceback(from: {recipient: "Patient/GIVER-TAKER-id"}) { csv gaps { nodes { code resourceId person { pseudonym } } } } }',
        {},
        tokens[`directory trace audit ${scopes}`],
      ),
    );
  expect(await ask('donor-identity recipient-identity')).toMatch(/Observation\/o.*mentioned-/);
  expect(await ask('recipient-identity')).toContain('MENTIONED_WITH_PATIENT');
  expect(await ask('recipient-identity')).not.toMatch(/Observation\/o|mentioned-/);
});

test('the bare count of a match needs recipient-identity, and its detail donor-identity too', async () => {
  const { data, errors } = await service.ask(
    `{ hlaMatch(donor: "${pseudonyms.donor}", recipient: "TAKER-id") { matched loci { locus } } }`,
    {},
    tokens['recipient-identity'],
  );
  expect([data.hlaMatch, errors[0].extensions.code]).toEqual([{ matched: 1, loci: null }, 'FORBIDDEN']);
});

test('every field has a rule, and a new one is closed until it gets one', async () => {
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => isObjectType(type) && !type.name.startsWith('__'),
  ) as GraphQLObjectType[];
  expect(
    types.flatMap((type) => Object.keys(type.getFields()).filter((name) => !ruleOf(type.name, name))),
  ).toEqual([]);
  const extended = buildSchema(
    `${readFileSync(join(ROOT, 'schema.graphql'), 'utf8')} extend type Query { fresh: String }`,
  );
  const session = new Session(service.graph, unrestricted('test'), new Pseudonyms(''));
  const { data, errors } = await graphql({
    schema: extended,
    source: '{ fresh }',
    rootValue: { fresh: 'secret' },
    contextValue: { session },
  });
  expect([data, errors![0].message]).toEqual([{ fresh: null }, 'Query.fresh is closed.']);
});

describe('the audit log', () => {
  const latest = async (filter: string) =>
    (
      await service.get(
        `{ audit(first: 1, filter: {${filter}}) { nodes { actor action operation outcome subjects { pseudonym } } } }`,
        {},
        tokens.audit,
      )
    ).nodes[0];

  test('holds traces, look-ups, exports, writes and refusals, from the command line too', async () => {
    const subjects = [{ pseudonym: pseudonyms.donor }];
    await service.ask('{ lookback(from: {donor: "GIVER-id"}) { complete } }', {}, tokens.trace);
    expect(await latest('action: TRACE')).toMatchObject({
      actor: expect.stringMatching(/^token:/),
      operation: 'lookback',
      outcome: 'FORBIDDEN',
      subjects,
    });
    await service.get('{ resource(id: "Patient/GIVER-id") { id } }', {}, tokens['donor-identity']);
    expect(await latest(`subject: "${pseudonyms.donor}"`)).toMatchObject({
      action: 'IDENTITY',
      outcome: 'OK',
    });
    await service.ask('mutation { moveLocation(id: "place", to: "place") { id } }', {}, tokens.write);
    expect(await latest('action: WRITE')).toMatchObject({
      operation: 'moveLocation',
      outcome: 'HIERARCHY_LOOP',
    });
    await Promise.all([cli(['lookback', '--donor', 'GIVER-id']), cli(['export'])]);
    expect(await latest('actor: "cli:", action: TRACE')).toMatchObject({
      operation: 'lookback',
      outcome: 'OK',
      subjects,
    });
    expect(await latest('actor: "cli:", action: EXPORT')).toMatchObject({
      operation: 'export',
      outcome: 'OK',
    });
    expect(await latest('during: {end: "2020"}')).toBeUndefined();
  });

  test('an identity is not shown if its record cannot be written', async () => {
    await service.cypher('MATCH (n:AuditRecord) DELETE n');
    await service.cypher('CREATE CONSTRAINT one_of_each FOR (n:AuditRecord) REQUIRE n.action IS UNIQUE');
    try {
      const ask = () =>
        service.ask(
          '{ resource(id: "Patient/GIVER-id") { ... on Patient { name } } }',
          {},
          tokens['donor-identity'],
        );
      expect((await ask()).text).toMatch(DONOR);
      const { text, errors } = await ask();
      expect([DONOR.test(text), errors.length]).toEqual([false, 1]);
      expect((await cli(['traceback', '--product', 'u'])).stdout).toBe('');
    } finally {
      await service.cypher('DROP CONSTRAINT one_of_each');
    }
  });
});

test('a gap names the organization and the place only with the directory scope', async () => {
  await service.load(
    [
      organization('Hidden Hospital'),
      location('Hidden Ward', undefined, { managingOrganization: to('Organization', 'Hidden Hospital') }),
      product('bag', { event: 'A999924000077' }),
      dispense('d', undefined, 'bag', 'issued', '2026-01-01', { destination: to('Location', 'Hidden Ward') }),
    ],
    'wards',
  );
  const query =
    '{ lookback(from: {sourceEvent: "A999924000077"}) { csv gaps { nodes { message particulars } } } }';
  const answer = async (scopes: string) => JSON.stringify(await service.get(query, {}, tokens[scopes]));
  expect(await answer('directory trace audit write')).toContain('Contact: Hidden Hospital, Hidden Ward.');
  expect(await answer('trace')).not.toContain('Hidden');
});

test('the CSV of common sources does not name a second start who is in no role', async () => {
  await service.load(patient('bystander', { name: [{ text: 'GIVER-TAKER' }] }));
  const { trace } = await service.get(
    '{ commonSources(recipients: ["Patient/TAKER-id", "Patient/bystander"]) { trace { csv } } }',
    {},
    tokens['directory trace audit recipient-identity'],
  );
  expect(trace.csv).toContain('Common sources of');
  expect(trace.csv).not.toMatch(/GIVER|bystander/);
});

test('an import that is refused for its scope or its parameters is audited', async () => {
  const send = async (scopes: string) =>
    (
      await fetch(`${service.url}/import?sorce=x`, {
        method: 'POST',
        body: '{}',
        headers: { authorization: `Bearer ${tokens[scopes]}` },
      })
    ).status;
  expect([await send('trace'), await send('directory trace audit write')]).toEqual([403, 400]);
  const { nodes } = await service.get(
    '{ audit(first: 4) { nodes { operation outcome } } }',
    {},
    tokens['directory trace audit write'],
  );
  expect(nodes.map(({ operation, outcome }) => `${operation} ${outcome}`)).toEqual([
    '/import BAD_INPUT',
    '/import STARTED',
    '/import FORBIDDEN',
    '/import STARTED',
  ]);
});
