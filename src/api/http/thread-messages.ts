// What the thread that answers and the import's thread say to each other.
import { type ErrorCode, messageOf, UserError } from '../../errors';
import type { Settings } from '../../settings';
import type { ImportReport } from '../../sources/import-report';

export interface ThreadSetup {
  dataDir: string;
  settings: Settings;
}

/** An error loses its class between threads, so it travels as plain data. */
export interface Failure {
  isUserError: boolean;
  message: string;
  cause: string | undefined;
  /** What the log says of a bug. */
  details: { name?: string | undefined; code?: unknown; stack?: string | undefined };
}

/** The reply to `more`. The body has ended if it has neither member. */
export interface Piece {
  bytes?: Uint8Array;
  failure?: Failure;
}

/** On the channel of one import, from its thread. */
export type Progress = 'more' | { report: ImportReport } | { failure: Failure };

export function failureOf(error: unknown): Failure {
  const { name, code, cause, stack } = error as NodeJS.ErrnoException;
  return {
    isUserError: error instanceof UserError,
    message: messageOf(error),
    cause: cause === undefined ? undefined : messageOf(cause),
    details: { name, code, stack },
  };
}

export function errorOf({ isUserError, message, cause, details }: Failure): Error {
  return isUserError
    ? new UserError(details.code as ErrorCode, message, cause)
    : Object.assign(new Error(message, { cause }), details);
}
