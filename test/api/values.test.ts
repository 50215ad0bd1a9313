import { createToken } from '../../src/access/tokens';
import { location, organization, product, to } from '../support/fhir';
import { until } from '../support/processes';
import { freshSource, useService } from '../support/service';

const service = useService();
const amount = (value: number, unit?: string) => ({ value, unit });
const ATTACHMENT = { contentType: 'application/pdf', title: 'Card of SECRET', data: 'YQ==' };

test.each([
  [
    { valueQuantity: { ...amount(1, '10*6/unit'), comparator: '<' } },
    '< 1 10*6/unit',
    'quantity { value comparator }',
    { value: 1, comparator: '<' },
  ],
  [
    { valueQuantity: { value: 0, system: 'http://unitsofmeasure.org', code: 'mL' } },
    '0 mL',
    'quantity { value code }',
    { value: 0, code: 'mL' },
  ],
  [
    { valueRange: { low: amount(250, 'mL') } },
    'at least 250 mL',
    'range { low { value } high { value } }',
    { low: { value: 250 }, high: null },
  ],
  [{ valueRange: { high: amount(6, 'Cel') } }, 'at most 6 Cel', 'valueType', 'Range'],
  [{ valueRange: { low: amount(2, 'Cel'), high: amount(6, 'Cel') } }, '2 Cel to 6 Cel', 'valueType', 'Range'],
  [
    { valueRatio: { numerator: amount(5, '10*6 cells'), denominator: amount(1, 'kg') } },
    '5 10*6 cells per 1 kg',
    'ratio { denominator { unit } }',
    { denominator: { unit: 'kg' } },
  ],
  [{ valueRatio: { numerator: amount(1), denominator: amount(128) } }, '1:128', 'valueType', 'Ratio'],
  [
    { valuePeriod: { end: '2024-03' } },
    'until 2024-03',
    'period { start end }',
    { start: null, end: '2024-03' },
  ],
  [{ valueBoolean: false }, 'false', 'boolean', false],
  [{ valueInteger: 0 }, '0', 'integer', 0],
  [{ valueString: 'Irradiated' }, 'Irradiated', 'string', 'Irradiated'],
  [{ valueCodeableConcept: { text: 'O neg' } }, 'O neg', 'concept { text }', { text: 'O neg' }],
  [
    { valueAttachment: ATTACHMENT },
    'Card of SECRET (application/pdf)',
    'attachment { data }',
    { data: 'YQ==' },
  ],
])('the property %j reads "%s"', async (value, text, field, typed) => {
  const source = freshSource();
  await service.load(product('u', { property: [{ type: { text: 'Any' }, ...value }] }), source);
  const { properties } = await service.get(
    `{ product(id: "${source}/BiologicallyDerivedProduct/u") { properties { text typed: ${field} } } }`,
  );
  expect(properties).toEqual([{ text, typed }]);
});

test('a quantity keeps its digits', async () => {
  await service.load(
    '{"resourceType":"BiologicallyDerivedProduct","id":"digits","property":[{"valueQuantity":{"value":2.50,"unit":"g"}}]}',
  );
  expect((await service.get('{ product(id: "digits") { properties { text } } }')).properties).toEqual([
    { text: '2.50 g' },
  ]);
});

test('an identifier has its use, type, period and assigner', async () => {
  const identifier = [
    {
      value: '1',
      use: 'old',
      type: { text: 'Licence' },
      period: { end: '2020' },
      assigner: { reference: 'Organization/m', display: 'Ministry' },
    },
  ];
  await service.load(location('numbered', undefined, { identifier }));
  expect(
    await service.get(
      '{ location(id: "numbered") { identifiers { value use type { text } period { end } assigner { reference display } } } }',
    ),
  ).toEqual({ identifiers: identifier });
});

