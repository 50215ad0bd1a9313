export type ErrorCode =
  | 'BAD_INPUT'
  | 'NOT_FOUND'
  | 'AMBIGUOUS'
  | 'LIMIT_EXCEEDED'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'UNAVAILABLE'
  | 'STORAGE_FULL'
  | 'REFUSED';

/** A failure whose message is written for the user. Every other error is a bug, and is masked. */
export class UserError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    // Nobody reads its stack, and every trace throws one while it finds out what to fetch.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function limitExceeded(what: string, limit: number, setting: string): UserError {
  return new UserError('LIMIT_EXCEEDED', `${what} is over the limit of ${limit} (${setting}).`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
