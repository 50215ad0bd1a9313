// A blood service whose last records come one by one, out of order, with broken lines and deletions between them.
import { groupBy } from '../../../src/collections';
import { setSource } from '../../../src/ingest/set-source';
import { deletion, random } from '../fhir';
import type { Service } from '../service';
import { HOSPITALS, runBloodService } from './blood-service';
import { chart, SETTINGS } from './senders';

/** Imports the early records of four donors, and returns the late ones as writes to make. */
export async function withLateRecords(service: Service, seed: number) {
  const { shuffle, chance } = random(seed);
  const { bags, donations } = runBloodService(seed, 4, [...HOSPITALS, 'notes']);
  const records = shuffle(chart(bags));
  const [late, early] = [records.slice(0, 60), records.slice(60)];
  for (const [source, settings] of Object.entries(SETTINGS))
    await setSource(service.graph, source, settings, { create: true });
  for (const [source, own] of groupBy(early, (each) => each.source))
    await service.import(
      own.map(({ resource }) => resource),
      source,
    );
  const writes = late.flatMap(({ source, resource }, n) => [
    ...(chance(0.15)
      ? [() => service.import(JSON.stringify(resource).replace(/}$/, ',"note":"a "stray" quote"}'), source)]
      : []),
    () => service.import(resource, source),
    ...(chance(0.25) && early[n]
      ? [
          () =>
            service.import(
              deletion(`${early[n].resource.resourceType}/${early[n].resource.id}`),
              early[n].source,
            ),
        ]
      : []),
  ]);
  return { bags, donations, writes };
}
