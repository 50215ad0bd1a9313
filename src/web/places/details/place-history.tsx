import type { ReactNode } from 'react';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import { actorName, nameOf, sentence, time } from '../../ui/format';
import { PagedTable } from '../../ui/paged-table';
import { ShortTable } from '../../ui/shortened';
import { isOrganization } from './organization-query';
import type { Place } from './place-query';

const VERSIONS = graphql(`
  query PlaceVersions($id: ID!, $first: Int, $after: String) {
    versions(id: $id, first: $first, after: $after) {
      totalCount
      nodes {
        from
        importedAt
        deleted
        editedBy
        mergedInto
        mergedFrom
        changes {
          element
          from
          to
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`);

const ELEMENT_NAMES: Partial<Record<string, string>> = {
  partOf: 'Moved',
  alias: 'Other names',
  telecom: 'Contact',
  extension: 'Other details',
};

const parentName = (parent: Place['moves'][number]['to']): string =>
  parent ? nameOf(parent) : 'The top level';

export function PlaceHistory({ place: { id, moves } }: { place: Place }): ReactNode {
  return (
    <>
      {moves.length === 0 ? (
        !isOrganization(id) && <p className="muted">No move is on record.</p>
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
        load={async (page) => (await request(VERSIONS, { id, ...page })).versions}
        columns={{
          Version: ({ from, deleted, mergedInto, editedBy, importedAt }) =>
            from
              ? `${mergedInto ? 'Merged' : deleted ? 'Deleted' : 'Changed'} ${time(editedBy ? importedAt : from)}`
              : 'First record',
          What: ({ changes, mergedFrom }) =>
            mergedFrom
              ? `${mergedFrom} was merged into it`
              : changes.map(({ element, from, to }) => (
                  <div key={element}>
                    {ELEMENT_NAMES[element] ?? sentence(element.replace(/[A-Z]/g, '_$&'))}
                    {(from ?? to) && `: ${from ?? 'none'} → ${to ?? 'none'}`}
                  </div>
                )),
          By: ({ editedBy, importedAt }) =>
            (editedBy && actorName(editedBy)) ?? `An import, ${time(importedAt)}`,
        }}
        empty="No version has been imported."
      />
    </>
  );
}
