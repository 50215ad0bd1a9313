// Exports places or organizations as a table that can be edited and imported again.
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { UserError } from '../errors';
import type { Transaction } from '../graph/connection/transaction';
import type { Graph } from '../graph/graph';
import { installationTag } from '../graph/installation-tag';
import { spoolState } from '../graph/spool';
import { exported, type ExportRow } from '../ingest/export';
import { linesIn } from '../lines';
import { isContained, parseKey } from '../model/keys';
import { cleanCell } from '../tables/cells/text';
import { type DirectoryTable, inExportOrder, placeToRow } from '../tables/output/place-to-row';
import {
  MOST_WORKBOOK_CELLS,
  type OutputRow,
  type TableFormat,
  writeTable,
} from '../tables/output/write-table';

export interface TableExportOptions {
  source: string | undefined;
  table: DirectoryTable;
  format: TableFormat;
  /** Takes out of a resource what the caller may not see. */
  redact: (json: string) => string;
}

interface Found {
  count: number;
  headings: Set<string>;
}

/** `write` is not called before the whole table has been read, and found to be within the limits. Returns the number of rows. */
export async function exportTable(
  graph: Graph,
  options: TableExportOptions,
  write: (piece: string | Buffer) => Promise<void>,
): Promise<number> {
  const { table, format } = options;
  const found: Found = { count: 0, headings: new Set() };
  await spoolState(
    graph,
    (transaction) => linesOfRows(transaction, options, found),
    async (gzipped) => {
      const text = createGunzip({ chunkSize: 1 << 16 });
      // A failure also destroys `text`, and is thrown where that is read.
      pipeline(gzipped, text).catch(() => undefined);
      async function* rows(): AsyncGenerator<OutputRow> {
        for await (const line of linesIn(text)) yield JSON.parse(line) as OutputRow;
      }
      for await (const piece of writeTable(format, table, inExportOrder(table, found.headings), rows()))
        await write(piece);
    },
  );
  return found.count;
}

async function* linesOfRows(
  transaction: Transaction,
  { source, table, format, redact }: TableExportOptions,
  found: Found,
): AsyncGenerator<string> {
  const type = table === 'places' ? 'Location' : 'Organization';
  const installation = await installationTag(transaction);
  for await (const stored of transaction.stream<
    ExportRow & { parent: [key: string, name: string | null] | null }
  >('ingest/export-directory', { source: source ?? null, type })) {
    const [parent, parentName] = stored.parent && !isContained(stored.parent[0]) ? stored.parent : [];
    // The id has a column of its own. Adding it to a resource that came without one would change that resource.
    const row = placeToRow(table, {
      id: parseKey(stored.key).id,
      parent: parent ? parseKey(parent).id : '',
      parentName: cleanCell(parentName ?? '').replaceAll('\n', ' '),
      source: parseKey(stored.key).source,
      installation,
      json: redact(exported(stored, source === undefined, false)),
    });
    for (const [heading] of row.cells) found.headings.add(heading);
    if (++found.count * found.headings.size > MOST_WORKBOOK_CELLS && format === 'xlsx')
      throw new UserError(
        'LIMIT_EXCEEDED',
        `The workbook is over the limit of ${MOST_WORKBOOK_CELLS} cells. Export as CSV, or one source at a time.`,
      );
    yield `${JSON.stringify(format === 'geojson' ? row : { cells: row.cells })}\n`;
  }
  if (found.count === 0)
    throw new UserError(
      'NOT_FOUND',
      `${source === undefined ? 'The graph' : `The source "${source}"`} holds no ${table}.`,
    );
}
