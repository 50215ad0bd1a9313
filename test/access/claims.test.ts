import { callerOfClaims } from '../../src/access/claims';
import { readSettings } from '../../src/settings';

// The shapes are those of each provider's documentation. The values are invented.
const ALL = 'directory trace donor-identity recipient-identity';
const ENTRA = 'https://login.microsoftonline.com/tenant/v2.0';

function callerOf(claims: object, env: object) {
  const settings = readSettings({
    FHIRTRACE_OIDC_ISSUER: 'https://id.example',
    FHIRTRACE_OIDC_AUDIENCE: 'api',
    ...env,
  });
  const { actor, scopes } = callerOfClaims({ sub: 'u1', ...claims }, settings);
  return { actor, scopes: [...scopes] };
}

test.each([
  ['Entra', 'roles', { scp: ALL, roles: ['directory'] }],
  ['Auth0', 'permissions', { scope: ALL, permissions: ['directory', 'read:other'] }],
  [
    'Keycloak',
    'resource_access.fhirtrace.roles',
    { scope: ALL, resource_access: { other: { roles: ['audit'] }, fhirtrace: { roles: ['directory'] } } },
  ],
  [
    'Keycloak, with dots in the client id',
    'resource_access.trace.example.roles',
    { resource_access: { 'trace.example': { roles: ['directory'] } } },
  ],
  ['Okta', 'fhirtrace', { scp: ALL.split(' '), fhirtrace: ['directory'] }],
  [
    'a claim named by a URL',
    'https://trace.example/roles',
    { 'https://trace.example/roles': 'directory other' },
  ],
])('%s: only %s counts', (_, claim, claims) => {
  const env = { FHIRTRACE_OIDC_SCOPES_CLAIM: claim };
  expect(callerOf(claims, env).scopes).toEqual(['directory']);
  expect(callerOf({ scope: ALL, scp: ALL }, env).scopes).toEqual([]);
});

test("Entra's scp gives nothing, unless the setting says so", () => {
  const [claims, env] = [{ scp: 'trace', roles: ['directory'] }, { FHIRTRACE_OIDC_ISSUER: ENTRA }];
  expect(callerOf(claims, env).scopes).toEqual(['directory']);
  expect(callerOf(claims, { ...env, FHIRTRACE_OIDC_SCOPES_CLAIM: 'scp' }).scopes).toEqual(['trace']);
});

test.each([
  [{}, undefined, 'jwt:u1'],
  [
    { name: 'Duty Officer', preferred_username: 'officer@north.example' },
    undefined,
    'jwt:u1 officer@north.example',
  ],
  [{ name: 'Duty\nOfficer\u202e' }, undefined, 'jwt:u1 Duty Officer'],
  [
    { name: 'Other', 'https://trace.example/email': 'officer@north.example' },
    'https://trace.example/email',
    'jwt:u1 officer@north.example',
  ],
])('the actor of %j', (claims, claim, actor) =>
  expect(callerOf(claims, { FHIRTRACE_OIDC_NAME_CLAIM: claim }).actor).toBe(actor),
);

test.each([
  ['hospitals', { hospitals: ['south', 'north'] }, ['north', 'south']],
  ['hospitals', { hospitals: 'north, south' }, ['north', 'south']],
  ['hospitals', { hospitals: '*' }, undefined],
  ['hospitals', {}, []],
  ['roles', { roles: ['trace', 'source:north'] }, ['north']],
  ['roles', { roles: ['trace', 'source:*'] }, undefined],
  [undefined, { hospitals: ['north'] }, undefined],
])('the claim %s in %j binds to %j', (claim, claims, sources) => {
  const settings = readSettings({
    FHIRTRACE_OIDC_ISSUER: 'https://id.example',
    FHIRTRACE_OIDC_AUDIENCE: 'api',
    FHIRTRACE_OIDC_SCOPES_CLAIM: 'roles',
    FHIRTRACE_OIDC_SOURCES_CLAIM: claim,
  });
  expect(callerOfClaims({ sub: 'u1', ...claims }, settings).sources).toEqual(sources);
});
