import { useQuery, type UseQueryOptions, type UseQueryResult } from '@tanstack/react-query';
import type { TypedDocumentString } from '../generated/graphql';
import { request } from './request';

export function useApi<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: NoInfer<Variables>,
  options?: Pick<UseQueryOptions<Data>, 'enabled' | 'placeholderData'>,
): UseQueryResult<Data> {
  return useQuery({
    queryKey: [document.toString(), variables],
    queryFn: ({ signal }) => request(document, variables, signal),
    ...options,
  });
}
