// A cached answer outlives a write only if the two share no topic. If a read or a write forgot one, the cache would
// hide a recipient. So one server caches every answer, another none, and after each write they must agree.
import {
  by,
  deletion,
  id,
  location,
  organization,
  patient,
  product,
  random,
  range,
  to,
} from '../support/fhir';
import { useService } from '../support/service';
import { withChangingHolders } from '../support/simulation/changing-holders';
import { withLateRecords } from '../support/simulation/late-records';
import { TRACE } from '../support/traces';

const [writer, reader] = [useService(), useService()];
const counts = { asked: 0, made: 0 };

beforeAll(() => {
  const keep = reader.graph.cache.keep.bind(reader.graph.cache);
  reader.graph.cache.keep = (question, policy, compute) => {
    counts.asked++;
    return keep(question, { ...policy, leastRows: 0 }, () => (counts.made++, compute()));
  };
  writer.graph.cache.keep = async (_question, _policy, compute) => (await compute()).value;
});
beforeEach(() => writer.empty());

/** Fails too if the answers hardly changed, or hardly came from the cache, since the run would then prove nothing. */
async function compare(fields: string[], writes: (() => Promise<unknown>)[]) {
  Object.assign(counts, { asked: 0, made: 0 });
  const latest = new Map<string, string>();
  let changes = -fields.length;
  for (const [step, write] of [async () => undefined, ...writes].entries()) {
    await write();
    for (const field of fields) {
      const [cached, fresh] = await Promise.all([reader.ask(`{ ${field} }`), writer.ask(`{ ${field} }`)]);
      expect(fresh.status).toBe(200);
      expect([step, field, cached.data, cached.errors]).toEqual([step, field, fresh.data, fresh.errors]);
      if (latest.get(field) !== fresh.text) changes++;
      latest.set(field, fresh.text);
    }
  }
  expect(changes).toBeGreaterThan(writes.length / 3);
  expect(counts.asked - counts.made).toBeGreaterThan(counts.asked / 10);
}

test('traces, through late, broken and deleted records', async () => {
  const { bags, donations, writes } = await withLateRecords(writer, 4);
  const given = bags.filter((bag) => bag.patient).slice(0, 2);
  await compare(
    [
      ...range(3).map((n) => `lookback(from: {donor: "centre/Patient/donor-${n}"})`),
      ...donations.slice(0, 2).map(({ number }) => `lookback(from: {sourceEvent: "${number}"})`),
      ...given.map(
        ({ number, code, division }) => `lookback(from: {unit: "A9999${code}${number}${division}"})`,
      ),
      ...given.map((bag) => `traceback(from: {recipient: "${bag.hospital}/Patient/${bag.patient}"})`),
    ].map((field) => field + TRACE),
    writes,
  );
}, 600_000);

test('traces from a name or a number, as people gain, share and lose them', async () => {
  const { int, pick, chance } = random(5);
  const [person, number] = [() => `p${int(4)}`, () => `n${int(4)}`];
  const next = () =>
    pick([
      () => patient(person(), { name: [{ text: pick(['Ada Giver', 'Bo Giver', 'Cy Other']) }] }),
      () => patient(person(), { identifier: [id(pick(['urn:a', 'urn:b', undefined]), number())] }),
      () => patient(person(), { link: [{ type: 'replaced-by', other: to('Patient', person()) }] }),
      () => product(`u${int(5)}`, { donor: chance(0.5) ? person() : by('urn:a', number()) }),
      () => product(`u${int(5)}`, { identifier: [id('urn:bag', number())], event: id('urn:lot', number()) }),
      () => deletion(pick([`Patient/${person()}`, `BiologicallyDerivedProduct/u${int(5)}`])),
    ])();
  await compare(
    [
      ...['ada giver', 'Giver', 'n0', 'urn:a|n1', '|n2', 'one/Patient/p0'].map((text) => `donor: "${text}"`),
      ...['n0', 'urn:bag|n1'].map((text) => `unit: "${text}"`),
      ...['n2', 'urn:lot|n3'].map((text) => `sourceEvent: "${text}"`),
    ].map((from) => `lookback(from: {${from}}) ${TRACE}`),
    range(150).map(() => () => writer.import(next(), pick(['one', 'two']))),
  );
}, 600_000);

test('lists of places and organizations, as they move, change and go', async () => {
  const { int, pick, chance } = random(6);
  const place = (n: number) =>
    location(
      `p${n}`,
      n > 0 && chance(0.8)
        ? pick([`p${int(n)}`, by('urn:code', `c${int(n)}`), `urn:fhirtrace:record:one/Location/p${int(n)}`])
        : undefined,
      {
        name: pick(['North ward', 'South ward', 'Store']),
        identifier: chance(0.7) ? [id('urn:code', `c${n}`)] : undefined,
        managingOrganization: to('Organization', `o${int(3)}`),
      },
    );
  const next = () =>
    pick([
      () => place(int(8)),
      () => place(int(8)),
      () => ((n) => organization(`o${n}`, n > 0 && chance(0.7) ? `o${int(n)}` : undefined))(int(3)),
      () => patient(`x${int(2)}`, { contained: chance(0.5) ? [location('bed', `p${int(3)}`)] : undefined }),
      () => product(`u${int(3)}`, { status: pick(['available', 'discarded']) }),
      () => deletion(pick([`Location/p${1 + int(7)}`, `Organization/o${int(3)}`, `Patient/x${int(2)}`])),
    ])();
  const mergeOrUndo = () =>
    writer
      .ask(
        chance(0.5)
          ? `mutation { mergeLocations(keep: "one/Location/p${int(3)}", remove: "one/Location/p${3 + int(2)}") { userErrors { code } } }`
          : `mutation { unmergeLocation(id: "one/Location/p${3 + int(2)}") { userErrors { code } } }`,
      )
      .then(({ errors }) => expect(errors).toBeUndefined());
  const list = '{ totalCount nodes { id name } }';
  await writer.load(location('p0'), 'one');
  await compare(
    [
      ...['children', 'descendants', 'descendants(filter: {text: "ward"})'].map(
        (field) => `location(id: "one/Location/p0") { ${field} ${list} }`,
      ),
      `organization(id: "one/Organization/o0") { locations ${list} }`,
      ...[
        'root: true',
        'content: "north"',
        'organization: "two/Organization/o0", subOrganizations: true',
      ].map((filter) => `locations(filter: {${filter}}) ${list}`),
      `locations(orderBy: NAME) ${list}`,
      `organizations(filter: {root: true}) ${list}`,
    ],
    range(150).map(() => () => (chance(0.2) ? mergeOrUndo() : writer.import(next(), pick(['one', 'two'])))),
  );
}, 600_000);

test('names, places and the recall list, as they are renamed and change hands', async () => {
  const writes = await withChangingHolders(writer, 7);
  const holder = 'holder { id name contact }';
  await compare(
    [
      `lookback(from: {donor: "bank/Patient/d"}) { recipients { nodes { person { details { name } } } }
        recall { organization { name } ${holder} units { nodes { id lastLocation { path } } } } gaps { nodes { message } } }`,
      `fateLedger(afterDays: 0) { open { nodes { id ${holder} } } }`,
    ],
    writes,
  );
});
