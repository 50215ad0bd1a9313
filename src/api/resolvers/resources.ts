import { readAudit } from '../../access/audit';
import { roleOfPseudonym } from '../../access/pseudonyms';
import { DIRECTORY_TYPES, ownsRecord, requireScopes } from '../../access/scopes';
import { seesEveryone, seesPlaces } from '../../disclosure/redact';
import { directoryJsonFor } from '../../disclosure/resources';
import { changesBetween } from '../../fhir/content/changes';
import { PRODUCT_TYPES } from '../../fhir/content/product';
import { type FullIdentifier, fullIdentifiersAt } from '../../fhir/content/references';
import type { JsonObject } from '../../fhir/json';
import { isPersonal } from '../../genomics/definitions';
import { type PageArguments, pageRequest } from '../../graph/paging';
import type { Ref, StoredResource } from '../../graph/resources';
import { parseIndirectKey } from '../../model/condition';
import { editMarkOf, editorOf } from '../../model/edit-mark';
import { isIndirect, keyOfId, parseKey } from '../../model/keys';
import { isoTime } from '../../time/time';
import { connectionOf, paged } from '../connection';
import type { Context, Session } from '../context';
import type { Resolvers } from '../generated/resolvers';
import { revealById, revealContent } from '../identity';
import { isOwnUnit, loadKept, loadRef, loadStored, loadVersions } from '../loaders';
import type { Connection, OwnedVersion } from '../models';
import { asJson } from '../scalars';

async function jsonOf(session: Session, owner: Ref, stored: StoredResource | null): Promise<unknown> {
  if (!stored) return null;
  await revealContent(session, owner, stored);
  return asJson(stored);
}

async function versionsOf(
  ref: Ref,
  args: PageArguments,
  { session }: Context,
): Promise<Connection<OwnedVersion>> {
  return paged(await loadVersions(session, ref), ({ index }) => [index, ''], args);
}

/** The fields of the Resource interface. */
export const resourceFields = {
  id: ({ key }: Ref): string => key,
  source: ({ key }: Ref): string => parseKey(key).source,
  resourceType: ({ type }: Ref): string => type,
  identifiers: async (ref: Ref, _: unknown, { session }: Context): Promise<FullIdentifier[]> => {
    if (isIndirect(ref.key)) return parseIndirectKey(ref.key).condition.identifiers.flat();
    const resource = (await loadStored(session, ref))?.resource ?? {};
    return fullIdentifiersAt(resource, resource, 'identifier', 'instance.identifier');
  },
  json: async (ref: Ref, _: unknown, { session }: Context): Promise<unknown> =>
    jsonOf(session, ref, await loadStored(session, ref)),
  version: async (ref: Ref, _: unknown, { session }: Context): Promise<string | undefined> =>
    (await loadStored(session, ref))?.hash,
  versions: versionsOf,
};

/**
 * Looks up a resource of any type. The scope is checked even if nothing is found, so that a refusal does not tell
 * whether the resource exists.
 */
export async function lookUp(
  session: Session,
  id: string,
  found: (key: string) => Promise<Ref | null>,
): Promise<Ref | null> {
  const key = keyOfId(id);
  const ref = await found(key);
  const type = ref?.type ?? parseKey(key).type;
  if (type === 'Patient') return revealById(session, key, ref);
  requireScopes(
    session.caller,
    [DIRECTORY_TYPES.includes(type) ? 'directory' : 'trace'],
    'Looking this resource up',
  );
  if (!ref || DIRECTORY_TYPES.includes(type) || ownsRecord(session.caller, ref)) return ref;
  if (type === 'MolecularDefinition') return isPersonal(ref) ? null : ref;
  return PRODUCT_TYPES.includes(type) && (await isOwnUnit(session, ref)) ? ref : null;
}

export function typeNameOf({
  type,
}: Ref): 'Location' | 'Organization' | 'Patient' | 'MolecularDefinition' | 'Product' | 'ClinicalRecord' {
  if (type === 'Location' || type === 'Organization' || type === 'Patient' || type === 'MolecularDefinition')
    return type;
  return PRODUCT_TYPES.includes(type) ? 'Product' : 'ClinicalRecord';
}

export const resourceResolvers: Resolvers = {
  Query: {
    resource: (_, { id }, { session }) => lookUp(session, id, (key) => loadKept(session, key)),
    async versions(_, { id, ...page }, context) {
      const { session } = context;
      const owner = await lookUp(
        session,
        id,
        async (key) => (await loadRef(session, key)) ?? { key, type: parseKey(key).type, resolved: false },
      );
      return owner ? versionsOf(owner, page, context) : paged([], () => [0, ''], page);
    },
    audit: async (_, { filter, ...page }, { session }) =>
      connectionOf(await readAudit(session.graph, filter ?? {}, pageRequest(page), session.caller.sources)),
    viewer: (_, __, { session: { caller, graph } }) => ({
      actor: caller.actor,
      scopes: [...caller.scopes],
      sources: caller.sources && [...caller.sources],
      tileUrl: graph.settings.FHIRTRACE_TILE_URL,
      tileCredit:
        graph.settings.FHIRTRACE_TILE_CREDIT ??
        /\/\/(?:\{s\}\.)?([^/:]+)/.exec(graph.settings.FHIRTRACE_TILE_URL ?? '')?.[1],
    }),
  },
  Resource: { __resolveType: typeNameOf },
  ClinicalRecord: resourceFields,
  Identifier: {
    assigner: ({ assigner }, _, { session }) => {
      // An address that shows no type, such as a URN, may be a patient's.
      const isOrganization = assigner?.type ? assigner.type === 'Organization' : !assigner?.reference;
      return seesPlaces(session.caller) && (isOrganization || seesEveryone(session.caller, undefined))
        ? assigner
        : null;
    },
  },
  Version: {
    versionId: ({ version }) => version.versionId,
    lastUpdated: ({ version }) => isoTime(version.lastUpdated),
    importedAt: ({ version }) => isoTime(version.importedAt) ?? '',
    from: ({ from }) => isoTime(from),
    until: ({ until }) => isoTime(until),
    editedBy: ({ version }) => editorOf(version),
    mergedFrom({ version }) {
      const { gained } = editMarkOf(version) ?? {};
      return gained && (gained.name ?? gained.key);
    },
    mergedInto: ({ version }) => editMarkOf(version)?.merge?.into,
    changes: ({ owner, version, previous }, _, { session: { caller } }) =>
      DIRECTORY_TYPES.includes(owner.type) && previous?.json && version.json
        ? changesBetween(directoryJsonFor(caller, previous.json), directoryJsonFor(caller, version.json))
        : [],
    deleted: ({ version }) => version.json === undefined,
    json: ({ owner, version: { json, hash } }, _, { session }) =>
      jsonOf(
        session,
        owner,
        json === undefined ? null : { json, hash, resource: JSON.parse(json) as JsonObject },
      ),
  },
  AuditRecord: {
    subjects: ({ subjects }) =>
      subjects.map((pseudonym) => ({ pseudonym, role: roleOfPseudonym(pseudonym) ?? 'donor' })),
  },
};
