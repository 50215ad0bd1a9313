// Watches an import for the entries that the source's open rejections wait for, and closes those that it satisfies.
// resend-marks.ts explains the marks.
import { ensure } from '../../collections';
import { textAt } from '../../fhir/elements';
import { isHappeningOfRow } from '../../fhir/content/made-from-rows';
import { type Entry, IN_MENDING_TABLE, type RowFacts } from '../../formats/entry';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import type { Conventions } from '../../model/conventions';
import { closeAsMended, isRejectionKey } from '../../sources/rejections';
import {
  ALSO_FROM,
  contentMark,
  entryMark,
  fileMark,
  FROM_ONE_ENTRY,
  identifiesEntries,
  OR_ENTRY_WITH,
  rowMark,
  searchEntry,
  suppliedBy,
  tableMark,
  versionMarksOf,
} from './resend-marks';

/** The import that is watched. */
export interface Sending {
  source: string;
  conventions: Conventions;
  tag: string;
  /** The tag of the import that it replaces. */
  replaced: string | undefined;
}

/** An open rejection, with the marks that it waits for. */
export interface Waiting {
  key: string;
  awaits: string[];
}

export async function readWaiting(
  reader: Pick<Reader, 'read'>,
  source: string,
  replaced: string | undefined,
): Promise<Waiting[]> {
  const rows = await reader.read<Partial<Waiting>>('sources/awaiting', {
    source,
    replaced: replaced ?? null,
  });
  // One that is closed during the read comes without its properties.
  return rows.flatMap(({ key, awaits }) => (key && awaits ? { key, awaits } : []));
}

/** The mark of an entry that has become the present version. It stands in for any awaited `version` mark. */
const NEW_VERSION = 'new version';
const MENDING = rowMark(IN_MENDING_TABLE);

export class ResentEntries {
  /** For each entry or file that a rejection waits for, the awaited marks that came with it in this import. */
  private readonly supplied = new Map<string, Set<string>>();
  private readonly awaited: Set<string>;
  /**
   * The rejections that wait for a single entry, by their last mark. `metByOne` has the keys of those whose entry
   * came.
   */
  private readonly awaitingOne = new Map<string | undefined, Waiting[]>();
  /** The rejections for which an entry with certain marks is enough, by the first of those. */
  private readonly alternatives = new Map<string | undefined, { key: string; marks: string[] }[]>();
  private readonly mending = new WeakSet<RowFacts>();
  private readonly metByOne = new Set<string>();
  /** Those of them that count only if the table has come before, or holds nothing else. */
  private readonly metIfMending = new Set<string>();
  private hasEarlierRows = false;
  private hasOtherNewRows = false;
  private readonly rejectedAgain = new Set<string>();
  private readonly wantsContent: boolean;

  constructor(
    private readonly waiting: Waiting[],
    private readonly sending: Sending,
  ) {
    for (const each of waiting) {
      const marks = each.awaits.at(-1)?.split(OR_ENTRY_WITH)[1]?.split(',');
      if (marks) ensure(this.alternatives, marks[0], () => []).push({ key: each.key, marks });
      for (const mark of suppliersOf(each)) this.supplied.set(mark, new Set());
      if (each.awaits[0] === FROM_ONE_ENTRY)
        ensure(this.awaitingOne, each.awaits.at(-1), () => []).push(each);
    }
    this.awaited = new Set([NEW_VERSION, ...waiting.flatMap(({ awaits }) => awaits)]);
    this.wantsContent = [...this.awaited].some((mark) => mark.startsWith('content'));
  }

  /** Call for an entry that went in, or was skipped. `isChange` unless the graph held it, or a later version, already. */
  noteArrival(entry: Entry, isChange: boolean): void {
    const isNew = isChange || this.sending.replaced !== undefined;
    if (this.alternatives.size > 0) this.noteAlternative(entry, isNew);
    if (this.alternatives.size > 0 && entry.row && isHappeningOfRow(textAt(entry.resource, 'id') ?? '')) {
      this.hasEarlierRows ||= !isChange || this.sending.replaced !== undefined;
      this.hasOtherNewRows ||= isChange && !this.mending.has(entry.row);
    }
    if (this.supplied.size === 0) return;
    const own = [entryMark(entry), fileMark(entry.file), ...(this.wantsContent ? [contentMark(entry)] : [])];
    if (entry.tableDigest) own.push(tableMark(entry.tableDigest));
    const concerned = own.flatMap((mark) => this.supplied.get(mark) ?? []);
    if (concerned.length === 0) return;
    const found = searchEntry(entry, this.sending.source, this.sending.conventions);
    const marks = new Set([...own, ...suppliedBy(found), ...(isNew ? [NEW_VERSION] : versionMarksOf(found))]);
    for (const mark of marks) {
      if (this.awaited.has(mark)) for (const each of concerned) each.add(mark);
      for (const { key, awaits } of this.awaitingOne.get(mark) ?? [])
        if (awaits.slice(1).every((each) => marks.has(each))) this.metByOne.add(key);
    }
  }

