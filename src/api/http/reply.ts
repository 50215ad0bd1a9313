import type { ServerResponse } from 'node:http';
import type { ErrorCode } from '../../errors';
import { FhirError, outcomeOf } from '../fhir-rest/outcome';

const STATUSES: Record<ErrorCode, number> = {
  BAD_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  AMBIGUOUS: 409,
  REFUSED: 409,
  LIMIT_EXCEEDED: 413,
  UNAVAILABLE: 503,
  STORAGE_FULL: 507,
};
/** How long a refused upload may go on, so that its sender gets to read the refusal. */
const DRAIN_MS = 5000;

export const FHIR_JSON = 'application/fhir+json; charset=utf-8';

export interface Reply {
  status: number;
  type: string;
  body: string | Uint8Array;
}

export function reply(response: ServerResponse, { status, type, body }: Reply): void {
  const { req: request } = response;
  if (!request.complete) {
    const timer = setTimeout(() => request.socket.destroy(), DRAIN_MS).unref();
    request.once('end', () => clearTimeout(timer)).resume();
  }
  response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body);
}

export function jsonReply(status: number, body: unknown): Reply {
  return { status, type: 'application/json; charset=utf-8', body: JSON.stringify(body) };
}

export function isFhirPath(path: string): boolean {
  return /^\/fhir([/?]|$)/.test(path);
}

/**
 * Sends an error in GraphQL's shape, so that a client can read the errors of all routes in one way. Only FHIR clients
 * get another: an OperationOutcome.
 */
export function replyError(
  response: ServerResponse,
  error: { code: string; message: string },
  status = error instanceof FhirError ? error.status : (STATUSES[error.code as ErrorCode] ?? 500),
): void {
  const { code, message } = error;
  if (code === 'UNAUTHENTICATED') response.setHeader('www-authenticate', 'Bearer');
  if (isFhirPath(response.req.url ?? ''))
    return reply(response, { ...jsonReply(status, outcomeOf(error)), type: FHIR_JSON });
  reply(response, jsonReply(status, { errors: [{ message, extensions: { code } }] }));
}
