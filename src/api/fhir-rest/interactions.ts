// Decides from a request's path which of FHIR's interactions it is.
import { UserError } from '../../errors';
import type { Resource } from '../../fhir/json';
import { resourceKey } from '../../model/keys';
import { capabilityStatement, VERSIONS_OFFERED } from './capabilities';
import { history } from './history';
import { FhirError } from './outcome';
import { type Answer, read } from './read';
import type { FhirRequest } from './request';
import { match, search } from './search';
import { isDirectoryType, SEARCH_PARAMETERS } from './search-parameters';

/** `path` is what follows the source's name. `readBody` reads a posted resource. */
export async function interact(
  request: FhirRequest,
  path: string[],
  readBody: () => Promise<Resource>,
): Promise<Answer> {
  const [type, id, step, versionId, surplus] = path;
  const route = path.map(encodeURIComponent).join('/');
  if (route === 'metadata' || route === '%24versions') {
    request.parameters.one('mode', ['full', 'normative']);
    await request.parameters.refuseRest();
    return { json: JSON.stringify(route === 'metadata' ? capabilityStatement(request) : VERSIONS_OFFERED) };
  }
  if (route === '_history')
    return { json: await history(request, route, { types: Object.keys(SEARCH_PARAMETERS) }) };
  if (route === 'Location/%24match') return { json: await match(request, await readBody()) };
  if (!isDirectoryType(type))
    throw new FhirError(
      404,
      'not-supported',
      `This server has metadata, _history, Location and Organization below ${request.base}.`,
    );
  if (route === type || route === `${type}/_search`) return { json: await search(request, type) };
  if (route === `${type}/_history`) return { json: await history(request, route, { types: [type] }) };
  if (!id || /^\$|[/?#]/.test(id) || (step ?? '_history') !== '_history' || surplus !== undefined)
    throw new UserError('NOT_FOUND', `Below ${type} there are ID, ID/_history and ID/_history/VERSION.`);
  const key = resourceKey(request.source, type, id);
  return step && versionId === undefined
    ? { json: await history(request, route, { key }) }
    : read(request, key, versionId);
}
