import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { RECORDS_PER_GROUP } from './data';
import { Floor } from './floor';
import {
  type Files,
  type Imported,
  importFiles,
  importOnFloor,
  placeFiles,
  placesIn,
  recordFiles,
  recordsIn,
} from './imports';
import { type Job, jobsFor } from './jobs';
import { compare, figure, printTable, seconds, type Timing } from './measure';
import { Peer } from './peer';
import { Product } from './product';
import { largeBundle, longAnswers, soak } from './stress';

const options = new Command('npm run bench --')
  .option('--places <count>', 'places in the first graph', Number, 111_111)
  .option('--records <count>', 'products and their records in the first graph', Number, 100_000)
  .option('--rounds <count>', 'timed calls of the quickest job, after as many to warm up', Number, 2000)
  .option('--peer <url>', 'an empty R5 FHIR server to load with the same data and compare')
  .option('--grow <factor>', 'then grow the graph by this factor, and measure again', Number)
  .option('--width <count>', 'page through a parent and a pool of this size', Number)
  .option('--bundle <megabytes>', 'import one bundle of this size', Number)
  .option('--soak <seconds>', 'run 32 clients beside an import', Number)
  .parse()
  .opts<{
    places: number;
    records: number;
    rounds: number;
    peer?: string;
    grow?: number;
    width?: number;
    bundle?: number;
    soak?: number;
  }>();

type Timings = Partial<Record<'product' | 'floor' | 'peer', Timing>>;

const folder = mkdtempSync(join(tmpdir(), 'fhirtrace-bench-'));
const product = new Product(join(folder, 'data'));
const peer = options.peer ? new Peer(options.peer) : undefined;
const groups = Math.round(options.records / RECORDS_PER_GROUP);
const rate = ({ resources, seconds: time }: Imported): number => resources / time;
const ratio = (a: number | undefined, b: number | undefined): string => figure(a && b && a / b, '×');
const memory: string[][] = [];