  /** `marks` are those of an upload that came to its end. */
  noteReceived(marks: string[]): void {
    for (const { key, awaits } of this.waiting) if (marks.includes(awaits[0] ?? '')) this.metByOne.add(key);
  }

  noteRejected(key: string): void {
    if (this.waiting.length > 0) this.rejectedAgain.add(key);
  }

  /** Call when the import has ended. */
  async settle(graph: Graph): Promise<void> {
    if (this.hasOtherNewRows && !this.hasEarlierRows)
      for (const key of this.metIfMending) this.metByOne.delete(key);
    const states = this.waiting
      .filter(({ key }) => !this.rejectedAgain.has(key))
      .map((each) => ({ ...each, missing: this.missingFor(each) }));
    // An IMPORT_AGAIN request also lists the keys of the source's other rejections. It stops waiting for each one
    // that is closed, or was rejected again under the new settings.
    const open = new Set(states.flatMap(({ key, missing }) => (missing.size > 0 ? key : [])));
    for (const { missing } of states)
      for (const mark of missing) if (isRejectionKey(mark) && !open.has(mark)) missing.delete(mark);
    const closed = states.flatMap(({ key, missing }) => (missing.size === 0 ? key : []));
    // A rejection that waits only for whole entries can be satisfied by several imports together, so its progress is
    // stored.
    const advanced = states
      .filter(({ awaits, missing }) => missing.size > 0 && missing.size < awaits.length)
      .filter(({ awaits }) => awaits.every((mark) => identifiesEntries(mark) || isRejectionKey(mark)))
      .map(({ key, missing }) => ({ key, awaits: [...missing] }));
    if (closed.length + advanced.length === 0) return;
    await graph.write(async (transaction) => {
      const { tag, replaced } = this.sending;
      await closeAsMended(transaction, closed, tag);
      if (replaced) await transaction.change('sources/pass-mended', closed, { tag, replaced });
      await transaction.change('sources/keep-awaiting', advanced);
    });
  }

  /** A row that was there before mends nothing, and a new one mends one. A patient may have had two bags at one time. */
  private noteAlternative({ tableDigest, row }: Entry, isNew: boolean): void {
    for (const { key } of (tableDigest && this.alternatives.get(tableMark(tableDigest))) || [])
      this.metByOne.add(key);
    const marks = (isNew && row && !this.mending.has(row) && row.marks?.().map(rowMark)) || [];
    const mended = marks
      .flatMap((mark) => this.alternatives.get(mark) ?? [])
      .find(
        ({ key, marks: wanted }) =>
          !this.metByOne.has(key) && wanted.every((mark) => mark === MENDING || marks.includes(mark)),
      );
    if (!mended || !row) return;
    this.metByOne.add(mended.key);
    if (mended.marks.includes(MENDING)) this.metIfMending.add(mended.key);
    this.mending.add(row);
  }

  private missingFor(waiting: Waiting): Set<string> {
    if (this.metByOne.has(waiting.key)) return new Set();
    const supplies = suppliersOf(waiting).flatMap((mark) => this.supplied.get(mark) ?? []);
    const isRenewed = supplies.some((each) => each.has(NEW_VERSION));
    const missing = new Set(
      waiting.awaits.filter(
        (mark) =>
          !mark.startsWith(ALSO_FROM) &&
          !mark.startsWith(OR_ENTRY_WITH) &&
          !(isRenewed && mark.startsWith('version ')),
      ),
    );
    // The loop goes through the smaller set, since either can hold a whole file's marks.
    for (const supplied of supplies)
      for (const mark of missing.size < supplied.size ? missing : supplied)
        if (supplied.has(mark)) missing.delete(mark);
    return missing;
  }
}

function suppliersOf({ awaits }: Waiting): string[] {
  return awaits.map((mark) => mark.replace(ALSO_FROM, '')).filter(identifiesEntries);
}
