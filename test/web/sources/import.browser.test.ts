import { oneLine, useConsole } from '../console';
import { place } from '../records';

const { ui, service } = useConsole();

const ndjson = (...resources: object[]) => resources.map((each) => JSON.stringify(each)).join('\n');
const stored = async (source: string) =>
  (
    await service.get('query($source: String) { locations(filter: { source: $source }) { totalCount } }', {
      source,
    })
  ).totalCount;

function choose(name: string, text: string) {
  return ui.page
    .getByLabel('Drop files here')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
}

test('an empty registry leads to the import, and dropped files reach the tree', async () => {
  await ui.open('places');
  await ui.page.getByRole('link', { name: 'Import some' }).click();
  await ui.page.getByLabel('Source', { exact: true }).fill('north');
  const dataTransfer = await ui.page.evaluateHandle(
    (texts) => {
      const transfer = new DataTransfer();
      texts.forEach((text, index) => transfer.items.add(new File([text], `${index + 1}.json`)));
      return transfer;
    },
    [ndjson(place('site', 'North Site')), ndjson(place('ward', 'North Ward', 'site'))],
  );
  await ui.page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
  await ui.sees('Import finished', ui.section('2.json · source north'));
  expect(oneLine(await ui.section('1.json · source north').innerText())).toContain('1 created');
  await ui.page.getByRole('link', { name: 'Registry' }).click();
  await ui.page.getByRole('treeitem', { name: 'North Ward' }).waitFor();
});

test('the report groups what was rejected, and the findings follow', async () => {
  await ui.open('import');
  await choose(
    'mixed.ndjson',
    ndjson(place('a', 'A', 'a'), place('b', 'B', 'b'), place('orphan', 'Orphan', 'missing')),
  );
  expect(await ui.rows('mixed.ndjson · source default')).toContainEqual(
    expect.stringMatching(/^Error Hierarchy loop 2 /),
  );
  await ui.expectAccessible();
  await ui.page.getByRole('link', { name: 'Registry' }).click();
  await ui.page.getByRole('link', { name: 'Data quality' }).click();
  expect(await ui.rows('Missing parents and records (1)')).toEqual([
    expect.stringContaining('Choose the parent'),
  ]);
  ui.allowLogged(/status of 422/);
});

test('a dry run shows progress, and stores nothing', async () => {
  await ui.page.route('**/import?*', async (route) => {
    await ui.page.getByRole('progressbar').waitFor();
    await route.continue();
  });
  await ui.open('sources');
  await ui.page.getByLabel('Source', { exact: true }).fill('trial');
  await ui.page.getByLabel('Dry run').check();
  await choose('trial.json', ndjson(place('t', 'Trial')));
  await ui.sees('Dry run: nothing was stored');
  expect(await stored('trial')).toBe(0);
});
