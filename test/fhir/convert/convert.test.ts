import { convert } from '../../../src/fhir/convert/convert';

const PHONE = { system: 'phone', value: '1' };
const carried = (number: string, path: string) =>
  `http://hl7.org/fhir/${number}/StructureDefinition/extension-${path}`;
function converted(resource: object, ...versions: ('R4' | 'R5')[]) {
  const copy = JSON.parse(JSON.stringify(resource));
  for (const version of versions) convert(copy, version);
  return copy;
}

test.each([
  [
    'Location',
    {
      telecom: [PHONE],
      physicalType: { text: 'Room' },
      hoursOfOperation: [{ daysOfWeek: ['mon'], openingTime: '08:00:00' }],
      availabilityExceptions: 'Holidays',
    },
    {
      contact: [{ telecom: [PHONE] }],
      form: { text: 'Room' },
      hoursOfOperation: [
        {
          availableTime: [{ daysOfWeek: ['mon'], availableStartTime: '08:00:00' }],
          notAvailableTime: [{ description: 'Holidays' }],
        },
      ],
    },
  ],
  [
    'Organization',
    { telecom: [PHONE], address: [{ city: 'A' }, { city: 'B' }], contact: [{ name: { text: 'Desk' } }] },
    {
      contact: [
        { telecom: [PHONE], address: { city: 'A' } },
        { address: { city: 'B' } },
        { name: [{ text: 'Desk' }] },
      ],
    },
  ],
  [
    'Location',
    { extension: [{ url: 'urn:plan', valueAttachment: { size: 5 } }] },
    { extension: [{ url: 'urn:plan', valueAttachment: { size: '5' } }] },
  ],
  [
    'Location',
    {
      extension: [{ url: carried('5.0', 'Location.characteristic'), valueCodeableConcept: { text: 'Ramp' } }],
    },
    { characteristic: [{ text: 'Ramp' }] },
  ],
])('%s %j in R4 and its R5 form turn into each other', (resourceType, r4, r5) => {
  expect(converted({ resourceType, ...r4 }, 'R5')).toEqual({ resourceType, ...r5 });
  expect(converted({ resourceType, ...r5 }, 'R4')).toEqual({ resourceType, ...r4 });
});

test.each([
  {
    resourceType: 'Location',
    contact: [{ purpose: { text: 'Desk' }, telecom: [PHONE], period: { start: '2024' } }],
    virtualService: [{ addressUrl: 'urn:room', additionalInfo: ['urn:a', 'urn:b'] }],
  },
  {
    resourceType: 'Organization',
    description: 'Ours',
    qualification: [{ code: { text: 'Licence' } }],
    contact: [{ name: [{ text: 'A' }, { text: 'B' }], period: { start: '2024' } }],
  },
])('what R4 lacks survives the way there and back: %j', (resource) => {
  expect(converted(resource, 'R4', 'R5')).toEqual(resource);
});

test('DSTU1 and DSTU2 forms become those of R4', () => {
  const early = {
    resourceType: 'Location',
    identifier: { label: 'Site', value: '1' },
    _name: { fhir_comments: ['checked'] },
    name: 'A',
    type: { coding: [{ system: 'http://hl7.org/fhir/v3/RoleCode', code: 'HOSP', primary: true }] },
    address: { zip: '9105' },
    partOf: { resource: 'Location/1' },
    text: { status: 'generated', div: '<div>A</div>' },
  };
  expect(converted(early, 'R4')).toEqual({
    resourceType: 'Location',
    identifier: [{ type: { text: 'Site' }, value: '1' }],
    name: 'A',
    type: [
      {
        coding: [
          { system: 'http://terminology.hl7.org/CodeSystem/v3-RoleCode', code: 'HOSP', userSelected: true },
        ],
      },
    ],
    address: { postalCode: '9105' },
    partOf: { reference: 'Location/1' },
    text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">A</div>' },
  });
});

test("a sender's own mistakes do not make a resource one of another version", () => {
  const faulty = {
    resourceType: 'Location',
    colour: 'red',
    status: 'open',
    extension: [
      { url: carried('5.0', 'HealthcareService.name'), valueString: 'A' },
      { url: carried('5.0', 'Location.characteristic'), valueString: 'B' },
    ],
  };
  expect([converted(faulty, 'R4'), converted(faulty, 'R5')]).toEqual([faulty, faulty]);
});
