// Sends the edits of a place, and turns a refusal into an error that a person can act on.
import { ApiError } from '../../api/api-error';
import { queryClient } from '../../api/query-client';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import type { EditedFragment, LocationInput } from '../../generated/graphql';
import { isOrganization } from '../details/organization-query';

graphql(`
  fragment Edited on LocationPayload {
    id
    userErrors {
      code
      message
    }
  }
`);
const UPDATE = graphql(`
  mutation UpdatePlace($id: ID!, $input: LocationInput!, $ifVersion: String) {
    updateLocation(id: $id, input: $input, ifVersion: $ifVersion) {
      ...Edited
    }
  }
`);

const UPDATE_ORGANIZATION = graphql(`
  mutation UpdateOrganization($id: ID!, $input: OrganizationInput!, $ifVersion: String) {
    updateOrganization(id: $id, input: $input, ifVersion: $ifVersion) {
      id
      userErrors {
        code
        message
      }
    }
  }
`);

const REFUSALS: Partial<Record<string, string>> = {
  HIERARCHY_LOOP: 'A place cannot go into itself or one of its own parts.',
  STALE_VERSION:
    'Someone changed this place since you opened it. Try again to put your changes on top of theirs.',
};

/** Returns the place's id. Any edit can change lists, paths and findings, so all that is on screen is read again. */
export function edited({ id, userErrors: [refusal] }: EditedFragment, notDone = 'Not saved.'): string {
  void queryClient.invalidateQueries();
  if (refusal)
    throw new ApiError(refusal.code, `${notDone} ${REFUSALS[refusal.code] ?? ''} ${refusal.message}`);
  return id ?? '';
}

export async function updatePlace(
  { id, version }: { id: string; version: string | null },
  input: LocationInput,
  notDone?: string,
): Promise<string> {
  if (isOrganization(id)) {
    const { status, name, aliases, code, type, address, phone, partOf } = input;
    const own = {
      name,
      aliases,
      code,
      type,
      address,
      phone,
      partOf,
      active: status && status !== 'INACTIVE',
    };
    return edited(
      (await request(UPDATE_ORGANIZATION, { id, input: own, ifVersion: version })).updateOrganization,
      notDone,
    );
  }
  return edited((await request(UPDATE, { id, input, ifVersion: version })).updateLocation, notDone);
}
