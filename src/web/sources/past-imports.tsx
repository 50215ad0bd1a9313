import type { ReactNode } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import { joined, number, time } from '../ui/format';
import { PagedTable } from '../ui/paged-table';
import { ImportReport, OUTCOMES } from './import-report';

const IMPORTS = graphql(`
  query PastImports($name: String!, $first: Int, $after: String) {
    source(name: $name) {
      imports(first: $first, after: $after) {
        totalCount
        pageInfo {
          ...More
        }
        nodes {
          at
          actor
          name
          report {
            ...Report
          }
        }
      }
    }
  }
`);

export function PastImports({ name }: { name: string }): ReactNode {
  return (
    <PagedTable
      queryKey={['imports', name]}
      load={async (page) => (await request(IMPORTS, { name, ...page })).source?.imports}
      columns={{
        Import: ({ at, actor, name: what, report }) => (
          <details>
            <summary>
              <strong>{joined([time(at), what])}</strong>{' '}
              <span className="muted">
                {joined(
                  [
                    ...OUTCOMES.map(
                      (outcome) => report[outcome] > 0 && `${number(report[outcome])} ${outcome}`,
                    ),
                    actor && `by ${actor}`,
                  ],
                  ', ',
                )}
              </span>
            </summary>
            <div className="stack">
              <ImportReport report={report} dryRun={false} />
            </div>
          </details>
        ),
      }}
      empty="None on record."
    />
  );
}
