// Long work that writes keep disturbing holds up those writes, and no others.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pseudonyms } from '../../src/access/pseudonyms';
import { readAccessState } from '../../src/access/tokens';
import { readStream } from '../../src/formats/read';
import { fileLimits } from '../../src/settings';
import type { Reader } from '../../src/graph/connection/connection';
import { Reservation } from '../../src/graph/consistency/reservation';
import { packTopics, TopicList } from '../../src/graph/consistency/topics';
import { importRecords, withdrawRecords } from '../../src/operations/imports';
import { perform } from '../../src/operations/operation';
import { BDP, patient, product } from '../support/fhir';
import { until } from '../support/processes';
import { freshSource, useService } from '../support/service';

const [reader, writer] = [useService(), useService()];
const impatient = useService({ FHIRTRACE_MAX_LOCK_SECONDS: '1' });

function whileReserved(key: string, work: () => Promise<unknown>) {
  const topics = new TopicList();
  topics.add([key]);
  return new Reservation(reader.graph, reader.graph.locks).holding((reserve) =>
    reserve(topics.finish()).then(work),
  );
}

test.each<[string, (work: (from: Reader) => Promise<string[]>) => Promise<string[]>]>([
  ['a snapshot', async (work) => (await reader.graph.snapshot(work)).value],
  [
    'a planned write',
    (work) =>
      reader.graph.writeAsPlanned(async (from) => {
        const result = await work(from);
        // It names no topics, so it would have to wait for any reservation but its own.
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
      while (!(await writer.hasBlockedTransaction()));
      await writer.load(patient('other'), freshSource());
      events.push('another source');
    }
    return rows.map(({ json }) => JSON.parse(json).productStatus.code);
  });
  await held;
  expect([seen, attempts, events]).toEqual([['available'], 2, ['another source', 'its own bag']]);
});

test('writes that have waited for one reservation go on together, in their order', async () => {
  const [reservation, events] = [new Reservation(reader.graph, reader.graph.locks), [] as string[]];
  const write = (name: string) => reservation.afterwards(async () => events.push(name));
  const later: Promise<unknown>[] = [];
  await reservation.holding(async () => {
    later.push(
      write('first write'),
      reservation.holding(async () => events.push('next reservation')),
      write('second write'),
    );
  });
  await Promise.all(later);
  expect(events).toEqual(['first write', 'second write', 'next reservation']);
});

test('a message that is held up does not replace a later one of its source', async () => {
  const [source, sent] = [freshSource(), [] as Promise<unknown>[]];
  const send = (status: string) => writer.load(product('u', { status }), source);
  await send('available');
  const afterwards = jest.spyOn(Reservation.prototype, 'afterwards');
  await whileReserved(`${source}/${BDP}/u`, async () => {
    // The second is what is stored already, so it would change nothing yet.
    for (const status of ['discarded', 'available']) {
      sent.push(send(status));
      await until(() => afterwards.mock.calls.length === sent.length, 'the message to wait');
    }
  }).finally(() => afterwards.mockRestore());
  await Promise.all(sent);
  const [row] = await reader.graph.read<{ json: string }>('resources/content', {
    keys: [`${source}/${BDP}/u`],
  });
  expect(JSON.parse(row.json).productStatus.code).toBe('available');
});

test('a bound caller does not wait, so it cannot tell what a long trace has read', async () => {
  const source = freshSource();
  const context = {
    graph: impatient.graph,
    pseudonyms: new Pseudonyms((await readAccessState(impatient.graph)).secret),
    caller: {
      actor: 'ward',
      scopes: new Set(['send', 'write', 'donor-identity', 'recipient-identity'] as const),
      sources: [source],
    },
  };
  await whileReserved(`${source}/Patient/guess`, async () => {
    const body = Readable.from([Buffer.from(JSON.stringify(patient('guess')))]);
    const read = () => readStream('test', body, { limits: fileLimits(impatient.graph.settings) });
    const sent = await impatient.statements(async () =>
      expect((await importRecords.work(context, { source, read })).created).toBe(1),
    );
    expect(sent.filter((name) => name === 'ingest/create-all')).toHaveLength(1);
    const ids = [`${source}/Patient/guess`];
    expect(await perform(context, 'withdraw', withdrawRecords, { ids, reason: 'A guess.' })).toMatchObject([
      { deleted: 1 },
    ]);
  });
});

test('a writer gives up waiting for a reservation, writes nothing, and works afterwards', async () => {
  const source = freshSource();
  await whileReserved(`${source}/${BDP}/u`, () =>
    expect(impatient.import(product('u'), source)).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringContaining('Long traces'),
    }),
  );
  expect((await impatient.load(product('u'), source)).created).toBe(1);
});

test('work keeps its result if its reservation cannot be cleared', async () => {
  const reservation = new Reservation(reader.graph, reader.graph.locks);
  const execute = jest.spyOn(reader.graph, 'execute').mockRejectedValue(new Error('Neo4j is away.'));
  const result = await reservation.holding(async () => 'stored').finally(() => execute.mockRestore());
  expect(result).toBe('stored');
});

test('the reservation of a process that was killed holds up nobody', async () => {
  const [source, topics] = [freshSource(), new TopicList()];
  topics.add([`${source}/${BDP}/u`]);
  await reader.graph.execute('graph/reserve', { topics: packTopics(topics.finish()) });
  expect((await writer.load(product('u'), source)).created).toBe(1);
  expect(await writer.cypher("MATCH (n:Singleton {name: 'reservation'}) RETURN n.topics AS topics")).toEqual([
    { topics: null },
  ]);
});
