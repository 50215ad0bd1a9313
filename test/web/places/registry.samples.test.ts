// The keeper's day, in Chromium, on South Sudan's public list of health facilities.
import { readFileSync } from 'node:fs';
import { sample } from '../../support/samples';
import { rowsOfWorkbook } from '../../support/tables';
import { useConsole } from '../console';

const { ui } = useConsole();
const LIST = sample('..', 'tables', 'afrimapr', 'south_sudan_facility_info_2021-04-26.csv');
const heading = (name: string | RegExp) => ui.page.getByRole('heading', { level: 1, name }).waitFor();

async function sendList() {
  await ui.open('sources');
  await ui.page.reload();
  await ui.page.getByLabel('Source', { exact: true }).fill('ss');
  await ui.page.getByLabel('Drop files here').setInputFiles(LIST);
}

test('a merge, a new clinic and a new name still stand after the list is imported again', async () => {
  await sendList();
  await ui.button(/^Import/).click();
  await ui.sees('Import finished');

  await ui.open('places?source=ss');
  await ui.choosePlace('Find a place', 'abbara phcc', /^Abara PHCC/);
  await heading('Abara PHCC');
  await ui.button('Edit…').click();
  await ui.page.getByLabel('Name (required)').fill('Abara Health Centre');
  await ui.expectAccessible();
  await ui.button('Save').click();
  await ui.sees('Name: Abara PHCC → Abara Health Centre');

  await ui.page
    .getByRole('navigation', { name: 'Breadcrumbs' })
    .getByRole('link', { name: 'Magwi County' })
    .click();
  await ui.page.locator('.map-cluster').first().waitFor();
  await ui.button('Add a part…').click();
  await ui.page.getByLabel('Name (required)').fill('Invented Clinic');
  await ui.page.getByRole('group', { name: 'Map on which to set the position' }).click();
  await ui.button('Save').click();
  await heading('Invented Clinic');

  await ui.open('quality?source=ss');
  const duplicates = ui.page.getByRole('region', { name: /^Possible duplicates/ });
  const [keep, remove] = await Promise.all(
    [0, 1].map(
      async (n) =>
        /Location\/([^&]+)/.exec((await duplicates.getByRole('link').nth(n).getAttribute('href'))!)![1],
    ),
  );
  await ui.expectAccessible();
  await duplicates.getByRole('button', { name: 'Compare and merge' }).first().click();
  await ui.sees('Keep this one');
  await ui.expectAccessible();
  await ui.page.getByRole('button', { name: 'Merge', exact: true }).click();
  await ui.page.getByRole('dialog').waitFor({ state: 'detached' });

  // The source remembers its columns, so nothing is asked the second time.
  await sendList();
  await ui.sees('Import finished');
  expect((await ui.page.locator('.counts').innerText()).replace(/\s+/g, ' ')).toMatch(/^0 created 0 updated/);
  await ui.open('sources?name=ss');
  const [download] = await Promise.all([
    ui.page.waitForEvent('download'),
    ui.button('Export places as Excel').click(),
  ]);
  const [headings, ...rows] = (await rowsOfWorkbook(readFileSync(await download.path()))).places;
  const column = (name: string) => rows.map((row) => row[headings.indexOf(name)]);
  expect(column('Name')).toEqual(expect.arrayContaining(['Abara Health Centre', 'Invented Clinic']));
  expect(column('Name')).not.toContain('Abara PHCC');
  expect(column('Latitude')[column('Name').indexOf('Invented Clinic')]).toMatch(/^-?\d/);
  expect([column('Id').includes(keep), column('Id').includes(remove), rows.length]).toEqual([
    true,
    false,
    29 + 80 + 524 + 2889,
  ]);
}, 300_000);
