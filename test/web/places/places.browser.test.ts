import { oneLine, useConsole } from '../console';
import { place, times } from '../records';

const { ui, service } = useConsole(['--demo'], {
  FHIRTRACE_TILE_URL: 'https://tiles.example/{z}/{x}/{y}.png',
});

const item = (name: string) => ui.page.getByRole('treeitem', { name, exact: true });
const heading = (name: string) => ui.page.getByRole('heading', { level: 1, name });
const breadcrumbs = () => ui.page.getByRole('navigation', { name: 'Breadcrumbs' });
const treeText = async () =>
  oneLine((await ui.page.getByRole('treeitem').locator('.clipped').allInnerTexts()).join(', '));

let tiles: string[];
beforeEach(async () => {
  tiles = [];
  ui.allowLogged(/^https:\/\/tiles\.example\//);
  // Answered here, so that no request leaves the browser.
  await ui.page.route('https://tiles.example/**', (route) => {
    tiles.push(route.request().url());
    return route.fulfill({ contentType: 'image/svg+xml', body: '<svg xmlns="http://www.w3.org/2000/svg"/>' });
  });
});

test('the tree is walked by keyboard, and a place shows its details, map and units', async () => {
  await ui.open('places');
  await item('Blood Centre').waitFor();
  await ui.expectAccessible();
  await ui.page.getByRole('tree').focus();
  for (const key of ['ArrowDown', 'ArrowRight', 'Enter']) await ui.page.keyboard.press(key);
  await heading('Blood Centre').waitFor();
  expect(ui.page.url()).toMatch(/#\/places\?id=Location\/demo-blood-centre$/);
  expect(oneLine(await ui.section('Details').innerText())).toMatch(
    /Organization Alder Blood Centre .*Address .*Hours /,
  );
  expect(await ui.rows('Units held')).toContainEqual(expect.stringMatching(/^Plasma .* Rack A In stock/));
  await ui.sees('Blood Centre', ui.section('Map'));
  await ui.page.locator('.leaflet-tile-loaded[src*="/15/"]').first().waitFor();
  expect(tiles).toContainEqual(expect.stringMatching(/\/15\/\d+\/\d+\.png$/));
  await ui.expectAccessible();

  await ui.page.getByRole('tree').press('ArrowLeft');
  expect(await treeText()).not.toContain('Cold Room');
});

test('a search tells namesakes apart, and opens the tree at the one chosen', async () => {
  await ui.open('places');
  await ui.page.getByLabel('Find a place').fill('plasma fre');
  await ui.page.getByRole('listbox').getByRole('option').nth(1).waitFor();
  expect((await ui.page.getByRole('listbox').getByRole('option').allInnerTexts()).map(oneLine)).toEqual([
    'Plasma Freezer Cabinet Alder Valley > Hilltop Hospital > Blood Bank',
    'Plasma Freezer Cabinet Alder Valley > Riverside Hospital > Transfusion Lab',
  ]);
  await ui.expectAccessible();
  for (const key of ['ArrowDown', 'Enter']) await ui.page.keyboard.press(key);
  await ui.sees('Transfusion Lab', breadcrumbs());
  expect(await ui.page.getByRole('treeitem', { selected: true }).innerText()).toBe('Plasma Freezer');
  await ui.page.getByLabel('Find a place').fill('zzz');
  await ui.sees('No place has such a name');
});

test('a date shows the tree as it was', async () => {
  await ui.open('places?id=Location/demo-rack-c');
  await item('Rack C').waitFor();
  expect(await treeText()).toContain('Freezer 1, Rack A, Rack C, Freezer 2');
  expect(await ui.rows('History')).toContain('10 Mar 2026, 11:00 CET Freezer 1 Freezer 2');
  await ui.page.getByLabel('As it was on').fill('2026-03-12');
  await ui.sees('Freezer 2', breadcrumbs());
  await item('Rack B').waitFor();
  await item('Rack A').waitFor();
  expect(await treeText()).toContain('Freezer 1, Rack A, Freezer 2, Rack B, Rack C');
  await ui.button('Back to today').click();
  await ui.sees('Freezer 1', breadcrumbs());
});

test('a move that would make a loop is refused with its reason, and another goes through', async () => {
  await ui.open('places?id=Location/demo-nitrogen-tank');
  await ui.button('Move…').click();
  const move = ui.page.getByRole('dialog').getByRole('button', { name: 'Move', exact: true });
  await ui.choosePlace('Move into', 'Rack 1');
  await move.click();
  expect(await ui.page.getByRole('alert').innerText()).toMatch(/^Not moved\. A place cannot go into itself/);
  await ui.expectAccessible();
  await ui.choosePlace('Move into', 'Theatre 1');
  await move.click();
  await ui.sees('Theatre 1', breadcrumbs());
  expect((await ui.rows('History'))[0]).toMatch(/Cryostore Theatre 1$/);
});

test('of thousands of siblings only those in view are drawn, and a link reaches the last', async () => {
  await service.load([place('wide', 'Wide'), ...times(2500, (n) => place(`bed-${n}`, `Bed ${n}`, 'wide'))]);
  await ui.open('places?id=Location/bed-2500');
  expect(await item('Bed 2500').getAttribute('aria-posinset')).toBe('2500');
  expect(await ui.page.getByRole('treeitem').count()).toBeLessThan(60);

  await ui.open('places?id=Location/wide');
  await ui.page.reload();
  await item('Wide').click();
  await item('Bed 1').waitFor();
  await ui.page.getByRole('tree').press('End');
  expect(await item('Bed 501').getAttribute('aria-setsize')).toBe('2500');
});

test('markup in a record stays text', async () => {
  const name = '<img src=x> <b>Annex</b>';
  const text = {
    status: 'generated',
    div: '<div xmlns="http://www.w3.org/1999/xhtml"><b>Narrative</b></div>',
  };
  await service.load(place('annex', name, undefined, { text, position: { latitude: 1, longitude: 2 } }));
  await ui.open('places?id=Location/annex');
  await heading(name).waitFor();
  await ui.sees(name, ui.section('Map'));
  expect(await ui.page.locator('main b, img[src=x]').count()).toBe(0);
});

test('a list is shown before it goes in, and a conflict with it is settled by a button', async () => {
  const list = (county: string, phone: string, ...more: string[]) =>
    [
      'Facility code,Facility name,County,Phone,Latitude,Longitude,Owner',
      `K1,Kudo Clinic,${county},${phone},4,32,Diocese`,
      ...more,
    ].join('\n');
  const send = (body: string) => fetch(`${ui.url}/import?source=moh`, { method: 'POST', body });
  await send(list('Magwi', '555-0001', 'K2,Gone Clinic,Torit,,4.1,32.1,', 'K3,Next Clinic,Magwi,,4.2,32.2,'));
  await ui.open('places?source=moh');
  await ui.section('Map').waitFor();
  await ui.choosePlace('Find a place', 'Kudo Magwi', 'Kudo Clinic');
  await ui.sees('Diocese');
  await ui.button(/^Edit/).click();
  await ui.page.getByLabel('Code').fill('K3');
  await ui.sees('This code is in use');
  await ui.page.getByLabel('Code').fill('K1');
  await ui.page.getByLabel('Phone').fill('555-0002');
  await ui.page.keyboard.press('Enter');
  await ui.page.locator('button:focus', { hasText: 'Edit' }).waitFor();

  await ui.open('sources?name=moh');
  const buffer = Buffer.from(list('Magwe', '555-0003', 'K3,Next Clinic,Magwe,,4.2,32.2,'));
  await ui.page.locator('.drop input').setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer });
  await ui.sees('now Magwe');
  await ui.page.getByLabel('close the 2 places').check();
  await ui.expectAccessible();
  await ui.button(/^Import$/).click();
  await ui.section('list.csv · source moh').getByRole('link', { name: 'Data quality' }).click();
  await ui.button('Keep “555-0003”').waitFor();
  await ui.button('Put back “555-0002”').click();
  await ui.button('Keep “555-0003”').waitFor({ state: 'detached' });
  const { nodes } = await service.get(
    '{ locations(filter: {source: "moh"}) { nodes { path status telecom { value } } } }',
  );
  expect(
    nodes.map(({ path, status, telecom }) => [path, status, telecom[0]?.value].join(' ').trim()).sort(),
  ).toEqual([
    'Magwe',
    'Magwe > Kudo Clinic  555-0002',
    'Magwe > Next Clinic',
    'Torit > Gone Clinic INACTIVE',
    'Torit INACTIVE',
  ]);
});

