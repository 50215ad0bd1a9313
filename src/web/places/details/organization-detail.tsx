import type { ReactNode } from 'react';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import { Badge } from '../../ui/badge';
import { nameOf, number } from '../../ui/format';
import { PagedTable } from '../../ui/paged-table';
import { Section } from '../../ui/section';
import { Notice } from '../../ui/states';
import { EditButtons } from '../edit/edit-buttons';
import { Breadcrumbs } from './breadcrumbs';
import { asPlace, type Organization } from './organization-query';
import { PlaceFacts } from './place-facts';
import { PlaceHistory } from './place-history';
import { placeHref, useView } from '../view';

const LISTS = graphql(`
  query OrganizationLists($id: ID!, $places: Boolean!, $first: Int, $after: String) {
    organization(id: $id) {
      children(orderBy: NAME, first: $first, after: $after) @skip(if: $places) {
        ...OrganizationPage
      }
      locations(orderBy: NAME, first: $first, after: $after) @include(if: $places) {
        totalCount
        nodes {
          id
          path
        }
        pageInfo {
          ...More
        }
      }
    }
  }
`);

export function OrganizationDetail({ organization }: { organization: Organization }): ReactNode {
  const view = useView();
  const [{ id, active, childCount }, place] = [organization, asPlace(organization)];
  return (
    <>
      <Breadcrumbs ancestors={organization.ancestors} />
      <h1>
        {nameOf(organization)} {active !== null && <Badge code={active ? 'ACTIVE' : 'INACTIVE'} />}
      </h1>
      {organization.resolved && (
        <div className="actions wrapping">
          <EditButtons place={place} />
        </div>
      )}
      {!organization.resolved && (
        <Notice tone="warning">
          Other records refer to this organization, but it has not been imported.
        </Notice>
      )}
      <Section title="Details">
        <PlaceFacts place={place} />
      </Section>
      {childCount > 0 && (
        <Section title="Parts">
          <PagedTable
            queryKey={['organization parts', id]}
            load={async (page) =>
              (await request(LISTS, { id, places: false, ...page })).organization?.children
            }
            empty="None."
            columns={{
              Organization: (part) => <a href={placeHref(part.id, view)}>{nameOf(part)}</a>,
              Parts: (part) => number(part.childCount),
            }}
          />
        </Section>
      )}
      <Section title="Places that it runs">
        <PagedTable
          queryKey={['organization places', id]}
          load={async (page) => (await request(LISTS, { id, places: true, ...page })).organization?.locations}
          empty="No place names it as its manager."
          columns={{
            Place: (place) => <a href={placeHref(place.id, { source: view.source })}>{place.path}</a>,
          }}
        />
      </Section>
      <Section title="History">
        <PlaceHistory place={place} />
      </Section>
    </>
  );
}
