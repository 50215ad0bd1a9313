// Errors as FHIR clients expect them: an HTTP status and an OperationOutcome.
import { type ErrorCode, UserError } from '../../errors';
import type { JsonObject } from '../../fhir/json';

const ISSUE_TYPES: Partial<Record<string, string>> = {
  BAD_INPUT: 'invalid',
  NOT_FOUND: 'not-found',
  UNAUTHENTICATED: 'login',
  FORBIDDEN: 'forbidden',
  LIMIT_EXCEEDED: 'too-costly',
  UNAVAILABLE: 'transient',
  INTERNAL_ERROR: 'exception',
} satisfies Partial<Record<ErrorCode | 'INTERNAL_ERROR', string>>;

/** An error for which FHIR has a status or a type of issue of its own. */
export class FhirError extends UserError {
  constructor(
    readonly status: number,
    readonly issueType: string,
    message: string,
  ) {
    super('BAD_INPUT', message);
  }
}

/** A parameter that this server does not know. A caller who prefers lenient handling has it ignored. */
export class UnknownParameter extends FhirError {
  constructor(message: string) {
    super(400, 'not-supported', `${message} To have it ignored, send "Prefer: handling=lenient".`);
  }
}

export function atMost<Item>(limit: number, what: string, items: Item[]): Item[] {
  if (items.length > limit) throw new UserError('LIMIT_EXCEEDED', `${what} is over the limit of ${limit}.`);
  return items;
}

export function outcome(severity: string, code: string, diagnostics: string): JsonObject {
  return { resourceType: 'OperationOutcome', issue: [{ severity, code, diagnostics }] };
}

export function outcomeOf(error: { code: string; message: string }): JsonObject {
  return outcome(
    'error',
    error instanceof FhirError ? error.issueType : (ISSUE_TYPES[error.code] ?? 'processing'),
    error.message,
  );
}
