import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { about, Charting, note } from '../../support/charting';
import {
  bundle,
  by,
  DIN,
  location,
  patient,
  procedure,
  product,
  request,
  transport,
  UNIT,
} from '../../support/fhir';
import { cli, scratchFolder } from '../../support/processes';
import { useService } from '../../support/service';

const service = useService({ FHIRTRACE_MAX_RESOURCE_BYTES: '100000' });
const folder = scratchFolder();
let c: Charting;
beforeEach(() => (c = new Charting(service)).collect());

const json = (value: object) => JSON.stringify(value);
const use = (extra = {}) => procedure('x', 'ann', by(UNIT, c.unitId()), extra);
const lines = (...each: (object | string)[]) =>
  each.map((line) => (typeof line === 'string' ? line : json(line))).join('\n');
const broken = (resource: object) => json(resource).replace('"completed"', 'completed');
const put = (resource: any) => request('PUT', `${resource.resourceType}/${resource.id}`, resource);
const send = async (body: string | Buffer, name = '', source = c.hospital) =>
  (
    await fetch(`${service.url}/import?source=${source}${name && `&name=${name}`}`, { method: 'POST', body })
  ).json();
const open = async (source = c.hospital) =>
  (await service.get(`{ source(name: "${source}") { rejections { nodes { id code file place units } } } }`))
    .rejections.nodes;
const xmlUse =
  () => `<entry><resource><Procedure><id value="x"/><status value="completed"/><subject><reference value="Patient/ann"/></subject>
  <usedReference><identifier><system value="${UNIT}"/><value value="${c.unitId()}"/></identifier></usedReference></Procedure></resource></entry>`;

test.each<[string, () => string | Buffer, code: string]>([
  ['a bad line', () => lines(patient('ann'), broken(use()), patient('ben')), 'BAD_JSON'],
  ['a bad first line', () => lines(`#${json(use())}`, patient('ann')), 'BAD_JSON'],
  ['a cut line', () => lines(patient('ann'), json(use()).slice(0, -3), patient('ben')), 'BAD_JSON'],
  [
    'a line without a type',
    () => lines(patient('ann'), { ...use(), resourceType: undefined }),
    'NOT_A_RESOURCE',
  ],
  [
    'an item of a list',
    () => json([patient('ann'), { ...use(), resourceType: 'procedure' }]),
    'NOT_A_RESOURCE',
  ],
  [
    'an entry that is too large',
    () => json(bundle('batch', [use({ text: { div: 'x'.repeat(2 ** 21) } })])),
    'LIMIT_EXCEEDED',
  ],
  [
    'an entry under the wrong URL',
    () => json(bundle('batch', [request('PUT', 'Procedure/y', use())])),
    'ID_MISMATCH',
  ],
  [
    'a transaction that fell before it',
    () => json(bundle('transaction', [put(location('a/b')), put(use())])),
    'TRANSACTION_REJECTED',
  ],
  [
    'a transaction that fell when it was written',
    () => json(bundle('transaction', [put(use()), put(location('a', 'a'))])),
    'TRANSACTION_REJECTED',
  ],
  [
    'the rest of a bundle',
    () => json(bundle('collection', [patient('ann'), patient('QUOTE'), use()])).replace('QUOTE', '"'),
    'BAD_JSON',
  ],
  [
    'the rest of an XML file',
    () =>
      `<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/><entry><resource></entry>${' '.repeat(200_000)}${xmlUse()}</Bundle>`,
    'BAD_XML',
  ],
  [
    'a file in an unknown encoding',
    () =>
      Buffer.from(
        lines(patient('ann', { name: [{ text: 'Ãîðîäñêàÿ áîëüíèöà' }] }), ' '.repeat(600_000), use()),
        'latin1',
      ),
    'BAD_ENCODING',
  ],
])('%s is a gap until the entry goes in', async (_, text, code) => {
  expect((await send(text(), 'export.txt')).rejected).toBeGreaterThan(0);
  for (const trace of [await c.lookback(), await c.incident()])
    expect(trace).toMatchObject({
      gaps: ['REJECTED_RECORD'],
      messages: expect.stringContaining(code),
      sources: [c.centre, c.hospital],
    });
  expect(await open()).toContainEqual(
    expect.objectContaining({ code, file: 'export.txt', units: expect.arrayContaining([c.din]) }),
  );

  await send(
    lines(
      patient('ann'),
      patient('ben'),
      transport('t', by(UNIT, c.unitId()), undefined, undefined, undefined, { status: 'planned' }),
    ),
  );
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
  await send(lines(patient('ann'), patient('QUOTE'), use()), 'export.txt');
  expect(await c.lookback()).toMatchObject({ recipients: { ann: 'CONFIRMED' }, gaps: [] });
});

