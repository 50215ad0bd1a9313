// What each trick for speed buys, and what the search for numbers costs: the same work on two servers, of which one runs
// without that part.
import { join } from 'node:path';
import { importFiles, placeFiles, recordFiles } from './imports';
import { jobsFor, type Setting } from './jobs';
import { compare, printTable, quantile, ratio } from './measure';
import { Product } from './product';
import type { Part } from './without';

/** "nothing" compares two equal servers, which shows the noise. */
const IN_IMPORTS: Part[] = ['nothing', 'planning ahead', 'packed rows', 'the search for numbers'];
const IN_QUESTIONS: Part[] = ['nothing', 'clock with the rows', 'recent tick'];
const IMPORT_TURNS = 8;

export async function measureTricks(setting: Setting, folder: string, rounds: number): Promise<void> {
  const onTwoServers = async (
    part: Part,
    work: (whole: Product, without: Product) => Promise<string[]>,
  ): Promise<string[]> => {
    const [whole, without] = [new Product(join(folder, 'data')), new Product(join(folder, 'data'), part)];
    try {
      await whole.serve();
      await without.serve();
      return [part, ...(await work(whole, without))];
    } finally {
      await Promise.all([whole.stop(), without.stop()]);
    }
  };

  const questions: string[][] = [];
  for (const part of IN_QUESTIONS)
    questions.push(
      await onTwoServers(part, (whole, without) => compareQuestions(setting, whole, without, rounds)),
    );
  printTable(
    'Time of a question without a trick, over the time with it (median)',
    ['Without', ...questionsFor(setting).map(({ name }) => name)],
    questions,
  );

  const imports: string[][] = [];
  for (const part of IN_IMPORTS)
    imports.push(
      await onTwoServers(part, (whole, without) => compareImports(setting, folder, whole, without)),
    );
  printTable(
    'Time of an import without a trick, over the time with it (median)',
    ['Without', 'New places', 'The same again', 'New donations'],
    imports,
  );
}

/** Descendants, ancestors and a lookback. */
function questionsFor(setting: Setting): ReturnType<typeof jobsFor> {
  return jobsFor(setting).slice(0, 3);
}

async function compareQuestions(
  setting: Setting,
  whole: Product,
  without: Product,
  rounds: number,
): Promise<string[]> {
  const others = questionsFor({ ...setting, product: without });
  const ratios: string[] = [];
  for (const [i, { sides, share }] of questionsFor({ ...setting, product: whole }).entries()) {
    const timings = await compare(
      { whole: sides.product, without: others[i]?.sides.product },
      Math.ceil((rounds * share) / 10) * 10,
    );
    ratios.push(ratio(timings.without?.median, timings.whole?.median));
  }
  return ratios;
}

let turns = 0;

/** Each turn has new data. The first turn warms up, and the servers take turns in going first. */
async function compareImports(
  { places, groups }: Setting,
  folder: string,
  whole: Product,
  without: Product,
): Promise<string[]> {
  const ratios: number[][] = [];
  for (let turn = 0; turn <= IMPORT_TURNS; turn++) {
    const times = new Map<Product, number[]>();
    for (const product of turn % 2 === 0 ? [whole, without] : [without, whole]) {
      const newPlaces = await placeFiles(folder, 0, places, `tricks-${++turns}`);
      const donations = await recordFiles(folder, turns * groups, (turns + 1) * groups);
      times.set(product, [
        (await importFiles(product, newPlaces, 'created', 'http')).seconds,
        (await importFiles(product, newPlaces, 'unchanged', 'http')).seconds,
        (await importFiles(product, donations, 'created', 'http')).seconds,
      ]);
    }
    if (turn > 0)
      ratios.push(times.get(without)?.map((time, i) => time / (times.get(whole)?.[i] ?? NaN)) ?? []);
  }
  return [0, 1, 2].map((i) =>
    ratio(
      quantile(
        ratios.map((turn) => turn[i] ?? NaN),
        0.5,
      ),
      1,
    ),
  );
}
