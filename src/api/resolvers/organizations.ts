import { nameOrder } from '../../directory/lists';
import { organizationOrder, readOrganizations } from '../../directory/organizations';
import { readCounts } from '../../directory/tree';
import { currentAddress, currentPhones } from '../../fhir/content/contact-details';
import { conceptsAt } from '../../fhir/content/datatypes';
import { contactsOf } from '../../fhir/content/location';
import { isTrueAt, textsAt } from '../../fhir/elements';
import { inOrder, pageOf, pageRequest, type SortKey } from '../../graph/paging';
import type { Ref } from '../../graph/resources';
import { connectionOf, locationConnection, paged, pagedRefs } from '../connection';
import type { Resolvers } from '../generated/resolvers';
import { contentFields, loadAncestors, loadLinked, loadTyped } from '../loaders';
import { columnsField, loadList, nameField, pathOf, questionOf } from './locations';
import { resourceFields } from './resources';

const content = contentFields((organization) => ({
  aliases: textsAt(organization, 'alias'),
  active: organization.active === undefined ? undefined : isTrueAt(organization, 'active'),
  contacts: contactsOf(organization),
  types: conceptsAt(organization, 'type'),
  phones: currentPhones(organization, 'telecom', 'contact.telecom'),
  address: currentAddress(organization, 'address', 'contact.address'),
}));

export const organizationResolvers: Resolvers = {
  Query: {
    organization: (_, { id }, { session }) => loadTyped(session, id, 'Organization'),
    async organizations(_, { filter, ...page }, { session }) {
      const request = pageRequest(page);
      return connectionOf(
        pageOf(await readOrganizations(session.graph, filter ?? {}), organizationOrder, request),
      );
    },
  },
  Organization: {
    ...resourceFields,
    name: nameField,
    aliases: content('aliases'),
    active: content('active'),
    columns: columnsField,
    merged: (ref, _, { session }) => loadLinked(session, ref, 'MERGED_INTO', 'in'),
    phones: content('phones'),
    contacts: content('contacts'),
    types: content('types'),
    addressText: content('address'),
    partOf: async (ref, _, { session }) => (await loadLinked(session, ref, 'PART_OF'))[0],
    ancestors: (ref, _, { session }) => loadAncestors(session, ref),
    path: (ref, _, { session }) => pathOf(session, ref),
    childCount: ({ key }, _, { session }) =>
      session.load('childCount', key, (keys) => readCounts(session.graph, 'children', keys)),
    async children(ref, { orderBy, ...page }, { session }) {
      const parts = await loadLinked(session, ref, 'PART_OF', 'in');
      const byName = ({ name, key }: Ref): SortKey => [0, nameOrder(name, key)];
      return orderBy === 'NAME' ? paged(inOrder(parts, byName), byName, page) : pagedRefs(parts, page);
    },
    locations: async (ref, args, { session }) =>
      locationConnection(
        await loadList(session, 'managed', ref, questionOf(args), (keys, question) =>
          session.directory.managedBy(keys, question),
        ),
      ),
  },
};
