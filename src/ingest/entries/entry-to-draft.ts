import { textAt } from '../../fhir/elements';
import type { Entry } from '../../formats/entry';
import type { Resource } from '../../fhir/json';
import { editJson, fingerprint } from '../../fhir/json-text';
import { parseTime } from '../../time/time';
import type { Token } from '../../fhir/tokens';
import { doubtOnResults } from '../../model/codes/screening';
import { type Condition, formatCondition, hasPlus, parseSearch, withSpaces } from '../../model/condition';
import type { Conventions } from '../../model/conventions';
import { fhirTypeOf, isHeldAnyway, misspeltType, recordTypeNamed } from '../../model/families/all-types';
import { identifiersOf } from '../../model/identifiers';
import { checkSource, DEFAULT_SOURCE, digest, resourceKey } from '../../model/keys';
import { idInUrn, parseAddress, parseQuery } from '../../model/mapping/address';
import { isSupply } from '../../model/mapping/lots';
import { heldInside, namesUnit } from '../../model/mapping/names-unit';
import { searchResource } from '../../model/mapping/search-resource';
import type { Content, Draft } from './draft';
import { versionIdAfter } from './etags';
import { Rejection } from './rejection';
import { removeSourceTag, taggedSource } from './source-tag';
import { WITHDRAWN } from '../../model/versions';
import { DIRECTORY_TYPES } from '../../access/scopes';

export interface DraftOptions {
  source: string | undefined;
  conventionsOf: (source: string) => Conventions;
  /** Makes the graph hold the resource although nothing in it shows that it names a unit. */
  keep?: boolean;
}

const MAX_ID_LENGTH = 255;

