import { randomBytes } from 'node:crypto';
import { location, range } from '../../support/fhir';
import { post, useService } from '../../support/service';
import { aheadOf, ofOtherDatabase } from '../../support/bookmarks';

const service = useService();
const ask = (bookmarks: string[] = []) =>
  post(service.url, '{ locations { totalCount } }', {}, { 'fhirtrace-bookmark': bookmarks.join(',') });
const headerOf = ({ headers }) => headers.get('fhirtrace-bookmark');

beforeAll(() => service.load(location('a')));

test("other databases' bookmarks stay with their request", async () => {
  const own = headerOf(await ask());
  for (let i = 0; i < 3; i++)
    expect((await ask(range(30).map(() => ofOtherDatabase(own, randomBytes(16))))).status).toBe(200);
  expect(headerOf(await ask())).toBe(own);
});

test('too many bookmarks, and one that is none, are refused', async () => {
  const own = headerOf(await ask());
  expect((await ask(range(33).map(() => own))).errors[0].message).toContain('limit of 32');
  expect((await ask(['nonsense'])).errors[0]).toMatchObject({ extensions: { code: 'BAD_INPUT' } });
});

test('the header of an earlier answer costs no round trip', async () => {
  const own = headerOf(await ask());
  await service.load(location('b'));
  expect(await service.statements(() => ask([own]))).toEqual(await service.statements(() => ask()));
});

test('a bookmark ahead of the graph is tried once, holds up nobody else, and is replaced in the answer', async () => {
  const own = headerOf(await ask());
  let refused;
  const statements = await service.statements(async () => {
    const waiting = ask([aheadOf(own)]).then((answer) => (refused = answer));
    expect([(await fetch(`${service.url}/health`)).status, refused]).toEqual([200, undefined]);
    await waiting;
  });
  expect([refused.status, refused.errors[0].message]).toEqual([
    503,
    expect.stringContaining('does not have'),
  ]);
  expect(statements).toEqual(['graph/read-clock', 'graph/read-clock']);
  expect((await ask([headerOf(refused)])).status).toBe(200);
});
