import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { measureBesideImport, measureCrowd } from './busy';
import { measureCases } from './cases';
import { type Compared, compareImports, type Size, warmUpImports } from './compare-imports';
import { rareUnits, RECORDS_PER_GROUP } from './data';
import { measureFirstCommand, untilStopped } from './first-command';
import { Floor } from './floor';
import { importFiles, placeFiles, rate, recordFiles } from './imports';
import { accessJobsFor, type Job, jobsFor, type Setting } from './jobs';
import { measureLongWork } from './long-work';
import { lookbackParts } from './lookback-parts';
import { compare, figure, printTable, ratio, type Timing } from './measure';
import { measureMessages } from './messages';
import { Peer } from './peer';
import { Product, writeNdjson } from './product';
import { measureRecall } from './recall';
import { measureReport } from './report';
import { largeBundle, longAnswers, soak } from './stress';
import { measureTables } from './tables';
import { measureTricks } from './tricks';

const options = new Command('npm run bench --')
  .option('--places <count>', 'places in the first graph', Number, 111_111)
  .option('--records <count>', 'products and their records in the first graph', Number, 100_000)
  .option('--rounds <count>', 'timed calls of the quickest job, after as many to warm up', Number, 2000)
  .option('--peer <url>', 'an empty R5 FHIR server to load with the same data and compare')
  .option('--grow <factor>', 'then grow the graph by this factor, 3 or more, and measure again', Number)
  .option('--width <count>', 'page through a parent and a pool of this size', Number)
  .option('--bundle <megabytes>', 'import one bundle of this size', Number)
  .option('--busy <seconds>', 'ask from 32 clients for this long, and then beside imports', Number)
  .option('--start', 'time the first command on a data folder')
  .option('--soak <seconds>', 'run 32 clients beside an import', Number)
  .option('--rows <count>', 'measure only the import of tables of this length', Number)
  .option('--report <count>', 'measure only the report of a year with this many records', Number)
  .option('--cases <count>', 'measure only imports beside this many cases', Number)
  .option(
    '--messages <seconds>',
    'send small transactions, from one client and then from 8 for this long',
    Number,
  )
  .option('--freezer <units>', 'time long work on this many units, and what waits for it', Number)
  .option('--only', 'measure only what --messages and --freezer ask for')
  .option('--tricks', 'measure only what each trick for speed buys, and what the search for numbers costs')
  .parse()
  .opts<{
    places: number;
    records: number;
    rounds: number;
    peer?: string;
    grow?: number;
    width?: number;
    bundle?: number;
    busy?: number;
    start?: boolean;
    soak?: number;
    rows?: number;
    report?: number;
    cases?: number;
    messages?: number;
    freezer?: number;
    only?: boolean;
    tricks?: boolean;
  }>();

type Timings = Partial<Record<'product' | 'floor' | 'peer', Timing>>;

const folder = mkdtempSync(join(tmpdir(), 'fhirtrace-bench-'));
const product = new Product(join(folder, 'data'));
const unaudited = new Product(join(folder, 'data'), 'audit');
const peer = options.peer ? new Peer(options.peer) : undefined;
const FIRST: Size = { places: options.places, groups: Math.round(options.records / RECORDS_PER_GROUP) };
const WARM_UP: Size = { places: Math.min(2 * FIRST.places, 40_000), groups: Math.min(FIRST.groups, 800) };
const memory: string[][] = [];

async function measureJobs(title: string, jobs: Job[], before: Timings[] = []): Promise<Timings[]> {
  const timings: Timings[] = [];
  for (const { sides, share } of jobs)
    timings.push(await compare(sides, Math.ceil((options.rounds * share) / 10) * 10));
  const both = (timing: Timing | undefined): string =>
    timing ? `${figure(timing.median)} / ${figure(timing.p99)}` : '';
  const rows = timings.map(({ product: own, floor, peer: other }, i) => [
    jobs[i]?.name ?? '',
    both(own),
    both(floor),
    ratio(own?.median, floor?.median),
    ...(before.length > 0
      ? [ratio(own?.median, before[i]?.product?.median)]
      : [both(other), ratio(other?.median, own?.median)]),
  ]);
  printTable(
    `${title} (ms, median / p99)`,
    [
      'Job',
      'fhirtrace',
      'Floor',
      'Time over floor',
      ...(before.length > 0 ? ['Time over first graph'] : ['Peer', 'Faster than peer']),
    ],
    rows,
  );
  return timings;
}

async function grow(firsts: Compared[], from: Size, to: Size): Promise<void> {
  const rows: string[][] = [];
  const halves = [
    () => placeFiles(folder, from.places, to.places),
    () => recordFiles(folder, from.groups, to.groups),
  ];
  for (const [i, files] of halves.entries()) {
    const more = await importFiles(product, await files(), 'created');
    rows.push([
      i === 0 ? 'Places' : 'Donations',
      figure(more.resources),
      figure(rate(more), '/s'),
      ratio(rate(more), firsts[i] && rate(firsts[i].ours)),
      figure(more.peakMb, ' MB'),
    ]);
  }
  printTable(
    'Growing the graph',
    ['Data', 'Resources added', 'Rate', 'Rate over first import', 'Peak memory'],
    rows,
  );
}

