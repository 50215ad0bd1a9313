import { useApi } from '../../api/use-api';
import { graphql } from '../../generated';
import type { OrganizationQuery } from '../../generated/graphql';
import { type Place, PLACE } from './place-query';

export const ORGANIZATION = graphql(`
  query Organization($id: ID!) {
    organization(id: $id) {
      id
      source
      version
      name
      resolved
      active
      aliases
      phones
      addressText
      childCount
      types {
        ...Concept
      }
      columns {
        heading
        value
      }
      merged {
        id
        name
      }
      identifiers {
        system
        value
      }
      ancestors {
        id
        name
      }
    }
  }
`);

export type Organization = NonNullable<OrganizationQuery['organization']>;

export function isOrganization(id: string | undefined): boolean {
  return /(?:^|\/)Organization\//.test(id ?? '');
}

/** In a place's shape, so that the same facts and dialogs serve both. */
export function asPlace({ active, phones, addressText, ...same }: Organization): Place {
  const noParts = { lines: [], city: null, district: null, state: null, postalCode: null, country: null };
  return {
    ...same,
    status: active === null ? null : active ? 'ACTIVE' : 'INACTIVE',
    telecom: phones.map((value) => ({ system: 'phone', value })),
    address: addressText ? { ...noParts, text: addressText } : null,
    descendantCount: same.childCount,
    mergedInto: null,
    description: null,
    form: null,
    position: null,
    responsibleOrganization: null,
    hoursOfOperation: [],
    closures: [],
    moves: [],
  };
}

/** The place or organization with this id, as it is today. */
export function usePlace(id: string | undefined): { place: Place | undefined; error: Error | null } {
  const location = useApi(PLACE, { id: id ?? '' }, { enabled: id !== undefined && !isOrganization(id) });
  const { data, error } = useApi(ORGANIZATION, { id: id ?? '' }, { enabled: isOrganization(id) });
  return {
    place: data?.organization ? asPlace(data.organization) : (location.data?.location ?? undefined),
    error: error ?? location.error,
  };
}
