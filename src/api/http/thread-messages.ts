// What the thread that answers and the import's thread say to each other.
import { type ErrorCode, messageOf, UserError } from '../../errors';
import type { Settings } from '../../settings';
import type { ImportReport } from '../../sources/import-report';

export interface ThreadSetup {
  dataDir: string;
  settings: Settings;
}

/** An error loses its class between threads, so it travels as plain data. Only a UserError has a code. */
export interface Failure {
  code: ErrorCode | undefined;
  message: string;
  cause: string | undefined;
  stack: string | undefined;
}

/** The reply to `more`. The body has ended if it has neither member. */
export interface Piece {
  bytes?: Uint8Array;
  failure?: Failure;
}

/** On the channel of one import, from its thread. */
export type Progress = 'more' | { report: ImportReport } | { failure: Failure };

export function failureOf(error: unknown): Failure {
  const { cause, stack } = error as Partial<Error>;
  return {
    code: error instanceof UserError ? error.code : undefined,
    message: messageOf(error),
    cause: cause === undefined ? undefined : messageOf(cause),
    stack,
  };
}

export function errorOf({ code, message, cause, stack }: Failure): Error {
  return code ? new UserError(code, message, cause) : Object.assign(new Error(message, { cause }), { stack });
}
