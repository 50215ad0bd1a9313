// A search goes through the index if few products have its terms, and through all products in order if many do.
import { product, range } from '../../support/fhir';
import { useService } from '../../support/service';
import { allPages } from '../../support/traces';

const service = useService();
const MANY = 2100;
const codeOf = (n: number) => (n % 700 === 0 ? 'RARE' : 'COMMON');

beforeAll(async () => {
  await service.load(
    range(MANY).map((n) => product(`u${n}`, { code: codeOf(n), status: 'available' })),
    'big',
  );
  for (const source of [undefined, 'big2', 'bi'])
    await service.load(
      ['RARE', 'COMMON'].map((code) => product(code, { code, status: 'discarded' })),
      source,
    );
});

test.each([
  [{ code: 'RARE', source: 'big' }, 'keys', 3],
  [{ code: 'RARE' }, 'keys', 6],
  [{ code: 'RARE', source: 'big,bi,default' }, 'keys', 5],
  [{ code: 'RARE,COMMON', status: 'discarded', source: 'big2' }, 'keys', 2],
  [{ code: 'NONE' }, 'keys', 0],
  [{ code: 'COMMON', source: 'big' }, 'all', MANY - 3],
  [{ code: 'COMMON', source: 'bi' }, 'all', 1],
  [{ code: 'COMMON', source: 'default' }, 'all', 1],
  [{ code: 'COMMON', source: 'big,big2' }, 'all', MANY - 2],
])('%j is read by %s', async (filter, by, count) => {
  const query =
    'query ($filter: ProductFilter, $after: String) { products(filter: $filter, first: 1000, after: $after) { totalCount nodes { id } pageInfo { hasNextPage endCursor } } }';
  let rows: any[] = [];
  const sent = await service.statements(async () => (rows = await allPages(service, query, { filter })));
  expect(sent).toContain(`trace/products-by-${by}`);
  expect([rows.length, (await service.get(query, { filter })).totalCount]).toEqual([count, count]);
});
