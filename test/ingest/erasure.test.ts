import { gunzipSync } from 'node:zlib';
import { Traits } from '../../src/ingest/erasure/traits';
import { Desk } from '../support/cases';
import { by, dated, deletion, patient, procedure, product, UNIT } from '../support/fhir';
import { loadHospitals, marked, unitId } from '../support/hospitals';
import { cli } from '../support/processes';
import { useService } from '../support/service';
import { csv, issueCodes, postTable } from '../support/tables';
import { around, EVENT } from '../support/walk';

const service = useService();
const desk = new Desk(service);
const REGISTER = csv(
  'Donation number,Product,Status,Date,MRN,Patient name,Remarks',
  `${EVENT},Platelets,Transfused,2024-02-02,QX7712,Olive Rowperson,Ms Rowperson was well`,
);

beforeAll(async () => {
  await loadHospitals(service);
  await service.load(
    marked('SUDDEN', 'id', { ...dated('2030-01-01T00:00:00Z'), name: [{ family: 'Remarried' }] }),
    'south',
  );
  await postTable(service, 'east', REGISTER, undefined, { name: 'Olive Rowperson.csv' });
  await desk.open({ title: 'HCV in GIVER', lookback: { donor: 'centre/Patient/GIVER-id' } });
  await desk.step('notify Remarried', 'ATTEMPTED', { note: 'Rang her sister Agatha.' });
});

/** Every property of every node and edge. */
async function everything() {
  const rows = await service.cypher(
    'MATCH (n) RETURN properties(n) AS own, [(n)-[r]->() | properties(r)] AS edges',
  );
  return rows
    .map(
      // Base64 may spell a short name by chance, so it is searched only unpacked.
      ({ own: { packed, ...own }, edges }) =>
        JSON.stringify([own, edges]) + (packed ? gunzipSync(Buffer.from(packed, 'base64')) : ''),
    )
    .join('\n');
}

const erase = (person: string, confirm = true) =>
  service.get(
    `mutation { erasePerson(person: "${person}", reason: "Request 1", confirm: ${confirm}) { done duty patients records cases openTasks } }`,
  );
const lookback = () =>
  service.get(
    `{ lookback(from: {sourceEvent: "${EVENT}"}) { complete units { nodes { id fate } } recipients { totalCount } gaps { nodes { code } } } }`,
  );
const erasedGaps = async () =>
  (await lookback()).gaps.nodes.filter(({ code }) => code === 'PERSON_ERASED').length;

test('the export has every version of the person and of what names them, their tasks and who looked, and nobody else', async () => {
  const { stdout, code } = await cli(['person', 'export', 'SUDDEN-id-mrn']);
  const { patients, records, cases, audit } = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(patients[0].versions.map(({ resource }) => resource.name[0].family)).toEqual([
    'SUDDEN',
    'Remarried',
  ]);
  expect(records.map(({ id }) => id).sort()).toEqual(['south/Observation/typing', 'south/Procedure/given']);
  expect(cases[0].tasks[0].steps[0].note).toBe('Rang her sister Agatha.');
  expect(audit.length).toBeGreaterThan(0);
  expect(around(stdout, /NORDIC|GIVER-|Twin/)).toBeUndefined();
});

test('without a confirmation nothing is erased, and the duty to keep is named', async () => {
  expect(await erase('SUDDEN-id-mrn', false)).toEqual({
    done: false,
    duty: expect.stringContaining('30 years'),
    patients: ['south/Patient/SUDDEN-id'],
    records: 2,
    cases: [desk.id],
    openTasks: 1,
  });
  expect(await everything()).toContain('Remarried');
});

test('an erased recipient is nowhere in the graph; the unit keeps its fate, and the trace says so', async () => {
  const before = await lookback();
  await erase('SUDDEN-id-mrn');
  expect(around(await everything(), /SUDDEN-id|Remarried|Agatha|88:88/i)).toBeUndefined();
  expect(await lookback()).toMatchObject({
    complete: false,
    units: before.units,
    recipients: before.recipients,
  });
  expect(await erasedGaps()).toBe(1);
  expect(await desk.task('notify (erased): open')).toMatchObject({ attempts: 1 });
});

test("so is a register's patient, and the same register does not bring them back", async () => {
  await erase('QX7712');
  expect(around(await everything(), /Olive|Rowperson|QX7712/i)).toBeUndefined();
  expect(issueCodes(await postTable(service, 'east', REGISTER))).toEqual(['STILL_ERASED']);
  expect(around(await everything(), /Olive|Rowperson|QX7712/i)).toBeUndefined();
  expect(await erasedGaps()).toBe(2);
});

test('nor does a record that its sender has only stamped anew', async () => {
  const given = procedure('given', 'SUDDEN-id', by(UNIT, 'bag-south-given'), {
    at: '2024-01-05',
    note: [{ text: 'SUDDEN' }],
  });
  const stamped = [marked('SUDDEN'), given].map((each) => ({ ...each, ...dated('2031-01-01T00:00:00Z') }));
  expect(await service.import(stamped, 'south')).toMatchObject({
    skipped: 2,
    issues: [{ code: 'STILL_ERASED' }],
  });
});

test('a new transfusion of an erased person goes in, and says that they are back', async () => {
  expect(issueCodes(await service.import(marked('SUDDEN'), 'south'))).toEqual(['STILL_ERASED']);
  const report = await service.import(
    [marked('SUDDEN'), procedure('new', 'SUDDEN-id', by(UNIT, 'bag-south-shelf'), { at: '2024-03-01' })],
    'south',
  );
  expect([report.created, issueCodes(report)]).toEqual([2, ['ERASED_PERSON_IS_BACK']]);
  expect(await desk.list()).toContain('notify SUDDEN: open');
});

