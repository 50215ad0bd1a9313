import { UserError } from '../errors';

export const SCOPES = [
  'directory',
  'trace',
  'donor-identity',
  'recipient-identity',
  'write',
  'audit',
] as const;
export type Scope = (typeof SCOPES)[number];
export type Role = 'donor' | 'recipient';
/** Someone whom a record only mentions beside a unit has no role, and could be in either. */
export type Standing = Role | 'mentioned';
export const ROLES: Role[] = ['donor', 'recipient'];
export const BOTH_IDENTITIES: Scope[] = ['donor-identity', 'recipient-identity'];

export interface Caller {
  /** As the audit log shows them: `token:ID NAME`, `jwt:SUBJECT`, `cli:USER` or `local`. */
  actor: string;
  scopes: ReadonlySet<Scope>;
}

/** What the scope `directory` shows. */
export const DIRECTORY_TYPES = ['Location', 'Organization'];

export function isScope(name: unknown): name is Scope {
  return SCOPES.includes(name as Scope);
}

export function unrestricted(actor: string): Caller {
  return { actor, scopes: new Set(SCOPES) };
}

export function identityScope(role: Role): Scope {
  return `${role}-identity`;
}

/** What it takes to learn who a person is. Outside the role that the records give them, that is both scopes. */
export function scopesToIdentify({ role, inRole }: { role: Standing; inRole: boolean }): Scope[] {
  return inRole && role !== 'mentioned' ? [identityScope(role)] : BOTH_IDENTITIES;
}

export function hasScopes(caller: Caller, scopes: readonly Scope[]): boolean {
  return scopes.every((scope) => caller.scopes.has(scope));
}

export function requireScopes(caller: Caller, scopes: readonly Scope[], what: string): void {
  const missing = scopes.filter((scope) => !caller.scopes.has(scope));
  if (missing.length > 0)
    throw new UserError('FORBIDDEN', `${what} needs the scope ${missing.join(' and ')}.`);
}
