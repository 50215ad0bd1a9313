import type { ReactNode } from 'react';
import { useApi } from '../api/use-api';
import { graphql } from '../generated';
import { amendRoute, useRoute } from '../route';

const SOURCE_NAMES = graphql(`
  query SourceNames {
    sources {
      name
      displayName
    }
  }
`);

export function useSourceNames(): { name: string; displayName: string | null }[] {
  return useApi(SOURCE_NAMES, {}).data?.sources ?? [];
}

/** Narrows the screen to one source, through the URL. It is not shown while there is only one. */
export function SourceChoice(): ReactNode {
  const { source = '' } = useRoute().params;
  const sources = useSourceNames();
  if (sources.length < 2 && !source) return null;
  return (
    <label>
      Source
      <select value={source} onChange={({ target }) => amendRoute({ source: target.value, id: undefined })}>
        <option value="">All sources</option>
        {sources.map(({ name, displayName }) => (
          <option key={name} value={name}>
            {displayName ?? name}
          </option>
        ))}
      </select>
    </label>
  );
}
