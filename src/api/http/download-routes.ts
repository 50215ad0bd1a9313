// The routes that answer with a file: the places or organizations as a table, an empty template, a case's paper, the year's figures, and a folder's file.
import type { ServerResponse } from 'node:http';
import { PAPERS } from '../../cases/model/case';
import { withinSeconds } from '../../deadline';
import { REPORT_FORMATS } from '../../disclosure/fate-report-files';
import type { Paper } from '../../disclosure/paper/case-paper';
import { UserError } from '../../errors';
import { printPaper } from '../../operations/cases';
import { exportDirectory } from '../../operations/directory';
import { readWaitingFile } from '../../operations/feeds';
import { perform } from '../../operations/operation';
import { saveFateReport } from '../../operations/units';
import { overLimit, type Settings } from '../../settings';
import { TABLE_KINDS } from '../../tables/mapping/mapping';
import { TEMPLATE_FORMATS, writeTemplate } from '../../tables/output/templates';
import { MEDIA_TYPES, TABLE_FORMATS, type TableFormat } from '../../tables/output/write-table';
import type { Session } from '../context';
import { oneOf, refuseUnknown } from './query-parameters';
import { reply } from './reply';

/** Handles `GET /export`. */
export async function exportRoute(
  response: ServerResponse,
  query: URLSearchParams,
  session: Session,
): Promise<void> {
  refuseUnknown(query, '/export', ['table', 'format', 'source']);
  const [table, format] = [
    oneOf(query, 'table', ['places', 'organizations'] as const),
    oneOf(query, 'format', TABLE_FORMATS),
  ];
  const source = query.get('source') ?? undefined;
  await perform(session, '/export', exportDirectory, {
    source,
    format,
    table,
    write: writerOf(response, table, format, session.graph.settings),
  });
  response.end();
}

/** Handles `GET /template`. */
export async function templateRoute(
  response: ServerResponse,
  query: URLSearchParams,
  { graph }: Session,
): Promise<void> {
  refuseUnknown(query, '/template', ['table', 'format']);
  const [table, format] = [oneOf(query, 'table', TABLE_KINDS), oneOf(query, 'format', TEMPLATE_FORMATS)];
  const write = writerOf(response, `${table}-template`, format, graph.settings);
  for await (const piece of writeTemplate(table, format)) await write(piece);
  response.end();
}

/** Handles `GET /waiting-file`. */
export async function waitingFileRoute(
  response: ServerResponse,
  query: URLSearchParams,
  session: Session,
): Promise<void> {
  refuseUnknown(query, '/waiting-file', ['source', 'name']);
  const body = await perform(session, '/waiting-file', readWaitingFile, {
    source: query.get('source') ?? '',
    name: query.get('name') ?? '',
  });
  reply(response.setHeader('content-disposition', 'attachment'), {
    status: 200,
    type: 'application/octet-stream',
    body,
  });
}

/** Handles `GET /case`. */
export async function caseRoute(
  response: ServerResponse,
  query: URLSearchParams,
  session: Session,
): Promise<void> {
  refuseUnknown(query, '/case', ['id', 'paper', 'task', 'template', 'timeZone']);
  const paper = await perform(session, 'case paper', printPaper, {
    id: query.get('id') ?? '',
    paper: oneOf(query, 'paper', PAPERS),
    task: query.get('task') ?? undefined,
    template: query.get('template') ?? undefined,
    timeZone: query.get('timeZone') ?? undefined,
  });
  replyWithFile(response, paper);
}

/** Handles `GET /report`. */
export async function reportRoute(
  response: ServerResponse,
  query: URLSearchParams,
  session: Session,
): Promise<void> {
  refuseUnknown(query, '/report', ['from', 'to', 'format', 'open']);
  const file = await perform(session, '/report', saveFateReport, {
    delivered: { start: query.get('from'), end: query.get('to') },
    format: oneOf(query, 'format', REPORT_FORMATS),
    open: query.get('open') ?? undefined,
  });
  replyWithFile(response, file);
}

function replyWithFile(response: ServerResponse, { fileName, mediaType, content }: Paper): void {
  response.setHeader('content-disposition', `attachment; filename="${fileName}"`);
  reply(response, { status: 200, type: mediaType, body: content });
}

/** The headers go out with the first piece, so that a refusal before it can still be an ordinary error. */
function writerOf(
  response: ServerResponse,
  name: string,
  format: TableFormat,
  settings: Settings,
): (piece: string | Buffer) => Promise<void> {
  return async (piece) => {
    if (response.destroyed) throw new UserError('BAD_INPUT', 'The download broke off.');
    if (!response.headersSent)
      response.writeHead(200, {
        'content-type': MEDIA_TYPES[format],
        'content-disposition': `attachment; filename="${name}.${format}"`,
      });
    if (response.write(piece)) return;
    const hasRoom = new Promise<void>((resolve) => {
      const done = (): void => {
        response.off('drain', done).off('close', done);
        resolve();
      };
      response.on('drain', done).on('close', done);
    });
    await withinSeconds(settings.FHIRTRACE_MAX_IDLE_SECONDS, hasRoom, () =>
      overLimit("The reader's silence in seconds", settings, 'FHIRTRACE_MAX_IDLE_SECONDS'),
    );
  };
}
