// Keeps the record of one import from its first write: the import itself, its batches, and its job while it is unfinished.
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { DIRECTORY_TYPES } from '../../access/scopes';
import { ensure, groupBy } from '../../collections';
import { UserError } from '../../errors';
import { isHappeningOfRow } from '../../fhir/content/made-from-rows';
import { textAt } from '../../fhir/elements';
import type { Transaction } from '../../graph/connection/transaction';
import type { Release } from '../../graph/consistency/named-locks';
import type { Graph } from '../../graph/graph';
import type { JobReach } from '../../model/job-reach';
import { batchId, newImportTag, parseStamp } from '../../model/origin-stamp';
import { Claims, nameOf, packRepeats, type Part, partOf, type Repeat } from '../../sources/batches';
import { emptyReport, type ImportReport } from '../../sources/import-report';
import type { Register } from '../../sources/imports';
import { type Job, saveJob } from '../../sources/jobs';
import type { Draft } from '../entries/draft';
import type { Decision } from '../plan/decide/plan';
import { type Input, InputProgress } from './input-progress';

export interface AboutImport extends Input {
  source: string;
  /** Otherwise it may be an export of several sources, and its report is stored with each. */
  namesSource: boolean;
  actor: string | null;
  reason: string | null;
  dryRun: boolean;
  /** The source has sent records of units before, so the part of this import that is not yet read may hold more. */
  sendsUnits: boolean;
  keptOut: ReadonlySet<string>;
  /** The tag of the import that it replaces. */
  replaced: string | undefined;
}

interface NotedBatch {
  id: string;
  parts: Part[];
}

/** What an import stores of itself in one source, along with a batch. */
export interface BatchRecord {
  row: { import: Record<string, unknown>; isFirst: boolean; batch: object | null };
  source: string;
  tag: string;
  job: [Job, JobReach] | undefined;
}

/** An import that has written nothing after this long goes on record all the same, for the case that it is killed. So does one that comes to its first unit. */
const QUIET_START_MS = 1000;

export class ImportLedger {
  readonly tag = newImportTag();
  readonly began = Date.now();
  /** The files with tables of units, by name. */
  readonly registers = new Map<string, Register>();
  /** The sources in which this import has an open job, and the sources that list it at all. */
  readonly open = new Set<string>();
  readonly stored = new Set<string>();
  readonly progress: InputProgress;
  /** The traces that it can change, if the reader of a table has seen all of the input. */
  knownReach: JobReach | undefined;
  /** A dry run's repeats go here, since it stores none. */
  readonly claims: Claims;
  /** The import adds or deletes rows of registers, so void and doubted rows have to be worked out again. */
  hasRows = false;
  private readonly ids = new Map<string, string>();
  private readonly counts = new Map<string, Map<Decision['outcome'], number>>();
  /** For each source in which its last batch has stored it as finished, the report that it had then. */
  private readonly finishedWith = new Map<string, ImportReport>();
  private batches = 0;
  private hasUnits: boolean;
  private timer: NodeJS.Timeout | undefined;
  private opening: Promise<unknown> = Promise.resolve();
  private lock: Promise<Release> | undefined;

  constructor(
    private readonly graph: Graph,
    readonly about: AboutImport,
  ) {
    this.claims = new Claims(about.source);
    this.progress = new InputProgress({ name: about.name, isOneInput: about.isOneInput, bytes: about.bytes });
    this.hasUnits = about.sendsUnits;
  }

  start(): void {
    if (this.about.dryRun) return;
    const { source } = this.about;
    let saidHasUnits: boolean | undefined;
    this.timer = setInterval(() => {
      if (saidHasUnits === this.hasUnits) return;
      saidHasUnits = this.hasUnits;
      this.opening = this.opening
        .then(() =>
          this.graph.write((transaction) =>
            saveBatchRecords(transaction, [this.recordIn(source, undefined, true)]),
          ),
        )
        .then(() => this.stored.add(source))
        .catch(() => undefined);
    }, QUIET_START_MS);
  }

  /** Call when the input has ended. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.opening;
  }

  /** Tables of one source are read one at a time, since a row's patient depends on those who are stored. */
  async lockRows(): Promise<void> {
    this.hasUnits = true;
    if (!this.about.dryRun) await (this.lock ??= this.graph.locks.take(lockOfRows(this.about.source)));
  }

  async release(): Promise<void> {
    const { lock } = this;
    this.lock = undefined;
    await lock?.then(
      (release) => release(),
      () => undefined,
    );
  }

  idIn(source: string): string {
    return ensure(
      this.ids,
      source,
      () => `${new Date(this.began).toISOString()}-${randomBytes(4).toString('hex')}`,
    );
  }

  registerOf(file: string): Register {
    const name = nameOf(file);
    return ensure(this.registers, name, () => ({ name, unreadSheets: [], digests: [] }));
  }

  /** Call as soon as the draft is read. */
  noteDraft(draft: Draft): void {
    this.hasUnits ||= draft.action !== 'drop' && !DIRECTORY_TYPES.includes(draft.type);
    this.hasRows ||= draft.entry?.row !== undefined || draft.entry?.fromRow === 'withdrawal';
    this.progress.note(draft);
  }

