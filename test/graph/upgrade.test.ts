import { join } from 'node:path';
import { restore } from '../../src/graph/backup';
import { reindexPending } from '../../src/ingest/write/reindex';
import { cli, ROOT } from '../support/processes';
import { useService } from '../support/service';

const service = useService();
const fixture = (name: string) => join(ROOT, 'test', 'fixtures', 'format-1', name);
const trace = async (...args: string[]) => JSON.parse((await cli([...args, '--format', 'json'])).stdout);
const exposed = async () =>
  Object.fromEntries(
    (await trace('lookback', '--donor', 'donor')).recipients.map(({ ids, exposure }) => [
      ids[0].split('/').pop(),
      exposure,
    ]),
  );
const STORED =
  'MATCH (n) WHERE n.json IS NOT NULL RETURN coalesce(n.key, n.of) AS key, n.json, n.hash, n.importedAt, n.since, n.firstSeen ORDER BY key, n.hash';
const UPGRADED = {
  'by-oid': 'CONFIRMED',
  'by-note': 'POSSIBLE',
  'by-device': 'POSSIBLE',
  'by-aliquot': 'POSSIBLE',
};

beforeEach(() => service.empty());
afterEach(() => service.empty());

test('a backup of format 1 is restored and upgraded, and importing its files again adds what was skipped', async () => {
  expect(await cli(['restore', fixture('graph.backup')])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('import your files again'),
  });
  expect(await exposed()).toEqual(UPGRADED);
  expect((await trace('traceback', '--recipient', 'north/Patient/untouched')).gaps).toMatchObject([
    { code: 'NO_UNITS' },
  ]);
  expect((await cli(['tree', 'room', '--as-of', '2026-01-15'])).stdout).toContain('Freezer');
  expect((await cli(['check'])).stdout).toMatch(/^NO_POSITION \(1\)\n {2}Location\/room: .*\n1 finding\n$/);
  expect((await cli(['token', 'list'])).stdout).toContain('desk');
  expect((await cli(['source', 'list'])).stdout).toMatch(/default +5 +20\d\d.*\nnorth +14 +20\d\d/);

  expect(await service.importPaths([fixture('north.json')], 'north')).toMatchObject({
    created: 1,
    updated: 0,
    rejected: 0,
  });
  expect(await exposed()).toEqual({ ...UPGRADED, 'by-lot': 'POSSIBLE' });
});

test('an upgrade that is interrupted answers nobody, goes on with the next command, and changes no resource', async () => {
  await restore(service.graph, fixture('graph.backup'));
  const before = await service.cypher(STORED);
  const interrupt = () => {
    throw new Error('interrupted');
  };
  await expect(reindexPending(service.graph, interrupt)).rejects.toThrow('interrupted');
  expect((await service.failure('{ sources { name } }')).message).toContain(
    'upgrade of this graph has not finished',
  );
  expect(await exposed()).toEqual(UPGRADED);
  expect(await service.cypher(STORED)).toEqual(before);
});
