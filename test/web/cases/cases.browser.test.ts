import { readFileSync } from 'node:fs';
import { procedure, patient, to } from '../../support/fhir';
import { oneLine, useConsole } from '../console';

const { ui } = useConsole(['--demo']);

async function scan(label: string) {
  await ui.page.keyboard.type(label);
  await ui.page.keyboard.press('Enter');
}

const openTasks = () => ui.page.locator('.task:not(.done)');
const heading = (name: string | RegExp) => ui.page.getByRole('heading', { level: 1, name }).waitFor();

test("the demo's infected donor goes from a scan to a closed case, and a late transfusion brings it back", async () => {
  await ui.open('places');
  await ui.sees('Alder Valley');
  await scan('=A99992600010100');
  await ui.page.getByRole('link', { name: 'Trace all their donations' }).click();
  await heading('Lookback from Donor 1 (invented)');
  await ui.button('Open a case').click();
  await ui.page.getByLabel('Deadlines').selectOption('us-hiv-hcv');
  await ui.page.getByLabel('reactive test').fill('2026-06-01');
  await ui.expectAccessible();
  await ui.button('Open the case').click();
  await ui.sees('22 of 22 tasks are open, and 14 overdue');
  expect(await ui.summary()).toMatch(
    /^5 people to notify .* 4 units to stop .* 5 organizations to tell 5 follow-ups .* 3 gaps/,
  );
  await ui.expectAccessible();

  // At the freezer door.
  await ui.page.setViewportSize({ width: 390, height: 800 });
  await scan('=A99992600010100');
  await ui.sees('Now scan its product code');
  await scan('=<A0003V00');
  await ui.sees('Quarantined: A9999 26 000101 A0003');
  await scan('=A99992600099900');
  await ui.sees('Nothing was ticked off.');
  expect(await ui.page.getByText('Quarantined: A9999').count()).toBe(0);
  await scan('=A99992600010100=<A0003V00');
  await ui.sees('Already quarantined');
  await ui.sees('not ticked off: =A99992600099900.');
  await ui.page.setViewportSize({ width: 1360, height: 900 });

  // The rest by keyboard alone. The focus goes on to the next open task by itself.
  await ui.page.getByLabel('Scan a bag to tick it off').focus();
  await ui.page.keyboard.press('ArrowDown');
  // A bag in quarantine also settles the gap that asks where it is.
  for (let left = 21; left > 0; left = await openTasks().count()) {
    await ui.page.keyboard.press('Enter');
    await ui.page.keyboard.press('Tab');
    await ui.page.keyboard.type('By phone.');
    await ui.page.keyboard.press('Enter');
    await ui.page.locator('.step-form').waitFor({ state: 'detached' });
    expect(await openTasks().count()).toBeLessThan(left);
  }
  await ui.button('Close the case').click();
  await ui.page.getByLabel('Conclusion').fill('Everyone was told.');
  await ui.button('Close it').click();
  await ui.sees('It goes on watching');

  const [download] = await Promise.all([ui.page.waitForEvent('download'), ui.button('Call list').click()]);
  expect(download.suggestedFilename()).toMatch(/^CASE-\d{4}-0001-call-list\.csv$/);
  expect(readFileSync(await download.path(), 'utf8')).toContain('notified');
  await ui.page.getByRole('link', { name: 'Report', exact: true }).click();
  // The case's own page has the conclusion too.
  await ui.button('Print or save as PDF').waitFor();
  await ui.sees('Everyone was told.');
  expect(await ui.page.title()).toMatch(/^CASE-\d{4}-0001-report$/);

  await ui.open('sources');
  const late = [
    patient('late', { name: [{ text: 'Recipient Z (invented)' }] }),
    procedure('late', 'late', 'demo-red-cells-4b', {
      at: '2026-04-28T10:00:00Z',
      location: to('Location', 'demo-riverside-ward'),
    }),
  ];
  await ui.page.getByLabel('Drop files here').setInputFiles({
    name: 'late.ndjson',
    mimeType: 'text/plain',
    buffer: Buffer.from(late.map((each) => JSON.stringify(each)).join('\n')),
  });
  await ui.sees('2 tasks new');
  await ui.open('places');
  await ui.page.reload();
  await ui.sees('1 closed case needs review');
  await ui.page.getByRole('link', { name: 'See the cases' }).click();
  expect(await ui.rows('Back for review')).toEqual([expect.stringContaining('2 of 24 open')]);
  await ui.expectAccessible();
  await ui.section('Back for review').getByRole('link').click();
  await ui.sees('This case was closed, and is back for review');
  expect((await openTasks().allInnerTexts()).map(oneLine)).toEqual([
    expect.stringMatching(/^Recipient Z .* Riverside Hospital .* New .* Later records add this recipient/),
    // The case had that bag in quarantine after the day on which it is now said to have been given.
    expect.stringMatching(/^Seen after/),
  ]);
}, 240_000);

test('a scan is caught in any field, replaces the last result, and is narrowed by the second barcode', async () => {
  await ui.open('investigate');
  await ui.trace('d-1001');
  await heading('Lookback from Donor 1 (invented)');
  await ui.page.getByLabel('Collected from').focus();
  await scan('=A99992600099900');
  await ui.sees('Nothing on record matches “=A99992600099900”');
  expect(await ui.page.getByText('People exposed').count()).toBe(0);
  await ui.page.getByLabel('Label, donor or recipient').focus();
  await scan('=A99992600010100');
  await heading(/donation A9999 26 000101/);
  await scan('=<A0003V00');
  await heading(/unit A9999 26 000101 A0003/);

  await ui.open('places');
  await ui.page.getByRole('combobox').first().fill('Freez');
  await scan('=A99992600010100');
  await heading(/donation A9999 26 000101/);
});

test('the common donor of two recipients is found from their names', async () => {
  await ui.open('common');
  for (const text of ['recipient a invented', 'r-2002']) {
    await ui.page.getByLabel('Recipient', { exact: true }).fill(text);
    await ui.page.keyboard.press('Enter');
  }
  expect((await ui.rows('What they share'))[0]).toMatch(/^Donor 1 \(invented\) .* 2 of 2/);
  expect(ui.page.url()).not.toMatch(/2002|invented/);
  await ui.expectAccessible();
});

test('the ledger lists the units without a final fate, with whom to ask', async () => {
  await ui.open('ledger');
  await ui.button('Issued').click();
  await ui.page.getByText('In stock', { exact: true }).nth(1).waitFor({ state: 'detached' });
  await ui.sees('Hilltop Hospital555-0125');
  await ui.expectAccessible();
});

test('a letter is edited in the console', async () => {
  await ui.open('cases?texts=true');
  await ui.button('recipient').click();
  await ui.page.getByLabel('Text').fill('Dear {{donor}}');
  await ui.button('Save').click();
  await ui.sees('{{donor}} is not a placeholder');
  await ui.page.getByLabel('Text').fill('Dear {{name}}');
  await ui.button('Save').click();
  await ui.sees('Your own');
  await ui.expectAccessible();
});
