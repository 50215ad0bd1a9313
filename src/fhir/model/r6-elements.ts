import type { ElementTable } from './element-table';

const MOLECULE = 'Reference(MolecularDefinition)';
const LOCATION = 'MolecularDefinition.location';
const REPRESENTATION = 'MolecularDefinition.representation';
const INTERVAL = `${LOCATION}.sequenceLocation.coordinateInterval`;
const CYTOBANDS = `${LOCATION}.cytobandLocation.cytobandInterval`;

/** What the R6 drafts add to R5 or change in it, for the types that the graph holds. */
export const R6_ELEMENTS: ElementTable = {
  DomainResource: { resourceDefinition: 'string' },
  Location: { code: 'CodeableConcept*', hoursOfOperation: 'Availability' },
  'Patient.contact': {
    role: 'CodeableConcept*',
    additionalName: 'HumanName*',
    additionalAddress: 'Address*',
  },
  Procedure: {
    outcome: 'CodeableReference*',
    followUp: 'CodeableReference*',
    bodyStructure: 'Reference*',
    basedOn: 'Reference*',
  },
  BiologicallyDerivedProduct: { productCategory: 'CodeableConcept*', therapyIdentifier: 'Identifier*' },
  'BiologicallyDerivedProduct.collection': {
    sourcePatient: 'Reference(Patient)',
    sourceOrganization: 'Reference(Organization)',
    procedure: 'Reference(Procedure)',
  },
  BiologicallyDerivedProductDispense: { subject: 'Reference(Patient|Group)' },
  SupplyDelivery: {
    subject: 'Reference(Patient|Group|Organization)',
    stage: 'CodeableConcept',
    destination: 'Reference(Location|Practitioner|PractitionerRole|Organization)',
    receiver: 'Reference(Practitioner|PractitionerRole|Organization|Group)*',
  },
  'SupplyDelivery.suppliedItem': { condition: 'CodeableConcept' },
  Transport: {
    instantiates: 'canonical',
    subject: 'Reference',
    period: 'Period',
    performer: 'Reference*',
    to: 'Reference(Location)',
    from: 'Reference(Location)',
    priorTransport: 'Reference(Transport)',
  },
  MolecularDefinition: {
    identifier: 'Identifier*',
    description: 'markdown',
    moleculeType: 'CodeableConcept',
    type: 'CodeableConcept*',
    topology: 'CodeableConcept*',
    member: `${MOLECULE}*`,
    memberState: `${MOLECULE}*`,
    location: '{}*',
    representation: '{}*',
  },
  [LOCATION]: { sequenceLocation: '{}', cytobandLocation: '{}', featureLocation: '{}*' },
  [`${LOCATION}.sequenceLocation`]: {
    sequenceContext: MOLECULE,
    coordinateInterval: '{}',
    strand: 'CodeableConcept',
  },
  [INTERVAL]: {
    coordinateSystem: '{}',
    startQuantity: 'Quantity',
    startRange: 'Range',
    endQuantity: 'Quantity',
    endRange: 'Range',
  },
  [`${INTERVAL}.coordinateSystem`]: {
    system: 'CodeableConcept',
    origin: 'CodeableConcept',
    normalizationMethod: 'CodeableConcept',
  },
  [`${LOCATION}.cytobandLocation`]: { genomeAssembly: '{}', cytobandInterval: '{}' },
  [`${LOCATION}.cytobandLocation.genomeAssembly`]: {
    organism: 'CodeableConcept',
    build: 'CodeableConcept',
    accession: 'CodeableConcept',
    descriptionMarkdown: 'markdown',
    descriptionString: 'string',
  },
  [CYTOBANDS]: {
    chromosome: 'CodeableConcept',
    startCytobandCodeableConcept: 'CodeableConcept',
    startCytobandString: 'string',
    endCytobandCodeableConcept: 'CodeableConcept',
    endCytobandString: 'string',
  },
  [`${LOCATION}.featureLocation`]: { geneId: 'CodeableConcept*' },
  [REPRESENTATION]: {
    focus: 'code',
    code: 'CodeableConcept*',
    literal: '{}',
    resolvable: 'Reference(DocumentReference)',
    extracted: '{}',
    repeated: '{}',
    concatenated: '{}',
    relative: '{}',
  },
  [`${REPRESENTATION}.literal`]: { encoding: 'code', value: 'string' },
  [`${REPRESENTATION}.extracted`]: {
    startingMolecule: MOLECULE,
    coordinateInterval: `@${INTERVAL}`,
    reverseComplement: 'boolean',
  },
  [`${REPRESENTATION}.repeated`]: { sequenceMotif: MOLECULE, copyCount: 'integer' },
  [`${REPRESENTATION}.concatenated`]: { sequenceElement: '{}*' },
  [`${REPRESENTATION}.concatenated.sequenceElement`]: { sequence: MOLECULE, ordinalIndex: 'integer' },
  [`${REPRESENTATION}.relative`]: { startingMolecule: MOLECULE, edit: '{}*' },
  [`${REPRESENTATION}.relative.edit`]: {
    editOrder: 'integer',
    coordinateInterval: `@${INTERVAL}`,
    replacementMolecule: MOLECULE,
    replacedMolecule: MOLECULE,
  },
};

const SPAN = { start: 'integer', end: 'integer', coordinateSystem: 'CodeableConcept' };

/** Where the R6 drafts up to the second ballot differ from R6_ELEMENTS. */
export const EARLY_R6_ELEMENTS: ElementTable = {
  MolecularDefinition: { type: 'code' },
  [INTERVAL]: { numberingSystem: 'CodeableConcept' },
  [CYTOBANDS]: { startCytoband: '{}', endCytoband: `@${CYTOBANDS}.startCytoband` },
  [`${CYTOBANDS}.startCytoband`]: Object.fromEntries(
    ['arm', 'region', 'band', 'subBand'].flatMap((part) => [
      [`${part}Code`, 'code'],
      [`${part}String`, 'string'],
    ]),
  ),
  [REPRESENTATION]: { focus: 'CodeableConcept', resolvable: 'Attachment' },
  [`${REPRESENTATION}.literal`]: { encoding: 'CodeableConcept' },
  [`${REPRESENTATION}.extracted`]: SPAN,
  [`${REPRESENTATION}.relative.edit`]: SPAN,
};
