import { removePersonalParts } from '../../../src/fhir/content/impersonal';
import { DIN } from '../../support/fhir';

const PATIENT = { reference: 'Patient/1' };
const extension = (value: object) => ({ extension: [{ url: 'urn:a', ...value }] });
function redacted(members: object) {
  const resource = JSON.parse(JSON.stringify({ resourceType: 'Location', ...members }));
  removePersonalParts(resource);
  return resource;
}

test.each([
  extension({
    extension: [
      { url: 'patient', valueReference: PATIENT },
      { url: 'name', valueHumanName: { text: 'SECRET' } },
    ],
  }),
  extension({ valueAnnotation: { authorReference: { reference: 'urn:uuid:1', display: 'SECRET' } } }),
  extension({ valueCodeableReference: { reference: { display: 'SECRET' } } }),
  extension({ valueAttachment: { url: 'https://ehr.invalid/Patient/1/photo', title: 'SECRET' } }),
  extension({ valueIdentifier: { system: DIN, value: 'SECRET' } }),
  { identifier: [{ assigner: { type: 'Patient', display: 'SECRET' } }] },
  {
    identifier: [
      { assigner: { type: 'http://hl7.org/fhir/StructureDefinition/Patient', display: 'SECRET' } },
    ],
  },
  { partOf: { reference: 'Patient/1/', display: 'SECRET' } },
  { meta: { source: 'https://ehr.invalid/Patient/SECRET' } },
  { contained: [[{ resourceType: 'Patient', id: 'SECRET' }]] },
  {
    managingOrganization: { reference: '#o', display: 'SECRET' },
    contained: [
      { resourceType: 'Organization', id: 'o', name: 'SECRET', identifier: [{ assigner: PATIENT }] },
    ],
  },
])('%j is taken out, with the narrative', (members) => {
  const resource = redacted({ name: 'Ward', text: { div: '<div>SECRET</div>' }, ...members });
  expect(resource).toEqual({
    resourceType: 'Location',
    name: 'Ward',
    meta: { security: [expect.objectContaining({ code: 'REDACTED' })] },
  });
});

test.each([
  { name: 'Patient/Visitor Lounge', type: [{ text: 'Patient' }] },
  extension({ valueCodeableReference: { concept: { text: 'Cardiology' } } }),
  { managingOrganization: { display: 'Trust' }, partOf: { reference: 'urn:uuid:1' } },
  {
    partOf: { reference: '#a' },
    contained: [{ resourceType: 'Location', id: 'a', partOf: { reference: '#a' } }],
  },
])('%j stays', (members) => {
  expect(redacted(members)).toEqual({ resourceType: 'Location', ...members });
});

test('a modifier that is taken out leaves its URL', () => {
  const [left] = redacted({
    modifierExtension: [{ url: 'urn:only-for', valueReference: PATIENT }],
  }).modifierExtension;
  expect(left).toEqual({
    url: 'urn:only-for',
    extension: [expect.objectContaining({ valueCode: 'masked' })],
  });
});
