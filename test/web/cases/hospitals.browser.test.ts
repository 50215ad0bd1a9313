import { product } from '../../support/fhir';
import { loadHospitals, marked } from '../../support/hospitals';
import { EVENT } from '../../support/walk';
import { useSignIn } from '../sign-in';

const { ui, service, signIn, signInAnew } = useSignIn([], { FHIRTRACE_OIDC_SOURCES_CLAIM: 'roles' });
const openTasks = () => ui.page.locator('.task:not(.done)');

async function finishTasks() {
  while ((await openTasks().count()) > 0) {
    await openTasks().first().getByText('Record a step').click();
    await ui.page.getByLabel(/^Note/).fill('By phone.');
    await ui.page.keyboard.press('Enter');
    await ui.page.locator('.step-form').waitFor({ state: 'detached' });
  }
}

test('the centre opens a case, two hospitals each work their own part, and the centre closes it', async () => {
  await loadHospitals(service);
  await ui.open('investigate?donor=centre/Patient/GIVER-id');
  await signIn('centre');
  await ui.button('Open a case').click();
  await ui.page.getByLabel('Deadlines').selectOption('us-hiv-hcv');
  await ui.button('Open the case').click();
  await ui.sees('tasks are open');
  const centre = ui.page;

  for (const [hospital, own, others, date] of [
    ['north', 'NORDIC', /SUDDEN|GIVER/, '2024-03-04'],
    ['south', 'SUDDEN', /NORDIC|GIVER/, '2024-03-06'],
  ] as const) {
    await signInAnew(hospital, 'cases');
    await ui.sees(`For ${hospital}`);
    await ui.section('Open').getByRole('link').click();
    await ui.sees('You see only your own part');
    await ui.sees(`${own}-phone`);
    await ui.page.getByLabel('received the further test results').fill(date);
    await ui.button('Enter').click();
    await ui.sees('overdue');
    expect(await ui.page.content()).not.toMatch(others);
    await ui.expectAccessible();
    await finishTasks();
    await ui.sees('None of your tasks is open');
    expect(await ui.button('Close the case').count()).toBe(0);

    await ui.open(`investigate?sourceEvent=${EVENT}`);
    expect((await ui.rows('People exposed')).join()).toContain(own);
    expect(await ui.page.content()).not.toMatch(others);
    for (const screen of [`sources?name=${hospital}`, 'ledger', 'quality', 'places']) {
      await ui.open(screen);
      await ui.page.waitForLoadState('networkidle');
      await ui.page.locator('.loading').first().waitFor({ state: 'detached' });
      expect(await ui.page.getByRole('alert').allInnerTexts()).toEqual([]);
    }
    // The centre's page has not been touched.
    await ui.sees(`by ${hospital}@`, centre);
  }

  ui.page = centre;
  await ui.sees('Results received: 6 Mar 2024');
  await ui.button('Refresh').click();
  await ui.button(/^Refresh$/).waitFor();
  expect(await ui.section('People to notify').locator('.task:not(.done)').count()).toBe(0);
  await finishTasks();
  await ui.button('Close the case').click();
  await ui.page.getByLabel('Conclusion').fill('Everyone was told.');
  await ui.button('Close it').click();
  await ui.sees('It goes on watching');

  // North has a desk by signing in alone, so its record of a donor waits for the centre.
  await service.load(
    [marked('GIVER'), product('bone', { donor: 'GIVER-id', unit: 'bag-bone', status: 'available' })],
    'north',
  );
  await ui.sees('Join to confirm');
  expect(await ui.page.content()).not.toContain('bag-bone');
  await openTasks().first().getByText('Record a step').click();
  await ui.page.getByLabel(/^Note/).fill('North has confirmed it.');
  await ui.page.keyboard.press('Enter');
  await ui.sees('bag-bone');
});
