import type { ReactNode } from 'react';
import { useApi } from '../api/use-api';
import { graphql } from '../generated';
import { number } from '../ui/format';
import { Section } from '../ui/section';
import { Loaded } from '../ui/states';
import { Table } from '../ui/table';
import { SOURCE_COLUMNS } from './source-columns';

const SOURCES = graphql(`
  query Sources {
    sources {
      ...SourceSummary
      counts {
        count
      }
    }
  }
`);

export function SourceList(): ReactNode {
  return (
    <Section title="All sources">
      <Loaded query={useApi(SOURCES, {})}>
        {({ sources }) =>
          sources.length === 0 ? (
            <p className="muted">There are none yet. An import adds one.</p>
          ) : (
            <Table
              rows={sources}
              columns={{
                ...SOURCE_COLUMNS,
                Resources: ({ counts }) => number(counts.reduce((sum, { count }) => sum + count, 0)),
              }}
            />
          )
        }
      </Loaded>
    </Section>
  );
}
