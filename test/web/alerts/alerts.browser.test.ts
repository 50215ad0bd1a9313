import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Desk } from '../../support/cases';
import { result } from '../../support/fhir';
import { cli, scratchFolder, until } from '../../support/processes';
import { csv } from '../../support/tables';
import { useConsole } from '../console';

const { ui, service } = useConsole();
const root = scratchFolder();
const alertsOpen = async () => (await service.get('{ alerts(open: true) { totalCount } }')).totalCount;

test('a reactive result that arrives in a folder becomes an alert, and that a case', async () => {
  const desk = new Desk(service);
  const records = [
    ...desk.records(),
    result('clear', 'donor', '44533-8', 'Nonreactive', '2026-01-01'),
    result('ab', 'donor', '44533-8', 'Reactive', '2026-06-01'),
  ];
  mkdirSync(join(root, 'centre'));
  writeFileSync(join(root, 'centre', 'day.ndjson'), records.map((each) => JSON.stringify(each)).join('\n'));
  await cli(['source', 'set', 'centre', '--folder', join(root, 'centre'), '--poll', '1s']);
  await until(alertsOpen, 'the alert');
  await ui.open('places');
  await ui.sees('1 alert has not been acknowledged');
  await ui.page.getByRole('link', { name: 'See the alerts' }).click();
  await ui.sees('its case will cover donations from 1 Jan 2025');
  await ui.expectAccessible();
  await ui.button('Acknowledge').click();
  await ui.sees('by an officer who gave no name');
  await ui.page.getByRole('link', { name: 'See the lookback' }).click();
  expect((await ui.rows('Donors'))[0]).toMatch(
    /Reactive HIV \(44533-8\) · 1 Jun 2026 Nonreactive HIV \(44533-8\) · 1 Jan 2026/,
  );
  await ui.page.goBack();
  await ui.button('Open the case').click();
  await ui.sees('Reactive test for HIV');
  expect(await ui.page.getByLabel('reactive test').inputValue()).toBe('2026-06-01');
});

test('a table waits in its folder until its questions are answered on screen', async () => {
  mkdirSync(join(root, 'north'));
  writeFileSync(
    join(root, 'north', 'april.csv'),
    csv('Donation number,Status,Date,MRN', 'A999926000007,Transfused,03/04/2026,P7'),
  );
  await cli(['source', 'set', 'north', '--folder', join(root, 'north'), '--poll', '1s']);
  await ui.open('sources');
  await ui.sees('1 file could not be read');
  await ui.expectAccessible();
  await ui.button('Answer its questions').click();
  await ui.page.getByLabel('Dates').selectOption('day-first');
  await ui.button(/^Import$/).click();
  await ui.page.getByText('could not be read').waitFor({ state: 'detached' });
  expect(await service.get('{ source(name: "north") { openRejections imports { totalCount } } }')).toEqual({
    openRejections: 0,
    imports: { totalCount: 2 },
  });
});
