import { Readable } from 'node:stream';
import { readStream } from '../../../src/formats/read';
import type { Draft } from '../../../src/ingest/entries/draft';
import { draftOf } from '../../../src/ingest/entries/entry-to-draft';
import { ImportOutcomes } from '../../../src/ingest/rejections/record-entry-outcomes';
import { IdentifierOwners } from '../../../src/ingest/plan/stored/identifier-owners';
import { Lookahead } from '../../../src/ingest/write/plan-ahead';
import { writeBatch } from '../../../src/ingest/write/write-batch';
import { NO_CONVENTIONS } from '../../../src/model/conventions';
import { fileLimits } from '../../../src/settings';
import { by, dated, id, location, patient, procedure, product } from '../../support/fhir';
import { freshSource, useService } from '../../support/service';

const service = useService();

/** Plans the resources as if all were new, and returns the write that comes later. */
async function planAhead(resources: object[], source: string) {
  const text = resources.map((each) => JSON.stringify(each)).join('\n');
  const limits = fileLimits(service.graph.settings);
  const drafts: Draft[] = [];
  for await (const event of readStream('test', Readable.from([Buffer.from(text)]), { limits }))
    if (event.kind === 'entry') drafts.push(draftOf(event, { source, conventionsOf: () => NO_CONVENTIONS })!);
  const lookahead = new Lookahead();
  // It plans ahead only after a batch of which the graph had nothing.
  lookahead.confirm([], { summaries: new Map(), details: new Map(), owners: new IdentifierOwners([]) });
  lookahead.plan(drafts);
  return async () => {
    const outcomes = new ImportOutcomes(
      service.graph,
      [],
      { source, conventions: NO_CONVENTIONS, tag: 'ahead' },
      false,
    );
    await writeBatch(service.graph, drafts, outcomes, {
      dryRun: false,
      lookahead,
      recordsOf: () => [],
    });
    return outcomes.report.finish();
  };
}

const code = (value: string) => ({ identifier: [id('urn:code', value)] });

test.each<[string, object[], object[]]>([
  [
    'nothing',
    [],
    [patient('d'), product('u', { donor: 'd', event: 'A999924000001' }), procedure('x', 'r', 'u')],
  ],
  [
    'one of its resources',
    [location('a', 'old')],
    [location('a', 'new', dated('2024-01-01T00:00:00Z')), location('b', 'a')],
  ],
  ['a placeholder for one', [procedure('x', 'r', 'u')], [product('u'), patient('r')]],
  [
    'a reference to one by identifier',
    [location('b', by('urn:code', 'A'))],
    [location('a', undefined, code('A'))],
  ],
  [
    'what it names by identifier',
    [location('a', undefined, code('A'))],
    [location('b', by('urn:code', 'A'))],
  ],
  ['nothing, and it holds a loop', [], [location('a', 'b'), location('b', 'a'), location('c', 'a')]],
])('a batch planned ahead ends as any other when the graph has since got %s', async (_, meanwhile, batch) => {
  const [ahead, plain] = [freshSource(), freshSource()];
  const write = await planAhead(batch, ahead);
  for (const source of [ahead, plain]) if (meanwhile.length > 0) await service.load(meanwhile, source);
  const [first, second] = [await write(), await service.import(batch, plain)];
  expect(JSON.stringify(first).replaceAll(ahead, plain)).toBe(
    JSON.stringify({ ...second, importId: undefined }),
  );
  expect(await service.dump(ahead)).toEqual(await service.dump(plain));
});

test('its times are those of the write, so that an earlier arrival keeps its pseudonym', async () => {
  const source = freshSource();
  const writes = [
    await planAhead([patient('p')], source),
    await planAhead([location('a', 'old'), location('a', 'new')], source),
  ];
  await service.load(location('between'));
  const began = Date.now();
  for (const write of writes) await write();
  const [{ times }] = await service.cypher(
    'MATCH (p:Patient {source: $source}), (a:Location {source: $source}) RETURN [p.firstSeen, p.importedAt, a.since] AS times',
    { source },
  );
  expect(times.map((time) => time >= began)).toEqual([true, true, true]);
});

test('a long file whose last batch changes its first', async () => {
  const source = freshSource();
  const places = Array.from({ length: 8100 }, (_, n) => location(`p${n}`, n > 0 ? `p${n >> 3}` : undefined));
  const report = await service.load([...places, location('p9', 'p8099')], source);
  expect(report).toMatchObject({ created: 8100, updated: 1 });
  expect(await service.get(`{ location(id: "${source}/Location/p0") { descendantCount } }`)).toEqual({
    descendantCount: 8099,
  });
  expect(await service.get(`{ location(id: "${source}/Location/p9") { path } }`)).toEqual({
    path: 'p0 > p1 > p15 > p126 > p1012 > p8099 > p9',
  });
});
