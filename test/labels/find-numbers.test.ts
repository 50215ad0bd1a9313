import { findNumbers } from '../../src/labels/find-numbers';
import { mayHoldNumber } from '../../src/labels/may-hold-number';
import { compilePattern } from '../../src/labels/number-pattern';

const DIN = 'A999926000101';
const found = (text: string, options = {}) =>
  findNumbers(text, options).map(({ donation, productCode, division }) =>
    [donation, productCode, division].filter(Boolean).join(' '),
  );

test.each([
  [`Unit ${DIN} given.`, [DIN]],
  ['a9999 26 000101', [DIN]],
  ['A9999-26-000101, a9999.26.000102', [DIN, 'A999926000102']],
  ['A 9999\u00a026\n000101', [DIN]],
  ['A999 926 000 101 X', [DIN]],
  ['製剤番号Ａ９９９９　２６－０００１０１を投与', [DIN]],
  ['A9999\u200b26\u2011000101', [DIN]],
  [`DIN${DIN}00`, [DIN]],
  [`bed 1${DIN}`, ['1A99992600010', DIN]],
  [`${DIN} E0336V00`, [`${DIN} E0336 00`]],
  [`${DIN} 00 N E0336VA0`, [`${DIN} E0336 A0`]],
  [`${DIN} E0336 and E0701`, [`${DIN} E0336`, DIN]],
  ['{\\rtf1 {\\b A9999}{\\b0\\~26 000101}}', [DIN]],
  ['identifier=A9999+26+000101', [DIN]],
  [`${DIN}00E0336`, [`${DIN} E0336`]],
  [`=${DIN}00=<E0336VB0=>026031`, [`${DIN} E0336 B0`]],
  [`=/A9999XYZ100T0476=,000001=${DIN}00`, [`${DIN} T0476 000001`]],
  [`id A9999E0336${DIN}000002.`, [`${DIN} E0336 000002`]],
  ['SEC: PL001499Z549917123456 A00T041600320171231', ['Z549917123456 T0416 003']],
  ['AB123 24 123456', ['AB12324123456']],
  ['<td><b>A9999</b>&#160;26&nbsp;<i>000101</i></td>', [DIN]],
  [`<img alt="${DIN}"/>`, [DIN]],
  ['A9999\\u002026\\n000101', [DIN]],
  ['Procedure?identifier=A9999%2026%20000101', [DIN]],
  ['=123452600010100', ['1234526000101']],
])('%j holds %j', (text, numbers) => expect([found(text), mayHoldNumber(text)]).toEqual([numbers, true]));

test.each([
  '1234526000101',
  '1234 5260 00101 00',
  'urn:uuid:3f2a1b4c-1d2e-4f00-a123-456789012345',
  'sha 0f3a123456789012bc4d5e6f708192a3b4c5d6e7f8091a2b3c4d5e6f708192a3',
  'E0336 2026-01-20',
  '2026-01-20T09:30:00.123456+01:00',
  'MRN1234567890, Tel 555 123 4567',
  '0000000015 00000 n\n0000000123 00000 n',
  'A99992600010',
])('%j holds none', (text) => expect(found(text)).toEqual([]));

test('a number that is all digits counts where its system says that it is one', () => {
  expect(found('12345 26 000101', { isNumber: true })).toEqual(['1234526000101']);
});

describe('a pattern', () => {
  test.each([
    ['[A-Z]{2}\\d{7}', 'bag kb 123-4567, and KB7654321 2 hours later', ['KB1234567', 'KB7654321']],
    ['^\\d{4}-\\d{6}$', 'No. 2024 123456; not 12024-123456', ['2024123456']],
    ['z\\d{6,8}', 'Z123456 7', ['Z123456', 'Z1234567']],
    ['\\d{8}', 'on 2026-01-20', []],
    ['\\d{4}-\\d{2}-\\d{2}-\\d{3}', 'bag 2026-01-15-007', ['20260115007']],
  ])('%s finds in %j: %j', (pattern, text, numbers) =>
    expect(found(text, { patterns: compilePattern(pattern) }).sort()).toEqual(numbers),
  );

  test.each([
    ['(a+)+\\d{5}', 'may hold only'],
    ['\\d+', 'may hold only'],
    ['\\D{6}', 'may hold only'],
    ['\\d{3}', 'from 5 to 40'],
    ['[Z-A]\\d{6}', 'runs backwards'],
    ['\\d{6,2}A{5}', 'runs backwards'],
    ['\\d{1,9}\\d{1,9}\\d{3,9}', 'vary in length'],
  ])('%s is refused: %s', (pattern, cause) => expect(() => compilePattern(pattern)).toThrow(cause));
});
