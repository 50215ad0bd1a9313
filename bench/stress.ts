import { ok, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLIENTS } from './busy';
import { BDP, extremes, place, pool, range } from './data';
import { importFiles } from './imports';
import type { Job } from './jobs';
import { figure, printTable, quantile, ratio, seconds, timeOf } from './measure';
import { type Product, writeNdjson, writeText } from './product';

interface Connection {
  nodes: { id: string }[];
  pageInfo: { hasNextPage: boolean; endCursor: string };
}

const PAGE = '(first: 1000, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } }';

async function pageThrough(
  product: Product,
  title: string,
  root: string,
  field: string,
  expected: number,
): Promise<string[]> {
  const [times, ids] = [[] as number[], new Set<string>()];
  for (let after: string | null = null, more = true; more;) {
    const began = performance.now();
    const { it }: { it: { list: Connection } } = await product.ask(
      `query ($after: String) { it: ${root} { list: ${field}${PAGE} } }`,
      { after },
    );
    times.push(performance.now() - began);
    for (const { id } of it.list.nodes) ids.add(id);
    [after, more] = [it.list.pageInfo.endCursor, it.list.pageInfo.hasNextPage];
  }
  strictEqual(ids.size, expected, title);
  const tenth = Math.ceil(times.length / 10);
  const total = times.reduce((sum, time) => sum + time) / 1000;
  return [
    title,
    figure(expected),
    figure(total, ' s'),
    figure(times[0], ' ms'),
    ...[times.slice(1, 1 + tenth), times.slice(-tenth)].map((part) => figure(quantile(part, 0.5), ' ms')),
  ];
}

export async function longAnswers(
  product: Product,
  folder: string,
  width: number,
  places: number,
): Promise<void> {
  await importFiles(
    product,
    [[await writeNdjson(join(folder, 'extremes.ndjson'), extremes(width)), 'extremes']],
    'created',
  );
  const trace = (id: string): string => `lookback(from: {product: "extremes/${BDP}/${id}"})`;
  const imported = await importFiles(
    product,
    [[await writeNdjson(join(folder, 'pool.ndjson'), pool(width)), 'extremes']],
    'created',
  );
  const totals = await seconds(async () => {
    const { lookback } = await product.ask<{ lookback: { totals: { units: number } } }>(
      `{ ${trace('plasma')} { totals { units } } }`,
    );
    strictEqual(lookback.totals.units, width);
  });
  printTable(
    `A pool of ${figure(width)} units`,
    ['Its import', 'Its totals', 'The second over the first'],
    [[figure(imported.seconds, ' s'), figure(totals, ' s'), ratio(totals, imported.seconds)]],
  );
  // A change of settings ends the cached trace, so that the pool's first page is made anew.
  await product.launch(['source', 'set', 'extremes', '--display-name', 'Extremes']).done;
  printTable(
    'Paging through long answers',
    ['Answer', 'Rows', 'All pages', 'First page', 'Early pages', 'Late pages'],
    [
      await pageThrough(
        product,
        'The whole country',
        'location(id: "registry/Location/p0")',
        'descendants',
        places - 1,
      ),
      await pageThrough(product, 'One parent', 'location(id: "extremes/Location/wide")', 'children', width),
      await pageThrough(product, 'A chain', 'location(id: "extremes/Location/deep0")', 'descendants', 1000),
      await pageThrough(product, 'A plasma pool', trace('plasma'), 'units', width),
      await pageThrough(product, '200 stacked diamonds', trace('join0'), 'units', 601),
    ],
  );
}

/** A bundle of long resources, about 4 kB each, with its type after its entries. */
export async function largeBundle(product: Product, folder: string, megabytes: number): Promise<string[]> {
  const count = Math.ceil((megabytes * 1e6) / 4200);
  const file = await writeText(
    join(folder, 'large.json'),
    (function* () {
      yield '{"resourceType":"Bundle","entry":[';
      for (const n of range(0, count))
        yield `${n ? ',' : ''}${JSON.stringify({ resource: { resourceType: 'Organization', id: `o${n}`, name: `Invented ${n}`, description: 'long '.repeat(825) } })}`;
      yield '],"type":"collection"}';
    })(),
  );
  const { resources, seconds: time, peakMb } = await importFiles(product, [[file, 'large']], 'created');
  strictEqual(resources, count);
  return [`Import of one bundle of ${figure(megabytes)} MB`, figure(time, ' s'), figure(peakMb, ' MB')];
}

/** Clients ask every kind of question, and check each answer, while imports run one after another. */
export async function soak(product: Product, folder: string, jobs: Job[], duration: number): Promise<void> {
  const deadline = performance.now() + duration * 1000;
  const [times, memory] = [[] as number[], [] as number[]];
  let imported = 0;
  const importing = async (): Promise<void> => {
    for (let round = 0; performance.now() < deadline; round++) {
      // Without names and positions, so that the right answers stay the same.
      const resources = [...range(0, Math.min(20_000, duration * 200))].map((n) => ({
        ...place(n),
        name: undefined,
        position: undefined,
      }));
      imported += (
        await importFiles(
          product,
          [[await writeNdjson(join(folder, 'beside.ndjson'), resources), `beside${round}`]],
          'created',
        )
      ).resources;
    }
  };
  const asking = async (client: number): Promise<void> => {
    for (let n = client * 1e6; performance.now() < deadline; n++) {
      const job = jobs[n % jobs.length];
      if (job) times.push(await timeOf(job.sides.product, n));
    }
  };
  const watching = async (): Promise<void> => {
    for (; performance.now() < deadline; await sleep(duration * 20)) memory.push(await product.residentMb());
  };
  await Promise.all([importing(), watching(), ...[...range(0, CLIENTS)].map(asking)]);
  ok(times.length > 0 && imported > 0);
  const fifth = Math.ceil(memory.length / 5);
  printTable(
    `${CLIENTS} clients for ${duration} s beside an import`,
    [
      'Answers, all checked',
      'Per second',
      'Median',
      'p99',
      'Imported meanwhile',
      'Memory, second fifth',
      'Memory, last fifth',
    ],
    [
      [
        figure(times.length),
        figure(times.length / duration),
        figure(quantile(times, 0.5), ' ms'),
        figure(quantile(times, 0.99), ' ms'),
        figure(imported),
        ...[memory.slice(fifth, 2 * fifth), memory.slice(-fifth)].map((part) =>
          figure(quantile(part, 0.5), ' MB'),
        ),
      ],
    ],
  );
}
