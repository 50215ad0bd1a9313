// Long work that writes keep disturbing holds up those writes, and no others.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Reader } from '../../src/graph/connection/connection';
import { Claim } from '../../src/graph/consistency/claim';
import { packTopics, TopicList } from '../../src/graph/consistency/topics';
import { BDP, patient, product } from '../support/fhir';
import { freshSource, useService } from '../support/service';

const [reader, writer] = [useService(), useService()];
const blocked = () =>
  writer.cypher("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status");

test.each<[string, (work: (from: Reader) => Promise<string[]>) => Promise<string[]>]>([
  ['a snapshot', async (work) => (await reader.graph.snapshot(work)).value],
  [
    'a planned write',
    (work) =>
      reader.graph.writeAsPlanned(async (from) => {
        const result = await work(from);
        // It names no topics, so it would have to wait for any claim but its own.
        return {
          write: (transaction) => transaction.change('sources/ensure', ['planned']).then(() => result),
        };
      }),
  ],
])('%s', async (_, run) => {
  const [source, events] = [freshSource(), [] as string[]];
  const key = `${source}/${BDP}/u`;
  let [attempts, held]: [number, Promise<unknown> | undefined] = [0, undefined];
  const seen = await run(async (from) => {
    const rows = await from.read<{ json: string }>('resources/content', { keys: [key] }, () => [key]);
    if (attempts++ === 0)
      await Promise.all([writer.load(product('u', { status: 'available' }), source), sleep(550)]);
    else {
      held = writer
        .load(product('u', { status: 'discarded' }), source)
        .then(() => events.push('its own bag'));
      while ((await blocked()).length === 0);
      await writer.load(patient('other'), source);
      events.push('another record');
    }
    return rows.map(({ json }) => JSON.parse(json).productStatus.code);
  });
  await held;
  expect([seen, attempts, events]).toEqual([['available'], 2, ['another record', 'its own bag']]);
});

test('all writes that have waited for a claim go before the next claim', async () => {
  const { locks } = reader.graph;
  const [claim, events] = [new Claim(reader.graph, locks), [] as string[]];
  const write = (name: string) => claim.afterwards(async () => events.push(name));
  const later: Promise<unknown>[] = [];
  await claim.holding(async () => {
    later.push(
      write('first write'),
      claim.holding(async () => events.push('next claim')),
      write('second write'),
    );
  });
  await Promise.all(later);
  expect([events.length, events.at(-1)]).toEqual([3, 'next claim']);
});

test('the claim of a process that was killed holds up nobody', async () => {
  const [source, topics] = [freshSource(), new TopicList()];
  topics.add([`${source}/${BDP}/u`]);
  await reader.graph.execute('graph/claim', { topics: packTopics(topics.finish()) });
  expect((await writer.load(product('u'), source)).created).toBe(1);
  expect(await writer.cypher("MATCH (n:Singleton {name: 'claim'}) RETURN n.topics AS topics")).toEqual([
    { topics: null },
  ]);
});
