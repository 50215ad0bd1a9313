import { setImmediate } from 'node:timers/promises';
import { Gathering } from '../../src/graph/connection/gathering';

test('those who come during a run share the next, whether that one succeeds or fails', async () => {
  const [gathering, runs] = [new Gathering(), [] as { end: () => void; fail: (error: Error) => void }[]];
  const join = (item: number, name = 'one') =>
    gathering.join(
      name,
      item,
      (items) => new Promise((done, fail) => runs.push({ end: () => done(items), fail })),
    );
  const first = join(1).catch(() => 'failed');
  await setImmediate();
  const [second, third, other] = [join(2), join(3), join(4, 'another')];
  await setImmediate();
  expect(runs).toHaveLength(2);
  runs[0].fail(new Error());
  runs[1].end();
  await setImmediate();
  runs[2].end();
  expect(await Promise.all([first, second, third, other])).toEqual(['failed', [2, 3], [2, 3], [4]]);
});
