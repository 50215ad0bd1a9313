import { assertObjectType, getArgumentValues, type GraphQLResolveInfo, Kind } from 'graphql';
import type { ListRequest } from '../../directory/directory';
import type { LocationFilter } from '../../directory/filter';
import type { LocationRow } from '../../directory/lists';
import { matchLocation } from '../../directory/match';
import { lowestCommonAncestor, readCounts, readMoves, subtreeAsGeoJson } from '../../directory/tree';
import { UserError } from '../../errors';
import { readBoundary } from '../../fhir/boundary';
import type { Concept } from '../../fhir/content/datatypes';
import { type Contact, contactsOf, readLocation } from '../../fhir/content/location';
import { matchesToken, parseTokens, type Token } from '../../fhir/tokens';
import { momentOf, pathText } from '../../graph/hierarchy';
import { type Page, type PageArguments, pageRequest } from '../../graph/paging';
import type { Ref } from '../../graph/resources';
import { keyOfId } from '../../model/keys';
import { isoTime } from '../../time/time';
import { directoryJsonFor } from '../../disclosure/resources';
import { type KeptColumn, keptColumnsOf } from '../../fhir/content/kept-columns';
import type { JsonObject } from '../../fhir/json';
import { editMarkOf, editorOf } from '../../model/edit-mark';
import type { HeldVersion } from '../../model/versions';
import { locationConnection } from '../connection';
import type { Context, Session } from '../context';
import type {
  Day,
  LocationDescendantsArgs,
  LocationOrder,
  PastLocation,
  Resolvers,
} from '../generated/resolvers';
import {
  contentFields,
  loadAncestors,
  loadKept,
  loadLinked,
  loadName,
  loadStored,
  loadTyped,
  loadVersions,
  loadWithAncestors,
} from '../loaders';
import type { LocationConnection } from '../models';
import { resourceFields } from './resources';

interface ListArguments extends PageArguments {
  filter?: LocationFilter | null | undefined;
  orderBy?: LocationOrder | null | undefined;
}

const content = contentFields(readLocation);

export function questionOf({ filter, orderBy, ...page }: ListArguments): ListRequest {
  return { filter: filter ?? {}, byName: orderBy === 'NAME', page: pageRequest(page) };
}

/**
 * Loads a list that belongs to one place or organization, such as its children. Lists that ask the same question of
 * different keys are fetched in one batch.
 */
export function loadList<Asked>(
  session: Session,
  name: string,
  { key }: Pick<Ref, 'key'>,
  question: Asked,
  fetch: (keys: readonly string[], question: Asked) => Promise<Page<LocationRow>[]>,
): Promise<Page<LocationRow>> {
  return session.load(`${name} ${JSON.stringify(question)}`, key, (keys) => fetch(keys, question));
}

/** The enum value for a FHIR code. An unknown code, which the import only warns of, is null in the API. */
function oneOf<const Value extends string>(values: Value[], code: string | undefined): Value | undefined {
  return values.find((value) => value === code?.toUpperCase());
}

export const nameField = (
  ref: Ref,
  _: unknown,
  { session }: Context,
): Promise<string | null | undefined> | string | null =>
  ref.name === undefined ? loadName(session, ref) : ref.name;

export async function columnsField(ref: Ref, _: unknown, { session }: Context): Promise<KeptColumn[]> {
  const json = (await loadStored(session, ref))?.json ?? '{}';
  return keptColumnsOf(JSON.parse(directoryJsonFor(session.caller, json)) as JsonObject);
}

/** A list may be older than its import, so only a place that was added here is known not to have been there. */
function stateAt(versions: HeldVersion[], at: number): PastLocation | null {
  const [first] = versions;
  if (
    first &&
    editMarkOf(first.version)?.sent === undefined &&
    editorOf(first.version) &&
    first.version.importedAt > at
  )
    return null;
  const held =
    versions.findLast(({ from, until, version }) => from <= at && from < until && version.json) ?? first;
  const { name, status } = readLocation(JSON.parse(held?.version.json ?? '{}') as JsonObject);
  return { name, status: oneOf(['ACTIVE', 'SUSPENDED', 'INACTIVE'], status) };
}

