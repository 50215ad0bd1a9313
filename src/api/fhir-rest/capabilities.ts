// What the server says of itself: `metadata` and `$versions`.
import type { JsonObject } from '../../fhir/json';
import { INCLUDES } from './includes';
import { type FhirRequest, VERSION_NUMBERS } from './request';
import { SEARCH_PARAMETERS } from './search-parameters';

const RELEASES = { R4: '4.0.1', R5: '5.0.0' };

/** FHIR defines `$match` for Patient only, so the statement contains the definition of ours. */
const MATCH = {
  resourceType: 'OperationDefinition',
  id: 'match',
  name: 'LocationMatch',
  status: 'active',
  kind: 'operation',
  affectsState: false,
  code: 'match',
  resource: ['Location'],
  system: false,
  type: true,
  instance: false,
  parameter: [
    { name: 'resource', use: 'in', min: 1, max: '1', type: 'Location' },
    { name: 'onlyCertainMatches', use: 'in', min: 0, max: '1', type: 'boolean' },
    { name: 'count', use: 'in', min: 0, max: '1', type: 'integer' },
    { name: 'return', use: 'out', min: 1, max: '1', type: 'Bundle' },
  ],
};

export function capabilityStatement({ base, source, version }: FhirRequest): JsonObject {
  const resources = Object.entries(SEARCH_PARAMETERS).map(([type, parameters]) => ({
    type,
    interaction: ['read', 'vread', 'history-instance', 'history-type', 'search-type'].map((code) => ({
      code,
    })),
    readHistory: true,
    searchInclude: INCLUDES.filter(({ from, edge }) => edge && from === type).map(({ name }) => name),
    searchRevInclude: INCLUDES.filter(({ to }) => to === type).map(({ name }) => name),
    searchParam: [...parameters].map(([name, parameter]) => ({ name, type: parameter.type })),
    operation: type === 'Location' ? [{ name: 'match', definition: '#match' }] : undefined,
  }));
  return {
    resourceType: 'CapabilityStatement',
    contained: [MATCH],
    status: 'active',
    date: new Date().toISOString(),
    kind: 'instance',
    software: { name: 'fhirtrace' },
    implementation: {
      description: `The places and organizations of the source ${source}, read-only`,
      url: base,
    },
    fhirVersion: RELEASES[version],
    format: ['application/fhir+json', 'json'],
    rest: [
      {
        mode: 'server',
        security: {
          description: 'Once the server has tokens, it needs a bearer token with the scope `directory`.',
        },
        resource: resources,
        interaction: [{ code: 'history-system' }],
      },
    ],
  };
}

export const VERSIONS_OFFERED: JsonObject = {
  resourceType: 'Parameters',
  parameter: [
    ...Object.values(VERSION_NUMBERS).map((valueCode) => ({ name: 'version', valueCode })),
    { name: 'default', valueCode: VERSION_NUMBERS.R4 },
  ],
};
