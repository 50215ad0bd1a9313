import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { readOutbox } from '../../alerts/outbox';
import { AllSettings } from '../../sources/settings';
import { waitAtMost } from '../../deadline';
import { Graph } from '../../graph/graph';
import { checkCasesBriefly } from '../../cases/read-current';
import { type CaseTotals, readTotals } from '../../cases/store/cases';

/** Prometheus gives a scrape ten seconds by default. */
const COUNT_SECONDS = 7;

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

  private readonly cases: Record<keyof CaseTotals, Gauge> = {
    open: this.gauge('fhirtrace_investigations_open', 'Cases that have never been closed.'),
    needingReview: this.gauge(
      'fhirtrace_investigations_needing_review',
      'Closed cases to which later records have given a task.',
    ),
    unchecked: this.gauge(
      'fhirtrace_investigations_unchecked',
      'Cases that a write has touched, and that have not been traced again yet.',
    ),
    overdueTasks: this.gauge('fhirtrace_tasks_overdue', 'Open tasks that are past their deadline.'),
  };

  private readonly lastEvents = this.gauge(
    'fhirtrace_source_last_event_timestamp_seconds',
    "The time of the newest event in a source's records.",
    ['source'],
  );
  private readonly alerts = this.gauge('fhirtrace_alerts_open', 'Alerts whose cause is still there.');
  private readonly unsent = this.gauge(
    'fhirtrace_messages_unsent',
    'Messages about alerts that have yet to go out.',
  );

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  /** While Neo4j is down the counts are NaN, and the other metrics are still served. */
  async count(graph: Graph): Promise<void> {
    const counting = Promise.all([
      checkCasesBriefly(graph).then(() => readTotals(graph)),
      AllSettings.read(graph),
      graph.read('alerts/open'),
      readOutbox(graph),
    ]);
    const [totals, settings, alerts, unsent] = (await waitAtMost(COUNT_SECONDS, counting)) ?? [];
    for (const [name, gauge] of Object.entries(this.cases))
      gauge.set(totals?.[name as keyof CaseTotals] ?? NaN);
    this.alerts.set(alerts?.length ?? NaN);
    this.unsent.set(unsent?.length ?? NaN);
    if (settings) this.lastEvents.reset();
    for (const { name, lastEventAt } of settings?.sources ?? [])
      if (lastEventAt !== undefined) this.lastEvents.set({ source: name }, lastEventAt / 1000);
  }

  private gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name, help, labelNames, registers: [this.registry] });
  }
}
