import { createToken } from '../../../src/access/tokens';
import { ANN, Bank, BEN, register, row } from '../../support/bank';
import { Desk } from '../../support/cases';
import { by, patient, procedure, product, to } from '../../support/fhir';
import { until } from '../../support/processes';
import { useService } from '../../support/service';
import { csv } from '../../support/tables';
import { tracing } from '../../support/traces';

const service = useService();
const { lookback } = tracing(service);
const people = async (lot: string, rest?: object) =>
  Object.keys((await lookback({ lot }, rest)).recipients).sort();
const gapCodes = async (lot: string) => (await lookback({ lot })).gaps.map((gap) => gap.split(' ')[0]);

/** A donation whose collection used the supply, given to a patient of the same name. */
const collectedWith = (name: string, supply: object, at = '2026-01-10') => [
  patient(name),
  patient(`donor-${name}`),
  product(name, {
    donor: `donor-${name}`,
    collected: at,
    collection: {
      source: to('Patient', `donor-${name}`),
      collectedDateTime: at,
      procedure: to('Procedure', `bleed-${name}`),
    },
  }),
  procedure(`bleed-${name}`, `donor-${name}`, undefined, {
    at,
    code: { text: 'Blood donation' },
    used: [{ reference: supply }],
  }),
  procedure(`use-${name}`, name, name, { at: '2026-06-01' }),
];
const device = (id: string, more: object) => ({ resourceType: 'Device', id, ...more });

describe('from FHIR', () => {
  beforeAll(async () => {
    const report = await service.load([
      ...collectedWith('ann', to('Device', 'bag-1')),
      ...collectedWith('ben', to('Device', 'bag-2'), '2026-05-10'),
      ...collectedWith('cal', by('urn:assets', 'SEP-7'), '2024-01-10'),
      ...collectedWith('dee', to('Device', 'other-maker')),
      ...collectedWith('eve', to('Device', 'twin')),
      device('bag-1', { lotNumber: '4R12345678', manufacturer: 'Acme' }),
      device('bag-2', { lotNumber: '4r-1234-5678', manufacturer: 'Acme' }),
      device('machine', { serialNumber: 'SN001', identifier: [{ system: 'urn:assets', value: 'SEP-7' }] }),
      device('other-maker', { lotNumber: 'L9', manufacturer: 'Bolt' }),
      device('twin', { lotNumber: 'L9', manufacturer: 'Acme' }),
    ]);
    expect(report.skipped).toBe(0);
  });

  test('a lot, a serial number or a scan leads to the recipients, within a period', async () => {
    expect(await lookback({ lot: '4R12345678' })).toMatchObject({
      complete: true,
      recipients: { ann: 'CONFIRMED', ben: 'CONFIRMED' },
    });
    expect(await people('=)1FE1234567&)4R12345678')).toEqual(['ann', 'ben']);
    expect(await people('4R12345678', { collected: { start: '2026-03-01' } })).toEqual(['ben']);
    for (const scan of [
      '(01)00643169007222(21)S77(17)280101(10)4R12345678',
      ']d201006431690072221728010121S77\x1d104R12345678',
    ])
      expect(await people(scan)).toEqual(['ann', 'ben']);
    expect(await people('SN001')).toEqual(['cal']);
    expect((await service.failure('{ lookback(from: {lot: "NONE1"}) { complete } }')).code).toBe('NOT_FOUND');
  });

  test('two makers with one number are both traced, with a gap, unless one is named', async () => {
    expect([await people('L9'), await gapCodes('L9')]).toEqual([['dee', 'eve'], ['SEVERAL_MAKERS']]);
    expect(await lookback({ lot: 'bolt|L9' })).toMatchObject({
      complete: true,
      recipients: { dee: 'CONFIRMED' },
    });
  });

  test('no spelling of a lot or its maker loses a recipient', async () => {
    await service.load([
      ...collectedWith('hal', to('Device', 'long')),
      ...collectedWith('ida', to('Device', 'short')),
      device('long', { lotNumber: '24A118', manufacturer: 'Cobe BCT' }),
      device('short', { lotNumber: '24A118', manufacturer: 'Cobe' }),
      ...[
        ['jo', 'urn:own', '0024A118'],
        ['kim', 'urn:own:lot', '24a-118'],
      ].flatMap(([name, system, value]) => [
        patient(name),
        product(name, { identifier: [{ system, value }] }),
        procedure(`use-${name}`, name, name),
      ]),
    ]);
    for (const lot of ['24A118', 'Cobe BCT|24A118', '024a 118'])
      expect(await people(lot)).toEqual(['hal', 'ida', 'jo', 'kim']);
    expect(await gapCodes('24A118')).not.toContain('SEVERAL_MAKERS');
  });

  test('a raw or HIBCC barcode is read, one that cannot be is a gap, and a kit leads to its machine', async () => {
    const carriers = {
      lea: '01050205838030061727030110LOT33X',
      max: '+H123PART10/$$420020216LOT33X/16D20130202C',
      ned: 'unreadable',
    };
    await service.load([
      ...Object.entries(carriers).flatMap(([name, carrierHRF]) => [
        ...collectedWith(name, to('Device', name), '2020-01-10'),
        device(name, { udiCarrier: [{ carrierHRF }], parent: to('Device', 'mount') }),
      ]),
      device('mount', { serialNumber: 'SN37X' }),
    ]);
    expect([await people('LOT33X'), await gapCodes('LOT33X')]).toEqual([['lea', 'max'], ['UNKNOWN_SUPPLY']]);
    expect(await people('SN37X')).toEqual(['lea', 'max', 'ned']);
  });

  test('a supply is no unit, and joins no donations', async () => {
    await service.load(collectedWith('fay', to('Device', 'machine'), '2024-01-10'));
    expect(await lookback({ donor: 'donor-fay' })).toEqual(
      expect.objectContaining({
        complete: true,
        units: { fay: 'APPLIED' },
        recipients: { fay: 'CONFIRMED' },
      }),
    );
  });

  test('a supply that has not arrived is a gap until it does', async () => {
    await service.load(collectedWith('gus', to('Device', 'late')));
    expect(await gapCodes('4R12345678')).toEqual(['UNKNOWN_SUPPLY']);
    await service.load(device('late', { udiCarrier: [{ carrierHRF: '(01)00812345678901(10)4R12345678' }] }));
    expect(await lookback({ lot: '4R12345678' })).toMatchObject({
      complete: true,
      recipients: { gus: 'CONFIRMED' },
    });
  });

  test('a use of the lot that leads to no unit is a gap', async () => {
    await service.load([
      device('spare', { lotNumber: 'L77' }),
      patient('donor-lost'),
      procedure('bleed-lost', 'donor-lost', undefined, {
        code: { text: 'Blood donation' },
        used: [{ reference: to('Device', 'spare') }],
      }),
    ]);
    expect(await gapCodes('L77')).toContain('SUPPLY_WITHOUT_UNIT');
  });
});

