// The import of a request's body. It needs only plain data and the bytes, so that it can run on either thread.
import type { CallContext } from '../../access/call-context';
import { UserError } from '../../errors';
import type { OtherFormats, ReadEvent } from '../../formats/entry';
import { readStream } from '../../formats/read';
import { ReceivedBytes } from '../../ingest/rejections/received-bytes';
import { importRecords } from '../../operations/imports';
import { readLimits, type Settings } from '../../settings';
import type { ImportReport } from '../../sources/import-report';
import type { Mapping } from '../../tables/mapping/mapping';
import { callable } from '../../threads/movable';

export interface Upload {
  name: string | undefined;
  encoding: string | undefined;
}

export interface ImportJob extends Upload {
  source: string | undefined;
  mappings: Mapping[];
  strict: boolean;
  dryRun: boolean;
  replaces: string | undefined;
  reason: string | undefined;
  bytes: number | undefined;
}

/** The work of `importRecords` alone. The route has applied its scopes and its audit entry. */
export function runImport(
  context: CallContext,
  job: ImportJob,
  body: AsyncIterable<Buffer>,
): Promise<ImportReport> {
  const received = new ReceivedBytes();
  return importRecords.work(context, {
    ...job,
    received,
    isOneInput: true,
    read: (otherFormats) => eventsOfBody(body, job, context.graph.settings, otherFormats, received),
  });
}

export const callOfImport = callable('import', runImport);

/**
 * A failure to read the body becomes a rejection, so that the caller still gets a report of what was imported before
 * the failure.
 */
export async function* eventsOfBody(
  body: AsyncIterable<Buffer>,
  { name: file = 'body', encoding }: Upload,
  settings: Settings,
  otherFormats: OtherFormats,
  received = new ReceivedBytes(),
): AsyncGenerator<ReadEvent> {
  try {
    yield* readStream(file, received.through(body), { limits: readLimits(settings), encoding, otherFormats })
      .withUnread;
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
      mayBeOfAny: ['unit', 'donor'],
      received: received.marks.at(-1),
    };
  }
}