/** A token closes every server of the graph, so the two are timed one after the other, each beside the floor. */
async function measureToken(jobs: Job[]): Promise<void> {
  const time = async (): Promise<string[][]> => {
    const cells: string[][] = [];
    for (const { sides } of jobs) {
      const { own, floor } = await compare({ own: sides.product, floor: sides.floor }, options.rounds / 2);
      cells.push([figure(own?.median), ratio(own?.median, floor?.median)]);
    }
    return cells;
  };
  const open = await time();
  product.token = (
    await product.launch(['token', 'create', '--scope', 'directory,trace,donor-identity']).done
  ).stdout.trim();
  await sleep(3000);
  const closed = await time();
  printTable(
    'What a token adds (ms, median)',
    ['Job', 'Without', 'Over floor', 'With', 'Over floor'],
    jobs.map(({ name }, i) => [name, ...(open[i] ?? []), ...(closed[i] ?? [])]),
  );
}

async function measureService(setting: Setting): Promise<void> {
  if (options.messages) await measureMessages(setting, options.rounds, options.messages);
  if (options.freezer) await measureLongWork(setting, folder, options.freezer);
}

async function main(): Promise<void> {
  console.log(
    `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  await product.serve();
  const floor = new Floor(product.driver());
  try {
    if (options.rows) return await measureTables(product, folder, options.rows);
    if (options.report) return await measureReport(product, folder, options.report);
    if (options.cases) return await measureCases(product, folder, options.cases);
    const sides = { product, unaudited, floor, peer, folder };
    const settingAt = ({ places, groups }: Size): Setting => ({ ...sides, peer: undefined, places, groups });
    if (options.only) {
      await importFiles(product, await recordFiles(folder, 0, FIRST.groups), 'created', 'http');
      await measureService({ ...settingAt(FIRST), peer });
      return console.log(`\nThe server's peak memory: ${figure(await product.stop(), ' MB')}`);
    }
    await unaudited.serve();
    await warmUpImports(sides, WARM_UP);
    const firsts = await compareImports(sides, 'command', [{ places: 0, groups: 0 }, FIRST]);
    await importFiles(
      product,
      [[await writeNdjson(join(folder, 'rare.ndjson'), rareUnits()), 'rare']],
      'created',
      'http',
    );
    if (options.tricks) return await measureTricks(settingAt(FIRST), folder, options.rounds);
    const first = await measureJobs('Questions', jobsFor({ ...settingAt(FIRST), peer }));
    await lookbackParts(settingAt(FIRST), options.rounds / 2);
    await measureRecall({ ...settingAt(FIRST), peer });
    if (options.busy) await measureCrowd({ ...settingAt(FIRST), peer }, options.busy);
    const doubled = { places: 2 * FIRST.places, groups: 2 * FIRST.groups };
    await compareImports(sides, 'http', [FIRST, doubled], firsts);

    // Ten times a full tree and one more is again a full tree.
    const last = options.grow
      ? { places: FIRST.places * options.grow + 1, groups: FIRST.groups * options.grow }
      : doubled;
    if (options.grow) {
      await grow(firsts, doubled, last);
      await measureJobs('Questions on the grown graph', jobsFor(settingAt(last)), first);
    }
    await unaudited.stop();
    if (options.busy) await measureBesideImport(settingAt(doubled), folder, options.rounds / 2);
    await measureService({ ...settingAt(doubled), peer });
    if (options.soak)
      await soak(product, folder, jobsFor({ ...settingAt(last), unaudited: product }), options.soak);
    if (options.width) await longAnswers(product, folder, options.width, last.places);
    if (options.bundle) memory.push(await largeBundle(product, folder, options.bundle));
    const exported = await product.launch(['export'], false).done;
    memory.push([
      `Export of ${figure(Number(exported.stdout))} resources`,
      figure(exported.seconds, ' s'),
      figure(exported.peakMb, ' MB'),
    ]);
    await measureToken(accessJobsFor(settingAt(last)));
    memory.push(
      ['First imports', '', figure(Math.max(...firsts.map(({ ours }) => ours.peakMb)), ' MB')],
      ['Serving all of the above', '', figure(await product.stop(), ' MB')],
    );
    printTable('The Node process', ['Work', 'Time', 'Peak memory'], memory);
    if (options.start)
      await untilStopped(join(folder, 'data')).then(() => measureFirstCommand(join(folder, 'new')));
  } finally {
    await floor.close();
    await unaudited.stop();
    await product.stop();
    // The private Neo4j stops when its folder is gone.
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

void main();