test("a register's columns of bag lots and machines are starts, and a blank one is a gap", async () => {
  const bank = new Bank(service);
  const collections = (lot: string) =>
    csv(
      'Donation number,Product,Status,Date,Donor number,Bag lot,Machine serial number',
      '#1,FFP,Collected,2025-01-12,1,B-100,M1',
      '#2,FFP,Collected,2025-01-13,2,4R3459-KK12345,M1',
      `#3,FFP,Collected,2025-01-13,3,${lot},M2`,
    );
  const { importId } = await bank.send('centre', collections('see above'), 'log.csv');
  await bank.send(
    'north',
    register(row('Transfused', ANN, undefined, '#1'), row('Transfused', BEN, undefined, '#2')),
  );
  expect([(await people('B-100')).length, (await people('M1')).length]).toEqual([1, 2]);
  expect([await gapCodes('B-100'), await gapCodes('M1')]).toEqual([['UNKNOWN_SUPPLY'], []]);
  expect(await people('KK12345')).toHaveLength(1);
  await bank.send('centre', collections('B-200'), 'log.csv', { replaces: importId });
  expect(await gapCodes('B-100')).toEqual([]);
  expect(Object.keys((await lookback({ sourceEvent: bank.numbered('#1') })).units)).toHaveLength(1);
});

test.each([
  'LotYY98765',
  '4R3459YY98765',
  'see row 2',
  'YY98760-YY98769',
  'YY98000-YY98900',
  'YY98764/65',
  '0',
])('the cell %s is found, or is a gap', async (cell) => {
  await service.empty();
  const bank = new Bank(service);
  await bank.send(
    'centre',
    csv(
      'Donation number,Product,Date collected,Donor number,Bag lot',
      '#1,FFP,2025-01-12,1,YY98765',
      `#2,FFP,2025-01-12,2,${cell}`,
    ),
  );
  const { units, gaps } = await lookback({ lot: 'YY98765' });
  expect(Object.keys(units).length + gaps.filter((gap) => gap.startsWith('UNKNOWN_SUPPLY')).length).toBe(2);
});

