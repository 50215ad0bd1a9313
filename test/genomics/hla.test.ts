import { parseGlString } from '../../src/fhir/content/gl-string';
import { hlaMatch } from '../../src/genomics/hla';

const typed = (...glStrings: string[]) =>
  glStrings.map((text) => ({ source: 'lab', ...parseGlString(text) }));
const atA = (donor: string | string[], recipient: string) =>
  hlaMatch(typed(...[donor].flat()), typed(recipient)).loci[0];

test.each<[string, string | string[], string, number, string, string]>([
  [
    'identical, in either order and at any length',
    'A*01:01:01:01+A*02:01',
    'HLA-A*02:01:05+HLA-A*01:01',
    2,
    '',
    '',
  ],
  ['one differs', 'A*01:01+A*02:01', 'A*01:01+A*02:05', 1, 'A*02:01', 'A*02:05'],
  ['a homozygous donor', 'A*01:01+A*01:01', 'A*01:01+A*02:01', 1, '', 'A*02:01'],
  [
    'a homozygous mismatch counts twice',
    'A*01:01+A*01:01',
    'A*02:01+A*03:01',
    0,
    'A*01:01 A*01:01',
    'A*02:01 A*03:01',
  ],
  ['a null allele is no mismatch', 'A*01:01+A*24:09N', 'A*01:01+A*01:01', 2, '', ''],
  [
    'a null allele is not its expressed namesake',
    'A*01:01+A*02:01:01:02N',
    'A*01:01+A*02:01',
    1,
    '',
    'A*02:01',
  ],
  [
    'a low-expression allele keeps its suffix',
    'A*01:01+A*24:02:01:02L',
    'A*01:01+A*24:02',
    1,
    'A*24:02L',
    'A*24:02',
  ],
  [
    'alternatives that agree at two fields',
    'A*01:01:01/A*01:01:02+A*02:01|A*02:01+A*01:01:03',
    'A*01:01+A*02:01',
    2,
    '',
    '',
  ],
  ['phased haplotypes', 'A*01:01~B*08:01+A*02:01~B*44:02', 'A*01:01+A*02:01', 2, '', ''],
  ['two records of one copy each', ['A*01:01', 'A*02:01'], 'A*01:01+A*02:01', 2, '', ''],
  ['an exact typing beside a vaguer one', ['A*01+A*02', 'A*01:01+A*02:01'], 'A*01:01+A*02:01', 2, '', ''],
])('%s', (_, donor, recipient, matched, hostVersusGraft, graftVersusHost) => {
  const locus = atA(donor, recipient);
  expect([locus.matched, locus.hostVersusGraft.join(' '), locus.graftVersusHost.join(' ')]).toEqual([
    matched,
    hostVersusGraft,
    graftVersusHost,
  ]);
});

test.each<[string | string[], string]>([
  ['B*08:01+B*44:02', 'MISSING'],
  ['A*01+A*02:01', 'ONE_FIELD'],
  ['A*01:01/A*01:02+A*02:01', 'AMBIGUOUS'],
  ['A*01:01:01:01/A*01:01:01:02N+A*02:01', 'AMBIGUOUS'],
  ['A*01:01+A*02:01|A*01:02+A*02:05', 'AMBIGUOUS'],
  ['A*01:01:01G+A*02:01', 'AMBIGUOUS'],
  ['A*01:AB+A*02:01', 'AMBIGUOUS'],
  ['A*01:01', 'ONE_COPY'],
  [['A*01:01+A*02:01', 'A*01:01+A*03:01'], 'CONFLICTING'],
  ['HLA-A:01:01+HLA-A*02:01', 'MALFORMED'],
])('%j is indeterminate: %s', (donor, doubt) => {
  expect(atA(donor, 'A*01:01+A*02:01')).toMatchObject({
    matched: undefined,
    donor: { doubt },
    hostVersusGraft: [],
    graftVersusHost: [],
  });
});

test('DQB1 counts where both are typed, and an indeterminate locus is in neither count', () => {
  const [four, dq] = [
    'A*01:01+A*02:01^B*08:01+B*44:02^C*05:01+C*07:01^DRB1*03:01+DRB1*04:01',
    '^DQB1*02:01+DQB1*03:01',
  ];
  expect(hlaMatch(typed(four + dq), typed(four + dq))).toMatchObject({
    matched: 10,
    compared: 10,
    indeterminateLoci: [],
  });
  expect(hlaMatch(typed(four + dq), typed(four.replace('B*44:02', 'B*44:03')))).toMatchObject({
    matched: 7,
    compared: 8,
    indeterminateLoci: [],
  });
  expect(hlaMatch(typed(four + dq), typed(four.replace('C*05:01', 'C*05') + dq))).toMatchObject({
    matched: 8,
    compared: 8,
    indeterminateLoci: ['C'],
  });
});

test.each([
  ['HLA-A:01:01', 6, '"*"'],
  ['hla#3.31.0#A*01:01++A*02:01', 20, 'a locus'],
  ['A*01:01^B*', 11, 'digits'],
  ['A*01:01;A*02:01', 8, 'an operator'],
])('%j is malformed at position %i', (text, position, expected) =>
  expect(parseGlString(text).faults).toEqual([{ position, expected }]),
);
