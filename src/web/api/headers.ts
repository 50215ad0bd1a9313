import { readToken } from './token';

export const BOOKMARK_HEADER = 'fhirtrace-bookmark';

let bookmark: string | undefined;

/** With the bookmark of its last write, the console sees that write through any copy of the service. */
export function keepBookmark(value: string | null): void {
  if (value) bookmark = value;
}

export function apiHeaders(): Record<string, string> {
  const token = readToken();
  return {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(bookmark && { [BOOKMARK_HEADER]: bookmark }),
  };
}
