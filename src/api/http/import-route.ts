import type { IncomingMessage } from 'node:http';
import type { CallContext } from '../../access/call-context';
import type { ImportBytes } from '../../jobs/feeds/round';
import { compareWithList } from '../../operations/directory';
import { importRecords, type ImportRequest, previewImport } from '../../operations/imports';
import { perform } from '../../operations/operation';
import type { Settings } from '../../settings';
import type { ImportReport } from '../../sources/import-report';
import { type Mapping, parseMappings, rolesOf, statusesOf, TABLE_KINDS } from '../../tables/mapping/mapping';
import type { Thread } from '../../threads/thread';
import type { Session } from '../context';
import { callOfImport, eventsOfBody, type ImportJob, runImport, type Upload } from './import-job';
import { flag, refuseUnknown } from './query-parameters';
import { jsonReply, type Reply } from './reply';
import { charsetOf, limitedBody } from './request-body';

const READING_PARAMETERS = ['source', 'encoding', 'name', 'mapping'];
/** A body of up to this size is imported sooner than the import's thread would start. */
const SMALL_BODY_BYTES = 128 * 1024;

/**
 * Handles `POST /import`, and answers with the import's report. The status is 200 if nothing was rejected, 413 if a
 * limit was exceeded, and otherwise 422.
 */
export async function importRoute(
  request: IncomingMessage,
  query: URLSearchParams,
  session: Session,
  thread: Thread,
): Promise<Reply> {
  const [source, replaces, reason] = ['source', 'replaces', 'reason'].map(
    (name) => query.get(name) ?? undefined,
  );
  const asked = { source, replaces, reason, dryRun: query.get('dryRun') === 'true' };
  // The operation is performed here and not on the thread, so that a bad parameter or a dead thread is audited too.
  const work = (): Promise<ImportReport> => {
    refuseUnknown(query, '/import', [...READING_PARAMETERS, 'strict', 'dryRun', 'replaces', 'reason']);
    const bytes = Number(request.headers['content-length'] ?? NaN);
    const job = {
      ...asked,
      ...uploadOf(request, query),
      mappings: mappingsIn(query),
      strict: flag(query, 'strict'),
      dryRun: flag(query, 'dryRun'),
      bytes: bytes >= 0 ? bytes : undefined,
    };
    return runOnFittingThread(session, thread, job, bodyOf(request, session.graph.settings));
  };
  const report = await perform(session, '/import', { ...importRecords, work }, asked as ImportRequest);
  const tooLarge = report.issues.some(
    ({ severity, code }) => severity === 'ERROR' && code === 'LIMIT_EXCEEDED',
  );
  return jsonReply(report.rejected === 0 ? 200 : tooLarge ? 413 : 422, report);
}

/** A feed's imports go the way of uploads. */
export function importOfFeeds(thread: Thread): ImportBytes {
  return (context, input, body) => {
    const plain = {
      mappings: [],
      strict: false,
      dryRun: false,
      encoding: undefined,
      replaces: undefined,
      reason: undefined,
    };
    const work = (): Promise<ImportReport> =>
      runOnFittingThread(context, thread, { ...plain, ...input }, body);
    return perform(context, 'feed', { ...importRecords, work }, { source: input.source } as ImportRequest);
  };
}

function runOnFittingThread(
  context: CallContext,
  thread: Thread,
  job: ImportJob,
  body: AsyncIterable<Buffer>,
): Promise<ImportReport> {
  return (job.bytes ?? Infinity) <= SMALL_BODY_BYTES
    ? runImport(context, job, body)
    : (thread.run(callOfImport(context, job), body) as Promise<ImportReport>);
}

/** Handles `POST /map`: says how the tables in the body would be read, and stores nothing. */
export async function mapRoute(
  request: IncomingMessage,
  query: URLSearchParams,
  session: Session,
): Promise<Reply> {
  refuseUnknown(query, '/map', READING_PARAMETERS);
  const preview = await perform(session, '/map', previewImport, readingOf(request, query, session));
  // With these, a client can offer a choice for each column and each status word.
  const choices = Object.fromEntries(
    TABLE_KINDS.map((kind) => [kind, { roles: rolesOf(kind), statuses: statusesOf(kind) }]),
  );
  return jsonReply(200, { ...preview, choices });
}

/** Handles `POST /compare`: says what the list in the body would add, change and move, and what it lacks. It stores nothing. */
export async function compareRoute(
  request: IncomingMessage,
  query: URLSearchParams,
  session: Session,
): Promise<Reply> {
  refuseUnknown(query, '/compare', READING_PARAMETERS);
  return jsonReply(
    200,
    await perform(session, '/compare', compareWithList, readingOf(request, query, session)),
  );
}

function readingOf(
  request: IncomingMessage,
  query: URLSearchParams,
  { graph: { settings } }: Session,
): Pick<ImportRequest, 'source' | 'mappings' | 'read'> {
  return {
    source: query.get('source') ?? undefined,
    mappings: mappingsIn(query),
    read: (otherFormats) =>
      eventsOfBody(bodyOf(request, settings), uploadOf(request, query), settings, otherFormats),
  };
}

function mappingsIn(query: URLSearchParams): Mapping[] {
  const text = query.get('mapping');
  return text ? parseMappings(text) : [];
}

function uploadOf(request: IncomingMessage, query: URLSearchParams): Upload {
  return { name: query.get('name') ?? undefined, encoding: query.get('encoding') ?? charsetOf(request) };
}

function bodyOf(request: IncomingMessage, settings: Settings): AsyncIterable<Buffer> {
  return limitedBody(request, settings, 'FHIRTRACE_MAX_IMPORT_BYTES');
}
