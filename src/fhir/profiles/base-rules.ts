import { readBoundary } from '../boundary';
import { isObject } from '../json';
import { ALL_VERSIONS, type FhirVersion, versionSet } from '../model/versions';
import { has } from './datatype-rules';
import type { ElementRule, Invariant, Profile } from './profile';
import { codes, CORE_VALUE_SETS as SETS } from './value-sets';

export const REQUIRED: ElementRule = { min: 1 };
export const OUTSIDE_CODES: ElementRule = { unchecked: ['is bound to a value set that is not at hand'] };

export function hasOneOf(...names: string[]): Invariant {
  return {
    rule: `has ${names.join(' or ')}`,
    violation: (value) =>
      isObject(value) && !names.some((name) => has(value, name)) ? 'none of them' : undefined,
  };
}

const SOUND_BOUNDARY: Invariant = {
  rule: 'has a boundary of sound GeoJSON polygons, if any',
  severity: 'warning',
  code: 'BAD_BOUNDARY',
  violation: (value) => (isObject(value) && value.extension ? readBoundary(value).problem : undefined),
};

/** A coordinate's range. FHIR itself sets none, so a value outside it is only a warning. */
function withinDegrees(limit: number): Invariant {
  return {
    rule: `lies from -${limit} to ${limit}`,
    severity: 'warning',
    code: 'OUT_OF_RANGE',
    violation: (value) => (typeof value === 'number' && Math.abs(value) > limit ? String(value) : undefined),
  };
}

function base(type: string, versions: FhirVersion[] | 'all', elements: Profile['elements']): Profile {
  return {
    name: 'FHIR',
    type,
    versions: versions === 'all' ? ALL_VERSIONS : versionSet(...versions),
    elements,
  };
}

const NAMED: ElementRule = { invariants: [hasOneOf('name', 'identifier')] };
const NOT_AT_HOME: ElementRule = {
  invariants: [
    {
      rule: 'is not for home use',
      violation: (value) => (isObject(value) && value.use === 'home' ? '"home"' : undefined),
    },
  ],
};
const R6: FhirVersion[] = ['R6', 'early R6'];
const PATIENT_LINK = { 'link.other': REQUIRED, 'link.type': { min: 1, binding: SETS['link-type'] } };
const PROCEDURE_PARTS = { subject: REQUIRED, 'focalDevice.manipulated': REQUIRED };
const PROCEDURE_STATUS_DSTU2 = 'in-progress aborted completed entered-in-error';

/**
 * The required elements and allowed codes of the types that the graph holds, which the element models do not have. A
 * resource passes if it keeps the rules of any one version that it may be in.
 */
