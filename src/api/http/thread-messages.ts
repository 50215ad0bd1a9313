// What the thread that answers and the import's thread say to each other.
import { type ErrorCode, messageOf, UserError } from '../../errors';
import type { Settings } from '../../settings';
import type { ImportReport } from '../../sources/import-report';

export interface ThreadSetup {
  dataDir: string;
  settings: Settings;
}

/** An error loses its class between threads, so a UserError travels with its code beside it. */
export interface Failure {
  error: unknown;
  code: ErrorCode | undefined;
}

/** The reply to `more`. The body has ended if it has neither member. */
export interface Piece {
  bytes?: Uint8Array;
  failure?: Failure;
}

/** On the channel of one import, from its thread. */
export type Progress = 'more' | { report: ImportReport } | { failure: Failure };

export function failureOf(error: unknown): Failure {
  return { error, code: error instanceof UserError ? error.code : undefined };
}

export function errorOf({ error, code }: Failure): Error {
  return code ? new UserError(code, messageOf(error)) : (error as Error);
}
