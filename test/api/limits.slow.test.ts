import { gzipSync } from 'node:zlib';
import { createToken } from '../../src/access/tokens';
import { bundle, id, location, range } from '../support/fhir';
import { until } from '../support/processes';
import { Service, useService } from '../support/service';

const LIMITS = {
  BODY_BYTES: 5000,
  IMPORT_BYTES: 20_000,
  UNPACKED_BYTES: 30_000,
  RESOURCE_BYTES: 2000,
  RESOURCE_DEPTH: 10,
  TRANSACTION_ENTRIES: 5,
  TRANSACTION_BYTES: 3000,
  IDENTIFIER_LENGTH: 50,
  QUERY_TOKENS: 200,
  QUERY_DEPTH: 6,
  QUERY_ALIASES: 3,
  QUERY_COST: 100,
  LIST_ROWS: 150,
  REQUESTS_PER_MINUTE: 3,
};
const service = useService(
  Object.fromEntries(Object.entries(LIMITS).map(([name, value]) => [`FHIRTRACE_MAX_${name}`, String(value)])),
);
beforeAll(() =>
  service.load([
    location('few'),
    location('many'),
    ...range(150).map((n) => location(`f${n}`, 'few')),
    ...range(151).map((n) => location(`m${n}`, 'many')),
  ]),
);

const send = async (path: string, body: any) =>
  (
    await fetch(service.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: typeof body === 'object' && body.resourceType ? JSON.stringify(body) : body,
      duplex: 'half',
    } as any)
  ).text();
const ask = async (query: string) => (await service.ask(query)).text;
const sized = (bytes: number, key = 'x') =>
  location(key, undefined, {
    description: 'x'.repeat(bytes - JSON.stringify(location(key, undefined, { description: '' })).length),
  });
const nested = (depth: number) => (depth === 1 ? {} : { extra: nested(depth - 1) });
const small = JSON.stringify(location('x'));

/** Each sends input of the given size, in the limit's own measure. */
const INPUTS: [keyof typeof LIMITS, (size: number) => Promise<string>][] = [
  ['BODY_BYTES', (size) => send('/graphql', '{"query":"{__typename}"}'.padEnd(size))],
  ['IMPORT_BYTES', (size) => send('/import', small.padEnd(size))],
  ['IMPORT_BYTES', (size) => send('/import', new Blob([small.padEnd(size)]).stream())],
  ['UNPACKED_BYTES', (size) => send('/import', gzipSync(small.padEnd(size)))],
  ['RESOURCE_BYTES', (size) => send('/import', sized(size))],
  ['RESOURCE_DEPTH', (size) => send('/import', location('x', undefined, nested(size)))],
  [
    'TRANSACTION_ENTRIES',
    (size) =>
      send(
        '/import',
        bundle(
          'transaction',
          range(size).map((n) => location(`t${n}`)),
        ),
      ),
  ],
  [
    'TRANSACTION_BYTES',
    (size) => send('/import', bundle('transaction', [sized(1500, 'y'), sized(size - 1500)])),
  ],
  [
    'IDENTIFIER_LENGTH',
    (size) => send('/import', location('x', undefined, { identifier: [id('urn:x', 'x'.repeat(size))] })),
  ],
  ['QUERY_TOKENS', (size) => ask(`{ ${'__typename '.repeat(size - 2)} }`)],
  [
    'QUERY_DEPTH',
    (size) =>
      ask(
        `{ location(id: "x") { ...F } } fragment F on Location { ${'partOf { '.repeat(size - 2)} id ${'}'.repeat(size - 2)} }`,
      ),
  ],
  [
    'QUERY_ALIASES',
    (size) =>
      ask(
        `{ ${range(size)
          .map((n) => `a${n}: viewer { actor }`)
          .join(' ')} }`,
      ),
  ],
  ['QUERY_COST', (size) => ask(`{ locations(first: ${size - 11}) { nodes { id } } }`)],
  [
    'LIST_ROWS',
    (size) => ask(`{ location(id: "${size > 150 ? 'many' : 'few'}") { children(first: 1) { totalCount } } }`),
  ],
];

test.each(INPUTS)(
  'FHIRTRACE_MAX_%s allows its value, and refuses one more by name',
  async (name, attempt) => {
    expect(await attempt(LIMITS[name])).not.toMatch(/"errors"|"ERROR"/);
    const refusal = await attempt(LIMITS[name] + 1);
    expect(refusal).toContain(`FHIRTRACE_MAX_${name}`);
    expect(refusal).toContain('LIMIT_EXCEEDED');
  },
);

test('a query that waits too long is ended by name', async () => {
  const impatient = await new Service().start({ FHIRTRACE_MAX_QUERY_SECONDS: '1' });
  // A writer that is stuck in its commit keeps a trace waiting.
  const { message } = await service.graph.withWritersBlocked(async () => {
    await service.graph.execute('graph/begin-commit');
    return impatient.failure('{ lookback(from: {product: "u"}) { complete } }');
  });
  expect(message).toContain('FHIRTRACE_MAX_QUERY_SECONDS');
  expect((await service.failure('{ lookback(from: {product: "u"}) { complete } }')).code).toBe('NOT_FOUND');
  await impatient.stop();
});

test('each token has its own requests per minute', async () => {
  const [busy, quiet] = await Promise.all(
    range(2).map(async () => (await createToken(service.graph, { scopes: ['directory'] })).token),
  );
  await until(async () => (await service.ask('{ __typename }')).status === 401, 'the server to close');
  const statuses: number[] = [];
  for (const token of [busy, busy, busy, busy, quiet])
    statuses.push((await service.ask('{ __typename }', {}, token)).status);
  expect(statuses).toEqual([200, 200, 200, 429, 200]);
});