/** Undefined for an entry that changes nothing, such as a GET. Throws a Rejection. */
export function draftOf(entry: Entry, options: DraftOptions): Draft | undefined {
  const { request, fullUrl, file, place, bundle } = entry;
  const method = request?.method;
  const [target, query] = [parseAddress(request?.url), parseQuery(request?.url)];
  const home = parseAddress(fullUrl);
  const resource = method === 'DELETE' ? undefined : entry.resource;
  const source = sourceOf(entry, options.source);
  const conventions = options.conventionsOf(source);
  const found = resource && !isHeldAnyway(resource) ? searchResource(resource, conventions) : undefined;
  const held =
    resource !== undefined && (!found || options.keep === true || namesUnit(resource, found, conventions));
  const isPatch = method === 'PATCH' && bundle?.type !== 'history';
  if (isPatch && (held || recordTypeNamed(target?.type ?? query?.type ?? '')?.held))
    throw new Rejection('UNSUPPORTED_METHOD', 'PATCH is not supported. Send the whole resource with PUT.');
  const type = resource?.resourceType ?? target?.type ?? query?.type ?? home?.type;
  if (method === 'DELETE' && !type)
    throw new Rejection('BAD_REQUEST_URL', 'The DELETE names no resource. Write Type/id.');
  if (!type || (!resource && method !== 'DELETE')) return undefined;

  const meant = misspeltType(type);
  if (meant)
    throw new Rejection('BAD_RESOURCE_TYPE', `The resourceType "${type}" must be written "${meant}".`);

  const content =
    resource && entry.json !== undefined
      ? contentOf(resource, entry.json, { held, found }, conventions)
      : undefined;
  const action = method === 'DELETE' ? 'delete' : !content ? 'drop' : method === 'POST' ? 'post' : 'put';
  const search =
    method === 'POST'
      ? request?.ifNoneExist?.replace(/^[^=?]*\?/, '')
      : method === 'GET'
        ? undefined
        : query?.query;
  const stores = content !== undefined || action === 'delete';
  // For a type that is seldom held, a condition that cannot be evaluated is ignored. Rejecting the entry would keep
  // its whole transaction out.
  const isOccasional = !recordTypeNamed(type)?.held && !content?.heldInside.length;
  const written = search && stores ? conditionOf(search, isOccasional) : undefined;
  const condition = written && withOwnReading(written, resource);

  const ownId = textAt(resource, 'id')?.trim();
  if (content && method === 'PUT' && target && (target.type !== type || (ownId ?? target.id) !== target.id)) {
    throw new Rejection(
      'ID_MISMATCH',
      `The PUT goes to ${target.type}/${target.id}, but the resource is ${type}/${ownId ?? ''}.`,
    );
  }
  const id =
    ownId ??
    (target?.type === type ? target.id : undefined) ??
    (action === 'delete' && condition ? condition.id : undefined) ??
    (home?.type === type ? home.id : undefined) ??
    (action === 'delete' ? undefined : idInUrn(fullUrl)) ??
    (content &&
      (condition ? (condition.id ?? digest(formatCondition(condition), 32)) : content.hash.slice(0, 32)));
  const usable = id !== undefined && id.length <= MAX_ID_LENGTH && !/[/?#\p{Cc}\p{Cs}]/u.test(id);
  if (content && !usable) {
    throw new Rejection(
      'BAD_ID',
      `An id has at most ${MAX_ID_LENGTH} characters, and no "/", "?", "#" or control character.`,
    );
  }
  return {
    origin: { file, place, bundle },
    entry,
    source,
    conventions,
    type,
    key: usable ? resourceKey(source, type, id) : undefined,
    action,
    content,
    condition,
    ifMatch: request?.ifMatch,
    ifNoneMatch: request?.ifNoneMatch,
    ownId,
    base: home?.base ?? target?.base,
    fullUrl,
    lastUpdated: (parseTime(textAt(resource, 'meta.lastUpdated')) ?? parseTime(entry.lastModified))?.from,
    versionId:
      entry.fromRow === 'withdrawal' && !DIRECTORY_TYPES.includes(type)
        ? WITHDRAWN
        : versionIdAfter(request?.ifMatch, textAt(resource, 'meta.versionId')),
    older: false,
    transaction: bundle?.type === 'transaction' ? bundle : undefined,
    warnings: [(resource && doubtOnResults(resource, conventions.screeningTerms)) ?? []].flat(),
    references: held ? [] : (found?.references ?? []),
  };
}

function sourceOf(entry: Entry, given: string | undefined): string {
  const tagged = entry.resource && taggedSource(entry.resource);
  if (!tagged) return given ?? checkSource(entry.exportedFrom ?? DEFAULT_SOURCE);
  if (given !== undefined && given !== tagged) {
    throw new Rejection(
      'SOURCE_CONFLICT',
      `This is the source "${tagged}" of an export of several. Import it without --source.`,
    );
  }
  return checkSource(tagged);
}

function contentOf(
  resource: Resource,
  json: string,
  { held, found }: Pick<Content, 'held' | 'found'>,
  conventions: Conventions,
): Content | undefined {
  const inside = heldInside(resource, conventions);
  const isKept = recordTypeNamed(fhirTypeOf(resource))?.remembered === true || isSupply(resource);
  if (!held && inside.length === 0 && !isKept) return undefined;
  if (taggedSource(resource)) {
    removeSourceTag(resource);
    json = editJson(json, removeSourceTag);
  }
  return {
    resource,
    json,
    hash: fingerprint(json, resource),
    held,
    heldInside: inside,
    found,
    indexed: undefined,
  };
}

function conditionOf(search: string, mayIgnore: boolean): Condition | undefined {
  const condition = parseSearch(search);
  const [unsupported] = condition.unsupported;
  if (
    unsupported === undefined &&
    condition.url === undefined &&
    condition.number === undefined &&
    (condition.id || condition.identifiers.length > 0)
  )
    return condition;
  if (mayIgnore) return undefined;
  throw new Rejection(
    'UNSUPPORTED_CONDITION',
    `A condition can test identifier (with a value) and _id, not "${(unsupported ?? search).split('=')[0]}".`,
  );
}

/** Where a plus may be a space, the resource's own identifiers often show which it is. Otherwise either may match. */
function withOwnReading(condition: Condition, resource: Resource | undefined): Condition {
  if (!condition.plusMayBeSpace) return condition;
  const own = resource ? identifiersOf(resource) : [];
  const isOwn = (token: Token): boolean =>
    own.some(
      ({ system, value }) => value === token.value && (token.system ?? system ?? '') === (system ?? ''),
    );
  const identifiers = condition.identifiers.map((tokens) => {
    const both = [...tokens, ...tokens.map(withSpaces)];
    return both.some(isOwn) ? [...both.filter(isOwn), ...tokens.filter((token) => !hasPlus(token))] : both;
  });
  return { ...condition, identifiers, plusMayBeSpace: false };
}
