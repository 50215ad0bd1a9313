// Turns the reader's events into drafts, and writes the drafts in batches.
import { UserError } from '../../errors';
import {
  type BundleInfo,
  type Entry,
  type Problem,
  type ReadEvent,
  STILL_WITHDRAWN,
  withdrawalMark,
} from '../../formats/entry';
import type { Graph } from '../../graph/graph';
import { checkDraft, type Checks } from '../entries/check-entry';
import type { Draft } from '../entries/draft';
import { draftOf, type DraftOptions } from '../entries/entry-to-draft';
import { SkippedReferences } from '../entries/recheck-skipped';
import { Rejection } from '../entries/rejection';
import type { ReturningPeople } from './returning-people';
import type { ImportOutcomes } from '../rejections/record-entry-outcomes';
import { OpenTransactions } from './hold-transaction-bundles';
import type { ImportLedger } from './import-ledger';
import { Lookahead } from './plan-ahead';
import { writeBatch } from './write-batch';

const BATCH_ENTRIES = 4000;
const BATCH_BYTES = 4 * 1024 * 1024;

export class Batcher {
  /** The names of the sources to which any entry belonged. */
  readonly sources = new Set<string>();
  written: Promise<void> = Promise.resolve();
  private batch: Draft[] = [];
  private batchBytes = 0;
  private readonly lookahead = new Lookahead();
  private readonly transactions: OpenTransactions;
  private readonly skipped = new SkippedReferences();
  private readonly seenInHistory = new WeakMap<BundleInfo, Set<string | undefined>>();

  constructor(
    private readonly graph: Graph,
    private readonly outcomes: ImportOutcomes,
    private readonly ledger: ImportLedger,
    private readonly options: DraftOptions & { dryRun: boolean },
    private readonly checks: Checks,
    private readonly returning: ReturningPeople,
  ) {
    this.transactions = new OpenTransactions(outcomes, graph.settings);
  }

  take(event: ReadEvent): void {
    this.outcomes.anythingSent ||= event.kind !== 'problem' || !event.nothingSent;
    if (event.kind === 'unread') this.outcomes.noteText(event);
    else if (event.kind === 'entry') this.takeEntry(event);
    else if (event.kind === 'problem') this.takeProblem(event);
    else for (const draft of this.transactions.close(event.bundle)) this.enqueue(draft);
  }

  /**
   * Whether the batch is full. Inside a bundle that began in this batch it may grow to twice the size, so that a
   * small bundle stays together and its references resolve within it.
   */
  isDue(event: ReadEvent): boolean {
    const slack =
      event.kind !== 'bundle-end' && event.bundle && this.batch[0]?.origin.bundle !== event.bundle ? 2 : 1;
    return (
      this.batch.length >= BATCH_ENTRIES * slack ||
      this.batchBytes >= BATCH_BYTES * slack ||
      this.outcomes.isCrowded
    );
  }

  /**
   * Starts to write the batch, once the one before is written. It does not wait for this write, so that reading goes
   * on meanwhile.
   */
  async flush(isLast = false): Promise<void> {
    const batch = this.batch;
    [this.batch, this.batchBytes] = [[], 0];
    const noted = this.ledger.noteBatch(batch);
    this.lookahead.plan(batch);
    await this.written;
    if (this.outcomes.isCrowded) await this.outcomes.store();
    const drafts = await this.returning.sift(
      await this.withSkippedRechecked(batch),
      this.options.dryRun,
      (draft, warning, isLeftOut) => {
        this.outcomes.report.warn(draft.origin, warning);
        if (isLeftOut) this.outcomes.report.count('skipped');
      },
    );
    if (drafts.length === 0) return;
    this.written = writeBatch(this.graph, drafts, this.outcomes, {
      dryRun: this.options.dryRun,
      lookahead: this.lookahead,
      recordsOf: ({ decisions }) =>
        this.ledger.recordsOf(noted, decisions, isLast && !this.outcomes.hasLosses),
    }).then(() => this.ledger.noteWritten(drafts));
    // This keeps Node from ending on an unhandled rejection. The failure is thrown where `written` is next awaited.
    this.written.catch(() => undefined);
  }

  /**
   * The batch, with a new draft for each skipped entry that turns out to point at a unit. It is the same array if
   * there is none.
   */
  private async withSkippedRechecked(batch: Draft[]): Promise<Draft[]> {
    const pointing = new Set(await this.skipped.atUnits(this.graph, batch));
    if (pointing.size === 0) return batch;
    return batch.flatMap((draft) => {
      const { entry, older, seen } = draft;
      if (!entry || !pointing.has(draft)) return draft;
      // Its transaction has been accepted by now, so a fault costs only this entry.
      const kept = this.orRejected(entry, () => this.checked(entry, { ...this.options, keep: true }));
      return kept ? { ...kept, older, seen } : [];
    });
  }

  private takeProblem(problem: Problem): void {
    this.outcomes.noteProblem(problem);
    const transaction = problem.effect === 'rejected' ? this.transactions.enter(problem) : undefined;
    if (transaction) this.transactions.rollBack(transaction);
  }

  private takeEntry(entry: Entry): void {
    const transaction = this.transactions.enter(entry);
    const taken = this.orRejected(entry, () => {
      const draft = this.checked(entry, this.options);
      if (draft) this.prepare(draft, entry);
      if (transaction) this.transactions.hold(transaction, draft);
      else if (draft) this.enqueue(draft);
      else this.outcomes.report.count('skipped');
      return true;
    });
    if (transaction && !taken) this.transactions.rollBack(transaction);
  }

  private checked(entry: Entry, options: DraftOptions): Draft | undefined {
    const draft = draftOf(entry, options);
    if (draft) checkDraft(draft, this.checks);
    return draft;
  }

  private orRejected<T>(entry: Entry, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Rejection || error instanceof UserError)) throw error;
      this.outcomes.reject(entry, entry, error);
      return undefined;
    }
  }

  private prepare(draft: Draft, entry: Entry): void {
    this.sources.add(draft.source);
    this.ledger.noteDraft(draft);
    const { keptOut } = this.ledger.about;
    if (keptOut.size > 0 && keptOut.has(withdrawalMark(draft.key ?? '', draft.content?.hash))) {
      entry.isWithdrawn = true;
      this.outcomes.report.warn(entry, { code: 'STILL_WITHDRAWN', message: STILL_WITHDRAWN });
    }
    if (entry.bundle?.type === 'history') this.noteHistory(draft, entry.bundle);
    this.skipped.sift(draft);
    if (draft.action !== 'drop' || draft.references.length > 0) return;
    this.outcomes.noteSkipped(entry);
    draft.entry = undefined;
  }

  private noteHistory(draft: Draft, bundle: BundleInfo): void {
    const seen = this.seenInHistory.get(bundle) ?? new Set();
    draft.older = seen.has(draft.key);
    this.seenInHistory.set(bundle, seen.add(draft.key));
  }

  private enqueue(draft: Draft): void {
    this.lookahead.index(draft);
    this.batch.push(draft);
    this.batchBytes += draft.entry?.json?.length ?? 0;
  }
}
