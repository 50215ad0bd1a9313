// An operation is something that a caller can ask for, through any door. It declares its scopes, its arguments and its audit
// entry, and `perform` applies them.
import { audit, type AuditAction, type AuditEntry } from '../access/audit';
import { type CallContext, forWriting } from '../access/call-context';
import { ownsSource, refusalOfBound, requireScopes, type Scope } from '../access/scopes';
import { present, unique } from '../collections';
import { UserError } from '../errors';
import { type ArgumentKinds, readArguments } from './arguments';

type Sources = (string | undefined)[];

export interface Operation<Args, Result> {
  scopes: readonly Scope[];
  /**
   * Whose records it touches. A bound caller is refused `all`, and any listed source that is not its own; undefined in the
   * list stands for an id that no source has. With `own`, the work itself keeps to the caller's.
   */
  sources: 'all' | 'own' | ((args: Args, context: CallContext) => Sources | Promise<Sources>);
  /** What each argument is. The compiler refuses an operation that leaves one out. */
  arguments: ArgumentKinds<Args>;
  /** Undefined if only a refusal needs an audit record. */
  action: AuditAction | undefined;
  work: (context: CallContext, args: Args) => Promise<Result>;
  /** What the result adds to the audit record. */
  audit?: (result: Result) => {
    detail?: string | undefined;
    subjects?: string[];
    outcome?: string | undefined;
  };
}

/**
 * `name` is the field, route or command, as the audit log shows it. The result is withheld if its audit record cannot be
 * written. Writes and exports have effects before they end, so they are also recorded before they start.
 */
export async function perform<Args, Result>(
  context: CallContext,
  name: string,
  operation: Operation<Args, Result>,
  args: Args,
): Promise<Result> {
  const { detail, subjects, needs } = readArguments(context.pseudonyms, operation.arguments, args);
  const { action } = operation;
  const touched = typeof operation.sources === 'string' ? [] : await operation.sources(args, context);
  const sources = touched.every(present) ? unique(touched) : [];
  const record = async (outcome: string, more?: Partial<AuditEntry>): Promise<void> => {
    if (action ?? outcome === 'FORBIDDEN')
      await audit(
        context,
        { action: action ?? 'ACCESS', operation: name, detail, subjects, sources, ...more },
        outcome,
      );
  };
  if (action === 'WRITE' || action === 'EXPORT') await record('STARTED');
  let result: Result;
  try {
    requireScopes(context.caller, operation.scopes, name);
    for (const { scopes, what } of needs) requireScopes(context.caller, scopes, what);
    if (operation.sources === 'all' && context.caller.sources) throw refusalOfBound(context.caller, name);
    if (!touched.every((source) => ownsSource(context.caller, source)))
      throw refusalOfBound(context.caller, `Using ${name} on another source`);
    result = await operation.work(action === 'WRITE' ? forWriting(context) : context, args);
  } catch (error) {
    await record(error instanceof UserError ? error.reason : 'INTERNAL_ERROR').catch(() => undefined);
    throw error;
  }
  const added = operation.audit?.(result) ?? {};
  await record(added.outcome ?? 'OK', {
    detail: [detail, added.detail].filter(Boolean).join(' '),
    subjects: unique([...subjects, ...(added.subjects ?? [])]),
  });
  return result;
}
