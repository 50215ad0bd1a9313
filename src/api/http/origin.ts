// Decides which web pages may call the server: CORS, and the checks that protect a server without tokens.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { UserError } from '../../errors';
import { BOOKMARK_HEADER } from './caller-bookmarks';

/** It holds a person's name, percent-encoded. */
export const OFFICER_HEADER = 'fhirtrace-officer';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Allows CORS for the configured origins only. Returns true if the request was a preflight and has been answered. */
export function applyCors(request: IncomingMessage, response: ServerResponse, origins: string[]): boolean {
  const { origin } = request.headers;
  if (origins.length > 0) response.setHeader('vary', 'Origin');
  if (!origin) return false;
  if (!origins.includes(origin)) {
    if (request.method !== 'OPTIONS') return false;
    throw new UserError(
      'FORBIDDEN',
      'Pages from this origin may not use this server. To allow them, add the origin to FHIRTRACE_CORS_ORIGINS.',
      `A browser asked on behalf of ${origin.slice(0, 200)}.`,
    );
  }
  response.setHeader('access-control-allow-origin', origin);
  response.setHeader('access-control-expose-headers', `x-request-id, etag, ${BOOKMARK_HEADER}`);
  if (request.method !== 'OPTIONS') return false;
  response
    .writeHead(204, {
      'access-control-allow-methods': 'GET, POST',
      'access-control-allow-headers': `authorization, content-type, prefer, ${BOOKMARK_HEADER}, ${OFFICER_HEADER}`,
    })
    .end();
  return true;
}

/**
 * A server without tokens trusts every request from this machine, but any web page can make a browser send one. The
 * check of Host stops a foreign domain name that points at loopback (DNS rebinding). The checks of Origin and
 * Sec-Fetch-Site stop a page from another site.
 */
export function refuseForeignPages({ headers }: IncomingMessage, origins: string[]): void {
  const { host = '', origin, 'sec-fetch-site': site } = headers;
  if (!isLoopback(host.replace(/:\d+$/, ''))) {
    throw new UserError(
      'FORBIDDEN',
      'Without tokens this server answers only as localhost. Create one with "fhirtrace token create".',
    );
  }
  const foreign = origin
    ? origin !== `http://${host}` && !origins.includes(origin)
    : site === 'cross-site' || site === 'same-site';
  if (foreign)
    throw new UserError(
      'FORBIDDEN',
      'A page from another origin may not use this server. See FHIRTRACE_CORS_ORIGINS.',
    );
}