test('the text is not stored, the same fault counts once, and a dry run leaves nothing', async () => {
  const text = lines(patient('ann'), broken(use(note('SECRET'))));
  await fetch(`${service.url}/import?source=${c.hospital}&dryRun`, { method: 'POST', body: text });
  expect(await service.get(`{ source(name: "${c.hospital}") { name } }`)).toBeNull();
  for (const name of ['monday', 'tuesday']) await send(text, name);
  expect(await open()).toMatchObject([{ file: 'tuesday', place: 'line 2' }]);
  expect(json(await service.cypher('MATCH (n) RETURN properties(n)'))).not.toContain('SECRET');
});

test('entries before the break of an XML file leave no gap', async () => {
  await c.chart();
  await send(
    `<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/>${xmlUse()}<entry><resource></entry>`,
  );
  expect(await c.lookback()).toMatchObject({ recipients: { ann: 'CONFIRMED' }, gaps: [] });
});

test('an older version of the entry, which names another patient, does not close it', async () => {
  await send(lines(patient('ann'), broken(use())));
  await send(lines(patient('ben'), { ...use(), subject: { reference: 'Patient/ben' } }));
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
});

test('an entry whose id was taken is closed by going in under another source', async () => {
  const from = (base: string, resource: object) =>
    json(bundle('collection', [{ fullUrl: `https://${base}.example/Procedure/x`, resource }]));
  await send(from('one', procedure('x', 'ben', undefined)));
  await send(from('two', use()));
  await send(from('one', procedure('x', 'ben', undefined)));
  expect(await open()).toMatchObject([{ code: 'BASE_CONFLICT' }]);
  await send(from('two', use()), '', `${c.hospital}-two`);
  expect(await open()).toEqual([]);
});

test('it is met from the product, the patient and the place that it names', async () => {
  await c.chart(product('u', { event: c.din, status: 'available' }), location('fridge'));
  await send(
    lines(
      patient('ben'),
      broken(procedure('x', 'ann', 'u')),
      broken(transport('t', by(DIN, 'B999926000001'), undefined, 'fridge')),
    ),
  );
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
  expect((await c.traceback()).gaps).toContain('REJECTED_RECORD');
  expect((await c.lookback('sourceEvent: "B9999 26 000001"')).gaps).toContain('REJECTED_RECORD');
  const { gaps } = await service.get(
    `{ locationIncident(location: "${c.hospital}/Location/fridge", during: {}) { gaps { nodes { code } } } }`,
  );
  expect(gaps.nodes).toContainEqual({ code: 'REJECTED_RECORD' });
});

test('text beside wrapped resources is a rejection only if it names a unit', async () => {
  expect(await send(json({ page: 'one of two', data: [patient('ann')] }))).toMatchObject({ rejected: 0 });
  expect(await send(json({ given: [{ bag: c.din }], data: [patient('ann')] }))).toMatchObject({
    rejected: 1,
  });
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
});

test('in a folder, a file that is not FHIR is rejected if it names a unit; a dismissal is audited, and lasts', async () => {
  const path = join(folder, c.hospital);
  const run = () => cli(['import', path, '--source', c.hospital]);
  mkdirSync(path);
  writeFileSync(join(path, 'README.txt'), 'Our export');
  expect(await run()).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('The folder holds no FHIR file'),
  });
  writeFileSync(join(path, 'ann.json'), json(about('Encounter')));
  expect(await run()).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Skipped, since they name no unit: 1 Encounter'),
  });
  writeFileSync(join(path, 'letter.txt'), `We gave ${c.din} to Ann.\n`);
  expect(await run()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/error NOT_FHIR \(.*letter\.txt\).*names a unit/),
  });

  const [rejection] = (await c.lookback()).gapIds;
  expect(await cli(['source', 'dismiss', rejection, '--reason', ' '])).toMatchObject({ code: 1 });
  expect(await cli(['source', 'dismiss', rejection, 'rejection:none', '--reason', 'x'])).toMatchObject({
    code: 1,
  });
  expect(await cli(['source', 'dismiss', rejection, '--reason', 'Checked by phone'])).toMatchObject({
    code: 0,
  });
  expect(
    (await service.get('{ audit(first: 1, filter: {action: WRITE}) { nodes { operation detail outcome } } }'))
      .nodes,
  ).toEqual([
    {
      operation: 'source dismiss',
      detail: json({ reason: 'Checked by phone', ids: [rejection] }),
      outcome: 'OK',
    },
  ]);
  await run();
  expect([(await c.lookback()).gaps, await open()]).toEqual([[], []]);
});