  /** Tells each draft where it stands. */
  noteBatch(drafts: Draft[]): NotedBatch {
    const [id, parts] = [batchId(this.tag, this.batches++), [] as Part[]];
    for (const draft of drafts) {
      const { part, row } = partOf(draft.origin.file, draft.origin.place);
      const last = parts.at(-1);
      if (!last || part.some((text, at) => text !== last[at])) parts.push(part);
      draft.seen = { batch: id, part: parts.length - 1, row, carried: draft.entry?.row?.carried ?? 0 };
    }
    return { id, parts };
  }

  /** `endsImport` if nothing is left to store after this batch. Then the import needs no job, and no trace has a gap for it. */
  recordsOf({ id, parts }: NotedBatch, decisions: Map<Draft, Decision>, endsImport: boolean): BatchRecord[] {
    const counts = new Map<Decision['outcome'], number>();
    for (const { outcome } of decisions.values()) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    this.counts.set(id, counts);
    return [...groupBy(decisions, ([draft]) => draft.source)].flatMap(([source, own]) => {
      const repeats = packRepeats(own.flatMap(([draft, decision]) => this.noteDecision(draft, decision)));
      if (repeats && this.about.dryRun) this.claims.add(id, repeats);
      if (this.about.dryRun) return [];
      const isFollowedUp = counts.has('rejected') || this.hasRows || this.about.replaced !== undefined;
      const needsJob = !endsImport || isFollowedUp || this.open.has(source);
      return this.recordIn(source, { id, tag: this.tag, parts: JSON.stringify(parts), repeats }, needsJob);
    });
  }

  /** Call when a batch is committed. */
  noteWritten(drafts: Draft[]): void {
    for (const { source } of this.about.dryRun ? [] : drafts) this.stored.add(source);
  }

  /** Whether its last batch has stored all that the report says. */
  hasStored(source: string, report: ImportReport): boolean {
    return isDeepStrictEqual(this.finishedWith.get(source), report);
  }

  jobIn(source: string): Job {
    const state = JSON.stringify(this.progress.soFar());
    return { kind: 'IMPORT', source, tag: this.tag, startedAt: this.began, state };
  }

  /** The properties of the import's node. */
  importIn(source: string, report: ImportReport, at: number): Record<string, unknown> {
    const { actor, name, reason, namesSource } = this.about;
    return {
      id: this.idIn(source),
      source,
      tag: this.tag,
      at,
      actor,
      name,
      reason,
      namesSource,
      report: JSON.stringify(report),
    };
  }

  private noteDecision({ entry, seen, key = '' }: Draft, { outcome, repeats }: Decision): Repeat | [] {
    const register = entry?.row && this.registerOf(entry.file);
    if (entry?.row && register) {
      const { at } = entry.row;
      if (entry.tableDigest && !register.digests.includes(entry.tableDigest))
        register.digests.push(entry.tableDigest);
      const [from, until] = register.span ?? [Infinity, -Infinity];
      if (at !== undefined) register.span = [Math.min(from, at), Math.max(until, at)];
      const isOfRow =
        isHappeningOfRow(key) || entry.resource?.collection || textAt(entry.resource, 'meta.lastUpdated');
      if (isOfRow) register[outcome === 'unchanged' ? 'repeatsRows' : 'addsRows'] = true;
    }
    return repeats?.origin && seen ? { stamp: parseStamp(repeats.origin), seen } : [];
  }

  private recordIn(source: string, batch: object | undefined, needsJob: boolean): BatchRecord {
    const report = emptyReport();
    for (const [outcome, count] of [...this.counts.values()].flatMap((counts) => [...counts]))
      report[outcome] += count;
    if (needsJob) {
      this.open.add(source);
      this.finishedWith.delete(source);
    } else this.finishedWith.set(source, report);
    const own = this.importIn(source, report, needsJob ? this.began : Date.now());
    return {
      row: {
        import: { ...own, state: needsJob ? 'UNFINISHED' : 'FINISHED' },
        isFirst: !this.stored.has(source),
        batch: batch ?? null,
      },
      source,
      tag: this.tag,
      job: needsJob
        ? [this.jobIn(source), this.knownReach ?? { source: true, stock: this.hasUnits }]
        : undefined,
    };
  }
}

export async function saveBatchRecords(transaction: Transaction, records: BatchRecord[]): Promise<void> {
  const saved = await transaction.namingTopics(() => {
    transaction.topics.add(records.map(({ tag }) => `import ${tag}`));
    return transaction.change<{ id: string }>(
      'sources/save-batch',
      records.map(({ row }) => row),
    );
  });
  for (const { row, source, job } of records) {
    if (!saved.some(({ id }) => id === row.import.id))
      throw new UserError(
        'REFUSED',
        `The import stopped, since it was withdrawn or the source "${source}" was removed while it ran.`,
      );
    if (job) await saveJob(transaction, ...job);
  }
}

export function lockOfRows(source: string): string {
  return `rows of ${source}`;
}
