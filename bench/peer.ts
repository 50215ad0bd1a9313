import { BDP, type Resource } from './data';
import { send } from './measure';

const ENTRIES_PER_BUNDLE = 1000;
/** Without these a FHIR server cannot go from a donor to recipients. */
const SEARCH_PARAMETERS = [
  ['parent', BDP, `${BDP}.parent`],
  ['source', BDP, `${BDP}.collection.source`],
  ['used', 'Procedure', 'Procedure.used.reference'],
];

/** Any R5 FHIR server. It should be empty. */
export class Peer {
  constructor(readonly url: string) {}

  async prepare(): Promise<void> {
    for (const [code, base, expression] of SEARCH_PARAMETERS) {
      const parameter = {
        resourceType: 'SearchParameter',
        id: code,
        url: `https://example.org/${code}`,
        name: code,
        description: code,
        status: 'active',
        code,
        base: [base],
        type: 'reference',
        expression,
      };
      await send(`${this.url}/SearchParameter/${code}`, 'PUT', JSON.stringify(parameter));
    }
  }

  /** Transactions of PUTs. Every reference points backwards, or into its own bundle. */
  async import(resources: Resource[]): Promise<void> {
    for (let start = 0; start < resources.length; start += ENTRIES_PER_BUNDLE) {
      const entry = resources.slice(start, start + ENTRIES_PER_BUNDLE).map((resource) => ({
        resource,
        request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
      }));
      await send(this.url, 'POST', JSON.stringify({ resourceType: 'Bundle', type: 'transaction', entry }));
    }
  }

  async search(query: string): Promise<Resource[]> {
    const { entry = [] } = JSON.parse(
      await send(`${this.url}/${query}`, 'GET', undefined, { accept: 'application/fhir+json' }),
    ) as { entry?: { resource: Resource }[] };
    return entry.map(({ resource }) => resource);
  }
}
