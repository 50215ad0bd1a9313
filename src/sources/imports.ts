// Each source's past imports, with their reports.
import { randomBytes } from 'node:crypto';
import type { Connection, Reader } from '../graph/connection';
import { type Page, pageOfFetched, type PageRequest } from '../graph/paging';
import type { ImportReport } from './import-report';

export interface PastImport {
  /** Starts with the time, so that ids sort by it. */
  id: string;
  source: string;
  at: number;
  actor: string | null;
  /** The file or folder that was imported. It may be named after a patient. */
  name: string | null;
  report: ImportReport;
}

/**
 * Stores an import's report. `skippedSamples` has the mark of one skipped entry of each file, and `skippedProducts`
 * that of one skipped product. These marks later show that the files have been imported again.
 */
export async function recordImport(
  connection: Connection,
  {
    report,
    ...about
  }: Omit<PastImport, 'id' | 'at'> & { skippedSamples: string[]; skippedProducts: string[] },
): Promise<void> {
  const at = Date.now();
  const id = `${new Date(at).toISOString()}-${randomBytes(4).toString('hex')}`;
  await connection.execute('sources/record-import', {
    import: { ...about, id, at, report: JSON.stringify(report) },
  });
}

/** Newest first. */
export async function readImports(
  reader: Reader,
  source: string,
  { size, after }: PageRequest,
): Promise<Page<PastImport>> {
  const rows = await reader.read<{ import: Omit<PastImport, 'report'> & { report: string } }>(
    'sources/imports',
    {
      source,
      before: after?.[1] ?? '~',
      limit: size + 1,
    },
  );
  return pageOfFetched(
    rows.map((row) => ({ ...row.import, report: JSON.parse(row.import.report) as ImportReport })),
    ({ id }) => [0, id],
    { size, after },
    async () => (await reader.read<{ count: number }>('sources/count-imports', { source }))[0]?.count ?? 0,
  );
}
