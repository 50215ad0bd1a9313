import DataLoader from 'dataloader';
import { Audit } from '../access/audit';
import { Gate } from '../access/gate';
import type { Pseudonyms } from '../access/pseudonyms';
import type { Caller } from '../access/scopes';
import { ensure } from '../collections';
import type { UserError } from '../errors';
import type { Graph } from '../graph/graph';
import { DEFAULT_PAGE } from '../graph/paging';
import { ResultCache } from '../graph/result-cache';
import { Directory } from '../locations/directory';
import type { Finding } from '../locations/quality';
import type { Ledger } from '../trace/ledger';
import { Tracer } from '../trace/tracer';
import type { Stock } from './models';

const CACHED_ROWS = 200_000;

/** What lives as long as the server. None of it is state: each cache ends with any write. */
export class Services {
  readonly gate: Gate;
  readonly directory: Directory;
  readonly tracer: Tracer;
  readonly ledgers: ResultCache<Ledger>;
  readonly stocks: ResultCache<Stock>;
  readonly findings: ResultCache<Finding[]>;

  constructor(readonly graph: Graph) {
    this.gate = new Gate(graph);
    this.directory = new Directory(graph);
    this.tracer = new Tracer(graph);
    this.ledgers = new ResultCache(graph, ({ open }) => open.length, DEFAULT_PAGE, CACHED_ROWS);
    this.stocks = new ResultCache(graph, ({ held }) => held.length, DEFAULT_PAGE, CACHED_ROWS);
    this.findings = new ResultCache(graph, ({ length }) => length, DEFAULT_PAGE, CACHED_ROWS);
  }
}

/** What lives as long as one request. */
export class Session {
  readonly graph: Graph;
  readonly audit: Audit;
  /** How many more fields the request may resolve. */
  budget: number;
  /** Ends the request with this error. */
  abort: (error: UserError) => void = () => undefined;
  private readonly loaders = new Map<string, DataLoader<string, unknown>>();

  constructor(
    readonly services: Services,
    readonly caller: Caller,
    readonly pseudonyms: Pseudonyms,
  ) {
    this.graph = services.graph;
    this.audit = new Audit(this.graph, caller.actor);
    this.budget = this.graph.settings.FHIRTRACE_MAX_QUERY_COST;
  }

  /** Loads with the same `name` share one batch and one cache, so the name must hold whatever `batch` depends on. */
  load<Value>(
    name: string,
    key: string,
    batch: (keys: readonly string[]) => Promise<Value[]>,
  ): Promise<Value> {
    return ensure(
      this.loaders,
      name,
      () => new DataLoader<string, unknown>(batch, { maxBatchSize: 10_000 }),
    ).load(key) as Promise<Value>;
  }

  /** After a write, what was loaded before it no longer holds. */
  forget(): void {
    this.loaders.clear();
  }
}

export interface Context {
  session: Session;
}