async function measureImports(floor: Floor): Promise<Imported[]> {
  // A cold JVM is several times slower, so each side first takes the same data under other names.
  const warming = Math.min(options.places, 20_000);
  const warmUp = await placeFiles(folder, 0, warming, 'warm-up');
  await floor.prepare();
  await peer?.prepare();
  const rename = (text: string): string =>
    text.replace(/(?<="id":"|Location\/)p/g, 'warm').replace(/"name":"/, '"name":"Warm');
  await peer?.import(
    [...placesIn(0, warming / 4)].map((each) => JSON.parse(rename(JSON.stringify(each))) as typeof each),
  );
  await importOnFloor(floor, warmUp);
  await importFiles(product, warmUp, 'created');
  await floor.run("MATCH (n:Location {source: 'warm-up'}) CALL (n) { DETACH DELETE n } IN TRANSACTIONS");
  await floor.run('MATCH (n:Keyed) WHERE NOT (n)--() CALL (n) { DELETE n } IN TRANSACTIONS');

  const halves: [string, Files, () => Promise<void> | undefined][] = [
    [
      'Places',
      await placeFiles(folder, 0, options.places),
      () => peer?.import([...placesIn(0, options.places)]),
    ],
    ['Donations', await recordFiles(folder, 0, groups), () => peer?.import([...recordsIn(0, groups)])],
  ];
  const [rows, firsts] = [[] as string[][], [] as Imported[]];
  for (const [name, files, loadPeer] of halves) {
    const bare = await importOnFloor(floor, files);
    const [first, again] = [
      await importFiles(product, files, 'created'),
      await importFiles(product, files, 'unchanged'),
    ];
    const other = peer && (await seconds(async () => loadPeer()));
    firsts.push(first);
    rows.push([
      name,
      figure(first.resources),
      figure(rate(first), '/s'),
      figure(first.resources / bare, '/s'),
      ratio(first.seconds, bare),
      figure(other && first.resources / other, '/s'),
      ratio(other, first.seconds),
      ratio(again.seconds, first.seconds),
    ]);
  }
  printTable(
    'Import',
    [
      'Data',
      'Resources',
      'fhirtrace',
      'Floor',
      'Time over floor',
      'Peer',
      'Faster than peer',
      'Same files again',
    ],
    rows,
  );
  return firsts;
}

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

async function grow(firsts: Imported[], places: number, factor: number): Promise<void> {
  const rows: string[][] = [];
  const halves = [
    () => placeFiles(folder, options.places, places),
    () => recordFiles(folder, groups, groups * factor),
  ];
  for (const [i, files] of halves.entries()) {
    const more = await importFiles(product, await files(), 'created');
    rows.push([
      i === 0 ? 'Places' : 'Donations',
      figure(more.resources),
      figure(rate(more), '/s'),
      ratio(rate(more), firsts[i] && rate(firsts[i])),
      figure(more.peakMb, ' MB'),
    ]);
  }
  printTable(
    'Growing the graph',
    ['Data', 'Resources added', 'Rate', 'Rate over first import', 'Peak memory'],
    rows,
  );
}

/** The audit log cannot be turned off, so its one statement is timed beside a read that does nothing. */
async function measureAccess(floor: Floor, jobs: Job[]): Promise<void> {
  const bare =
    (text: string) =>
    async (n: number): Promise<() => void> =>
      floor.run(text, { id: `bench ${n}` }).then(() => () => undefined);
  const { write, read } = await compare(
    { write: bare('MERGE (n:AuditRecord {id: $id}) SET n.detail = $id'), read: bare('RETURN $id') },
    options.rounds / 2,
  );
  const time = async (): Promise<(number | undefined)[]> => {
    const medians: (number | undefined)[] = [];
    for (const { sides } of jobs)
      medians.push((await compare({ own: sides.product }, options.rounds / 2)).own?.median);
    return medians;
  };
  const open = await time();
  product.token = (
    await product.launch(['token', 'create', '--scope', 'directory,trace,donor-identity']).done
  ).stdout.trim();
  await sleep(3000);
  const closed = await time();
  printTable(
    'What access control adds (ms, median)',
    ['Job', 'Without', 'With'],
    [
      ...jobs.map(({ name }, i) => [`${name}: a token`, figure(open[i]), figure(closed[i])]),
      ['One statement: a write of an audit record', figure(read?.median), figure(write?.median)],
    ],
  );
}

async function main(): Promise<void> {
  console.log(
    `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  await product.serve();
  const floor = new Floor(product.driver());
  try {
    const firsts = await measureImports(floor);
    const setting = { product, floor, peer, places: options.places, groups, allPlaces: options.places };
    let jobs = jobsFor(setting);
    const first = await measureJobs('Questions', jobs);
    // Ten times a full tree and one more is again a full tree.
    const places = options.grow ? options.places * options.grow + 1 : options.places;
    if (options.grow) {
      await grow(firsts, places, options.grow);
      jobs = jobsFor({
        ...setting,
        peer: undefined,
        places,
        allPlaces: places,
        groups: groups * options.grow,
      });
      await measureJobs('Questions on the grown graph', jobs, first);
    }
    if (options.soak) await soak(product, folder, jobs, options.soak);
    if (options.width) await longAnswers(product, folder, options.width, places);
    if (options.bundle) memory.push(await largeBundle(product, folder, options.bundle));
    const exported = await product.launch(['export'], false).done;
    memory.push([
      `Export of ${figure(Number(exported.stdout))} resources`,
      figure(exported.seconds, ' s'),
      figure(exported.peakMb, ' MB'),
    ]);
    await measureAccess(floor, jobs.slice(1, 3));
    memory.push(
      ['First imports', '', figure(Math.max(...firsts.map(({ peakMb }) => peakMb)), ' MB')],
      ['Serving all of the above', '', figure(await product.stop(), ' MB')],
    );
    printTable('The Node process', ['Work', 'Time', 'Peak memory'], memory);
  } finally {
    await floor.close();
    await product.stop();
    // The private Neo4j stops when its folder is gone.
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

void main();
