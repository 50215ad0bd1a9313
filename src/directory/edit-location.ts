// Adds, changes or deletes one place or organization.
import { randomUUID } from 'node:crypto';
import { counted } from '../counted';
import { isOnGlobe, readLocation } from '../fhir/content/location';
import type { JsonObject, Resource } from '../fhir/json';
import type { Graph } from '../graph/graph';
import { followMerge, readRefs, readVersions } from '../graph/resources';
import type { Transaction } from '../graph/connection/transaction';
import { editMarkOf } from '../model/edit-mark';
import { checkSource, DEFAULT_SOURCE, isContained, keyOfId, parseKey, resourceKey } from '../model/keys';
import { type PlaceFields, writePlaceFields } from '../tables/places/place-fields';
import { Rejection } from '../ingest/entries/rejection';
import { type DirectoryType, editableVersion, editing, type EditResult, type PlaceEdit } from './write-edit';

export interface Edit {
  /** A place, unless it says otherwise. */
  type?: DirectoryType | undefined;
  action: 'create' | 'update' | 'delete';
  /** A FHIR id for `create`, where it may be left out; else the location's id in the API. */
  id: string | undefined;
  source?: string | undefined;
  /** The version that the editor saw. */
  ifVersion?: string | undefined;
  /** FHIR elements to set. Null removes one. */
  elements: JsonObject;
  /** Set as a table's row would set them, in whichever FHIR version the place is. */
  fields?: PlaceFields | undefined;
  /** Who edits, as the audit log names them. */
  actor?: string | undefined;
  /** Ids in the API. Null removes the link. */
  links: { partOf?: string | null | undefined; managingOrganization?: string | null | undefined };
}

const FIXED_ELEMENTS = ['resourceType', 'id', 'contained', 'partOf', 'managingOrganization'];

export function editLocation(graph: Graph, edit: Edit): Promise<EditResult> {
  const { action, elements, fields = {}, actor = 'unknown' } = edit;
  return editing(graph, actor, async (transaction, write) => {
    const fixed = FIXED_ELEMENTS.find((name) => name in elements);
    if (fixed) throw new Rejection('BAD_INPUT', `"${fixed}" cannot be set through elements.`);
    const { position } = readLocation(elements);
    // An import keeps such a place with a warning; an editor can mend it at once.
    if (position && !isOnGlobe(position)) throw new Rejection('BAD_INPUT', 'The position is off the globe.');
    const target =
      action === 'create' ? await newPlace(transaction, edit) : await storedPlace(transaction, edit);
    const all = {
      ...elements,
      ...(await linksOf(transaction, (target.address ?? parseKey(target.key)).source, edit)),
    };
    const change = (location: JsonObject): void => {
      for (const [name, value] of Object.entries(all)) {
        if (value === null || (Array.isArray(value) && value.length === 0)) delete location[name];
        else if (value !== undefined) location[name] = value;
      }
      writePlaceFields(location as Resource, fields);
    };
    await write([{ ...target, change: action === 'delete' ? undefined : change }]);
    return target.key;
  });
}

async function newPlace(
  transaction: Transaction,
  { source = DEFAULT_SOURCE, type = 'Location', id = randomUUID() }: Edit,
): Promise<PlaceEdit> {
  const key = resourceKey(checkSource(source), type, id);
  const current = (await readVersions(transaction, [key]))[0]?.at(-1)?.version;
  if (current?.json !== undefined || editMarkOf(current)?.merge)
    throw new Rejection('ALREADY_EXISTS', `${key} exists already.`);
  return { key, address: { source, type, id }, current };
}

/** The id of a merged place leads to the one that was kept, except for a deletion, which would be a surprise. */
async function storedPlace(
  transaction: Transaction,
  { id = '', type = 'Location', action, ifVersion }: Edit,
): Promise<PlaceEdit> {
  const given = keyOfId(id, type);
  const key = action === 'delete' ? given : await followMerge(transaction, given);
  const current = await editableVersion(transaction, key, type, ifVersion);
  const [parts] =
    action === 'delete'
      ? await transaction.read<{ count: number }>('directory/count-children', { keys: [key] })
      : [];
  if (parts?.count)
    throw new Rejection(
      'HAS_PARTS',
      `${key} still has ${counted(parts.count, 'part')}. Move or delete those first.`,
    );
  return { key, current };
}

async function linksOf(
  transaction: Transaction,
  source: string,
  { links, type: own = 'Location' }: Edit,
): Promise<JsonObject> {
  const elements: JsonObject = {};
  for (const [name, type] of [
    ['partOf', own],
    ['managingOrganization', 'Organization'],
  ] as const) {
    const id = links[name];
    if (id === null) elements[name] = null;
    if (typeof id !== 'string') continue;
    const [target] = await readRefs(transaction, [await followMerge(transaction, keyOfId(id, type))]);
    if (!target?.resolved || target.type !== type || isContained(target.key))
      throw new Rejection('NOT_FOUND', `No ${type} that can be referred to has the id "${id}".`);
    const address = parseKey(target.key);
    if (address.source !== source)
      throw new Rejection(
        'OTHER_SOURCE',
        `${target.key} is not in the source "${source}", and references stay within a source.`,
      );
    elements[name] = { reference: `${type}/${address.id}` };
  }
  return elements;
}
