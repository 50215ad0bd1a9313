import { location, patient, product, to, transport } from '../support/fhir';
import { useService } from '../support/service';
import { short } from '../support/traces';

const service = useService();
const IMGT = 'http://www.ebi.ac.uk/ipd/imgt/hla';
const D = (key: string) => to('MolecularDefinition', key);
const definition = (key: string, extra = {}) => ({ resourceType: 'MolecularDefinition', id: key, ...extra });
const named = (code: string) => ({ representation: [{ code: [{ coding: [{ system: IMGT, code }] }] }] });
const observation = (key: string, who: string, value: object, code = '84413-4') => ({
  resourceType: 'Observation',
  id: key,
  status: 'final',
  code: { coding: [{ system: 'http://loinc.org', code }] },
  subject: to('Patient', who),
  ...value,
});
const coded = (system: string, ...codes: string[]) => ({
  valueCodeableConcept: { coding: codes.map((code) => ({ system, code })) },
});
const ids = (list: any[]) => list.map(({ id }) => short(id)).join(' ');
let report;

beforeAll(async () => {
  report = await service.load([
    definition('sequence', { type: 'dna', representation: [{ literal: { value: 'ACGT' } }] }),
    ...[1, 2, 3].map((n) =>
      definition(`base${n}`, {
        location: [
          {
            sequenceLocation: {
              sequenceContext: D('sequence'),
              coordinateInterval: { startQuantity: { value: n } },
            },
          },
        ],
      }),
    ),
    definition('h1', { memberState: [D('base1'), D('base2')], ...named('HLA-A*01:01:01:01') }),
    definition('h2', { member: [D('base1'), D('base3')], description: 'HLA-A*02:01:01:01 and HLA00005' }),
    definition('homozygous', { member: [D('h1'), D('h1')] }),
    definition('mixed', { member: [D('h2'), D('h1')] }),
    ...['by-reference', 'by-string', 'by-codes', 'withdrawn'].map((key) => patient(key)),
    observation('o1', 'by-reference', { valueReference: D('homozygous') }),
    observation(
      'o2',
      'by-string',
      coded('http://glstring.org', 'hla#3.31.0#HLA-A*01:01+HLA-A*02:01^HLA-B*08:01+B44'),
    ),
    observation('o3', 'by-codes', coded(IMGT, 'HLA-A*01:01:01:01'), '84414-2'),
    observation('o4', 'by-codes', coded(IMGT, 'HLA-A*02:01:01:01'), '84414-2'),
    observation('o5', 'withdrawn', { ...coded(IMGT, 'A*02:01', 'A*03:01'), status: 'entered-in-error' }),
    observation('glucose', 'by-codes', { valueQuantity: { value: 5 } }, '15074-8'),
    ...['by-reference', 'by-codes', 'withdrawn'].map((key) => product(`cord-${key}`, { donor: key })),
    product('split', { parents: ['cord-by-codes'], status: 'available' }),
    location('tank'),
    transport('t', 'split', 'tank', 'tank', '2024-01-01'),
  ]);
});

test('only typings are held, and a malformed GL String is a warning that names the position', () => {
  expect(report.skipped).toBe(1);
  expect(report.issues).toContainEqual(
    expect.objectContaining({ code: 'MALFORMED_GL_STRING', message: expect.stringContaining('position 51') }),
  );
});

test('genotype, haplotypes, alleles and sequence are walkable both ways, in both drafts', async () => {
  const down = await service.get(
    '{ molecularDefinition(id: "mixed") { kind members { kind name members { kind locations { kind start } referenceSequence { kind moleculeType { codings { code } } } } } } }',
  );
  expect([down.kind, ...down.members.map(({ kind, name }) => `${kind} ${name}`)]).toEqual([
    'GENOTYPE',
    'HAPLOTYPE HLA-A*02:01:01:01',
    'HAPLOTYPE HLA-A*01:01:01:01',
  ]);
  expect(down.members[1].members[1]).toEqual({
    kind: 'ALLELE',
    locations: [{ kind: 'SEQUENCE', start: 2 }],
    referenceSequence: { kind: 'SEQUENCE', moleculeType: { codings: [{ code: 'dna' }] } },
  });
  const up = await service.get(
    '{ molecularDefinition(id: "sequence") { locatedHere { nodes { memberOf { nodes { memberOf { nodes { id } } } } } } } }',
  );
  expect(ids(up.locatedHere.nodes[1].memberOf.nodes[0].memberOf.nodes)).toBe('homozygous mixed');
});

test.each([
  ['molecularDefinitions(name: "hla-a*02:01")', 'h2'],
  ['molecularDefinitions(name: "A*01:02")', ''],
  ['molecularDefinitions(name: "HLA00005")', 'h2'],
  [`molecularDefinitions(code: "${IMGT}|HLA-A*01:01:01:01")`, 'h1'],
  ['molecularDefinitions(kind: GENOTYPE)', 'homozygous mixed'],
  ['haplotypesContaining(alleles: ["base1"])', 'h1 h2'],
  ['haplotypesContaining(alleles: ["base1", "base3"])', 'h2'],
  ['unitsByDonorAllele(allele: "HLA-A*02:01")', 'cord-by-codes split'],
  ['unitsByDonorAllele(allele: "a*01", fate: UNKNOWN)', 'cord-by-reference'],
  ['unitsByDonorAllele(allele: "base2")', 'cord-by-reference'],
])('%s finds %j', async (field, expected) =>
  expect(ids((await service.get(`{ ${field} { nodes { id } } }`)).nodes)).toBe(expected),
);

test('two haplotypes differ by their alleles', async () => {
  const difference = await service.get(
    '{ haplotypeDifference(first: "h1", second: "h2") { onlyInFirst { id } onlyInSecond { id } shared { id } } }',
  );
  expect(Object.values<any>(difference).map(ids)).toEqual(['base2', 'base3', 'base1']);
});

test.each([
  ['by-reference', 1, 2],
  ['by-codes', 2, 2],
  ['BiologicallyDerivedProduct/split', 2, 2],
  ['withdrawn', 0, 0],
])('the donor %s matches %i of %i', async (donor, matched, compared) => {
  expect(
    await service.get(`{ hlaMatch(donor: "${donor}", recipient: "by-string") { matched compared } }`),
  ).toEqual({ matched, compared });
});

test('a product reaches the typing of its donors, and shows its place', async () => {
  expect(
    await service.get(
      '{ product(id: "split") { unit { lastLocation { name } } donors { nodes { patient { typing { alleles } } } } } }',
    ),
  ).toEqual({
    unit: { lastLocation: { name: 'tank' } },
    donors: { nodes: [{ patient: { typing: [{ alleles: ['A*01:01', 'A*02:01'] }] } }] },
  });
});
