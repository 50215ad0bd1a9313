import type { IncomingMessage } from 'node:http';
import { requireScopes } from '../../access/scopes';
import { UserError } from '../../errors';
import type { OtherFormats, ReadEvent } from '../../fhir/entry';
import { readStream } from '../../fhir/read';
import { importWithTables, tableSettingsOf } from '../../ingest/import-with-tables';
import { reportOnCases } from '../../investigations/after-import';
import { readLimits, type Settings } from '../../settings';
import { countsText, type ImportReport } from '../../sources/import-report';
import { type Mapping, parseMappings, rolesOf, statusesOf, TABLE_KINDS } from '../../tables/mapping/mapping';
import { previewTables } from '../../tables/preview';
import type { Session } from '../context';
import { flag, refuseUnknown } from './query-parameters';
import { jsonReply, type Reply } from './reply';
import { charsetOf, limitedBody } from './request-body';

const READING_PARAMETERS = ['source', 'encoding', 'name', 'mapping'];

/**
 * Handles `POST /import`, and answers with the import's report. The status is 200 if nothing was rejected, 413 if a
 * limit was exceeded, and otherwise 422.
 */
export async function importRoute(
  request: IncomingMessage,
  query: URLSearchParams,
  { graph, caller, audit }: Session,
): Promise<Reply> {
  const source = query.get('source') ?? undefined;
  const work = (): Promise<ImportReport> => {
    requireScopes(caller, ['write'], 'An import');
    refuseUnknown(query, '/import', [...READING_PARAMETERS, 'strict', 'dryRun']);
    return importWithTables(
      graph,
      (otherFormats) => eventsOfBody(request, query, graph.settings, otherFormats),
      {
        mappings: mappingsIn(query),
        source,
        strict: flag(query, 'strict'),
        dryRun: flag(query, 'dryRun'),
        actor: caller.actor,
        afterwards: reportOnCases,
        name: query.get('name') ?? undefined,
      },
    );
  };
  const detail = JSON.stringify({ source, dryRun: query.get('dryRun') ?? undefined });
  const report = await audit.around(
    { action: 'WRITE', operation: '/import', detail, subjects: [] },
    work,
    (done) => ({ detail: `${detail} ${countsText(done)}` }),
  );
  const tooLarge = report.issues.some(
    ({ severity, code }) => severity === 'ERROR' && code === 'LIMIT_EXCEEDED',
  );
  return jsonReply(report.rejected === 0 ? 200 : tooLarge ? 413 : 422, report);
}

/** Handles `POST /map`: says how the tables in the body would be read, and stores nothing. */
export async function mapRoute(
  request: IncomingMessage,
  query: URLSearchParams,
  { graph, caller }: Session,
): Promise<Reply> {
  requireScopes(caller, ['write'], 'A preview of an import');
  refuseUnknown(query, '/map', READING_PARAMETERS);
  const settings = await tableSettingsOf(graph, query.get('source') ?? undefined, mappingsIn(query));
  const preview = await previewTables(
    (otherFormats) => eventsOfBody(request, query, graph.settings, otherFormats),
    settings,
  );
  // With these, a client can offer a choice for each column and each status word.
  const choices = Object.fromEntries(
    TABLE_KINDS.map((kind) => [kind, { roles: rolesOf(kind), statuses: statusesOf(kind) }]),
  );
  return jsonReply(200, { ...preview, choices });
}

function mappingsIn(query: URLSearchParams): Mapping[] {
  const text = query.get('mapping');
  return text ? parseMappings(text) : [];
}

/**
 * A failure to read the body becomes a rejection, so that the caller still gets a report of what was imported before
 * the failure.
 */
async function* eventsOfBody(
  request: IncomingMessage,
  query: URLSearchParams,
  settings: Settings,
  otherFormats: OtherFormats,
): AsyncGenerator<ReadEvent> {
  const file = query.get('name') ?? 'body';
  try {
    yield* readStream(file, limitedBody(request, settings, 'FHIRTRACE_MAX_IMPORT_BYTES'), {
      limits: readLimits(settings),
      encoding: query.get('encoding') ?? charsetOf(request),
      otherFormats,
    }).withUnread;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    yield {
      kind: 'problem',
      effect: 'rejected',
      code: error.code,
      message: error.message,
      file,
      place: undefined,
      bundle: undefined,
    };
  }
}
