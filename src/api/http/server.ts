import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  createServer,
  type Server as HttpServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import { unescape } from 'node:querystring';
import type { Logger } from 'pino';
import { audit } from '../../access/audit';
import { Gate } from '../../access/gate';
import { refusalOfBound } from '../../access/scopes';
import { LONGEST_TIMER_MS } from '../../deadline';
import { messageOf, UserError } from '../../errors';
import type { Graph } from '../../graph/graph';
import type { ImportBytes } from '../../jobs/feeds/round';
import type { Settings } from '../../settings';
import type { Call } from '../../threads/messages';
import { Thread } from '../../threads/thread';
import { Session } from '../context';
import { describeBug, INTERNAL_MESSAGE } from '../errors';
import { createGraphQL } from '../graphql';
import { CallerBookmarks } from './caller-bookmarks';
import { caseRoute, exportRoute, reportRoute, templateRoute, waitingFileRoute } from './download-routes';
import { fhirRoute } from './fhir-route';
import { graphqlRoute } from './graphql-route';
import { compareRoute, importOfFeeds, importRoute, mapRoute } from './import-route';
import { Metrics } from './metrics';
import { applyCors, OFFICER_HEADER, refuseForeignPages } from './origin';
import { Pages } from './pages';
import { isFhirPath, jsonReply, reply, replyError } from './reply';
import { SignIn } from './sign-in';

const METHODS: Record<string, string[]> = {
  '/graphql': ['GET', 'POST'],
  // fhir-route.ts refuses what it does not take, in FHIR's own way.
  '/fhir': ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
  '/import': ['POST'],
  '/map': ['POST'],
  '/compare': ['POST'],
  '/export': ['GET'],
  '/template': ['GET'],
  '/case': ['GET'],
  '/report': ['GET'],
  '/waiting-file': ['GET'],
  '/metrics': ['GET'],
  '/sign-in': ['GET'],
  '/health': ['GET', 'HEAD'],
  '/ready': ['GET', 'HEAD'],
};
const READY_TIMEOUT_MS = 3000;
/**
 * Anyone can send requests without a valid token, so refusals to authenticate go into the audit log at most this often.
 * The server's own log has them all.
 */
const ANONYMOUS_AUDIT_MS = 1000;

function routeOf({ pathname }: URL): string | undefined {
  return isFhirPath(pathname) ? '/fhir' : pathname in METHODS ? pathname : undefined;
}

/**
 * The HTTP server. It can listen before the graph is open: until `start` is called, /health passes and /ready fails.
 */
export class Server {
  private started:
    | {
        graph: Graph;
        gate: Gate;
        bookmarks: CallerBookmarks;
        threads: Record<'import' | 'read' | 'write', Thread>;
      }
    | undefined;
  private closing = false;
  private underWay = 0;
  private lastAnonymousAudit = -Infinity;
  private readonly metrics = new Metrics();
  private readonly pages: Pages;
  private readonly signIn: SignIn;
  private readonly yoga: ReturnType<typeof createGraphQL>;
  private readonly http: HttpServer;

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {
    this.signIn = new SignIn(settings);
    this.pages = new Pages(settings, this.signIn);
    this.yoga = createGraphQL(settings);
    const headersTimeout = settings.FHIRTRACE_MAX_HEADER_SECONDS * 1000;
    this.http = createServer(
      {
        // An import may take hours, so request-body.ts limits the sender's silence instead. With this off, Node would
        // turn its limit on the headers off too, unless that is given.
        requestTimeout: 0,
        headersTimeout,
        connectionsCheckingInterval: Math.min(headersTimeout / 2, 5000),
        keepAliveTimeout: 65_000,
        // TCP probes keep a firewall from dropping the connection while a long import has nothing to say.
        keepAlive: true,
        keepAliveInitialDelay: 60_000,
      },
      (request, response) => void this.handle(request, response),
    );
  }