test.each<[string, object, string[], string[]]>([
  [
    'a prefix that looks like a donation number',
    { udiCarrier: [{ carrierHRF: ']C1015102222223333610QA111' }] },
    ['ann', 'ben'],
    [],
  ],
  [
    'a serial number that does',
    { lotNumber: 'QA111', serialNumber: 'Z456789012345' },
    ['ann', 'ben'],
    expect.anything(),
  ],
  [
    'a lost separator',
    { udiCarrier: [{ carrierHRF: '015102222223333610QA111211234' }] },
    ['ann'],
    ['UNKNOWN_SUPPLY'],
  ],
  [
    'a patient',
    { lotNumber: 'QA111', patient: to('Patient', 'ben') },
    ['ann', 'ben'],
    ['SUPPLY_WITHOUT_UNIT'],
  ],
  ['no lot', { udiCarrier: [{ deviceIdentifier: '51022222233336' }] }, ['ann'], ['UNKNOWN_SUPPLY']],
  ['only a machine that has not arrived', { parent: to('Device', 'absent') }, ['ann'], ['UNKNOWN_SUPPLY']],
])('a kit with %s loses nobody in silence', async (_, kit, found, gaps) => {
  await service.empty();
  await service.load([
    ...collectedWith('ann', to('Device', 'a')),
    ...collectedWith('ben', to('Device', 'b')),
    device('a', { lotNumber: 'QA111' }),
    device('b', kit),
  ]);
  expect([
    (await people('QA111')).filter((name) => !name.startsWith('donor')),
    await gapCodes('QA111'),
  ]).toEqual([found, gaps]);
});

test.each<[string, object[]]>([
  ['has not arrived', []],
  ['has a longer number', [device('b', { lotNumber: 'XQA111' })]],
])('a later use of a supply that %s reaches a trace that was asked before, and a case', async (_, supply) => {
  await service.empty();
  await service.load([...collectedWith('ann', to('Device', 'a')), device('a', { lotNumber: 'QA111' })]);
  const desk = new Desk(service);
  await desk.open({ lookback: { lot: 'QA111' } });
  expect(await gapCodes('QA111')).toEqual([]);
  await desk.send([...collectedWith('ben', to('Device', 'b')), ...supply]);
  expect([await gapCodes('QA111'), await desk.list('RESOLVE_GAP')]).toEqual([
    ['UNKNOWN_SUPPLY'],
    ['gap UNKNOWN_SUPPLY: open'],
  ]);
});

