import { readOfficer } from './officer';
import { readToken } from './token';

export const BOOKMARK_HEADER = 'fhirtrace-bookmark';

let bookmark: string | undefined;

/**
 * Keeps the Neo4j bookmark of the latest response. Sending it back lets the console see its own writes, whichever copy
 * of the service answers.
 */
export function keepBookmark(value: string | null): void {
  if (value) bookmark = value;
}

export function apiHeaders(): Record<string, string> {
  const token = readToken();
  return {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(!token && readOfficer() && { 'fhirtrace-officer': encodeURIComponent(readOfficer()) }),
    ...(bookmark && { [BOOKMARK_HEADER]: bookmark }),
  };
}
