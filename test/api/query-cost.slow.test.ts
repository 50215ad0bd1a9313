import { parse } from 'graphql';
import { ListPacer } from '../../src/api/list-pacer';
import { ParseCache } from '../../src/api/parse-cache';
import { location, range } from '../support/fhir';
import { useService } from '../support/service';

const service = useService();
const nested = (levels: number, leaf: string): string =>
  levels === 0 ? leaf : `partOf { children(first: 1000) { nodes { ${nested(levels - 1, leaf)} } } }`;

beforeAll(() => service.load([location('top'), ...range(200).map((n) => location(`p${n}`, 'top'))]));

test.each(['id', '__typename'])(
  'lists within lists of %s are refused after a small part of the work',
  async (leaf) => {
    const admit = jest.spyOn(ListPacer.prototype, 'admit');
    const { message } = await service.failure(`{ location(id: "p0") { ${nested(4, leaf)} } }`);
    expect(message).toContain('FHIRTRACE_MAX_QUERY_COST');
    // The second level alone has 40,000 places, each with a list.
    expect(admit.mock.calls.length).toBeLessThan(10_000);
    admit.mockRestore();
  },
);

test('a large answer within the budget is whole, and in order', async () => {
  const { partOf } = await service.get(`{ location(id: "p0") { ${nested(2, 'name')} } }`);
  const names = range(200)
    .map((n) => `p${n}`)
    .sort();
  expect(partOf.children.nodes.map(({ partOf }) => partOf.children.nodes.map(({ name }) => name))).toEqual(
    names.map(() => names),
  );
});

test('each turn of the event loop lets only some lists through', async () => {
  const pacer = new ListPacer();
  let through = 0;
  const all = Promise.all(range(10).map(async () => void (await pacer.admit(range(1000)), through++)));
  const seen: number[] = [];
  while (through < 10) seen.push(await new Promise((resolve) => setImmediate(() => resolve(through))));
  await all;
  expect([seen, pacer.waitingItems]).toEqual([[4, 6, 8, 10], 0]);
});

describe('the cache of parsed queries', () => {
  const isKept = (cache: ParseCache, query: string) => (
    cache.set(query, parse(query)),
    cache.get(query) !== undefined
  );

  test.each(
    [
      ['query ($id: ID!) { location(id: $id) { name } }', true],
      ['mutation { importBundle(bundle: {resourceType: "Patient"}) { created } }', false],
      ['{ viewer { actor } } # a note', false],
      ['{ viewer { actor } }'.padEnd(30_000), false],
    ].map(([query, kept]) => ({ query, kept, start: String(query).slice(0, 40) })),
  )('keeps $start: $kept', ({ query, kept }) => expect(isKept(new ParseCache(), query as string)).toBe(kept));

  test('is limited by size, and is the one that the server uses', async () => {
    const cache = new ParseCache();
    const queries = range(100).map((n) => `{ a${n}: __typename }`.padEnd(19_000));
    for (const query of queries) isKept(cache, query);
    expect(queries.filter((query) => cache.get(query)).length).toBe(13);

    const set = jest.spyOn(ParseCache.prototype, 'set');
    for (let i = 0; i < 2; i++) await service.get('{ cached: __typename }');
    expect(set).toHaveBeenCalledTimes(1);
    set.mockRestore();
  });
});
