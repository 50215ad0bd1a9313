// A recall from many donations as one question, and as one lookback after the other from the peer.
import { strictEqual } from 'node:assert';
import { range } from './data';
import { lookbackJob, type Setting } from './jobs';
import { figure, printTable, quantile, ratio, seconds, timeOf } from './measure';

const DONORS = 400;
const TURNS = 5;

export function donorsRecalled({ groups }: Setting): number {
  return Math.min(DONORS, groups * 4);
}

/** Each turn gives the donors in another order, so that no answer comes from the cache. */
export async function recall(setting: Setting, turn: number): Promise<void> {
  const count = donorsRecalled(setting);
  const starts = [...range(0, count)].map((n) => ({ donor: `centre/Patient/d${(n + turn) % count}` }));
  const { lookbackFromAll } = await setting.product.ask<{
    lookbackFromAll: { recipients: { totalCount: number } };
  }>(
    'query ($starts: [LookbackStart!]!) { lookbackFromAll(starts: $starts) { recipients { totalCount } } }',
    { starts },
  );
  strictEqual(lookbackFromAll.recipients.totalCount, count * 1.25);
}

export async function measureRecall(setting: Setting): Promise<void> {
  const [count, { peer }] = [donorsRecalled(setting), lookbackJob(setting, false).sides];
  const [ours, theirs] = [[] as number[], [] as number[]];
  // The first turn warms up.
  for (const turn of range(1, TURNS + 2)) {
    ours.push(await seconds(() => recall(setting, turn)));
    let ms = 0;
    if (peer) for (const n of range(0, count)) ms += await timeOf(peer, turn * count + n);
    if (peer) theirs.push(ms / 1000);
  }
  const [own, other] = [ours, theirs].map((times) => quantile(times.slice(1), 0.5));
  printTable(
    `A recall from ${count} donors`,
    ['fhirtrace', "The peer's lookbacks", 'Faster than peer'],
    [[figure(own, ' s'), figure(other, ' s'), ratio(other, own)]],
  );
}
