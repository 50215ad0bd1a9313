// What the thread that answers and the other threads say to each other.
import type { Caller } from '../access/scopes';
import { type ErrorCode, messageOf, UserError } from '../errors';
import type { Settings } from '../settings';

/** Asks for the work of this name. See movable.ts. */
export interface Call {
  name: string;
  caller: Caller | undefined;
  /** That of the pseudonyms. */
  secret: string | undefined;
  args: unknown[];
}

export interface ThreadSetup {
  dataDir: string;
  settings: Settings;
}

/** An error loses its class between threads, so it travels as plain data. */
export interface Failure {
  /** Undefined for a bug. */
  reason: string | undefined;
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

/** On the channel of one call, from its thread. */
export type Progress = 'more' | { result: unknown } | { failure: Failure };

export function failureOf(error: unknown): Failure {
  const { name, code, cause, stack } = error as NodeJS.ErrnoException;
  return {
    reason: error instanceof UserError ? error.reason : undefined,
    message: messageOf(error),
    cause: cause === undefined ? undefined : messageOf(cause),
    details: { name, code, stack },
  };
}

export function errorOf({ reason, message, cause, details }: Failure): Error {
  return reason
    ? Object.assign(new UserError(details.code as ErrorCode, message, cause), { reason })
    : Object.assign(new Error(message, { cause }), details);
}
