import { Readable } from 'node:stream';
import { type Edit } from '../../directory/edit-location';
import { UserError } from '../../errors';
import { isObject, type JsonObject } from '../../fhir/json';
import { readStream } from '../../formats/read';
import {
  editPlace,
  followWholeList,
  mergePlaces,
  restoreValue,
  unmergePlace,
} from '../../operations/directory';
import { importRecords } from '../../operations/imports';
import { overLimit, readLimits, type Settings } from '../../settings';
import type { LocationInput, OrganizationInput, Resolvers } from '../generated/resolvers';
import { operationField } from '../guard';
import { loadRef } from '../loaders';

function editOf(input: LocationInput): Pick<Edit, 'elements' | 'links' | 'fields'> {
  const { name, description, status, mode, position, partOf, managingOrganization, elements } = input;
  if (elements !== undefined && elements !== null && !isObject(elements))
    throw new UserError('BAD_INPUT', '"elements" must be an object.');
  const typed = {
    name,
    alias: input.aliases,
    description,
    status: status && status.toLowerCase(),
    mode: mode && mode.toLowerCase(),
    identifier: input.identifiers,
    position,
  };
  // Going through JSON drops undefined values and nested nulls. A null at the top level is kept, because it means
  // "remove this element".
  const plain = JSON.parse(
    JSON.stringify(typed, function (this: unknown, _, value: unknown) {
      return value === null && this !== typed ? undefined : value;
    }),
  ) as JsonObject;
  return {
    elements: { ...elements, ...plain },
    links: { partOf, managingOrganization },
    fields: {
      code: wordsIn(input.code),
      type: wordsIn(input.type),
      address: wordsIn(input.address),
      phone: wordsIn(input.phone),
    },
  };
}

const ORGANIZATION = { type: 'Organization' } as const;

function organizationEditOf({ active, ...input }: OrganizationInput): ReturnType<typeof editOf> {
  return editOf({ ...input, elements: { active } });
}

/** Null removes the field, as an empty text does. */
function wordsIn(text: string | null | undefined): string | undefined {
  return text === null ? '' : text?.trim();
}

function textOf(bundle: unknown, settings: Settings): string {
  try {
    return typeof bundle === 'string' ? bundle : JSON.stringify(bundle);
  } catch {
    throw overLimit("The bundle's nesting", settings, 'FHIRTRACE_MAX_RESOURCE_DEPTH');
  }
}

export const mutationResolvers: Resolvers = {
  Mutation: {
    importBundle: operationField(
      importRecords,
      (run, { bundle, source, strict, dryRun, replaces, reason }, _, { graph: { settings } }) =>
        run({
          source: source ?? undefined,
          strict: strict ?? undefined,
          dryRun: dryRun ?? undefined,
          replaces: replaces ?? undefined,
          reason: reason ?? undefined,
          isOneInput: true,
          read: () =>
            readStream('bundle', Readable.from([Buffer.from(textOf(bundle, settings))]), {
              limits: readLimits(settings),
            }),
        }),
    ),
    createLocation: operationField(editPlace, (run, { id, source, input }) =>
      run({ action: 'create', id: id ?? undefined, source: source ?? undefined, ...editOf(input) }),
    ),
    updateLocation: operationField(editPlace, (run, { id, input, ifVersion }) =>
      run({ action: 'update', id, ifVersion: ifVersion ?? undefined, ...editOf(input) }),
    ),
    moveLocation: operationField(editPlace, (run, { id, to, ifVersion }) =>
      run({ action: 'update', id, ifVersion: ifVersion ?? undefined, ...editOf({ partOf: to ?? null }) }),
    ),
    deleteLocation: operationField(editPlace, (run, { id, ifVersion }) =>
      run({ action: 'delete', id, ifVersion: ifVersion ?? undefined, ...editOf({}) }),
    ),
    mergeLocations: operationField(mergePlaces),
    unmergeLocation: operationField(unmergePlace),
    updateOrganization: operationField(editPlace, (run, { id, input, ifVersion }) =>
      run({
        ...ORGANIZATION,
        action: 'update',
        id,
        ifVersion: ifVersion ?? undefined,
        ...organizationEditOf(input),
      }),
    ),
    mergeOrganizations: operationField(mergePlaces, (run, args) => run({ ...ORGANIZATION, ...args })),
    unmergeOrganization: operationField(unmergePlace, (run, args) => run({ ...ORGANIZATION, ...args })),
    restoreLostValue: operationField(restoreValue, async (run, args) => (await run(args)).userErrors),
    followList: operationField(followWholeList),
  },
  OrganizationPayload: {
    id: ({ key }) => key,
    organization: ({ key }, _, { session }) => (key === undefined ? null : loadRef(session, key)),
  },
  LocationPayload: {
    id: ({ key }) => key,
    async location({ key }, _, { session }) {
      const ref = key === undefined ? null : await loadRef(session, key);
      return ref?.resolved ? ref : null;
    },
  },
};
