import type { IncomingMessage, ServerResponse } from 'node:http';
import { UserError } from '../../errors';

export const BOOKMARK_HEADER = 'fhirtrace-bookmark';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** CORS is on for the configured origins only. True when the request was a preflight, and is answered. */
export function applyCors(request: IncomingMessage, response: ServerResponse, origins: string[]): boolean {
  const { origin } = request.headers;
  if (origins.length > 0) response.setHeader('vary', 'Origin');
  if (!origin || !origins.includes(origin)) return false;
  response.setHeader('access-control-allow-origin', origin);
  response.setHeader('access-control-expose-headers', `x-request-id, ${BOOKMARK_HEADER}`);
  if (request.method !== 'OPTIONS') return false;
  response
    .writeHead(204, {
      'access-control-allow-methods': 'GET, POST',
      'access-control-allow-headers': `authorization, content-type, ${BOOKMARK_HEADER}`,
    })
    .end();
  return true;
}

/**
 * Without tokens, being on this machine is the only credential, and a browser lends it to any page.
 * Host stops a foreign name that was pointed at loopback; Origin and Sec-Fetch-Site stop a foreign page.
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
