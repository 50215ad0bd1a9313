import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { UserError } from '../errors';
import type { Settings } from '../settings';
import { type Caller, isScope } from './scopes';

const FETCH_TIMEOUT_MS = 5000;

/** Checks tokens of the operator's OpenID Connect provider. */
export class JwtVerifier {
  private keys: JWTVerifyGetKey | undefined;

  constructor(private readonly settings: Settings) {}

  async verify(token: string): Promise<Caller> {
    const { FHIRTRACE_OIDC_ISSUER: issuer, FHIRTRACE_OIDC_AUDIENCE: audience } = this.settings;
    const keyFor: JWTVerifyGetKey = async (header, input) =>
      (this.keys ??= await this.findKeys())(header, input);
    try {
      const { payload } = await jwtVerify(token, keyFor, {
        issuer,
        audience,
        requiredClaims: ['exp', 'sub'],
      });
      // `scope` is the standard claim; Microsoft and Okta write `scp`.
      const granted = [payload.scope, payload.scp]
        .flat()
        .flatMap((each) => (typeof each === 'string' ? each.split(' ') : []));
      return { actor: `jwt:${payload.sub}`, scopes: new Set(granted.filter(isScope)) };
    } catch (error) {
      const isTokensFault =
        error instanceof errors.JOSEError &&
        !(error instanceof errors.JWKSTimeout) &&
        error.code !== 'ERR_JOSE_GENERIC';
      if (isTokensFault) throw new UserError('UNAUTHENTICATED', `The token is not valid: ${error.message}.`);
      throw new UserError('UNAVAILABLE', "The identity provider's keys could not be fetched.");
    }
  }

  private async findKeys(): Promise<JWTVerifyGetKey> {
    const { FHIRTRACE_OIDC_ISSUER: issuer = '', FHIRTRACE_OIDC_JWKS_URL: configured } = this.settings;
    const discover = async (): Promise<string> => {
      const response = await fetch(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`, {
        signal: AbortSignal.timeout(FETCH_TIMEOUT_MS),
      });
      return ((await response.json()) as { jwks_uri: string }).jwks_uri;
    };
    return createRemoteJWKSet(new URL(configured ?? (await discover())), {
      timeoutDuration: FETCH_TIMEOUT_MS,
    });
  }
}