test("a place falls back to its organization's contacts, for all purposes or for one", async () => {
  const contact = (value: string, code?: string) => ({
    purpose: code && { coding: [{ code }] },
    telecom: [{ system: 'phone', value }],
  });
  await service.load([
    organization('trust', undefined, { ...contact('main'), contact: [contact('bills', 'BILL')] }),
    organization('unit', 'trust'),
    location('site', undefined, {
      contact: [contact('desk', 'ADMIN')],
      managingOrganization: to('Organization', 'unit'),
    }),
    location('ward', 'site'),
  ]);
  const numbers = async (id: string, purpose?: string) =>
    (
      await service.get(
        'query ($id: ID!, $purpose: String) { location(id: $id) { effectiveContacts(purpose: $purpose) { telecom { value } } } }',
        { id, purpose },
      )
    ).effectiveContacts.map(({ telecom }) => telecom[0].value);
  expect([await numbers('site'), await numbers('site', 'BILL'), await numbers('ward')]).toEqual([
    ['desk'],
    ['bills'],
    ['main', 'bills'],
  ]);
  expect((await service.get('{ organization(id: "trust") { contacts { name } } }')).contacts).toHaveLength(2);
});

test('a molecule has its strand, organism and cytobands, from XML too', async () => {
  const concept = (name: string, text: string) =>
    `<${name}><coding><code value="${text}"/></coding></${name}>`;
  const report =
    await service.load(`<MolecularDefinition xmlns="http://hl7.org/fhir"><id value="m"/><type value="dna"/><location>
    <sequenceLocation><sequenceContext><reference value="MolecularDefinition/chr6"/></sequenceContext><coordinateInterval>${concept('numberingSystem', '0-based')}</coordinateInterval>${concept('strand', 'forward')}</sequenceLocation>
    <cytobandLocation><genomeAssembly>${concept('organism', '9606')}</genomeAssembly><cytobandInterval>${concept('chromosome', '6')}
      <startCytoband><armCode value="p"/><regionString value="2"/><bandCode value="1"/><subBandString value="33"/></startCytoband>
    </cytobandInterval></cytobandLocation></location></MolecularDefinition>`);
  expect(report.issues.filter(({ code }) => code !== 'NOT_CHECKED')).toEqual([]);
  const { json, locations } = await service.get(
    '{ molecularDefinition(id: "m") { json locations { strand { codings { code } } organism { codings { code } } startCytoband { text arm } } } }',
  );
  expect(json.location[0].sequenceLocation.coordinateInterval.numberingSystem).toEqual({
    coding: [{ code: '0-based' }],
  });
  expect(locations).toMatchObject([
    { strand: { codings: [{ code: 'forward' }] } },
    { organism: { codings: [{ code: '9606' }] }, startCytoband: { text: 'p21.33', arm: 'p' } },
  ]);
});

test("a product's orders, collector and attachments show their words only with both identity scopes", async () => {
  await service.load(
    product('ordered', {
      request: [
        { reference: 'ServiceRequest/1', display: 'For SECRET' },
        { reference: 'ServiceRequest?subject=Patient/SECRET' },
      ],
      collection: { collector: { reference: 'Practitioner/2' }, procedure: { reference: 'Procedure/3' } },
      property: [{ type: { text: 'Card' }, valueAttachment: ATTACHMENT }],
    }),
  );
  const query =
    '{ product(id: "ordered") { requests { reference type display } collector { reference } collectionProcedure { reference } properties { text attachment { title data } } } }';
  expect((await service.get(query)).requests[0].display).toBe('For SECRET');
  const { token } = await createToken(service.graph, { scopes: ['trace', 'donor-identity'] });
  await until(async () => (await service.ask('{ __typename }')).status === 401, 'the server to close');
  expect(await service.get(query, {}, token)).toEqual({
    requests: [
      { reference: 'ServiceRequest/1', type: 'ServiceRequest', display: null },
      { reference: null, type: 'ServiceRequest', display: null },
    ],
    collector: { reference: 'Practitioner/2' },
    collectionProcedure: { reference: 'Procedure/3' },
    properties: [{ text: 'attachment (application/pdf)', attachment: { title: null, data: null } }],
  });
});
