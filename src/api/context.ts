import DataLoader from 'dataloader';
import { Audit } from '../access/audit';
import { Gate } from '../access/gate';
import type { Pseudonyms } from '../access/pseudonyms';
import type { Caller } from '../access/scopes';
import { ensure } from '../collections';
import type { UserError } from '../errors';
import type { Graph } from '../graph/graph';
import { Directory } from '../locations/directory';
import { Tracer } from '../trace/queries/tracer';

/** What lives as long as the server. None of it is state that a second copy would lack. */
export class Services {
  readonly gate: Gate;
  readonly directory: Directory;
  readonly tracer: Tracer;

  constructor(readonly graph: Graph) {
    this.gate = new Gate(graph);
    this.directory = new Directory(graph);
    this.tracer = new Tracer(graph);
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
  loader<Value>(
    name: string,
    batch: (keys: readonly string[]) => Promise<Value[]>,
  ): DataLoader<string, Value> {
    return ensure(
      this.loaders,
      name,
      () => new DataLoader<string, unknown>(batch, { maxBatchSize: 10_000 }),
    ) as DataLoader<string, Value>;
  }

  load<Value>(
    name: string,
    key: string,
    batch: (keys: readonly string[]) => Promise<Value[]>,
  ): Promise<Value> {
    return this.loader(name, batch).load(key);
  }

  /** After a write, what was loaded before it no longer holds. */
  forget(): void {
    this.loaders.clear();
  }
}

export interface Context {
  session: Session;
}
