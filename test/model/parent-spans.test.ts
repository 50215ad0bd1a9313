import { parentSpans } from '../../src/model/parent-spans';
import { versionsOverTime } from '../../src/model/versions';

const file = (parent: string, dated: number, importedAt: number, since = dated, carried?: string[]) => ({
  hash: `${dated}`,
  parent,
  lastUpdated: dated,
  since,
  importedAt,
  edit: carried && JSON.stringify({ by: 'keeper', elements: carried, isCarried: true }),
});
const edit = (parent: string, at: number) => ({
  ...file(parent, at, at),
  edit: JSON.stringify({ by: 'keeper', elements: [] }),
});

test.each([
  [
    'a rename does not hold up a move that is dated earlier',
    [edit('A', 100), file('C', 50, 300, 300, ['name'])],
    'A C50',
  ],
  [
    'a move stays when a file changes something else',
    [edit('B', 100), file('B', 200, 300, 200, ['partOf'])],
    'A B100',
  ],
  ['a later move counts from its date', [edit('B', 100), file('C', 200, 300)], 'A B100 C200'],
  [
    'each side is believed from its own date',
    [edit('B', 100), file('C', 50, 300, 300), file('C', 60, 400, 400)],
    'A C50 B100 C300',
  ],
  [
    'a move that was taken back is not forgotten',
    [edit('B', 100), edit('A', 200), file('A', 20, 300, 300, ['name']), file('C', 30, 400, 400, ['name'])],
    'A C30 B100 A200 C400',
  ],
  [
    'an older version that comes late holds until the next one of the source',
    [edit('A', 100), file('Z', 10, 400), file('A', 20, 300, 300, ['name'])],
    'A Z10 A20',
  ],
])('%s', (_, later, spans) => {
  const held = versionsOverTime([file('A', 5, 6), ...later.slice(0, -1)], later.at(-1)!);
  expect(
    parentSpans(held)
      .map(({ parent, from }) => `${parent}${from === -Infinity ? '' : from}`)
      .join(' '),
  ).toBe(spans);
});
