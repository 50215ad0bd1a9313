// Reads from a verified JWT who the caller is and what they may see.
import { unique } from '../collections';
import { sourceOfSender } from '../model/keys';
import type { Settings } from '../settings';
import { actorOf } from './actor';
import { type Caller, isScope } from './scopes';

const ENTRA = /^https:\/\/(login\.microsoftonline\.(com|us)|sts\.windows\.net|[\w-]+\.ciamlogin\.com)\//i;
const STANDARD_CLAIMS = ['scope', 'scp'];
const NAME_CLAIMS = ['preferred_username', 'upn', 'email', 'name'];

/** Entra's `scp` is what the app may ask for on anyone's behalf, so there only `roles` says what this user may see. */
export function scopeClaims(settings: Settings): string[] {
  const { FHIRTRACE_OIDC_SCOPES_CLAIM: claim, FHIRTRACE_OIDC_ISSUER: issuer = '' } = settings;
  return claim ? [claim] : ENTRA.test(issuer) ? ['roles'] : STANDARD_CLAIMS;
}

/** Whether a token has only the scopes that its client asked for. */
export function scopesMustBeRequested(settings: Settings): boolean {
  return scopeClaims(settings).some((claim) => STANDARD_CLAIMS.includes(claim));
}

export function callerOfClaims(claims: Record<string, unknown>, settings: Settings): Caller {
  const textsIn = (names: string[]): string[] =>
    names.flatMap((name) => claimAt(claims, name)).filter((value) => typeof value === 'string');
  const granted = textsIn(scopeClaims(settings)).flatMap((text) => text.split(' '));
  const { FHIRTRACE_OIDC_NAME_CLAIM: nameClaim } = settings;
  const name = textsIn(nameClaim ? [nameClaim] : NAME_CLAIMS).find((text) => text && text !== claims.sub);
  // People can often change their name at the provider, so the subject comes first.
  const actor = actorOf(`jwt:${String(claims.sub)}`, name);
  const { FHIRTRACE_OIDC_SOURCES_CLAIM: sourcesClaim } = settings;
  const sources = sourcesClaim
    ? sourcesIn(textsIn([sourcesClaim]), scopeClaims(settings).includes(sourcesClaim))
    : undefined;
  return { actor, account: `jwt:${String(claims.sub)}`, scopes: new Set(granted.filter(isScope)), sources };
}

/** Someone whose token names no source is bound to none. Among the scopes, a source needs its prefix. */
function sourcesIn(values: string[], isAmongScopes: boolean): string[] | undefined {
  const names = values
    .flatMap((text) => text.split(/[\s,]+/))
    .flatMap((word) => sourceOfSender(word) ?? (isAmongScopes || !word ? [] : word));
  return names.includes('*') ? undefined : unique(names).sort();
}

/** A dot leads into an object, unless it is part of a member's name, as in a claim that is named by a URL. */
function claimAt(parent: unknown, path: string): unknown {
  if (typeof parent !== 'object' || parent === null) return undefined;
  for (const [name, value] of Object.entries(parent)) {
    const found: unknown =
      path === name
        ? value
        : path.startsWith(`${name}.`)
          ? claimAt(value, path.slice(name.length + 1))
          : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}
