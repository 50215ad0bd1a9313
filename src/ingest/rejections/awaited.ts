// Follows an import to see which of the source's open rejections it sends again.
import { ensure } from '../../collections';
import type { Entry } from '../../fhir/entry';
import type { Graph } from '../../graph/graph';
import type { Conventions } from '../../model/numbering';
import { closeRejections, isRejectionKey } from '../../sources/rejections';
import {
  ALSO_FROM,
  contentToken,
  entryToken,
  fileToken,
  FROM_ONE_ENTRY,
  identifiesEntries,
  searchEntry,
  suppliedBy,
  versionTokens,
} from './tokens';

interface Waiting {
  key: string;
  awaits: string[];
}

/** Supplied by an entry that has become the present version. That settles whatever version was rejected. */
const NEW_VERSION = 'new version';

export class AwaitedEntries {
  /** For each entry or file that a rejection knows, the awaited tokens that came with it in this import. */
  private readonly supplied = new Map<string, Set<string>>();
  private readonly awaited: Set<string>;
  /** Those that wait for a single entry, by their last token; and the keys of those whose entry came. */
  private readonly awaitingOne = new Map<string | undefined, Waiting[]>();
  private readonly metByOne = new Set<string>();
  private readonly rejectedAgain = new Set<string>();
  private readonly wantsContent: boolean;

  private constructor(
    private readonly waiting: Waiting[],
    private readonly source: string,
    private readonly conventions: Conventions,
  ) {
    for (const each of waiting) {
      for (const token of suppliersOf(each)) this.supplied.set(token, new Set());
      if (each.awaits[0] === FROM_ONE_ENTRY)
        ensure(this.awaitingOne, each.awaits.at(-1), () => []).push(each);
    }
    this.awaited = new Set([NEW_VERSION, ...waiting.flatMap(({ awaits }) => awaits)]);
    this.wantsContent = [...this.awaited].some((token) => token.startsWith('content'));
  }

  static async read(graph: Graph, source: string, conventions: Conventions): Promise<AwaitedEntries> {
    return new AwaitedEntries(await graph.read<Waiting>('sources/awaiting', { source }), source, conventions);
  }

  /** Call for an entry that went in, or was skipped. `isNew` unless the graph held it, or a later version, already. */
  noteArrival(entry: Entry, isNew: boolean): void {
    if (this.supplied.size === 0) return;
    const own = [
      entryToken(entry),
      fileToken(entry.file),
      ...(this.wantsContent ? [contentToken(entry)] : []),
    ];
    const concerned = own.flatMap((token) => this.supplied.get(token) ?? []);
    if (concerned.length === 0) return;
    const found = searchEntry(entry, this.source, this.conventions);
    const tokens = new Set([...own, ...suppliedBy(found), ...(isNew ? [NEW_VERSION] : versionTokens(found))]);
    for (const token of tokens) {
      if (this.awaited.has(token)) for (const each of concerned) each.add(token);
      for (const { key, awaits } of this.awaitingOne.get(token) ?? [])
        if (awaits.slice(1).every((each) => tokens.has(each))) this.metByOne.add(key);
    }
  }

  noteRejected(key: string): void {
    if (this.waiting.length > 0) this.rejectedAgain.add(key);
  }

  /** Call when the import has ended. */
  async settle(graph: Graph): Promise<void> {
    const states = this.waiting
      .filter(({ key }) => !this.rejectedAgain.has(key))
      .map((each) => ({ ...each, missing: this.missingFor(each) }));
    // A request to import again waits for other rejections too, until each has been searched anew or is closed.
    const open = new Set(states.flatMap(({ key, missing }) => (missing.size > 0 ? key : [])));
    for (const { missing } of states)
      for (const token of missing) if (isRejectionKey(token) && !open.has(token)) missing.delete(token);
    const closed = states.flatMap(({ key, missing }) => (missing.size === 0 ? key : []));
    // One that waits for whole entries alone can be met by several imports together.
    const advanced = states
      .filter(({ awaits, missing }) => missing.size > 0 && missing.size < awaits.length)
      .filter(({ awaits }) => awaits.every((token) => identifiesEntries(token) || isRejectionKey(token)))
      .map(({ key, missing }) => ({ key, awaits: [...missing] }));
    if (closed.length + advanced.length === 0) return;
    await graph.write(async (transaction) => {
      await closeRejections(transaction, closed);
      await transaction.change('sources/keep-awaiting', advanced);
    });
  }

  private missingFor(waiting: Waiting): Set<string> {
    if (this.metByOne.has(waiting.key)) return new Set();
    const supplies = suppliersOf(waiting).flatMap((token) => this.supplied.get(token) ?? []);
    const isRenewed = supplies.some((each) => each.has(NEW_VERSION));
    const missing = new Set(
      waiting.awaits.filter(
        (token) => !token.startsWith(ALSO_FROM) && !(isRenewed && token.startsWith('version ')),
      ),
    );
    // Through the smaller set, since either can hold a whole file's tokens.
    for (const supplied of supplies)
      for (const token of missing.size < supplied.size ? missing : supplied)
        if (supplied.has(token)) missing.delete(token);
    return missing;
  }
}

function suppliersOf({ awaits }: Waiting): string[] {
  return awaits.map((token) => token.replace(ALSO_FROM, '')).filter(identifiesEntries);
}