export const BASE_RULES: Profile[] = [
  base('Location', 'all', {
    '': { invariants: [SOUND_BOUNDARY] },
    status: { binding: SETS['location-status'] },
    mode: { binding: SETS['location-mode'] },
    'position.longitude': { min: 1, invariants: [withinDegrees(180)] },
    'position.latitude': { min: 1, invariants: [withinDegrees(90)] },
    'hoursOfOperation.daysOfWeek': { binding: SETS['days-of-week'] },
    'hoursOfOperation.availableTime.daysOfWeek': { binding: SETS['days-of-week'] },
  }),
  base('Organization', ['DSTU1', 'DSTU2', 'STU3', 'R4'], {
    '': NAMED,
    telecom: NOT_AT_HOME,
    address: NOT_AT_HOME,
  }),
  base('Organization', ['R5', ...R6], {
    '': NAMED,
    'contact.telecom': NOT_AT_HOME,
    'contact.address': NOT_AT_HOME,
    'qualification.code': REQUIRED,
  }),
  base('Patient', ['DSTU2', 'STU3', 'R4', 'R5', ...R6], {
    gender: { binding: SETS['administrative-gender'] },
    ...PATIENT_LINK,
    contact: { invariants: [hasOneOf('name', 'telecom', 'address', 'organization')] },
    'contact.gender': { binding: SETS['administrative-gender'] },
    'communication.language': REQUIRED,
  }),
  base('Patient', ['DSTU1'], PATIENT_LINK),
  base('BiologicallyDerivedProduct', ['R4'], {
    status: { binding: codes('available unavailable') },
    productCategory: { binding: codes('organ tissue fluid cells biologicalAgent') },
    'storage.scale': { binding: codes('farenheit celsius kelvin') },
  }),
  base('BiologicallyDerivedProduct', ['R5', ...R6], {
    // FHIR allows other codes here, but no fate can be read from them.
    productStatus: {
      binding: codes('available unavailable processed applied discarded'),
      severity: 'warning',
    },
    'property.type': REQUIRED,
    'property.value[x]': {
      min: 1,
      max: 1,
      types: 'boolean integer CodeableConcept Period Quantity Range Ratio string Attachment'.split(' '),
    },
  }),
  base('BiologicallyDerivedProductDispense', 'all', {
    '': { invariants: [hasOneOf('patient', 'subject')] },
    status: { min: 1, binding: SETS['biologicallyderivedproductdispense-status'] },
    product: REQUIRED,
    'performer.actor': REQUIRED,
  }),
  base('Procedure', ['R4', 'R5', ...R6], {
    ...PROCEDURE_PARTS,
    'performer.actor': REQUIRED,
    status: { min: 1, binding: SETS['event-status'] },
  }),
  base('Procedure', ['STU3'], {
    ...PROCEDURE_PARTS,
    'performer.actor': REQUIRED,
    status: { min: 1, binding: codes(`${PROCEDURE_STATUS_DSTU2} preparation suspended unknown`) },
  }),
  base('Procedure', ['DSTU2'], {
    ...PROCEDURE_PARTS,
    status: { min: 1, binding: codes(PROCEDURE_STATUS_DSTU2) },
  }),
  base('Procedure', ['DSTU1'], { subject: REQUIRED, type: REQUIRED }),
  base('Transport', ['R5'], {
    status: { binding: codes('in-progress completed abandoned cancelled planned entered-in-error') },
    intent: {
      min: 1,
      binding: codes(
        'unknown proposal plan order original-order reflex-order filler-order instance-order option',
      ),
    },
    priority: { binding: codes('routine urgent asap stat') },
    'input.type': REQUIRED,
    'input.value[x]': REQUIRED,
    'output.type': REQUIRED,
    'output.value[x]': REQUIRED,
    requestedLocation: REQUIRED,
    currentLocation: REQUIRED,
  }),
  base('Transport', R6, {
    status: {
      binding: codes(
        'preparation in-progress not-done suspended stopped on-hold completed entered-in-error unknown',
      ),
    },
    from: REQUIRED,
    to: REQUIRED,
  }),
  base('SupplyDelivery', 'all', {
    status: { binding: codes('in-progress completed abandoned entered-in-error') },
  }),
  base('MolecularDefinition', 'all', {
    'location.sequenceLocation.sequenceContext': REQUIRED,
    'location.cytobandLocation.genomeAssembly': REQUIRED,
    'location.cytobandLocation.cytobandInterval': REQUIRED,
    'location.cytobandLocation.cytobandInterval.chromosome': REQUIRED,
    'representation.literal.value': REQUIRED,
    'representation.extracted.startingMolecule': REQUIRED,
    'representation.repeated.sequenceMotif': REQUIRED,
    'representation.repeated.copyCount': REQUIRED,
    'representation.concatenated.sequenceElement': REQUIRED,
    'representation.concatenated.sequenceElement.sequence': REQUIRED,
    'representation.concatenated.sequenceElement.ordinalIndex': REQUIRED,
    'representation.relative.startingMolecule': REQUIRED,
    'representation.relative.edit.replacementMolecule': REQUIRED,
    moleculeType: OUTSIDE_CODES,
    'location.sequenceLocation.strand': OUTSIDE_CODES,
    'location.sequenceLocation.coordinateInterval.coordinateSystem.origin': OUTSIDE_CODES,
    'representation.focus': OUTSIDE_CODES,
    'representation.literal.encoding': OUTSIDE_CODES,
    'representation.extracted.coordinateInterval.coordinateSystem.origin': OUTSIDE_CODES,
    'representation.relative.edit.coordinateInterval.coordinateSystem.origin': OUTSIDE_CODES,
  }),
];
