import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { oneLine, useConsole } from '../console';
import { given, patient, times, unit } from '../records';

const { ui, service } = useConsole(['--demo']);

const box = (name: string | RegExp) => ui.section('Lineage').getByRole('button', { name });
const selection = () => ui.page.getByRole('complementary', { name: 'Selection' });
const litBoxes = async () => (await ui.page.locator('[data-emphasis=lit] strong').allInnerTexts()).sort();

test('a lookback leads with the people, the units to stop and the gaps', async () => {
  await ui.open('investigate');
  await ui.trace('D-1001');
  expect(await ui.summary()).toMatch(
    /^5 people exposed 3 confirmed · 2 possible 4 units to quarantine .* 3 gaps/,
  );
  await ui.sees('This trace is incomplete');
  expect(ui.page.url()).toMatch(/#\/investigate\?donor=donor-[0-9a-f]{32}$/);
  expect((await ui.rows('People exposed'))[0]).toMatch(
    /^Recipient A .* Confirmed Red cells · 20 Jan 2026, 10:30 CET A9999 26 000101 A0002 custody-and-use\.json, .* Riverside Hospital Ward 3 555-0120 555-0110 3 Example Lane/,
  );
  expect(await ui.rows('Units to quarantine')).toContainEqual(
    expect.stringMatching(/^Plasma .* In stock .* Freezer 1 > Rack A$/),
  );
  expect(await ui.rows('Gaps to close')).toEqual([
    expect.stringMatching(/^Issued not confirmed/),
    expect.stringMatching(/^Nonstandard reference .*Procedure.note.text/),
    expect.stringMatching(/^No word since delivery .*A9999 26 000204 .*Riverside Hospital/),
  ]);

  await box(/Recipient B/).click();
  await selection().waitFor();
  expect(await litBoxes()).toEqual([
    'Buffy coat',
    'Donor 1 (invented)',
    'Pooled platelets',
    'Recipient B (invented)',
    'Whole blood',
  ]);
  await ui.expectAccessible();
  await box(/Recipient D/).press('Enter');
  await ui.sees('Recipient D', selection());
  expect(await litBoxes()).toContain('Femoral head');

  const [download] = await Promise.all([ui.page.waitForEvent('download'), ui.button('Download CSV').click()]);
  expect(parse(readFileSync(await download.path()), { bom: true }).flat()).toContain(
    'Recipient C (invented)',
  );
});

test('dates narrow a lookback, and the report says so', async () => {
  await ui.open();
  await ui.button('A donor tests positive').click();
  await ui.page.getByLabel('Collected from').fill('2026-04-01');
  await ui.sees('only units collected from 1 Apr 2026');
  expect(await ui.rows('People exposed')).toEqual([expect.stringMatching(/^Recipient C/)]);
});

test('one click goes from a donor in a traceback to their lookback', async () => {
  await ui.open();
  await ui.button('A recipient falls ill').click();
  expect(await ui.summary()).toMatch(/^3 donors 7 units/);
  await ui.expectAccessible();
  await ui.page.getByRole('row', { name: 'Donor 1' }).getByRole('link', { name: 'Lookback' }).click();
  await ui.sees('Lookback from Donor 1');
  await ui.page.goBack();
  await ui.button('Who else?').click();
  expect(await ui.rows('People exposed')).toContainEqual(expect.stringMatching(/^Recipient A/));
});

test('a scanned label opens its donation, and text that matches nothing traces nothing', async () => {
  await ui.open('investigate');
  await ui.trace('Nobody Known');
  await ui.sees('Nothing on record matches “Nobody Known”');
  expect(ui.page.url()).toMatch(/#\/investigate$/);
  await ui.trace('=A99992600010100');
  await ui.sees('Lookback from donation A9999 26 000101');
  expect(await ui.summary()).toMatch(/^2 people exposed/);
});

test('someone who gave and received is offered in both roles', async () => {
  await service.load([
    patient('both', 'Both (invented)'),
    unit('own', 'available', { donor: 'both' }),
    given('own', 'both'),
  ]);
  await ui.open('investigate');
  await ui.trace('Patient/both');
  await ui.page.getByRole('link', { name: 'Recipient · Back' }).click();
  expect(await ui.rows('Donors')).toEqual([expect.stringMatching(/^Both/)]);
});

test('a unit shows its custody and its match count', async () => {
  await ui.open();
  await ui.button('A cord blood unit').click();
  await ui.sees('7 of 8 HLA alleles match', selection());
  expect(oneLine(await ui.page.getByRole('list', { name: 'Custody' }).innerText())).toMatch(
    /Nitrogen Tank > Rack 1 .* Ward 3/,
  );
  await ui.expectAccessible();
});

test('tracing again takes in what was imported meanwhile', async () => {
  await service.load([patient('again', 'Donor (invented)'), unit('kept', 'available', { donor: 'again' })]);
  await ui.open('investigate');
  await ui.trace('Patient/again');
  await ui.sees('No recipient is on record');
  await service.load([patient('late', 'Late (invented)'), given('kept', 'late')]);
  await ui.button('Trace again').click();
  expect(await ui.rows('People exposed')).toEqual([expect.stringMatching(/^Late/)]);
});

test('a loop and a missing parent are drawn, and nobody found does not read as nobody', async () => {
  const loop = unit('first', 'processed', { parent: 'second' });
  await service.load([
    {
      ...loop,
      parent: [
        { reference: 'BiologicallyDerivedProduct/second' },
        { reference: 'BiologicallyDerivedProduct/absent' },
      ],
    },
    unit('second', 'processed', { parent: 'first' }),
  ]);
  await ui.open('investigate?product=BiologicallyDerivedProduct/first&ask=traceback');
  await ui.sees('No donor is on record. The gaps may hide some');
  await box('Not imported').waitFor();
  await box('second').click();
  await selection().waitFor();
  expect(await litBoxes()).toEqual(['Bone', 'Bone', 'Unit']);
});

test('an incident counts a rack that has since moved out', async () => {
  await ui.open('incident');
  await ui.choosePlace('Place', 'Freezer 2');
  await ui.page.getByLabel('From').fill('2026-03-12T03:00');
  await ui.page.getByLabel('Until').fill('2026-03-12T10:00');
  await ui.page.getByRole('button', { name: 'Trace', exact: true }).click();
  expect(await ui.summary()).toMatch(/^1 person exposed .* 2 units to quarantine .* 0 gaps$/);
  expect(await ui.rows('Units to quarantine')).toContainEqual(
    expect.stringMatching(/Freezer 1 > Rack C 7 h/),
  );
  await ui.expectAccessible();
  const asked = await ui.summary();
  await ui.open();
  await ui.button('A freezer fails').click();
  expect([await ui.summary(), await ui.page.getByLabel('From', { exact: true }).inputValue()]).toEqual([
    asked,
    '2026-03-12T03:00',
  ]);
});

test('a failed trace says what to do, and never shows as empty', async () => {
  await ui.open('investigate?sourceEvent=none');
  expect(await ui.page.getByRole('alert').innerText()).toMatch(/No source event matches "none"\. Check it/);
  await ui.page.route('**/graphql', (route) => route.abort(), { times: 1 });
  await ui.open('investigate?sourceEvent=A999926000101');
  await ui.sees('The server did not answer');
  expect(await ui.section('People exposed').count()).toBe(0);
  await ui.button('Try again').click();
  expect(await ui.summary()).toMatch(/^2 people exposed/);
  ui.allowLogged(/ERR_FAILED/);
});

describe('a trace longer than a page', () => {
  beforeAll(() =>
    service.load([
      patient('many', 'Tissue donor (invented)'),
      unit('bone', 'processed', { donor: 'many' }),
      ...times(1100, (n) => unit(`chip-${n}`, 'available', { parent: 'bone' })),
      ...times(399, (n) => unit(`graft-${n}`, 'applied', { parent: 'bone' })),
      ...times<object>(1197, (n) => [
        patient(`r${n}`, `Recipient ${n}`),
        given(`graft-${(n % 399) + 1}`, `r${n}`),
      ]),
    ]),
  );

  test('is read whole, folded on screen and printed in full', async () => {
    await ui.open('investigate');
    await ui.trace('Patient/many');
    expect(await ui.summary()).toMatch(/^1,197 people exposed .* 1,100 units to quarantine/);
    const shown = (section: string) => ui.page.locator(`#${section} tbody tr:visible`).count();
    expect(await shown('recipients')).toBe(10);

    const fold = ui.page.locator('[data-kind=FOLD]');
    const foldedCount = async () => Number((await fold.locator('strong').innerText()).replace(/\D/g, ''));
    const folded = await foldedCount();
    const drawn = await ui.page.locator('.box:not([data-kind=FOLD])').count();
    expect(drawn).toBeLessThan(30);
    expect(drawn + folded).toBe(1 + 1500 + 1197);
    await fold.click();
    expect(await foldedCount()).toBe(folded - 40);

    await ui.page.locator('#recipients .more button').click();
    await ui.page.locator('#recipients td button').last().click();
    await ui.sees('Recipient 1197', selection());
    expect(await litBoxes()).toEqual(['Bone', 'Bone', 'Recipient 1197', 'Tissue donor (invented)']);

    await ui.page.emulateMedia({ media: 'print' });
    expect([await shown('recall'), await shown('units')]).toEqual([1100, 1500]);
    expect(await ui.page.locator('.top').isVisible()).toBe(false);
  });

  test('is refused if the records change between its pages', async () => {
    await ui.page.route('**/graphql', async (route) => {
      if (route.request().postDataJSON().variables.units)
        await service.load(unit('late', 'available', { parent: 'bone' }));
      await route.continue();
    });
    await ui.open('investigate');
    await ui.trace('Patient/many');
    expect(await ui.page.getByRole('alert').innerText()).toMatch(/^The records changed/);
  });
});

test('a lookback from one donation names its sources, and leads to the wider trace', async () => {
  await ui.open('investigate');
  await ui.trace('A9999 26 000101');
  await ui.sees('No gaps in the records of Alder Valley Blood Service and Alder Screening Lab');
  await ui.sees('Donor 1 (invented) has 2 other donations');
  await ui.expectAccessible();
  await ui.page.getByRole('link', { name: 'Trace all their donations' }).click();
  await ui.sees('Lookback from Donor 1');
  expect(await ui.summary()).toMatch(/^5 people exposed/);
});
