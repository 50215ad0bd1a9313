// R4 moved HL7's code systems to another host.
const NOW = 'http://terminology.hl7.org/CodeSystem/';
const BEFORE = 'http://hl7.org/fhir/';
const DIRECTORY_SYSTEMS = [
  'location-physical-type',
  'organization-type',
  'contactentity-type',
  'endpoint-connection-type',
  'endpoint-payload-type',
];

export function presentSystem(system: string): string {
  const name = system.startsWith(BEFORE) ? system.slice(BEFORE.length) : '';
  return /^v[23]\/\w+$/.test(name) || DIRECTORY_SYSTEMS.includes(name)
    ? NOW + name.replace('/', '-')
    : system;
}

/** The system's URL before R4. Undefined if it had no other. */
export function formerSystem(system: string): string | undefined {
  const former = BEFORE + system.slice(NOW.length).replace(/^(v[23])-/, '$1/');
  return presentSystem(former) === system && former !== system ? former : undefined;
}
