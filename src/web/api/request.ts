import type { TypedDocumentString } from '../generated/graphql';
import { errorIn, unreachable } from './api-error';
import { apiHeaders, BOOKMARK_HEADER, keepBookmark } from './headers';

export async function request<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: NoInfer<Variables>,
  signal?: AbortSignal,
): Promise<Data> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...apiHeaders() },
    body: JSON.stringify({ query: document.toString(), variables }),
    signal,
  }).catch(() => Promise.reject(unreachable()));
  keepBookmark(response.headers.get(BOOKMARK_HEADER));
  const body: unknown = await response.json().catch(() => undefined);
  const error = errorIn(body);
  if (error) throw error;
  return (body as { data: Data }).data;
}
