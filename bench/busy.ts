// A server that is not quiet: many clients at once, and questions beside an import.
import { ok } from 'node:assert';
import { range } from './data';
import { importFiles, rate, recordFiles } from './imports';
import { lookbackJob, type Setting } from './jobs';
import { figure, printTable, quantile, rateOf, ratio, type Side, timeOf } from './measure';
import type { Route } from './product';

export const CLIENTS = 32;
/** Past the groups that any question asks about, and those of the warm-up. */
let nextGroup = 20_000_000;

export async function measureCrowd(setting: Setting, seconds: number): Promise<void> {
  const { product, peer } = lookbackJob(setting, false).sides;
  const [ours, theirs] = [[] as number[], [] as number[]];
  // The sides take turns, and the first turn warms up.
  for (let turn = 0; turn < 4; turn++) {
    ours.push(await rateOf(product, CLIENTS, seconds / 3));
    if (peer) theirs.push(await rateOf(peer, CLIENTS, seconds / 3));
  }
  const [own, other] = [ours, theirs].map((rates) => quantile(rates.slice(1), 0.5));
  printTable(
    `Lookbacks from ${CLIENTS} clients`,
    ['fhirtrace', 'Peer', 'Faster than peer'],
    [[figure(own, '/s'), figure(other, '/s'), ratio(own, other)]],
  );
}

/** The second page of all the country's places, again and again. */
async function laterPage({ product }: Setting): Promise<Side> {
  type Answer = { location: { descendants: { nodes: unknown[]; pageInfo: { endCursor: string } } } };
  const query =
    'query ($after: String) { location(id: "registry/Location/p0") { descendants(first: 50, orderBy: NAME, after: $after) { totalCount nodes { id } pageInfo { endCursor } } } }';
  const after = (await product.ask<Answer>(query)).location.descendants.pageInfo.endCursor;
  return async () => {
    const { nodes } = (await product.ask<Answer>(query, { after })).location.descendants;
    return () => ok(nodes.length === 50);
  };
}

/** One client asks a question over and over: on a quiet server, and then while donations are imported. */
export async function measureBesideImport(setting: Setting, folder: string, rounds: number): Promise<void> {
  const rows: string[][] = [];
  const questions: [string, Side, Route][] = [
    ['A lookback, beside a POST', lookbackJob(setting, false).sides.product, 'http'],
    ['A lookback, beside a command', lookbackJob(setting, false).sides.product, 'command'],
    ['A later page, beside a POST', await laterPage(setting), 'http'],
  ];
  for (const [name, side, route] of questions) {
    const [quiet, busy] = [[] as number[], [] as number[]];
    for (const n of range(0, rounds)) quiet.push(await timeOf(side, n));
    const files = await recordFiles(folder, nextGroup, (nextGroup += setting.groups));
    const state = { isImporting: true };
    const importing = importFiles(setting.product, files, 'created', route).finally(
      () => (state.isImporting = false),
    );
    const asking = async (): Promise<void> => {
      for (let n = 0; state.isImporting; n++) busy.push(await timeOf(side, n));
    };
    const [imported] = await Promise.all([importing, asking()]);
    const [median, p99] = [quantile(quiet, 0.5), quantile(busy, 0.99)];
    rows.push([
      name,
      figure(median),
      figure(busy.length),
      figure(quantile(busy, 0.5)),
      figure(p99),
      figure(quantile(busy, 1)),
      ratio(p99, median),
      figure(rate(imported), '/s'),
    ]);
  }
  printTable(
    'Beside an import of donations (ms)',
    ['Question', 'Quiet median', 'Answers', 'Median', 'p99', 'Slowest', 'p99 over quiet median', 'Import'],
    rows,
  );
}