  async listen(port: number, host: string): Promise<string> {
    try {
      await once(this.http.listen(port, host), 'listening');
    } catch (error) {
      throw new UserError(
        'UNAVAILABLE',
        `Cannot listen on ${host} port ${port} (${messageOf(error)}). Choose another with --port.`,
      );
    }
    return `http://${host.includes(':') ? `[${host}]` : host}:${(this.http.address() as AddressInfo).port}`;
  }

  /** Returns the way in for feeds. */
  start(graph: Graph): ImportBytes {
    // Whoever holds the write lock must not wait for someone else's rules, so each kind of work has its own thread.
    const threads = { import: new Thread(graph), read: new Thread(graph), write: new Thread(graph) };
    this.started = { graph, gate: new Gate(graph), bookmarks: new CallerBookmarks(graph), threads };
    graph.elsewhere = (call, kind) => threads[kind].run(call as Call);
    graph.onError = (error) => {
      if (error instanceof UserError)
        return this.log.warn({ code: error.code }, 'background work has to wait');
      this.metrics.bugs.inc();
      this.log.error({ error: describeBug(error) }, 'internal error in background work');
    };
    graph.onQuery = (name) => this.metrics.statements.inc({ name });
    return importOfFeeds(threads.import);
  }

  /** Takes no new request, and waits for those under way. */
  async close(): Promise<void> {
    this.closing = true;
    if (!this.http.listening) return;
    const closed = once(this.http.close(), 'close');
    this.dropConnections();
    await closed;
    if (!this.started) return;
    // Background work must not start a thread now, since that would keep the process alive.
    this.started.graph.elsewhere = undefined;
    await Promise.all(Object.values(this.started.threads).map((thread) => thread.close()));
  }

  /**
   * Node does not count a connection that has yet to send a request as idle. So when no request is under way, all
   * connections are closed, and not only the idle ones.
   */
  private dropConnections(): void {
    if (this.underWay === 0) this.http.closeAllConnections();
    else this.http.closeIdleConnections();
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [requestId, began] = [randomUUID(), performance.now()];
    const url = URL.parse(request.url ?? '/', 'http://localhost') ?? new URL('http://localhost/-');
    // Paths and queries are the caller's text, so only known routes are logged.
    const route = routeOf(url) ?? 'other';
    const onBug = (error: unknown): void => {
      this.metrics.bugs.inc();
      this.log.error({ requestId, error: describeBug(error) }, 'internal error');
    };
    response.setHeaders(
      new Map([
        ['x-request-id', requestId],
        ['x-content-type-options', 'nosniff'],
        ['referrer-policy', 'no-referrer'],
        ['cache-control', 'no-store'],
      ]),
    );
    this.underWay++;
    response.once('close', () => {
      this.underWay--;
      // 499 is the usual code for a client that left before its answer.
      const [ms, status] = [performance.now() - began, response.headersSent ? response.statusCode : 499];
      this.metrics.requests.observe({ route, status }, ms / 1000);
      if (route !== '/health' && route !== '/ready')
        this.log.info({ requestId, method: request.method, route, status, ms: Math.round(ms) }, 'request');
      if (this.closing) this.dropConnections();
    });
    try {
      await this.route(request, response, url, onBug);
    } catch (error) {
      if (!(error instanceof UserError)) onBug(error);
      else if (typeof error.cause === 'string')
        this.log.warn({ requestId, cause: error.cause }, error.message);
      if (response.headersSent) response.destroy();
      else
        replyError(
          response,
          error instanceof UserError ? error : { code: 'INTERNAL_ERROR', message: INTERNAL_MESSAGE },
        );
    }
    // From here on only the client can be slow. One that stops reading its answer is dropped.
    if (!response.writableFinished)
      response.setTimeout(Math.min(this.settings.FHIRTRACE_MAX_IDLE_SECONDS * 1000, LONGEST_TIMER_MS));
  }

