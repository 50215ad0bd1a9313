import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';

export class Metrics {
  readonly registry = new Registry();

  readonly requests = new Histogram({
    name: 'fhirtrace_http_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['route', 'status'],
    buckets: [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30, 120],
    registers: [this.registry],
  });

  readonly statements = new Counter({
    name: 'fhirtrace_neo4j_statements_total',
    help: 'Statements sent to Neo4j, by their name in cypher/.',
    labelNames: ['name'],
    registers: [this.registry],
  });

  readonly bugs = new Counter({
    name: 'fhirtrace_internal_errors_total',
    help: 'Errors that were masked.',
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }
}
