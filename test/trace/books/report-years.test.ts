// A year's report reads only the records of that year. It must have all that the rules would find in every record.
import { ANY_YEAR } from '../../../src/model/mapping/record-year';
import {
  by,
  dated,
  delivery,
  DIN,
  dispense,
  location,
  patient,
  procedure,
  product,
  random,
  range,
  sighting,
  to,
} from '../../support/fhir';
import { useService } from '../../support/service';

const service = useService();
const TIMES = [
  '2019-06-01',
  '2019-12-31T23:30:00-05:00',
  '2020-01-01T00:30:00+02:00',
  '2020-06-01',
  '2021-02',
  '2020',
  undefined,
];
const PERIODS = ['2019', '2020', '2021', '2022'].map((year) => `{start: "${year}", end: "${year}"}`);

function recordsOfBag(n: number): [centre: object[], hospital: object[]] {
  const { pick, chance } = random(n);
  const [event, bag, time] = [`A9999${20100000 + n * 1111}`, `u${n}`, () => pick(TIMES)];
  const named = () => (chance(0.25) ? by(DIN, event) : bag);
  const stamp = (at = time()) => (at && at.length > 10 ? dated(at) : {});
  const some = (records: object[]) => records.filter(() => chance(0.45));
  return [
    [
      product(bag, { event, code: 'E0336', donor: 'donor', collected: time() }),
      ...some([delivery(`d${n}`, named(), 'north', time())]),
    ],
    some([
      product(bag, {
        event,
        code: 'E0336',
        status: pick(['discarded', 'available']),
        collected: chance(0.2) && time(),
        ...stamp(),
      }),
      procedure(`x${n}`, 'ann', named(), { at: time() }),
      dispense(`i${n}`, 'ann', bag, pick(['issued', 'allocated', 'returned']), time(), {
        location: to('Location', 'bank'),
        ...stamp(),
      }),
      sighting(`s${n}`, bag, 'bank', undefined, stamp()),
      sighting(`s${n}`, bag, 'ward', '2022-03-01T10:00:00Z'),
    ]),
  ];
}

test('each year has the same figures as when every record is read', async () => {
  const bags = range(120).map(recordsOfBag);
  await service.import([patient('donor'), location('north'), ...bags.flatMap(([own]) => own)], 'centre');
  await service.import(
    [patient('ann'), location('bank'), location('ward'), ...bags.flatMap(([, own]) => own)],
    'north',
  );
  const reports = () =>
    Promise.all(
      [
        ...PERIODS,
        '{start: "2020-01-01T00:00:00Z", end: "2020-03-01T00:00:00Z"}',
        '{end: "2019-12-31T23:59:00Z"}',
      ].map((period) =>
        service.get(
          `{ fateReport(delivered: ${period}) { rows { month delivered applied discarded open } transfusions { month units } undated { totalCount } } }`,
        ),
      ),
    );
  const narrow = await reports();
  expect(narrow.slice(0, 3).map(({ rows, undated }) => rows.length > 0 && undated.totalCount > 0)).toEqual([
    true,
    true,
    true,
  ]);
  await service.cypher(`MATCH (n:Keyed) WHERE n.facts IS NOT NULL AND NOT n:Patient SET n.year = $any`, {
    any: ANY_YEAR,
  });
  expect(await reports()).toEqual(narrow);
});
