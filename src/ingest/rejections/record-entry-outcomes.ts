// Takes note of what came of each entry of an import: for the report, for the rejections to store, and for the
// earlier rejections that it closes.
import { chunks, ensure, groupBy, unique } from '../../collections';
import { PRODUCT_TYPES } from '../../fhir/content/product';
import type { Entry, Origin, Problem, Unread } from '../../formats/entry';
import type { Transaction } from '../../graph/connection/transaction';
import type { Graph } from '../../graph/graph';
import type { Diagnostic } from '../../model/diagnostic';
import { fitsIndex, keyOfAny } from '../../model/keys';
import type { Outcome } from '../../sources/import-report';
import { saveRejections } from '../../sources/rejections';
import { ReportBuilder } from '../entries/report-builder';
import { ResentEntries, type Sending, type Waiting } from './close-when-resent';
import { type NotedRejection, RejectionLog } from './collect-rejections';
import type { ReceivedBytes } from './received-bytes';
import { entryMark } from './resend-marks';

const ROLLED_BACK = {
  code: 'TRANSACTION_REJECTED',
  message: 'Another entry of its transaction was rejected.',
};
/**
 * Rejections are stored at the end of an import, when all that they may name is in the graph. Above this number they
 * are stored earlier.
 */
const REJECTIONS_HELD = 5000;

/** Told what became of each entry that was not rejected. `key` is that of the resource to which it was applied. */
export type OnApplied = (origin: Origin, outcome: Outcome, key: string | undefined) => void;

export class ImportOutcomes {
  onApplied: OnApplied | undefined;
  readonly report = new ReportBuilder();
  /** False if none of the paths that were named could even be opened. */
  anythingSent = false;
  /** Something was rejected or left unread, so there may be rejections to store. */
  hasLosses = false;
  /** More than single rows or entries was lost: a file, a sheet or the rest of one. */
  isFileLost = false;
  /**
   * The mark of one skipped entry of each file, and of one skipped device, medication or the like. If new settings
   * may find units in skipped records, these show when the files have been imported again.
   */
  readonly skippedSamples = new Map<string, string>();
  readonly skippedProducts = new Map<string, string>();
  private readonly awaited: ResentEntries;
  private readonly log: RejectionLog;

  constructor(
    private readonly graph: Graph,
    waiting: Waiting[],
    private readonly sending: Sending,
    private readonly dryRun: boolean,
  ) {
    this.awaited = new ResentEntries(waiting, sending);
    this.log = new RejectionLog(sending.source, sending.conventions, this.report);
  }

  get isCrowded(): boolean {
    return this.log.size >= REJECTIONS_HELD;
  }

  noteText(unread: Unread): void {
    this.hasLosses = true;
    this.log.addText(unread);
  }

  noteProblem(problem: Problem): void {
    if (problem.effect === 'warning') return this.report.warn(problem, problem);
    if (problem.effect === 'rejected') this.report.reject(problem, problem);
    this.hasLosses = true;
    this.isFileLost ||= problem.effect === 'rejected' && !/\brow \d+$/.test(problem.place ?? '');
    if (!problem.nothingSent) this.log.addProblem(problem);
  }

  noteArrival(entry: Entry, isNew: boolean): void {
    this.awaited.noteArrival(entry, isNew);
  }

  noteSkipped(entry: Entry): void {
    ensure(this.skippedSamples, entry.file, () => entryMark(entry));
    if (PRODUCT_TYPES.includes(entry.resource?.resourceType ?? ''))
      ensure(this.skippedProducts, entry.file, () => entryMark(entry));
    this.noteArrival(entry, true);
  }

  reject(origin: Origin, entry: Entry | undefined, cause: Diagnostic): void {
    this.hasLosses = true;
    this.report.reject(origin, cause);
    if (entry) this.log.addEntry(entry, cause);
  }

  /** Notes an entry that stays out with its transaction. `countRolledBack` adds them to the report all at once. */
  noteRolledBack(entry: Entry | undefined): void {
    if (entry) this.log.addEntry(entry, ROLLED_BACK);
  }

  countRolledBack({ file }: Origin, others: number): void {
    const message = `A transaction goes in whole or not at all, so ${others === 1 ? 'its other entry' : `its other ${others} entries`} stayed out too.`;
    if (others > 0)
      this.report.reject({ file, place: undefined }, { code: ROLLED_BACK.code, message }, others);
  }

  async store(): Promise<void> {
    const noted = this.log.take();
    for (const { key } of noted) this.awaited.noteRejected(key);
    if (!this.dryRun) await storeRejections(this.graph, noted, this.sending.tag);
  }

  /** Call when every entry is written. */
  async close(received: ReceivedBytes | undefined): Promise<void> {
    if (received?.isWhole) this.awaited.noteReceived(received.marks);
    this.log.endFile();
    await this.store();
    if (!this.dryRun && this.anythingSent) await this.awaited.settle(this.graph);
  }
}

const CANDIDATES_AT_ONCE = 20_000;

/** Call after the batch's good entries are written, since a rejection may name one of those entries. */
async function storeRejections(graph: Graph, noted: NotedRejection[], tag: string): Promise<void> {
  if (noted.length === 0) return;
  const candidates = unique(noted.flatMap(({ found }) => [...found.pointers, ...found.candidates])).filter(
    fitsIndex,
  );
  await graph.write(async (transaction) => {
    const products = await findNamed(transaction, candidates, ['Product']);
    const others = await findNamed(transaction, candidates, ['Patient', 'Location']);
    const rejections = noted.map(({ found, isOfUnit, mayBeOfAny, ...rejection }) => {
      const units = [...found.units, ...[...found.pointers, ...found.candidates].flatMap(products)];
      // A rejection is linked to patients and places only if it names a unit. Otherwise it cannot affect a trace.
      const names =
        units.length > 0 || isOfUnit
          ? [...units, ...found.patients, ...[...found.candidates].flatMap(others)]
          : [];
      for (const kind of mayBeOfAny ?? []) names.push(keyOfAny(kind, rejection.source));
      return { ...rejection, imports: [tag], names: unique([...names, ...found.pointers]).filter(fitsIndex) };
    });
    await saveRejections(transaction, rejections);
  });
}

/**
 * Returns a function from a key to the resources that it is or identifies. Only resources with one of the labels
 * count.
 */
async function findNamed(
  transaction: Transaction,
  keys: string[],
  labels: string[],
): Promise<(key: string) => string[]> {
  const rows: { key: string; named: string }[][] = [];
  for (const some of chunks(keys, CANDIDATES_AT_ONCE))
    rows.push(await transaction.read('ingest/find-named', { keys: some, labels }));
  const byKey = groupBy(rows.flat(), ({ key }) => key);
  return (key) => byKey.get(key)?.map(({ named }) => named) ?? [];
}