  private async route(
    request: IncomingMessage,
    response: ServerResponse,
    url: URL,
    onBug: (error: unknown) => void,
  ): Promise<void> {
    const origins = this.settings.FHIRTRACE_CORS_ORIGINS;
    if (applyCors(request, response, origins) || (await this.pages.serve(request, response, url))) return;
    const route = routeOf(url) ?? '';
    const methods = METHODS[route];
    if (!methods) throw new UserError('NOT_FOUND', `The routes are /, ${Object.keys(METHODS).join(', ')}.`);
    if (!methods.includes(request.method ?? '')) {
      return replyError(
        response.setHeader('allow', methods),
        { code: 'BAD_INPUT', message: `${url.pathname} takes ${methods.join(' or ')}.` },
        405,
      );
    }
    if (url.pathname === '/health') return reply(response, jsonReply(200, { status: 'alive' }));
    if (url.pathname === '/sign-in')
      return reply(response, jsonReply(200, { oidc: await this.signIn.configuration() }));
    if (!this.started)
      throw new UserError(
        'UNAVAILABLE',
        'fhirtrace is starting: Neo4j is not up yet, or an upgrade or the demo is not done.',
      );
    const { graph, gate, bookmarks, threads } = this.started;
    if (url.pathname === '/ready') return this.ready(response, graph, gate);

    const { requiresToken, pseudonyms } = await gate.current();
    if (!requiresToken) refuseForeignPages(request, origins);
    const caller = await gate
      .authenticate(request.headers.authorization, unescape(String(request.headers[OFFICER_HEADER] ?? '')))
      .catch((error: unknown) => this.refuseCaller(response, graph, route, error));
    if (!caller) return;
    await bookmarks.catchUp(request, response);
    const session = new Session(graph, caller, pseudonyms);
    const { registry } = this.metrics;
    if (url.pathname === '/metrics') {
      if (caller.sources) throw refusalOfBound(caller, '/metrics');
      await this.metrics.count(graph);
      return reply(response, { status: 200, type: registry.contentType, body: await registry.metrics() });
    }
    if (url.pathname === '/case') return caseRoute(response, url.searchParams, session);
    if (url.pathname === '/report') return reportRoute(response, url.searchParams, session);
    if (url.pathname === '/waiting-file') return waitingFileRoute(response, url.searchParams, session);
    if (url.pathname === '/export') return exportRoute(response, url.searchParams, session);
    if (url.pathname === '/template') return templateRoute(response, url.searchParams, session);
    if (url.pathname === '/map') return reply(response, await mapRoute(request, url.searchParams, session));
    if (url.pathname === '/compare')
      return reply(response, await compareRoute(request, url.searchParams, session));
    const answer = await (url.pathname === '/import'
      ? importRoute(request, url.searchParams, session, threads.import)
      : route === '/fhir'
        ? fhirRoute(request, response, url, session)
        : graphqlRoute(request, response, url, this.yoga, { session, onBug }));
    bookmarks.send(response);
    reply(response, answer);
  }

  private async ready(response: ServerResponse, graph: Graph, gate: Gate): Promise<void> {
    const timeout = AbortSignal.timeout(READY_TIMEOUT_MS);
    const silence = once(timeout, 'abort').then(() => false);
    const answered = await Promise.race([
      Promise.all([graph.tick(), gate.current()]).then(() => true),
      silence,
    ]);
    if (!answered) throw new UserError('UNAVAILABLE', 'Neo4j is not answering.');
    reply(response, jsonReply(200, { status: 'ready' }));
  }

  private async refuseCaller(
    response: ServerResponse,
    graph: Graph,
    operation: string,
    error: unknown,
  ): Promise<undefined> {
    if (!(error instanceof UserError) || error.code === 'UNAVAILABLE') throw error;
    if (performance.now() - this.lastAnonymousAudit > ANONYMOUS_AUDIT_MS) {
      this.lastAnonymousAudit = performance.now();
      await audit(
        { graph, caller: { actor: 'unknown' } },
        { action: 'ACCESS', operation, detail: error.message, subjects: [] },
        error.code,
      );
    }
    if (error.code !== 'LIMIT_EXCEEDED') throw error;
    replyError(response.setHeader('retry-after', '60'), error, 429);
    return undefined;
  }
}
