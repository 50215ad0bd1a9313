import type { TypedDocumentString } from '../generated/graphql';
import { errorIn, unreachable } from './api-error';
import { apiHeaders, BOOKMARK_HEADER, keepBookmark } from './headers';

/** The second click of a double click comes within this time. */
const DOUBLE_CLICK_MS = 600;

let lastWrite: { body: string; answer: Promise<unknown>; endedAt: number } | undefined;

/** A write that repeats the one before it, while that is under way or has only just ended, shares its answer. */
export function request<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: NoInfer<Variables>,
  signal?: AbortSignal,
): Promise<Data> {
  const query = document.toString();
  const body = JSON.stringify({ query, variables });
  if (!query.trimStart().startsWith('mutation')) return send(body, signal);
  if (lastWrite?.body === body && performance.now() < lastWrite.endedAt + DOUBLE_CLICK_MS)
    return lastWrite.answer as Promise<Data>;
  const write = (lastWrite = { body, answer: send<Data>(body), endedAt: Infinity });
  write.answer.then(
    () => (write.endedAt = performance.now()),
    () => (write.endedAt = -Infinity),
  );
  return write.answer;
}

async function send<Data>(text: string, signal?: AbortSignal): Promise<Data> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...apiHeaders() },
    body: text,
    signal,
  }).catch(() => Promise.reject(unreachable()));
  keepBookmark(response.headers.get(BOOKMARK_HEADER));
  const body: unknown = await response.json().catch(() => undefined);
  const error = errorIn(body);
  if (error) throw error;
  return (body as { data: Data }).data;
}
