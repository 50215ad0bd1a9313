import { numberAt, objectsAt, textAt, textsAt, valuesAt } from '../elements';
import type { JsonObject } from '../json';
import { type Concept, conceptsAt, conceptText } from './datatypes';
import { imgtName } from './typing';

export type DefinitionKind = 'GENOTYPE' | 'HAPLOTYPE' | 'ALLELE' | 'VARIATION' | 'SEQUENCE';
const FORMS = ['code', 'literal', 'resolvable', 'extracted', 'repeated', 'concatenated', 'relative'];

export interface MolecularLocation {
  kind: 'SEQUENCE' | 'CYTOBAND' | 'FEATURE';
  description: string | undefined;
  start?: number | undefined;
  end?: number | undefined;
  coordinateSystem?: string | undefined;
  strand?: Concept | undefined;
  organism?: Concept | undefined;
  build?: Concept | undefined;
  accession?: Concept | undefined;
  chromosome?: Concept | undefined;
  startCytoband?: Cytoband | undefined;
  endCytoband?: Cytoband | undefined;
}

export interface Cytoband {
  text: string | undefined;
  arm?: string | undefined;
  region?: string | undefined;
  band?: string | undefined;
  subBand?: string | undefined;
}

export interface Representation {
  focus: string | undefined;
  forms: string[];
  codes: Concept[];
  literal: string | undefined;
  resolvable: string | undefined;
}

export interface DefinitionContent {
  /** Undefined when the kind depends on the definition's members: it is a genotype if they have members too. */
  kind: DefinitionKind | undefined;
  name: string | undefined;
  /** Every name and code by which the definition can be found. */
  names: string[];
  description: string | undefined;
  moleculeType: Concept | undefined;
  locations: MolecularLocation[];
  representations: Representation[];
}

export function readDefinition(definition: JsonObject): DefinitionContent {
  const representations = objectsAt(definition, 'representation').map(toRepresentation);
  const codings = representations.flatMap(({ codes }) => codes).flatMap((concept) => concept.codings);
  const description = textAt(definition, 'description');
  const names = [
    ...textsAt(definition, 'name', 'title'),
    ...codings.flatMap((coding) => imgtName(coding) ?? coding.display ?? []),
    ...(description?.split(/\s+and\s+|,\s+/) ?? []),
    ...textsAt(definition, 'representation.code.text', 'representation.code.coding.code', 'identifier.value'),
  ];
  return {
    kind: kindOf(definition, representations),
    name: names[0],
    names: [...new Set(names)],
    description,
    moleculeType: conceptsAt(definition, 'moleculeType', 'type')[0],
    locations: objectsAt(definition, 'location').flatMap(toLocations),
    representations,
  };
}

function kindOf(definition: JsonObject, representations: Representation[]): DefinitionKind | undefined {
  for (const profile of textsAt(definition, 'meta.profile')) {
    const named = /\/(genotype|haplotype|allele|variation|sequence)(\|.*)?$/i.exec(profile)?.[1];
    if (named) return named.toUpperCase() as DefinitionKind;
  }
  if (valuesAt(definition, 'member', 'memberState').length > 0) return undefined;
  if (representations.some(({ focus }) => /^(reference|alternative)[- ]state$/i.test(focus ?? '')))
    return 'VARIATION';
  return definition.location || representations.some(({ focus }) => /^allele/i.test(focus ?? ''))
    ? 'ALLELE'
    : 'SEQUENCE';
}

function toLocations(location: JsonObject): MolecularLocation[] {
  const names = (root: JsonObject, path: string): string[] =>
    conceptsAt(root, path).flatMap((each) => conceptText(each) ?? []);
  return [
    ...objectsAt(location, 'sequenceLocation').map((place): MolecularLocation => {
      const [interval = {}] = objectsAt(place, 'coordinateInterval');
      return {
        kind: 'SEQUENCE',
        start: numberAt(interval, 'startQuantity.value', 'startRange.low.value'),
        end: numberAt(interval, 'endQuantity.value', 'endRange.high.value'),
        coordinateSystem: [
          ...names(interval, 'coordinateSystem.system'),
          ...names(interval, 'numberingSystem'),
        ][0],
        strand: conceptsAt(place, 'strand')[0],
        description: textAt(place, 'sequenceContext.display'),
      };
    }),
    ...objectsAt(location, 'cytobandLocation').map((place): MolecularLocation => {
      const parts = [...names(place, 'genomeAssembly.build'), ...names(place, 'cytobandInterval.chromosome')];
      const [interval] = objectsAt(place, 'cytobandInterval');
      return {
        kind: 'CYTOBAND',
        description: parts.join(' ') || undefined,
        organism: conceptsAt(place, 'genomeAssembly.organism')[0],
        build: conceptsAt(place, 'genomeAssembly.build')[0],
        accession: conceptsAt(place, 'genomeAssembly.accession')[0],
        chromosome: conceptsAt(interval, 'chromosome')[0],
        startCytoband: cytobandAt(interval, 'startCytoband'),
        endCytoband: cytobandAt(interval, 'endCytoband'),
      };
    }),
    ...objectsAt(location, 'featureLocation').map((place): MolecularLocation => ({
      kind: 'FEATURE',
      description: names(place, 'geneId').join(', ') || undefined,
    })),
  ];
}

/** The early drafts give a band in its parts, and the later ones as one code or text. */
function cytobandAt(interval: JsonObject | undefined, name: string): Cytoband | undefined {
  const [parts] = objectsAt(interval, name);
  if (!parts) {
    const text =
      textAt(interval, `${name}String`) ?? conceptText(conceptsAt(interval, `${name}CodeableConcept`)[0]);
    return text === undefined ? undefined : { text };
  }
  const [arm, region, band, subBand] = ['arm', 'region', 'band', 'subBand'].map((part) =>
    textAt(parts, `${part}Code`, `${part}String`),
  );
  return {
    arm,
    region,
    band,
    subBand,
    text: [arm, region, band, subBand && `.${subBand}`].join('') || undefined,
  };
}

function toRepresentation(representation: JsonObject): Representation {
  const [focus] = conceptsAt(representation, 'focus');
  return {
    focus: focus?.codings[0]?.code ?? focus?.text,
    forms: FORMS.filter((form) => form in representation),
    codes: conceptsAt(representation, 'code'),
    literal: textAt(representation, 'literal.value'),
    resolvable: textAt(representation, 'resolvable.reference', 'resolvable.url'),
  };
}
