import { setImmediate } from 'node:timers/promises';
import { ensure } from '../collections';
import { UserError } from '../errors';
import type { BundleInfo, Entry, Origin, Problem, ReadEvent } from '../fhir/entry';
import { createValidator } from '../fhir/validate';
import type { Graph } from '../graph/graph';
import { checkSource } from '../model/keys';
import { overLimit } from '../settings';
import type { Novelty } from './write/apply-drafts';
import { changesIfAllNew } from './plan/changes';
import { checkDraft, type Checks } from './entries/check-entry';
import { type Draft, draftOf } from './entries/draft';
import { indexResource } from '../model/indexed';
import type { Remark } from '../model/remark';
import { type ImportReport, Rejection, ReportBuilder } from './entries/report';
import { rejectTransaction, writeBatch } from './write/write-batch';

export interface ImportOptions {
  source?: string | undefined;
  strict?: boolean | undefined;
  dryRun?: boolean | undefined;
  /** Profiles to hold every resource of their type to, by URL or file. */
  profiles?: string[] | undefined;
}

/** A transaction bundle, held back until its end. */
interface OpenTransaction {
  origin: Origin;
  drafts: Draft[];
  entries: number;
  rejected: number;
  bytes: number;
}

const BATCH_ENTRIES = 4000;
const ENTRIES_PER_TURN = 25;
const BATCH_BYTES = 4 * 1024 * 1024;
/** https://hl7.org/fhir/http.html#trules */
const TRANSACTION_ORDER = { delete: 0, post: 1, put: 2, drop: 2 };

/** The import behind the command, the route and the mutation. Whatever the report counts is committed. */
export async function importEvents(
  graph: Graph,
  events: AsyncIterable<ReadEvent>,
  options: ImportOptions = {},
): Promise<ImportReport> {
  if (options.source !== undefined) checkSource(options.source);
  const checks = {
    validator: await createValidator(options.profiles ?? []),
    strict: options.strict ?? false,
    settings: graph.settings,
  };
  const importer = new Importer(graph, options, checks);
  let taken = 0;
  try {
    for await (const event of events) {
      importer.take(event);
      // The write is what an import waits for, so its answers must not queue behind the reading.
      if (++taken % ENTRIES_PER_TURN === 0) await setImmediate();
      if (importer.isDue(event)) await importer.flush();
    }
    await importer.flush();
  } finally {
    await importer.written;
  }
  for (const profile of checks.validator.unusedProfiles()) {
    importer.report.warn(undefined, {
      code: 'NOT_CHECKED',
      group: profile,
      message: `No resource was of the type of the profile ${profile}.`,
    });
  }
  return importer.report.report;
}

class Importer {
  readonly report = new ReportBuilder();
  written: Promise<void> = Promise.resolve();
  private batch: Draft[] = [];
  private batchBytes = 0;
  /** Of the batch before, which the next tends to be like. It decides what is worth working out ahead. */
  private novelty: Novelty | undefined;
  private readonly transactions = new Map<BundleInfo, OpenTransaction>();
  private readonly seenInHistory = new WeakMap<BundleInfo, Set<string | undefined>>();

  constructor(
    private readonly graph: Graph,
    private readonly options: ImportOptions,
    private readonly checks: Checks,
  ) {}

  take(event: ReadEvent): void {
    if (event.kind === 'entry') this.takeEntry(event);
    else if (event.kind === 'problem') this.takeProblem(event);
    else this.closeTransaction(event.bundle);
  }

  /** A batch grows on to the end of a small bundle, so that its references resolve within it. */
  isDue(event: ReadEvent): boolean {
    const slack =
      event.kind !== 'bundle-end' && event.bundle && this.batch[0]?.origin.bundle !== event.bundle ? 2 : 1;
    return this.batch.length >= BATCH_ENTRIES * slack || this.batchBytes >= BATCH_BYTES * slack;
  }

