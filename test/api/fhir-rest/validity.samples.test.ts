// Serves the public samples of every FHIR version as R4 and as R5, and gives the answers to HL7's validator.
import { readdirSync } from 'node:fs';
import { hl7Errors } from '../../support/hl7-validator/validate';
import { sample, SAMPLES } from '../../support/samples';
import { useService } from '../../support/service';

const service = useService();
/** The larger samples repeat one shape, so this many of each type are enough. */
const EACH = 15;
const sources = readdirSync(SAMPLES).filter((name) =>
  /^(crucible|davinci|firely|gematik|hapi|hl7-(stu3|r4|r5)|intra|opensrp|smart|synthea)/.test(name),
);

const NOT_OURS = [
  // This build of the validator lacks the definitions of the cross-version extensions, and of time zones.
  /extension-Location\.(contact|characteristic|virtualService)' is not valid \(invalid Version '5.0'\)/,
  /^hl7-r5-examples.*(time-zones|Timezones)/,
  // The samples' own faults.
  /^opensrp-fhircore.* Unknown code /,
  /^hapi-dstu.*(Duplicate ID for contained resource|Invalid Resource id: Too long)/,
];

const RICH_R5 = {
  resourceType: 'Location',
  id: 'rich',
  name: 'Invented clinic',
  contact: [
    { purpose: { text: 'Desk' }, name: [{ text: 'Desk' }], telecom: [{ system: 'phone', value: '1' }] },
  ],
  characteristic: [{ text: 'Ramp' }],
  virtualService: [{ addressUrl: 'https://meet.invalid/1', maxParticipants: 3 }],
  hoursOfOperation: [
    {
      availableTime: [{ daysOfWeek: ['mon'], availableStartTime: '08:00:00' }],
      notAvailableTime: [{ description: 'Holiday' }],
    },
  ],
  contained: [{ resourceType: 'Patient', id: 'p' }],
  extension: [{ url: 'https://clinic.invalid/resident', valueReference: { reference: '#p' } }],
};

beforeAll(async () => {
  for (const source of sources) await service.importPaths([sample(source)], source);
  await service.load([RICH_R5, { resourceType: 'Location', id: 'gone' }], 'invented');
  await service.get('mutation { deleteLocation(id: "invented/Location/gone") { id } }');
}, 300_000);

test.each([
  ['R4', '4.0'],
  ['R5', '5.0'],
] as const)(
  'what is served as %s is valid',
  async (version, number) => {
    const get = async (path: string, body?: object) => {
      const init = {
        headers: { accept: `application/fhir+json; fhirVersion=${number}` },
        ...(body && { method: 'POST', body: JSON.stringify(body) }),
      };
      return { path, text: await (await fetch(`${service.url}/fhir/${path}`, init)).text() };
    };
    const bundles = await Promise.all(
      sources.flatMap((source) =>
        ['Location', 'Organization'].map((type) => get(`${source}/${type}?_count=${EACH}`)),
      ),
    );
    const resources = bundles.flatMap(({ path, text }) =>
      (JSON.parse(text).entry ?? []).map(({ resource }) => ({
        path: `${path.split('?')[0]}/${resource.id}`,
        text: JSON.stringify(resource),
      })),
    );
    const answers = [
      ...resources,
      ...(await Promise.all([
        get('invented/metadata'),
        get('invented/$versions'),
        get('invented/_history'),
        get('invented/Location/rich'),
        get('invented/Location/rich?_summary=true'),
        get('invented/Location/gone'),
        get('invented/Location?colour=red'),
        get('invented/Location?name=nothing'),
        get('invented/Location/$match', { resourceType: 'Location', name: 'Invented clinic' }),
        get('hl7-r4-examples/Location?near=42.25|-83.69&_count=1&_include=*&_include=Location:endpoint'),
      ])),
      { path: 'broken on purpose', text: '{"resourceType":"Location","status":"open"}' },
    ];
    const errors = await hl7Errors(
      version,
      answers.map(({ text }) => text),
    );
    expect(resources.length).toBeGreaterThan(150);
    expect(errors.pop()).not.toEqual([]);
    const found = errors.flatMap((own, index) => own.map((error) => `${answers[index].path} ${error}`));
    expect(found.filter((error) => !NOT_OURS.some((pattern) => pattern.test(error)))).toEqual([]);
  },
  600_000,
);
