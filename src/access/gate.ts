// Authenticates each request, and limits how many requests a token may make in a minute.
import { LRUCache } from 'lru-cache';
import { UserError } from '../errors';
import type { Connection } from '../graph/connection/connection';
import { overLimit } from '../settings';
import { MINUTE_MS } from '../time/time';
import { actorOf } from './actor';
import { JwtVerifier } from './jwt';
import { Pseudonyms } from './pseudonyms';
import { type Caller, unrestricted } from './scopes';
import { hashOfToken, readAccessState, type StoredToken, TOKEN_PREFIX } from './tokens';

interface State {
  requiresToken: boolean;
  tokens: Map<string, StoredToken>;
  pseudonyms: Pseudonyms;
}

/** How long a new or revoked token may go unnoticed. */
const REFRESH_MS = 2000;

/**
 * Decides who is calling. A server is "closed" when it demands a token, and otherwise gives every caller all scopes.
 */
export class Gate {
  private state: { value: Promise<State>; readAt: number } | undefined;
  private requiresToken: boolean;
  private readonly jwt: JwtVerifier | undefined;
  /** They are noted again now and then, since the graph may have been emptied or restored. */
  private readonly notedDesks = new LRUCache<string, true>({ max: 1000, ttl: MINUTE_MS });
  private readonly requests = new LRUCache<string, { count: number }>({ max: 100_000, ttl: MINUTE_MS });

  constructor(private readonly connection: Connection) {
    const { settings } = connection;
    this.jwt = settings.FHIRTRACE_OIDC_ISSUER ? new JwtVerifier(settings) : undefined;
    this.requiresToken = settings.FHIRTRACE_REQUIRE_TOKEN || this.jwt !== undefined;
  }

  /**
   * The access state, cached for REFRESH_MS. A server that has demanded tokens goes on demanding them, even if they
   * vanish from the graph.
   */
  current(): Promise<State> {
    if (!this.state || performance.now() - this.state.readAt > REFRESH_MS) {
      const value = readAccessState(this.connection).then(({ secret, tokens }) => ({
        requiresToken: (this.requiresToken ||= tokens.length > 0),
        tokens: new Map(tokens.map((token) => [token.hash, token])),
        pseudonyms: new Pseudonyms(secret),
      }));
      this.state = { value, readAt: performance.now() };
      value.catch(() => (this.state = undefined));
    }
    return this.state.value;
  }

  /** `officer` is the name that someone gives on a server where nobody signs in. */
  async authenticate(authorization: string | undefined, officer?: string): Promise<Caller> {
    const { requiresToken, tokens } = await this.current();
    if (!requiresToken) return { ...unrestricted(actorOf('local', officer)), account: 'local' };
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (!token)
      throw new UserError(
        'UNAUTHENTICATED',
        'This server needs a token: send "Authorization: Bearer TOKEN".',
      );
    const caller =
      this.jwt && !token.startsWith(TOKEN_PREFIX)
        ? await this.noteDesk(await this.jwt.verify(token))
        : callerOf(tokens.get(hashOfToken(token)));
    this.countRequest(caller);
    return caller;
  }

  /** Cases must know which sources have a desk, and no stored token says so of people who sign in. */
  private async noteDesk(caller: Caller): Promise<Caller> {
    const { sources, scopes } = caller;
    if (sources && scopes.has('investigate') && !this.notedDesks.has(sources.join())) {
      await this.connection.execute('access/note-desk', { sources });
      this.notedDesks.set(sources.join(), true);
    }
    return caller;
  }

  private countRequest({ actor }: Caller): void {
    const { settings } = this.connection;
    const minute = this.requests.get(actor);
    if (!minute) this.requests.set(actor, { count: 1 });
    else if (++minute.count > settings.FHIRTRACE_MAX_REQUESTS_PER_MINUTE) {
      throw overLimit(
        "This token's number of requests in a minute",
        settings,
        'FHIRTRACE_MAX_REQUESTS_PER_MINUTE',
      );
    }
  }
}

function callerOf(token: StoredToken | undefined): Caller {
  if (!token || token.revoked || (token.expires ?? Infinity) <= Date.now()) {
    throw new UserError('UNAUTHENTICATED', 'The token is unknown, expired or revoked.');
  }
  return {
    actor: `token:${token.id}${token.name ? ` ${token.name}` : ''}`,
    scopes: new Set(token.scopes),
    sources: token.sources,
  };
}
