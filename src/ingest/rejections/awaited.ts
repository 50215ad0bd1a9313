// Follows an import to see which of the source's open rejections it sends again.
import type { Entry } from '../../fhir/entry';
import type { Graph } from '../../graph/graph';
import type { Conventions } from '../../model/numbering';
import { closeRejections } from '../../sources/rejections';
import {
  contentToken,
  entryToken,
  fileToken,
  identifiesEntries,
  isNameless,
  searchEntry,
  suppliedBy,
} from './tokens';

interface Waiting {
  key: string;
  /** Null where a new pattern waits for skipped records. */
  file: string | null;
  awaits: string[];
}

export class AwaitedEntries {
  /** For each entry or file that a rejection knows, the awaited tokens that came with it in this import. */
  private readonly supplied = new Map<string, Set<string>>();
  private readonly awaited: Set<string>;
  private readonly rejectedAgain = new Set<string>();
  private readonly wantsContent: boolean;

  private constructor(
    private readonly waiting: Waiting[],
    private readonly source: string,
    private readonly conventions: Conventions,
  ) {
    for (const token of waiting.flatMap(suppliersOf)) this.supplied.set(token, new Set());
    this.awaited = new Set(waiting.flatMap(({ awaits }) => awaits));
    this.wantsContent = [...this.awaited].some((token) => token.startsWith('content'));
  }

  static async read(graph: Graph, source: string, conventions: Conventions): Promise<AwaitedEntries> {
    return new AwaitedEntries(await graph.read<Waiting>('sources/awaiting', { source }), source, conventions);
  }

  /** Call for an entry that went in, or was skipped as of no concern. */
  noteArrival(entry: Entry): void {
    if (this.supplied.size === 0) return;
    const own = [
      entryToken(entry),
      fileToken(entry.file),
      ...(this.wantsContent ? [contentToken(entry)] : []),
    ];
    const concerned = own.flatMap((token) => this.supplied.get(token) ?? []);
    if (concerned.length === 0) return;
    for (const token of [...own, ...suppliedBy(searchEntry(entry, this.source, this.conventions))])
      if (this.awaited.has(token)) for (const each of concerned) each.add(token);
  }

  noteRejected(key: string): void {
    if (this.waiting.length > 0) this.rejectedAgain.add(key);
  }

  /** Call when the import has ended. */
  async settle(graph: Graph): Promise<void> {
    const met = this.waiting
      .filter(({ key }) => !this.rejectedAgain.has(key))
      .map((each) => {
        const missing = new Set(each.awaits);
        for (const supplier of suppliersOf(each))
          dropSupplied(missing, this.supplied.get(supplier) ?? new Set());
        return { ...each, missing };
      });
    const closed = met.flatMap(({ key, missing }) => (missing.size === 0 ? key : []));
    // One that waits for whole entries alone can be met by several imports together.
    const advanced = met
      .filter(
        ({ awaits, missing }) =>
          missing.size > 0 && missing.size < awaits.length && awaits.every(identifiesEntries),
      )
      .map(({ key, missing }) => ({ key, awaits: [...missing] }));
    if (closed.length + advanced.length === 0) return;
    await graph.write(async (transaction) => {
      await closeRejections(transaction, closed);
      await transaction.change('sources/keep-awaiting', advanced);
    });
  }
}

/** A mended file also speaks for those of its entries whose ids could not be read. */
function suppliersOf({ file, awaits }: Waiting): string[] {
  return [
    ...awaits.filter(identifiesEntries),
    ...(file === null || isNameless(file) ? [] : [fileToken(file)]),
  ];
}

/** Goes through the smaller set, since either can hold a whole file's tokens. */
function dropSupplied(missing: Set<string>, supplied: Set<string>): void {
  for (const token of missing.size < supplied.size ? missing : supplied)
    if (supplied.has(token)) missing.delete(token);
}
