/** The FHIR versions. When content fits several, the first in this list is preferred. */
export const VERSIONS = ['R4', 'R5', 'STU3', 'DSTU2', 'R6', 'early R6', 'DSTU1', 'R4 ballot'] as const;
export type FhirVersion = (typeof VERSIONS)[number];

/**
 * A set of versions, with one bit for each. It has to be fast: a set is narrowed for every element of every resource.
 */
export type VersionSet = number;
export const ALL_VERSIONS: VersionSet = (1 << VERSIONS.length) - 1;

export function versionSet(...versions: FhirVersion[]): VersionSet {
  return versions.reduce((set, version) => set | (1 << VERSIONS.indexOf(version)), 0);
}

export function versionsIn(set: VersionSet): FhirVersion[] {
  return VERSIONS.filter((_, index) => set & (1 << index));
}

/** The versions that are in both sets. If there are none, the evidence is ignored and `set` stays as it is. */
export function narrow(set: VersionSet, evidence: VersionSet): VersionSet {
  return set & evidence || set;
}

const BY_NUMBER: [RegExp, FhirVersion[]][] = [
  [/^0\.0\b/, ['DSTU1']],
  [/^1\.0\b/, ['DSTU2']],
  [/^3\.0\b/, ['STU3']],
  [/^4\.0\b/, ['R4']],
  // R4B has no model of its own: each of its resources is R4's, or close to R5's.
  [/^4\.3\b/, ['R4', 'R5']],
  [/^5\.0\b/, ['R5']],
];

/**
 * The versions that a number such as 4.0.1 stands for. Any other number allows all versions, because drafts change too
 * much to be checked against one model.
 */
export function versionsNumbered(number: string | undefined): VersionSet {
  const match = BY_NUMBER.find(([pattern]) => pattern.test(number ?? ''));
  return match ? versionSet(...match[1]) : ALL_VERSIONS;
}
