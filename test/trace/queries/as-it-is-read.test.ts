// What an officer reads beside a trace's lists: its period, its labels, and how sure each link is.
import { printedLabel } from '../../../src/labels/printed';
import { Bank, log } from '../../support/bank';
import { dated, dispense, location, patient, procedure, product, sighting } from '../../support/fhir';
import { useService } from '../../support/service';
import { tracing } from '../../support/traces';

const service = useService();
const { traceback } = tracing(service);
beforeEach(() => service.empty());

test.each([
  ['A9999A0002A999926000101000000', 'A9999 26 000101 A0002'],
  ['A9999E0336A999926000101A00000', 'A9999 26 000101 E0336 A0'],
  ['A999926000101', 'A9999 26 000101'],
  ['A999926000101 RED CELLS', 'A9999 26 000101'],
  ['A999926000101 E0336 B0', 'A9999 26 000101 E0336 B0'],
  ['A999926000101 E0336 Ab', 'A9999 26 000101 E0336 Ab'],
  ['LOT 17 vial 3', 'LOT 17 vial 3'],
])('the label %s is printed as %s', (label, printed) => expect(printedLabel(label)).toBe(printed));

test('a date with an offset is that day in its zone, and is compared with other dates as it is written', async () => {
  const given = {
    evening: '2026-07-03T01:30:00Z',
    'next-morning': '2026-07-03T04:30:00Z',
    'same-date': '2026-07-02',
    'next-date': '2026-07-03',
    'night-before': '2026-07-02T03:30:00Z',
  };
  await service.load([
    patient('ann'),
    ...Object.entries(given).flatMap(([key, at]) => [product(key), procedure(key, 'ann', key, { at })]),
  ]);
  const { units } = await traceback(
    { recipient: 'ann' },
    { start: '2026-07-02-04:00', end: '2026-07-02-04:00' },
  );
  expect(Object.keys(units).sort()).toEqual(['evening', 'same-date']);
});

describe('an incident', () => {
  const incident = async (place: string, day: string) => {
    const { units, gaps, sources } = await service.get(
      `{ locationIncident(location: "${place}", during: {start: "${day}", end: "${day}"}) { sources { name } gaps { totalCount } units { edges { inside { certain } } } } }`,
    );
    return {
      certain: units.edges.map(({ inside }) => inside[0].certain),
      gaps: gaps.totalCount,
      sources: sources.length,
    };
  };

  test('has a discarded bag until its discard, and an empty answer names its source', async () => {
    const bank = new Bank(service);
    await bank.send(
      'centre',
      log(
        '#,FFP,Collected,2026-01-12,1,,',
        '#,FFP,Available,2026-01-13,,Freezer,',
        '#,FFP,Discarded,2026-02-01,,,',
      ),
    );
    const [{ id }] = (await service.get('{ locations(filter: {text: "Freezer"}) { nodes { id } } }')).nodes;
    expect([await incident(id, '2026-01-20'), await incident(id, '2026-06-01')]).toEqual([
      { certain: [true], gaps: 0, sources: 1 },
      { certain: [], gaps: 0, sources: 1 },
    ]);
  });

  test("in a hospital's own record of itself has a gap for the centre's record of it, and the reverse", async () => {
    const bank = new Bank(service);
    await bank.send(
      'centre',
      log('#,FFP,Collected,2026-01-12,1,,', '#,FFP,Shipped,2026-01-13,,North Hospital,'),
    );
    await bank.send(
      'north',
      'Donation number,Product,Status,Date,MRN,Place\n#,FFP,Transfused,2026-02-01,4001,North Hospital\n',
    );
    const { nodes } = await service.get('{ locations(filter: {text: "North Hospital"}) { nodes { id } } }');
    const gaps = await Promise.all(
      nodes.map(async ({ id }) => (await tracing(service).incident(id, '2026-01-20', '2026-01-20')).gaps),
    );
    expect(gaps).toEqual(
      Array(2).fill(expect.arrayContaining([expect.stringMatching(/^SAME_PLACE_ELSEWHERE/)])),
    );
  });

  test.each([
    [{}, [false]],
    [dated('2026-07-01T00:00:00Z'), [false]],
    [dated('2026-03-01T00:00:00Z'), []],
  ])('is not sure of a bag whose discard has no time of its own: %j', async (meta, certain) => {
    await service.load([
      location('freezer'),
      product('bag', { status: 'discarded', ...meta }),
      sighting('seen', 'bag', 'freezer', '2026-01-13'),
    ]);
    expect(await incident('freezer', '2026-06-01')).toMatchObject({ certain, gaps: 0 });
  });
});

test('common sources have a shared pool first, and say who is only possibly reached', async () => {
  await service.load([
    ...['ann', 'ben', 'giver', 'other'].map((key) => patient(key)),
    product('one', { donor: 'giver' }),
    product('two', { donor: 'other' }),
    product('pool', { parents: ['one', 'two'] }),
    ...['a', 'b'].map((key) => product(key, { parents: ['pool'] })),
    procedure('use', 'ann', 'a'),
    dispense('issue', 'ben', 'b', 'issued'),
  ]);
  const { nodes } = (
    await service.get(
      '{ commonSources(recipients: ["ann", "ben"]) { sources { nodes { node { kind } possibleRecipients { records { id } } } } } }',
    )
  ).sources;
  expect(nodes).toEqual(
    ['UNIT', 'DONOR', 'DONOR'].map((kind) => ({
      node: { kind },
      possibleRecipients: [{ records: [{ id: 'Patient/ben' }] }],
    })),
  );
});