export async function pathOf(
  session: Session,
  ref: Ref,
  asOf?: string | null,
  separator?: string,
): Promise<string> {
  const [own, ancestors] = await Promise.all([loadName(session, ref), loadAncestors(session, ref, asOf)]);
  return pathText({ ...ref, name: own }, ancestors, separator);
}

async function responsibleOrganization(session: Session, ref: Ref): Promise<Ref | undefined> {
  const line = [ref, ...(await loadAncestors(session, ref))];
  return (
    await Promise.all(line.map((place) => loadLinked(session, place, 'MANAGING_ORGANIZATION')))
  ).flat()[0];
}

function hasToken(concept: Concept | undefined, tokens: Token[]): boolean {
  return Boolean(
    concept?.codings.some(({ system, code }) =>
      tokens.some((token) => matchesToken({ system, value: code }, token)),
    ),
  );
}

async function descendants(
  ref: Pick<Ref, 'key'>,
  { maxDepth, asOf, ...args }: Partial<LocationDescendantsArgs>,
  { session }: Context,
): Promise<LocationConnection> {
  const asked = { ...questionOf(args), maxDepth, at: momentOf(asOf) };
  return locationConnection(
    await loadList(session, 'descendants', ref, asked, (keys, question) =>
      session.directory.descendants(keys, question),
    ),
  );
}

/**
 * A speed trick: if the query asks for `descendants`, starts to fetch them while the location itself is looked up. The
 * field's resolver later finds the result, or the error, in the loader.
 */
function startDescendants(id: string, context: Context, info: GraphQLResolveInfo): void {
  const field = assertObjectType(info.returnType).getFields().descendants;
  for (const node of info.fieldNodes[0]?.selectionSet?.selections ?? []) {
    if (node.kind !== Kind.FIELD || node.name.value !== field?.name || node.directives?.length) continue;
    const args = getArgumentValues(field, node, info.variableValues);
    descendants({ key: keyOfId(id, 'Location') }, args, context).catch(() => undefined);
  }
}

/**
 * Whether the query looks up a single location and needs its ancestors, so that one statement can fetch both. Several
 * look-ups in one query are faster as one batch.
 */
function asksOnlyForAncestors({ operation, fieldNodes }: GraphQLResolveInfo): boolean {
  const selections =
    operation.selectionSet.selections.length === 1 ? fieldNodes[0]?.selectionSet?.selections : [];
  return Boolean(
    selections?.some(
      (each) => each.kind === Kind.FIELD && ['ancestors', 'path', 'depth'].includes(each.name.value),
    ),
  );
}