test('a path that does not exist makes no source', async () => {
  expect((await cli(['import', join(folder, 'absent'), '--source', c.hospital])).code).toBe(1);
  expect(await service.get(`{ source(name: "${c.hospital}") { name } }`)).toBeNull();
});

const fall = (resource: object) => send(json(bundle('transaction', [put(location('a/b')), put(resource)])));

test('the stored version of the entry, sent again, does not close it', async () => {
  const planned = use({ status: 'preparation' });
  await c.chart(planned);
  await fall(use());
  await c.chart(planned);
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
  await c.chart(use());
  await fall(use());
  await c.chart(use());
  expect((await c.lookback()).gaps).toEqual([]);
});

test.each<[string, () => object, () => object]>([
  [
    'a local identifier',
    () => procedure('x', 'ann', by('urn:x', c.hospital)),
    () => ({ identifier: [{ system: 'urn:x', value: c.hospital }] }),
  ],
  [
    'one without a system',
    () => procedure('x', 'ann', { identifier: { value: 'BAG7' } }),
    () => ({ identifier: [{ value: 'BAG7' }] }),
  ],
  [
    'a conditional reference',
    () => procedure('x', 'ann', { reference: `BiologicallyDerivedProduct?identifier=urn:x|${c.hospital}` }),
    () => ({ identifier: [{ system: 'urn:x', value: c.hospital }] }),
  ],
  [
    'a Medication',
    () => about('MedicationAdministration', { medicationReference: { reference: 'Medication/u' } }),
    () => ({ resourceType: 'Medication', batch: { lotNumber: c.din } }),
  ],
])('it is met from a unit that it names by %s, and that arrives later', async (_, rejected, unit) => {
  await fall(rejected());
  await c.chart({ ...product('u', { event: c.din, status: 'available' }), ...unit() });
  expect((await c.lookback()).gaps).toContain('REJECTED_RECORD');
  await c.chart(rejected());
  expect((await c.lookback()).gaps).not.toContain('REJECTED_RECORD');
});

test('a line without an id is closed by one entry, not by several together', async () => {
  const line = about('Procedure', { id: undefined, ...note(c.din) });
  await send(lines(patient('ann'), broken(line)), 'daily');
  await send(lines(about('Procedure'), { resourceType: 'Observation', id: 'o', ...note(c.din) }), 'daily');
  expect((await c.lookback()).gaps).toEqual(['REJECTED_RECORD']);
  await send(lines(patient('ann'), line), 'daily');
  expect((await c.lookback()).gaps).not.toContain('REJECTED_RECORD');
});

test("a new pattern asks for rejected text, and for other sources' skipped products", async () => {
  const text = lines(patient('ann'), broken(about('Procedure', note('YY1234567'))));
  const medication = { resourceType: 'Medication', id: 'm', batch: { lotNumber: 'YY1234567' } };
  const asked = async () =>
    Promise.all(
      [c.hospital, c.centre].map(async (source) =>
        (await open(source)).some(({ code }) => code === 'IMPORT_AGAIN'),
      ),
    );
  await service.empty();
  await send(text, 'daily');
  await send(lines(medication), 'stock', c.centre);
  await cli(['source', 'set', c.hospital, '--pattern', 'YY\\d{7}']);
  for (const source of [c.hospital, c.centre]) await send(lines(patient('ben')), 'other', source);
  expect(await asked()).toEqual([true, true]);
  await send(text, 'daily');
  await send(lines(medication), 'stock', c.centre);
  expect(await asked()).toEqual([false, false]);
  expect((await c.lookback('sourceEvent: "YY1234567"')).gaps).toContain('REJECTED_RECORD');
  await service.empty();
});
