import { randomUUID } from 'node:crypto';
import type { Connection } from '../graph/connection/connection';
import { type Page, pageOfFetched, type PageRequest } from '../graph/paging';
import { checkPeriod, type Period, spanOf } from '../time/time';
import type { Caller } from './scopes';

export type AuditAction = 'TRACE' | 'IDENTITY' | 'EXPORT' | 'WRITE' | 'TOKEN' | 'ACCESS';

export interface AuditEntry {
  action: AuditAction;
  /** The field, route or command. */
  operation: string;
  /** What was asked. A patient's id never goes here: people go into `subjects`. */
  detail: string;
  /** The pseudonyms of the people concerned. */
  subjects: string[];
  /** The sources that it concerns. A bound caller's record concerns all of theirs. */
  sources?: readonly string[] | undefined;
}

export interface AuditRecord extends AuditEntry {
  /** Starts with the time, so that ids sort by it. */
  id: string;
  at: string;
  actor: string;
  /** `STARTED`, `OK`, or the code of the error. */
  outcome: string;
}

export interface AuditFilter {
  actor?: string | null | undefined;
  action?: AuditAction | null | undefined;
  subject?: string | null | undefined;
  during?: Period | null | undefined;
}

const LONGEST_DETAIL = 4000;
let sequence = 0;

/** Adds a record to the audit log, which is append-only. Returns when the record is committed. */
export async function audit(
  { graph, caller }: { graph: Connection; caller: Pick<Caller, 'actor' | 'sources'> },
  entry: AuditEntry,
  outcome = 'OK',
): Promise<void> {
  const at = new Date().toISOString();
  const id = `${at} ${(sequence++ % 1e6).toString().padStart(6, '0')} ${randomUUID().slice(-12)}`;
  const cut = entry.detail.length - LONGEST_DETAIL;
  const detail =
    cut > 0 ? `${entry.detail.slice(0, LONGEST_DETAIL)}… (${cut} more characters)` : entry.detail;
  const sources = caller.sources ?? entry.sources;
  const record: AuditRecord = { ...entry, detail, id, at, actor: caller.actor, outcome, sources };
  await graph.gathering.join('audit', record, (records) => graph.execute('access/append-audit', { records }));
}

/** Newest first. With `within`, only the records that concern those sources and no other. */
export async function readAudit(
  connection: Connection,
  filter: AuditFilter,
  { size, after }: PageRequest,
  within?: readonly string[],
): Promise<Page<AuditRecord>> {
  const { actor = null, action = null, subject = null, during } = filter;
  checkPeriod(during);
  const span = spanOf(during ?? {});
  const [from, until] = [
    span.from > 0 ? new Date(span.from).toISOString() : '',
    span.until < Date.UTC(9999, 0) ? new Date(span.until).toISOString() : '~',
  ];
  const params = { actor, action, subject, from, until, within: within ?? null };
  const rows = await connection.read<{ record: AuditRecord }>('access/read-audit', {
    ...params,
    until: after?.[1] ?? until,
    limit: size + 1,
  });
  const count = async (): Promise<number> =>
    (await connection.read<{ count: number }>('access/count-audit', params))[0]?.count ?? 0;
  return pageOfFetched(
    rows.map(({ record }) => record),
    ({ id }) => [0, id],
    { size, after },
    count,
  );
}