export const locationResolvers: Resolvers = {
  Query: {
    location(_, { id, asOf }, context, info) {
      const { session } = context;
      if (asOf)
        return loadKept(session, keyOfId(id, 'Location'), momentOf(asOf)).then((ref) =>
          ref?.type === 'Location' ? ref : null,
        );
      startDescendants(id, context, info);
      return asksOnlyForAncestors(info) ? loadWithAncestors(session, id) : loadTyped(session, id, 'Location');
    },
    async locations(_, { asOf, ...args }, { session: { directory } }) {
      const at = momentOf(asOf);
      if (at !== undefined && args.filter?.root !== true)
        throw new UserError(
          'BAD_INPUT',
          '"asOf" goes with the filter root: true. Below the roots, use descendants(asOf:).',
        );
      return locationConnection(
        await (at === undefined
          ? directory.search(questionOf(args))
          : directory.rootsAt(at, questionOf(args))),
      );
    },
    matchLocation: (_, { resource, first, source }, { session }) =>
      matchLocation(session.graph, resource, first, source ?? null),
    async lowestCommonAncestor(_, { ids, asOf }, { session }) {
      const lines = ids.map(async (id) => {
        const place = await loadTyped(session, id, 'Location');
        if (!place) throw new UserError('NOT_FOUND', `No location has the id "${id}".`);
        return [place, ...(await loadAncestors(session, place, asOf))];
      });
      return lowestCommonAncestor(await Promise.all(lines));
    },
  },
  Location: {
    ...resourceFields,
    name: nameField,
    aliases: content('aliases'),
    columns: columnsField,
    asItWas: async (ref, { asOf }, { session }) =>
      stateAt(await loadVersions(session, ref), momentOf(asOf) ?? Infinity),
    description: content('description'),
    status: async (ref, _, context) =>
      oneOf(['ACTIVE', 'SUSPENDED', 'INACTIVE'], await content('status')(ref, _, context)),
    mode: async (ref, _, context) => oneOf(['INSTANCE', 'KIND'], await content('mode')(ref, _, context)),
    operationalStatus: content('operationalStatus'),
    types: content('types'),
    form: content('form'),
    address: content('address'),
    telecom: content('telecom'),
    contacts: content('contacts'),
    async effectiveContacts(ref, { purpose }, { session }) {
      const contactsIn = async (owner: Ref): Promise<Contact[]> =>
        contactsOf((await loadStored(session, owner))?.resource ?? {}).filter(
          (contact) => !purpose || hasToken(contact.purpose, parseTokens(purpose)),
        );
      const own = await contactsIn(ref);
      const manager = own.length === 0 && (await responsibleOrganization(session, ref));
      if (!manager) return own;
      const line = await Promise.all([manager, ...(await loadAncestors(session, manager))].map(contactsIn));
      return line.find(({ length }) => length > 0) ?? [];
    },
    position: content('position'),
    characteristics: content('characteristics'),
    hoursOfOperation: content('hoursOfOperation'),
    closures: content('closures'),
    virtualServices: content('virtualServices'),
    endpoints: content('endpoints'),
    profiles: content('profiles'),
    tags: content('tags'),
    lastUpdated: content('lastUpdated'),
    async boundary(ref, _, { session }) {
      const { polygons } = readBoundary((await loadStored(session, ref))?.resource ?? {});
      return polygons.length > 0 ? { type: 'MultiPolygon', coordinates: polygons } : null;
    },
    managingOrganization: async (ref, _, { session }) =>
      (await loadLinked(session, ref, 'MANAGING_ORGANIZATION'))[0],
    responsibleOrganization: (ref, _, { session }) => responsibleOrganization(session, ref),
    partOf: async (ref, { asOf }, { session }) =>
      (await (asOf ? loadAncestors(session, ref, asOf) : loadLinked(session, ref, 'PART_OF')))[0],
    ancestors: (ref, { asOf }, { session }) => loadAncestors(session, ref, asOf),
    path: (ref, { asOf, separator }, { session }) => pathOf(session, ref, asOf, separator),
    depth: async (ref, { asOf }, { session }) =>
      (await loadAncestors(session, ref, asOf)).filter(({ resolved }) => resolved).length,
    childCount: ({ key }, _, { session }) =>
      session.load('childCount', key, (keys) => readCounts(session.graph, 'children', keys)),
    descendantCount: ({ key }, _, { session }) =>
      session.load('descendantCount', key, (keys) => readCounts(session.graph, 'descendants', keys)),
    children: async (ref, args, { session }) =>
      locationConnection(
        await loadList(session, 'children', ref, questionOf(args), (keys, question) =>
          session.directory.children(keys, question),
        ),
        1,
      ),
    descendants,
    merged: (ref, _, { session }) => loadLinked(session, ref, 'MERGED_INTO', 'in'),
    mergedInto: async (ref, _, { session }) => (await loadLinked(session, ref, 'MERGED_INTO'))[0],
    moves: ({ key }, _, { session }) => session.load('moves', key, (keys) => readMoves(session.graph, keys)),
    async geoJson(ref, { maxDepth }, { session }) {
      const collection = await subtreeAsGeoJson(session.graph, session.directory, ref, maxDepth);
      session.budget -= collection.features.length;
      return collection;
    },
  },
  LocationMove: { at: ({ at }) => isoTime(at) ?? '' },
  OpeningHours: { days: ({ days }) => days.map((day) => day.toUpperCase() as Day) },
};