  /** Reading and planning go on while one batch is being written. */
  async flush(): Promise<void> {
    const drafts = this.batch;
    [this.batch, this.batchBytes] = [[], 0];
    const ifAllNew = this.novelty === 'new' ? changesIfAllNew(drafts) : undefined;
    await this.written;
    if (drafts.length === 0) return;
    this.written = writeBatch(this.graph, drafts, this.report, {
      dryRun: this.options.dryRun ?? false,
      ifAllNew,
      onNovelty: (novelty) => (this.novelty = novelty),
    });
    // Its failure is met where it is next awaited.
    this.written.catch(() => undefined);
  }

  private takeProblem(problem: Problem): void {
    const transaction = this.transactionOf(problem);
    if (problem.effect !== 'rejected')
      return this.report.warn(problem, {
        ...problem,
        group: problem.effect === 'skipped' ? problem.file : undefined,
      });
    if (transaction) transaction.entries++;
    this.reject(problem, problem);
  }

  private takeEntry(entry: Entry): void {
    const transaction = this.transactionOf(entry);
    if (transaction) transaction.entries++;
    try {
      const draft = draftOf(entry, this.options.source);
      if (draft) checkDraft(draft, this.checks);
      if (draft && entry.bundle?.type === 'history') this.noteHistory(draft, entry.bundle);
      if (transaction) this.hold(transaction, draft);
      else if (draft) this.enqueue(draft);
      else this.report.count('skipped');
    } catch (error) {
      if (!(error instanceof Rejection || error instanceof UserError)) throw error;
      this.reject(entry, error);
    }
  }

  private noteHistory(draft: Draft, bundle: BundleInfo): void {
    const seen = this.seenInHistory.get(bundle) ?? new Set();
    draft.older = seen.has(draft.key);
    this.seenInHistory.set(bundle, seen.add(draft.key));
  }

  private reject(origin: Origin, cause: Remark): void {
    this.report.reject(origin, cause);
    const transaction = this.transactionOf(origin);
    if (!transaction) return;
    transaction.rejected++;
    transaction.drafts = [];
  }

  private enqueue(draft: Draft): void {
    if (draft.content?.held && (this.novelty === 'new' || this.novelty === 'mixed'))
      draft.content.indexed = indexResource(draft.content.resource, draft.source);
    this.batch.push(draft);
    this.batchBytes += draft.content?.json.length ?? 0;
  }

  private transactionOf({ file, bundle }: Origin): OpenTransaction | undefined {
    if (bundle?.type !== 'transaction') return undefined;
    return ensure(this.transactions, bundle, () => ({
      origin: { file, bundle, place: undefined },
      drafts: [],
      entries: 0,
      rejected: 0,
      bytes: 0,
    }));
  }

  private hold(transaction: OpenTransaction, draft: Draft | undefined): void {
    if (transaction.rejected > 0) return;
    const { settings } = this.graph;
    transaction.bytes += draft?.content?.json.length ?? 0;
    if (transaction.entries > settings.FHIRTRACE_MAX_TRANSACTION_ENTRIES) {
      throw overLimit("A transaction's number of entries", settings, 'FHIRTRACE_MAX_TRANSACTION_ENTRIES');
    }
    if (transaction.bytes > settings.FHIRTRACE_MAX_TRANSACTION_BYTES) {
      throw overLimit("A transaction's size in bytes", settings, 'FHIRTRACE_MAX_TRANSACTION_BYTES');
    }
    if (draft) transaction.drafts.push(draft);
  }

  private closeTransaction(bundle: BundleInfo): void {
    const transaction = this.transactions.get(bundle);
    if (!transaction) return;
    this.transactions.delete(bundle);
    const { origin, drafts, entries, rejected } = transaction;
    if (rejected > 0) return rejectTransaction(this.report, origin, entries - rejected);
    this.report.count('skipped', entries - drafts.length);
    for (const draft of drafts.sort((a, b) => TRANSACTION_ORDER[a.action] - TRANSACTION_ORDER[b.action]))
      this.enqueue(draft);
  }
}
