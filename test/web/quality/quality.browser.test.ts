import { location, organization } from '../../support/fhir';
import { at } from '../../support/geography';
import { useConsole } from '../console';

const { ui, service } = useConsole();
const heading = (name: string | RegExp) => ui.page.getByRole('heading', { level: 1, name }).waitFor();
const finding = (title: string) => ui.page.getByRole('region', { name: title });

test('each finding leads to its mend, or is dismissed', async () => {
  await service.load(
    [
      location('town', undefined, { name: 'Alderton', ...at(10, 40) }),
      location('far', 'town', { name: 'Far Clinic', ...at(40, 10) }),
      location('orphan', 'absent', { name: 'Orphan Ward', ...at(10, 40) }),
      location('lost', 'town', { name: 'Lost Post' }),
    ],
    'north',
  );
  await ui.open('quality');
  await ui.sees('Alderton', finding('Swapped coordinates'));
  await ui.expectAccessible();
  await ui.button('Swap them').click();
  await finding('Swapped coordinates').waitFor({ state: 'detached' });
  await ui.button('Choose the parent').click();
  await ui.choosePlace('Move into', 'aldreton', /^Alderton/);
  await ui.page.getByRole('button', { name: 'Move', exact: true }).click();
  await finding('Missing parents').waitFor({ state: 'detached' });
  await ui.page.getByRole('button', { name: 'Dismiss', exact: true }).click();
  await ui.sees('The checks found nothing to mend');
  await ui.button('Dismissed').click();
  await ui.sees('Lost Post');
});

test('a place is closed, reopened, merged and parted again', async () => {
  const form = {
    coding: [{ system: 'http://terminology.hl7.org/CodeSystem/location-physical-type', code: 'si' }],
  };
  await service.load(
    [
      location('a', undefined, { name: 'Hill Clinic', form, type: [{ coding: [{ code: 'OF' }] }] }),
      location('b', undefined, { name: 'Hilltop Post' }),
      location('c', 'b', { name: 'Store' }),
    ],
    'south',
  );
  await ui.open('places?id=south/Location/a');
  await ui.sees('Site · Outpatient facility');
  await ui.button('Close it down').click();
  await heading('Hill Clinic Inactive');
  await ui.button('Reopen').click();
  await heading('Hill Clinic Active');
  await ui.button('Merge…').click();
  await ui.choosePlace('The duplicate of', 'hilltop', /^Hilltop Post/);
  await ui.sees('Keep this one');
  await ui.page.getByRole('button', { name: 'Merge', exact: true }).click();
  expect(await ui.rows('Parts')).toEqual(['Store 0 0']);
  await ui.button('Undo the merge').click();
  await ui.section('Parts').waitFor({ state: 'detached' });
});

test('a registry of organizations alone is browsed and searched', async () => {
  await service.load([organization('Trust'), organization('bank', 'Trust', { name: 'Blood Bank' })], 'nhs');
  await ui.open('places');
  await ui.page.getByRole('combobox', { name: 'Source' }).selectOption('nhs');
  await ui.page.getByRole('link', { name: 'on record as an organization' }).click();
  await ui.page.getByRole('treeitem', { name: 'Blood Bank' }).waitFor();
  await ui.choosePlace('Find an organization', 'blod bank', /^Blood Bank/);
  await heading('Blood Bank');
  await ui.expectAccessible();
});