test('an organization is edited, moved and merged, and has a history', async () => {
  await fetch(`${ui.url}/import?source=ods`, {
    method: 'POST',
    body: 'Code,Organization name\nT1,Alder Trust\nT2,Birch Trust\nT3,Alder Trst\n',
  });
  await ui.open('places?show=organizations&id=ods/Organization/T1');
  await ui.button(/^Edit/).click();
  await ui.page.getByLabel('Name (required)').fill('Alder Foundation Trust');
  await ui.expectAccessible();
  await ui.button('Save').click();
  await ui.page.getByRole('heading', { name: /^Alder Foundation/, level: 1 }).waitFor();
  await ui.button(/^Move/).click();
  await ui.choosePlace('Move into', 'Birch');
  await ui.page.getByRole('dialog').getByRole('button', { name: 'Move', exact: true }).click();
  await ui.sees('Moved', ui.section('History'));
  await ui.button(/^Merge/).click();
  await ui.choosePlace('The duplicate', 'T3', 'Alder Trst');
  await ui.page.getByRole('dialog').getByRole('button', { name: 'Merge', exact: true }).click();
  await ui.sees('Alder Trst was merged into it');
  await ui.button('Undo the merge').click();
  await ui.button('Undo the merge').waitFor({ state: 'detached' });
});
