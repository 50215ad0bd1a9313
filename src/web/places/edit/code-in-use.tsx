import type { ReactNode } from 'react';
import { useApi } from '../../api/use-api';
import { graphql } from '../../generated';
import { Notice } from '../../ui/states';
import { useDebounced } from '../../ui/use-debounced';
import { isOrganization } from '../details/organization-query';

const OWNERS = graphql(`
  query CodeOwners($code: String!, $source: String, $organizations: Boolean!) {
    locations(filter: { identifier: $code, source: $source }, first: 3) @skip(if: $organizations) {
      nodes {
        id
        path
      }
    }
    organizations(filter: { identifier: $code, source: $source }, first: 3) @include(if: $organizations) {
      nodes {
        id
        path
      }
    }
  }
`);

/** Warns if another record of the source than `id` has the code. */
export function CodeInUse({
  id,
  source,
  code: typed,
}: {
  id?: string;
  source: string;
  code: string;
}): ReactNode {
  const code = useDebounced(typed.trim().replace(/[\\|,$]/g, '\\$&'));
  const { data } = useApi(
    OWNERS,
    { code, source, organizations: isOrganization(id) },
    { enabled: code !== '' },
  );
  const others = (data?.locations ?? data?.organizations)?.nodes.filter((each) => each.id !== id) ?? [];
  if (others.length === 0) return null;
  return (
    <Notice tone="warning">
      <strong>This code is in use:</strong> {others.map(({ path }) => path).join('; ')}. If the two are one,
      merge them instead.
    </Notice>
  );
}
