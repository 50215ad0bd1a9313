// Each source's past imports, with their reports.
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import { type Page, pageOfFetched, type PageRequest } from '../graph/paging';
import type { ImportReport } from './import-report';

/** An `UNFINISHED` import is running, or was interrupted. */
export type ImportState = 'UNFINISHED' | 'FINISHED' | 'WITHDRAWN';

export interface PastImport {
  /** Starts with the time, so that ids sort by it. */
  id: string;
  source: string;
  at: number;
  actor: string | null;
  /** The file or folder that was imported. It may be named after a patient. */
  name: string | null;
  report: ImportReport;
  state: ImportState;
  /** Otherwise its report may be about other sources too. */
  namesSource: boolean | null;
  /** Its name in its records' origins. An import of an earlier release has none. */
  tag: string | null;
  /** Why it was withdrawn. For an import that itself withdraws records, why those were. */
  reason: string | null;
  /** The id of the import that it replaced. */
  replaced: string | null;
  withdrawnAt: number | null;
  withdrawnBy: string | null;
}

/** A file with tables of units, as one import read it. */
export interface Register {
  name: string;
  /** The first and last of its rows' times, as in `OriginStamp.at`. Missing if no row has a date. */
  span?: [from: number, until: number] | undefined;
  /** It has a row that was on record already. */
  repeatsRows?: boolean | undefined;
  /** It has one that was not. */
  addsRows?: boolean | undefined;
  /** The sheets that the file has, and that were not read. */
  unreadSheets: string[];
  digests: string[];
}

export interface ImportOfRegisters {
  id: string;
  tag: string;
  registers: Register[];
}

type ImportRow = Omit<PastImport, 'report' | 'state'> & { report: string; state: ImportState | null };

function toImport({ report, state, ...rest }: ImportRow): PastImport {
  return { ...rest, report: JSON.parse(report) as ImportReport, state: state ?? 'FINISHED' };
}

/** Newest first. */
export async function readImports(
  reader: Reader,
  source: string,
  { size, after }: PageRequest,
): Promise<Page<PastImport>> {
  const rows = await reader.read<{ import: ImportRow }>('sources/imports', {
    source,
    before: after?.[1] ?? '~',
    limit: size + 1,
  });
  return pageOfFetched(
    rows.map((row) => toImport(row.import)),
    ({ id }) => [0, id],
    { size, after },
    async () => (await reader.read<{ count: number }>('sources/count-imports', { source }))[0]?.count ?? 0,
  );
}

/** Throws unless the import exists, and can still be withdrawn. */
export async function requireWithdrawable(reader: Reader, id: string): Promise<PastImport & { tag: string }> {
  const [row] = await reader.read<{ import: ImportRow }>('sources/import', { id: id.trim() });
  if (!row)
    throw new UserError('NOT_FOUND', "No import has this id. A source's list of imports gives each one's.");
  const { tag, ...past } = toImport(row.import);
  if (past.state === 'WITHDRAWN') throw new UserError('REFUSED', 'This import has been withdrawn already.');
  if (tag !== null) return { ...past, tag };
  throw new UserError(
    'REFUSED',
    'An earlier release made this import, and did not note which records it gave. Withdraw those records themselves, or read the source\'s registers again with "fhirtrace import --afresh".',
  );
}

/** The source's finished imports of registers that stand, oldest first. With `names`, only those with such a file. */
export async function readRegisters(
  reader: Reader,
  source: string,
  names?: string[],
): Promise<ImportOfRegisters[]> {
  const rows = await reader.read<{ id: string; tag: string; registers: string }>('sources/registers', {
    source,
    names: names ?? null,
  });
  return rows.map(({ registers, ...rest }) => ({ ...rest, registers: JSON.parse(registers) as Register[] }));
}

/** The marks by which the source's withdrawn rows and records are known when they come again. */
export async function readKeptOut(reader: Pick<Reader, 'read'>, source: string): Promise<Set<string>> {
  const rows = await reader.read<{ mark: string }>('corrections/kept-out', { source });
  return new Set(rows.map(({ mark }) => mark));
}
