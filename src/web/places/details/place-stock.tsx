import { type ReactNode, useState } from 'react';
import { withEdgeFields } from '../../api/page';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import type { Component } from '../../generated/graphql';
import { startHref } from '../../investigate/starts';
import { COMPONENT_NAMES } from '../../sources/components';
import { Badge } from '../../ui/badge';
import { nameOf, time } from '../../ui/format';
import { PagedTable } from '../../ui/paged-table';
import { BagLabel } from '../../unit/bag-label';

const STOCK = graphql(`
  query Stock(
    $id: ID!
    $asOf: DateTime
    $component: Component
    $onHold: Boolean
    $first: Int
    $after: String
  ) {
    location(id: $id) {
      stock(asOf: $asOf) {
        units(component: $component, onHold: $onHold, orderBy: EXPIRY, first: $first, after: $after) {
          totalCount
          edges {
            node {
              id
              printedLabel
              description
              fate
              onHold
              expirationDate
            }
            inside {
              certain
              location {
                id
                name
              }
            }
          }
          pageInfo {
            hasNextPage
            endCursor
          }
        }
      }
    }
  }
`);

export function PlaceStock({ id, asOf }: { id: string; asOf: string | undefined }): ReactNode {
  const [filter, setFilter] = useState<{ component?: Component; onHold?: boolean }>({});
  return (
    <>
      <div className="row screen-only">
        <label>
          Component
          <select
            onChange={({ target }) =>
              setFilter({ ...filter, component: (target.value as Component) || undefined })
            }
          >
            <option value="">All</option>
            {Object.entries(COMPONENT_NAMES).map(([each, name]) => (
              <option key={each} value={each}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          Hold
          <select
            onChange={({ target }) =>
              setFilter({ ...filter, onHold: target.value ? target.value === 'on' : undefined })
            }
          >
            <option value="">All</option>
            <option value="on">On hold</option>
            <option value="off">Not on hold</option>
          </select>
        </label>
      </div>
      <PagedTable
        queryKey={['stock', id, asOf, filter]}
        load={async (page) => {
          const stock = (await request(STOCK, { id, asOf, ...filter, ...page })).location?.stock;
          return stock ? withEdgeFields(stock.units) : undefined;
        }}
        columns={{
          Unit: (unit) => (
            <>
              <a href={startHref({ kind: 'PRODUCT', value: unit.id }, { select: unit.id })}>
                {unit.description ?? 'Unit'}
              </a>
              <small>
                <BagLabel id={unit.id} text={unit.printedLabel} />
              </small>
            </>
          ),
          In: ({ inside }) =>
            inside?.map(({ location, certain }, index) => (
              <div key={index}>
                {location && nameOf(location)} {!certain && <Badge code="UNCERTAIN" />}
              </div>
            )),
          'Fate today': ({ fate, onHold }) => (
            <>
              <Badge code={fate} /> {onHold && <Badge code="ON_HOLD" tone="danger" />}
            </>
          ),
          Expires: ({ expirationDate }) => time(expirationDate),
        }}
        empty={
          (filter.component ?? filter.onHold) !== undefined
            ? 'No unit here fits this choice.'
            : 'No record puts a unit here, or in any part of this place.'
        }
      />
    </>
  );
}
