import type { ReactNode } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import { nameOf, time } from '../ui/format';
import { PagedTable } from '../ui/paged-table';
import { ShortTable } from '../ui/shortened';
import type { Place } from './place-query';

const VERSIONS = graphql(`
  query PlaceVersions($id: ID!, $first: Int, $after: String) {
    location(id: $id) {
      versions(first: $first, after: $after) {
        totalCount
        nodes {
          from
          importedAt
          deleted
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  }
`);

const parentName = (parent: Place['moves'][number]['to']): string =>
  parent ? nameOf(parent) : 'The top level';

export function PlaceHistory({ place: { id, moves } }: { place: Place }): ReactNode {
  return (
    <>
      {moves.length === 0 ? (
        <p className="muted">No move is on record.</p>
      ) : (
        <ShortTable
          rows={moves.toReversed()}
          columns={{
            Moved: ({ at }) => time(at),
            From: ({ from }) => parentName(from),
            To: ({ to }) => parentName(to),
          }}
        />
      )}
      <PagedTable
        queryKey={['versions', id]}
        load={async (page) => (await request(VERSIONS, { id, ...page })).location?.versions}
        columns={{
          Version: ({ from, deleted }) =>
            from ? `${deleted ? 'Deleted' : 'Changed'} ${time(from)}` : 'First record',
          Imported: ({ importedAt }) => time(importedAt),
        }}
        empty="No version has been imported."
      />
    </>
  );
}
