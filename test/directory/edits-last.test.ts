import { bundle, dated, deletion, location } from '../support/fhir';
import { freshSource, useService } from '../support/service';
import { issueCodes, postTable } from '../support/tables';

const service = useService();
let source: string;
beforeEach(() => void (source = freshSource()));
const key = () => `${source}/Location/a`;
const rename = (name: string) =>
  service.get(
    `mutation { updateLocation(id: "${key()}", input: {name: "${name}"}) { userErrors { code } } }`,
  );
const nameNow = async () => (await service.get(`{ location(id: "${key()}") { name } }`))?.name;
const replaced = async () =>
  (await service.get(`{ dataQuality(source: "${source}", code: "EDIT_REPLACED") { nodes { message } } }`))
    .nodes;
const stamped = (name: string, day?: string) =>
  location('a', undefined, { name, ...(day && dated(`${day}T00:00:00Z`)) });

test.each([
  ['an undated file', [stamped('Sent')], [stamped('Sent')]],
  ['a dated file', [stamped('Sent', '2020-01-01')], [stamped('Sent', '2020-01-01')]],
  ['a file that is stamped anew', [stamped('Sent', '2020-01-01')], [stamped('Sent', '2099-01-01')]],
  ['a file of several versions', [stamped('First'), stamped('Sent')], [stamped('First'), stamped('Sent')]],
])('%s that says the same changes nothing after edits', async (_, first, again) => {
  await service.load(first, source);
  await rename('Edited');
  await rename('Edited twice');
  expect(await service.load(again, source)).toMatchObject({
    updated: 0,
    unchanged: again.length,
    issues: [],
  });
  expect([await nameNow(), await replaced()]).toEqual(['Edited twice', []]);
});

test.each([
  [undefined, undefined],
  ['2020-01-01', '2021-01-01'],
])('a change by the source wins (dated %s, %s), and the edit is named', async (before, after) => {
  await service.load(stamped('Sent', before), source);
  await rename('Edited');
  const named = expect.stringMatching(/an edit by local have both changed name/);
  expect(await service.load(stamped('Changed', after), source)).toMatchObject({
    updated: 1,
    issues: [{ code: 'EDIT_REPLACED', message: named }],
  });
  expect([await nameNow(), await replaced()]).toEqual([
    'Changed',
    [{ message: expect.stringContaining('"Changed", where an edit by local had "Edited"') }],
  ]);
  expect(
    (await service.get(`{ versions(id: "${key()}") { nodes { editedBy changes { element from to } } } }`))
      .nodes,
  ).toEqual([
    { editedBy: null, changes: [] },
    { editedBy: 'local', changes: [{ element: 'name', from: 'Sent', to: 'Edited' }] },
    { editedBy: null, changes: [{ element: 'name', from: 'Edited', to: 'Changed' }] },
  ]);
  await rename('Edited again');
  expect(await replaced()).toEqual([]);
});

test('a version older than the last one sent replaces nothing', async () => {
  await service.load(stamped('Sent', '2020-01-01'), source);
  await rename('Edited');
  expect((await service.load(stamped('Stale', '2019-01-01'), source)).issues).toMatchObject([
    { code: 'OLDER_VERSION' },
  ]);
  expect(await nameNow()).toBe('Edited');
});

test("a deletion lasts too, and the source's own deletion wins", async () => {
  await service.load(stamped('Sent'), source);
  await service.get(`mutation { deleteLocation(id: "${key()}") { id } }`);
  await service.load(stamped('Sent'), source);
  expect(await nameNow()).toBeUndefined();
  await service.load(stamped('Changed'), source);
  await rename('Edited');
  expect(await service.load(deletion('Location/a'), source)).toMatchObject({
    deleted: 1,
    issues: [{ code: 'EDIT_REPLACED' }],
  });
});

test("a rename does not change the date of the source's own move", async () => {
  const lying = (parent: string, day: string) => location('a', parent, dated(`${day}T00:00:00Z`));
  await service.load([location('x'), location('y'), lying('x', '2019-01-01')], source);
  await rename('Edited');
  await rename('Edited twice');
  await service.load(lying('y', '2020-01-15'), source);
  await service.load({ ...lying('y', '2099-01-01'), name: 'Later' }, source);
  expect((await service.get(`{ location(id: "${key()}") { moves { at } } }`)).moves).toEqual([
    { at: '2020-01-15T00:00:00Z' },
  ]);
});

test('an edited place still learns the address under which it is sent again', async () => {
  const fullUrl = 'urn:uuid:11111111-1111-4111-8111-111111111111';
  await service.load(stamped('Sent'), source);
  await rename('Edited');
  await service.load(bundle('collection', [{ fullUrl, resource: stamped('Sent') }]), source);
  await service.load(location('part', fullUrl), source);
  expect(await service.get(`{ location(id: "${key()}") { name childCount } }`)).toEqual({
    name: 'Edited',
    childCount: 1,
  });
});

describe('an export that comes back', () => {
  const exportNow = async () => (await fetch(`${service.url}/export?source=${source}&format=csv`)).text();
  const sent = [stamped('Sent'), location('twin'), location('part', 'twin')];
  beforeEach(() => service.load(sent, source));

  test('with a changed cell is an edit, which keeps earlier ones and outlasts the source’s file', async () => {
    await rename('Edited');
    const report = await postTable(
      service,
      source,
      (await exportNow()).replace('a,Edited,,,,,,', 'a,Edited,,,,,,777'),
    );
    expect([report.updated, issueCodes(report)]).toEqual([1, []]);
    await service.load(sent, source);
    expect(await service.get(`{ location(id: "${key()}") { name telecom { value } } }`)).toEqual({
      name: 'Edited',
      telecom: [{ value: '777' }],
    });
  });

  test('unedited changes nothing, also after a later edit or a merge', async () => {
    await service.get(
      `mutation { mergeLocations(keep: "${key()}", remove: "${source}/Location/twin") { id } }`,
    );
    const table = await exportNow();
    await rename('Edited later');
    expect(await postTable(service, source, table)).toMatchObject({ updated: 0, unchanged: 2 });
    const { location: twin } = await service.get(
      `mutation { unmergeLocation(id: "${source}/Location/twin") { location { childCount } } }`,
    );
    expect([await nameNow(), twin.childCount]).toEqual(['Edited later', 1]);
  });
});
