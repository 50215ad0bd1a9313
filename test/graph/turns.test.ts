import { Turns } from '../../src/graph/consistency/turns';

test('callers who wait together share one run, and none gets a run that began before its call', async () => {
  const [turns, during] = [new Turns(), [] as Promise<number>[]];
  let runs = 0;
  const check = async (): Promise<number> => {
    if (++runs === 1) during.push(turns.share('case', check), turns.share('case', check));
    return runs;
  };
  const first = await turns.share('case', check);
  expect([first, ...(await Promise.all(during)), await turns.share('case', check)]).toEqual([1, 2, 2, 3]);
});

test('a shared run that fails does not stop the next', async () => {
  const turns = new Turns();
  await expect(turns.share('case', () => Promise.reject(new Error('away')))).rejects.toThrow('away');
  expect(await turns.share('case', async () => 'checked')).toBe('checked');
});
