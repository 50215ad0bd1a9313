import { objectsAt, textAt } from '../../fhir/elements';
import type { Entry, Origin } from '../../fhir/entry';
import { isResource, type Resource } from '../../fhir/json';
import { editJson, fingerprint } from '../../fhir/json-text';
import { parseTime } from '../../fhir/time';
import { checkSource, DEFAULT_SOURCE, digest, resourceKey } from '../../model/keys';
import { idInUrn, parseAddress, parseQuery } from '../../model/address';
import { type Condition, formatCondition, parseCondition } from '../../model/condition';
import type { Indexed } from '../../model/indexed';
import { isHeld, kindOf, misspeltKind, typeOf } from '../../model/kinds';
import type { Remark } from '../../model/remark';
import { Rejection } from './report';
import { removeSourceTag, taggedSource } from './source-tag';

export interface Content {
  resource: Resource;
  json: string;
  hash: string;
  /** False when it is kept only for what it contains, or to be remembered. */
  held: boolean;
  /** How many of its contained resources the graph holds. */
  containedCount: number;
  /** Set ahead of the write when that is likely to need it. */
  indexed: Indexed | undefined;
}

/** An entry, with all that can be decided without the graph. */
export interface Draft {
  origin: Origin;
  source: string;
  /** The type in its address. */
  type: string;
  /** Its key unless a condition matches another resource. Undefined if only a match can give one. */
  key: string | undefined;
  /** `drop`: the graph does not hold this resource, so an earlier version that it held must go. */
  action: 'put' | 'post' | 'delete' | 'drop';
  content: Content | undefined;
  condition: Condition | undefined;
  ownId: string | undefined;
  base: string | undefined;
  fullUrl: string | undefined;
  lastUpdated: number | undefined;
  versionId: string | undefined;
  /** It stands below another version of itself in a history bundle, which lists the newest first. */
  older: boolean;
  /** Drafts of one transaction share this. */
  transaction: object | undefined;
  remarks: Remark[];
}

const MAX_ID_LENGTH = 255;

/** Undefined for an entry that changes nothing, such as a GET. Throws a Rejection. */
export function draftOf(entry: Entry, givenSource: string | undefined): Draft | undefined {
  const { request, fullUrl, file, place, bundle } = entry;
  const method = request?.method;
  const [target, query] = [parseAddress(request?.url), parseQuery(request?.url)];
  const home = parseAddress(fullUrl);
  if (method === 'PATCH' && bundle?.type !== 'history' && kindOf(target?.type ?? query?.type ?? '')) {
    throw new Rejection('UNSUPPORTED_METHOD', 'PATCH is not supported. Send the whole resource with PUT.');
  }
  const resource = method === 'DELETE' ? undefined : entry.resource;
  const type = resource?.resourceType ?? target?.type ?? query?.type ?? home?.type;
  if (method === 'DELETE' && !type)
    throw new Rejection('BAD_REQUEST_URL', 'The DELETE names no resource. Write Type/id.');
  if (!type || (!resource && method !== 'DELETE')) return undefined;

  const meant = misspeltKind(type);
  if (meant)
    throw new Rejection('BAD_RESOURCE_TYPE', `The resourceType "${type}" must be written "${meant}".`);

  const source = sourceOf(entry, givenSource);
  const content = resource && entry.json !== undefined ? contentOf(resource, entry.json) : undefined;
  const action = method === 'DELETE' ? 'delete' : !content ? 'drop' : method === 'POST' ? 'post' : 'put';
  const search =
    method === 'POST'
      ? request?.ifNoneExist?.replace(/^[^=?]*\?/, '')
      : method === 'GET'
        ? undefined
        : query?.query;
  const stores = content !== undefined || (action === 'delete' && kindOf(type) !== undefined);
  const condition = search && stores ? conditionOf(search) : undefined;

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
    source,
    type,
    key: usable ? resourceKey(source, type, id) : undefined,
    action,
    content,
    condition,
    ownId,
    base: home?.base ?? target?.base,
    fullUrl,
    lastUpdated: (parseTime(textAt(resource, 'meta.lastUpdated')) ?? parseTime(entry.lastModified))?.from,
    versionId: textAt(resource, 'meta.versionId'),
    older: false,
    transaction: bundle?.type === 'transaction' ? bundle : undefined,
    remarks: [],
  };
}

function sourceOf(entry: Entry, given: string | undefined): string {
  const tagged = entry.resource && taggedSource(entry.resource);
  if (!tagged) return given ?? DEFAULT_SOURCE;
  if (given !== undefined && given !== tagged) {
    throw new Rejection(
      'SOURCE_CONFLICT',
      `This is the source "${tagged}" of an export of several. Import it without --source.`,
    );
  }
  return checkSource(tagged);
}

function contentOf(resource: Resource, json: string): Content | undefined {
  const held = isHeld(resource);
  const containedCount = objectsAt(resource, 'contained').filter(
    (each) => isResource(each) && isHeld(each),
  ).length;
  if (!held && containedCount === 0 && !kindOf(typeOf(resource))?.remembered) return undefined;
  if (taggedSource(resource)) {
    removeSourceTag(resource);
    json = editJson(json, removeSourceTag);
  }
  return { resource, json, hash: fingerprint(json, resource), held, containedCount, indexed: undefined };
}

function conditionOf(search: string): Condition {
  const condition = parseCondition(search);
  const [unsupported] = condition.unsupported;
  if (
    unsupported === undefined &&
    condition.url === undefined &&
    (condition.id || condition.identifiers.length > 0)
  )
    return condition;
  throw new Rejection(
    'UNSUPPORTED_CONDITION',
    `A condition can test identifier (with a value) and _id, not "${(unsupported ?? search).split('=')[0]}".`,
  );
}
