// Loads the tree of places in branches. A branch is one page of a place's children, or of the roots.
import { nextCursor } from '../../api/page';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import { nameOf } from '../../ui/format';
import { variablesOfDay, type View } from '../view';

graphql(`
  fragment Branch on LocationConnection {
    totalCount
    nodes {
      id
      name
      status
      asItWas(asOf: $then) @include(if: $past) {
        name
        status
      }
      childCount @skip(if: $past)
      descendants(maxDepth: 1, asOf: $asOf, first: 1) @include(if: $past) {
        totalCount
      }
    }
    pageInfo {
      hasNextPage
      endCursor
    }
  }
`);

const ROOTS = graphql(`
  query Roots($source: String, $after: String, $asOf: DateTime, $then: DateTime! = "2000", $past: Boolean!) {
    locations(
      filter: { root: true, source: $source }
      asOf: $asOf
      orderBy: NAME
      first: 500
      after: $after
    ) {
      ...Branch
    }
  }
`);

const PARTS = graphql(`
  query Parts($id: ID!, $after: String, $asOf: DateTime, $then: DateTime! = "2000", $past: Boolean!) {
    location(id: $id, asOf: $asOf) {
      children(orderBy: NAME, first: 500, after: $after) @skip(if: $past) {
        ...Branch
      }
      descendants(maxDepth: 1, asOf: $asOf, orderBy: NAME, first: 500, after: $after) @include(if: $past) {
        ...Branch
      }
    }
  }
`);

const ORGANIZATIONS = graphql(`
  query OrganizationBranch($id: ID! = "", $isRoot: Boolean!, $source: String, $after: String) {
    organizations(filter: { root: true, source: $source }, first: 500, after: $after) @include(if: $isRoot) {
      ...OrganizationPage
    }
    organization(id: $id) @skip(if: $isRoot) {
      children(orderBy: NAME, first: 500, after: $after) {
        ...OrganizationPage
      }
    }
  }
  fragment OrganizationPage on OrganizationConnection {
    totalCount
    nodes {
      id
      name
      active
      childCount
    }
    pageInfo {
      ...More
    }
  }
`);

/** Names one page of the children of `parent`, or of the roots if there is no `parent`. */
export interface BranchKey {
  parent?: string;
  after?: string;
}

export interface TreePlace {
  id: string;
  name: string;
  status: string | null;
  parts: number;
  /** False on a past day, where `parts` also counts those that were added later. */
  isCounted?: boolean;
}

export interface Branch {
  places: TreePlace[];
  total: number;
  next: string | undefined;
}

export function keyText({ parent, after }: BranchKey): string {
  return JSON.stringify([parent, after]);
}

export async function loadBranch(
  { parent, after }: BranchKey,
  { source, asOf, organizations }: View,
): Promise<Branch> {
  if (organizations) return loadOrganizations({ parent, after }, source);
  const variables = { after, ...variablesOfDay(asOf) };
  const page = parent
    ? await request(PARTS, { id: parent, ...variables }).then(
        ({ location }) => location?.children ?? location?.descendants,
      )
    : (await request(ROOTS, { source, ...variables })).locations;
  if (!page) return { places: [], total: 0, next: undefined };
  const places = page.nodes
    .filter(({ asItWas }) => asItWas !== null)
    .map(({ asItWas, ...place }) => ({
      id: place.id,
      name: nameOf({ ...place, ...asItWas }),
      status: (asItWas ?? place).status,
      parts: place.childCount ?? place.descendants?.totalCount ?? 0,
      isCounted: !asOf,
    }));
  return { places, total: page.totalCount - (page.nodes.length - places.length), next: nextCursor(page) };
}

async function loadOrganizations({ parent, after }: BranchKey, source: string | undefined): Promise<Branch> {
  const { organizations, organization } = await request(ORGANIZATIONS, {
    id: parent,
    isRoot: !parent,
    source,
    after,
  });
  const page = organizations ?? organization?.children;
  return {
    places:
      page?.nodes.map((each) => ({
        id: each.id,
        name: nameOf(each),
        status: each.active === false ? 'INACTIVE' : null,
        parts: each.childCount,
      })) ?? [],
    total: page?.totalCount ?? 0,
    next: page && nextCursor(page),
  };
}