test('someone who is joined across sources goes from all of them, and stays one person', async () => {
  const { recipients } = await lookback();
  await erase('urn:national|7001011234');
  expect(around(await everything(), /Tam\b|7001011234|(NORDIC|SUDDEN)-twin|1970-01-01/i)).toBeUndefined();
  expect((await lookback()).recipients).toEqual(recipients);
});

test('a deleted patient is erased from the versions', async () => {
  await service.load(deletion('Patient/NORDIC-id'), 'north');
  await erase('north/Patient/NORDIC-id');
  expect(around(await everything(), /NORDIC-id|77:77/i)).toBeUndefined();
});

test("an erased donor's units stay one donor's, without the name in their descriptions or in the case", async () => {
  const { recipients } = await lookback();
  const { code, stdout, stderr } = await cli([
    'person',
    'erase',
    'GIVER-id-mrn',
    '--reason',
    'Request 2',
    '--yes',
  ]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('Erased.')]);
  expect(stderr).toContain('30 years');
  expect(around(await everything(), /GIVER/i)).toBeUndefined();
  expect((await lookback()).recipients).toEqual(recipients);
  expect((await desk.read('{ gapCount }')).gapCount).not.toBeNull();
  const { donors, gaps } = await service.get(
    `{ traceback(from: {product: "${unitId('elsewhere')}"}) { donors { totalCount } gaps { nodes { code } } } }`,
  );
  expect([donors.totalCount, gaps.nodes]).toEqual([1, expect.arrayContaining([{ code: 'PERSON_ERASED' }])]);
});

test.each([
  [
    'Mr Rose tolerated it. Call 01134960002. NHS 943 476 5870.',
    'Mr [erased] tolerated it. Call [erased]. NHS [erased].',
  ],
  ['DOB 04/03/1961 or 3.4.1961, LS1 4AP', 'DOB [erased] or [erased], [erased]'],
  ['Born 4 March 1961 (4.3.61), on +44 113 496 0002', 'Born [erased] ([erased]), on [erased]'],
  ['The temperature rose overnight', 'The temperature rose overnight'],
  ['Given to Li Na, also called Joe Mueller', 'Given to [erased], also called [erased] [erased]'],
])('of %j there stays %j', (text, rest) => {
  const person = {
    name: [{ given: ['Mark'], family: 'Rose' }, { text: 'Na Li' }, { given: ['Joe'], family: 'Müller' }],
    birthDate: '1961-03-04',
    identifier: [{ value: '9434765870' }],
    telecom: [{ value: '0113 496 0002' }],
    address: [{ postalCode: 'LS1 4AP' }],
  };
  expect(new Traits([], [person], []).outOfText(text)).toBe(rest);
});

test("a namesake's note stays whole, a note that names the person is exported and erased, and a refused reason is not logged", async () => {
  await service.load(
    [
      patient('ada', { name: [{ given: ['Ada'], family: 'Brown' }] }),
      procedure('ada', 'ada', by(UNIT, 'bag-north-shelf')),
    ],
    'north',
  );
  for (const note of ['Told her carer Ada Green.', 'Shares a room with Ada Brown.'])
    await desk.step('notify NORDIC Other', 'ATTEMPTED', { note });
  expect((await service.get('{ personData(person: "Ada Brown") }')).cases[0].notes).toEqual([
    'Shares a room with Ada Brown.',
  ]);
  expect(
    (
      await service.failure(
        'mutation { erasePerson(person: "Ada Brown", reason: "Ada Brown asked", confirm: true) { done } }',
      )
    ).code,
  ).toBe('BAD_INPUT');
  await erase('Ada Brown');
  expect((await desk.task('notify NORDIC Other')).steps.map(({ note }) => note)).toEqual([
    'Told her carer Ada Green.',
    'Shares a room with [erased] [erased].',
  ]);
  expect(around(await everything(), /Brown/i)).toBeUndefined();
  expect(await (await desk.paper({ paper: 'letters' })).text()).not.toContain('(erased)');
});

test("an erasure that would cut a bag's number is refused", async () => {
  await service.load(
    [
      patient('000001'),
      procedure('noted', '000001', undefined, { note: [{ text: 'Gave A9999 24 000001' }] }),
    ],
    'west',
  );
  expect(
    (
      await service.failure(
        'mutation { erasePerson(person: "west/Patient/000001", reason: "Asked", confirm: true) { done } }',
      )
    ).code,
  ).toBe('REFUSED');
});

test('a lookback from an erased donor is not complete, and a record that theirs linked to does not come unnoticed', async () => {
  await service.load(
    [
      patient('da', { link: [{ type: 'seealso', other: { reference: 'Patient/da-old' } }] }),
      product('one', { donor: 'da', status: 'discarded' }),
    ],
    'bank',
  );
  const own = new Desk(service);
  await own.open({ title: 'HIV', lookback: { donor: 'bank/Patient/da' } });
  await erase('bank/Patient/da');
  expect(await own.list()).toContain('gap PERSON_ERASED: open');
  expect(issueCodes(await service.import(product('two', { donor: 'da-old' }), 'bank'))).toContain(
    'ERASED_PERSON_IS_BACK',
  );
});