describe('a collection that names no supply', () => {
  const plain = (name: string, at?: string) =>
    product(name, { donor: `donor-${name}`, ...(at && { collected: at }) });
  beforeEach(async () => {
    await service.empty();
    await service.load([...collectedWith('ann', to('Device', 'a')), device('a', { lotNumber: 'QA111' })]);
  });

  test.each<[string, object[], string[]]>([
    ['in the same weeks', [patient('donor-ben'), plain('ben', '2026-01-20')], ['UNKNOWN_SUPPLY']],
    ['on no known day', [patient('donor-ben'), plain('ben')], ['UNKNOWN_SUPPLY']],
    ['from no known donor', [product('ben', { collected: '2026-01-20' })], ['UNKNOWN_SUPPLY']],
    ['half a year later', [patient('donor-ben'), plain('ben', '2026-07-20')], []],
    [
      'but a machine',
      [
        ...collectedWith('ben', by('urn:assets', 'S7')),
        device('m', { identifier: [{ system: 'urn:assets', value: 'S7' }] }),
      ],
      ['UNKNOWN_SUPPLY'],
    ],
    ...['2026-01-20', '2026-01-02', undefined].map((at): [string, object[], string[]] => [
      `but whose donor was bled with another lot on ${at}`,
      [
        patient('donor-ben'),
        plain('ben', '2026-01-20'),
        device('b', { lotNumber: 'QB222' }),
        procedure('bleed', 'donor-ben', undefined, {
          at,
          code: { text: 'Blood donation' },
          used: [{ reference: to('Device', 'b') }],
        }),
      ],
      at === '2026-01-20' ? [] : ['UNKNOWN_SUPPLY'],
    ]),
  ])('%s reaches a trace that was asked before, and a case', async (_, records, gaps) => {
    const desk = new Desk(service);
    await desk.open({ lookback: { lot: 'QA111' } });
    expect(await gapCodes('QA111')).toEqual([]);
    await desk.send(records);
    expect([await gapCodes('QA111'), await desk.list('RESOLVE_GAP')]).toEqual([
      gaps,
      gaps.map((code) => `gap ${code}: open`),
    ]);
  });

  test('is a gap for a lot of which no use is on record', async () => {
    await service.load([device('b', { lotNumber: 'QB222' }), plain('ben', '2021-01-20')]);
    expect(await gapCodes('QB222')).toEqual(['NO_UNITS', 'UNKNOWN_SUPPLY']);
  });

  test('in a log without that column is one gap, however long the log is', async () => {
    const bank = new Bank(service);
    const rows = Array.from(
      { length: 450 },
      (_, at) => `A9999261${String(at).padStart(5, '0')},FFP,2026-01-12,${at}`,
    );
    await bank.send('centre', csv('Donation number,Product,Date collected,Donor number', ...rows));
    expect(
      (await service.get('{ lookback(from: {lot: "QA111"}) { gaps { nodes { code message } } } }')).gaps
        .nodes,
    ).toEqual([{ code: 'UNKNOWN_SUPPLY', message: expect.stringContaining('more than the 200') }]);
  });
});

test.each([
  ['Platelets', '', ['UNKNOWN_SUPPLY']],
  ['Platelets', 'KIT22', []],
  ['FFP', '', []],
])('beside a pooling kit, %s made with the lot "%s" gives the gaps %j', async (component, lot, gaps) => {
  await service.empty();
  await new Bank(service).send(
    'centre',
    csv(
      'Donation number,Product,Status,Date,Donor number,Lot,Made from',
      '#1,Whole blood,Collected,2025-01-12,1,BAG11,',
      '#2,Whole blood,Collected,2025-01-12,2,BAG11,',
      '#3,Platelets,Processed,2025-01-13,,KIT11,#1',
      `#4,${component},Processed,2025-01-13,,${lot},#2`,
    ),
    undefined,
    {
      mapping: {
        table: 'units',
        columns: { donation: 1, product: 2, status: 3, time: 4, donor: 5, supply: 6, parent: 7 },
      },
    },
  );
  expect([await gapCodes('KIT11'), await gapCodes('BAG11')]).toEqual([gaps, []]);
});

test("a hospital's trace has the pools that it was sent, and their gaps", async () => {
  await service.empty();
  const bank = new Bank(service);
  await bank.send(
    'centre',
    csv(
      'Donation number,Product,Status,Date,Donor number,Bag lot,Made from',
      '#1,Buffy coat,Collected,2025-01-12,1,HH555,',
      '#2,Buffy coat,Collected,2025-01-12,2,,',
      '#3,Platelets,Processed,2025-01-13,,,#1',
      '#4,Platelets,Processed,2025-01-13,,,#2',
    ),
    undefined,
    {
      mapping: {
        table: 'units',
        columns: { donation: 1, product: 2, status: 3, time: 4, donor: 5, supply: 6, parent: 7 },
      },
    },
  );
  await bank.send(
    'north',
    register(
      ...[
        ['#3', ANN],
        ['#4', BEN],
      ].map(([pool, who]) => row('Transfused', who, '2025-01-15', pool, 'Platelets')),
    ),
  );
  const { token } = await createToken(service.graph, { scopes: ['trace'], sources: [bank.source('north')] });
  await until(async () => (await service.ask('{ __typename }')).status === 401, 'the server to close');
  expect(
    await service.get(
      '{ lookback(from: {lot: "HH555"}) { recipients { totalCount } gaps { nodes { code } } } }',
      {},
      token,
    ),
  ).toEqual({
    recipients: { totalCount: 1 },
    gaps: { nodes: [{ code: 'UNKNOWN_SUPPLY' }] },
  });
  const ofBag = `{ lookback(from: {lot: "${bank.numbered('#1')}"}) { recipients { totalCount } } }`;
  expect(await service.get(ofBag, {}, token)).toEqual({ recipients: { totalCount: 1 } });
});
