// Imports what a FHIR client sends, and answers as a FHIR server would. No answer holds a resource that was sent.
import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { groupBy, present } from '../../../collections';
import type { JsonObject } from '../../../fhir/json';
import type { Origin, ReadEvent } from '../../../formats/entry';
import { readVersions } from '../../../graph/resources';
import { importRecords, type ImportRequest } from '../../../operations/imports';
import { perform } from '../../../operations/operation';
import type { ImportIssue, ImportReport, Outcome } from '../../../sources/import-report';
import type { Session } from '../../context';
import { addressOf } from '../bundle';
import { numbered } from '../numbered-versions';
import { outcome } from '../outcome';
import { FHIR_REQUEST, isRead, type Sent } from './sent-entries';

export interface Written {
  status: number;
  resource: JsonObject;
  /** Of one resource. The location is relative to the base. */
  stored?: Stored | undefined;
}

interface Stored {
  location: string;
  etag?: string;
  lastModified?: string;
}

type Applied = Map<number, { outcome: Outcome; key: string | undefined }>;

const REFUSALS: Partial<Record<string, [status: number, issueType: string]>> = {
  PRECONDITION_FAILED: [412, 'conflict'],
  AMBIGUOUS_CONDITION: [412, 'multiple-matches'],
  ID_CONFLICT: [409, 'conflict'],
  BASE_CONFLICT: [409, 'conflict'],
  LIMIT_EXCEEDED: [413, 'too-costly'],
  UNSUPPORTED_METHOD: [405, 'not-supported'],
  OTHER_SOURCE: [403, 'forbidden'],
  SOURCE_CONFLICT: [403, 'forbidden'],
};
const SKIPPED = 'Nothing was stored: tracing holds no such resource.';

/** `read` is called once the caller is known to be allowed. */
export async function write(session: Session, source: string, read: () => Promise<Sent>): Promise<Written> {
  const applied: Applied = new Map();
  let sent: Sent = { events: [], bundleType: undefined };
  const work = async (): Promise<ImportReport> => {
    sent = await read();
    return importRecords.work(session, {
      source,
      name: FHIR_REQUEST,
      isOneInput: true,
      leavesCases: true,
      read: () => Readable.from(sent.events) as AsyncIterable<ReadEvent>,
      onApplied: (origin, result, key) => applied.set(indexOf(origin.place), { outcome: result, key }),
    });
  };
  const { issues } = await perform(session, '/fhir', { ...importRecords, work }, { source } as ImportRequest);
  const errors = issues.filter(({ severity }) => severity === 'ERROR');
  const { events, bundleType } = sent;
  const isBatch = bundleType === 'batch' && errors.every(({ entry }) => entry?.includes('entry['));
  if (errors.length > 0 && !isBatch) return refusal(errors);

  const stored = await readStored(session, applied);
  const answerFor = (at: number, own: ImportIssue[]): Written => {
    const faults = own.filter(({ severity }) => severity === 'ERROR');
    if (faults.length > 0) return refusal(faults);
    // A report only counts the rejections beyond its limit.
    if (!applied.has(at) && errors.some(({ count }) => count > 1)) return refusal(errors.slice(-1));
    const result = applied.get(at)?.outcome ?? 'skipped';
    const told = outcome(
      'information',
      'informational',
      result === 'skipped' ? SKIPPED : `The resource is ${result}.`,
    );
    const resource = { ...told, issue: [...(told.issue as JsonObject[]), ...own.map(issueOf)] };
    return { status: result === 'created' ? 201 : 200, resource, stored: stored.get(at) };
  };
  if (!bundleType) return answerFor(0, issues);

  const byEntry = groupBy(
    issues.filter(({ entry }) => entry),
    ({ entry }) => indexOf(entry),
  );
  const places = events.flatMap((event) =>
    event.kind !== 'bundle-end' && event.place ? indexOf(event.place) : [],
  );
  const reads = new Set(
    events.flatMap((event) => (event.kind === 'entry' && isRead(event) ? indexOf(event.place) : [])),
  );
  const entry = Array.from({ length: places.reduce((most, at) => Math.max(most, at + 1), 0) }, (_, at) => {
    const answer = reads.has(at)
      ? { status: 405, resource: outcome('error', 'not-supported', 'A batch can only write here.') }
      : answerFor(at, byEntry.get(at) ?? []);
    return {
      response: {
        status: `${answer.status} ${STATUS_CODES[answer.status]}`,
        ...answer.stored,
        outcome: answer.resource,
      },
    };
  });
  return {
    status: 200,
    resource: {
      resourceType: 'Bundle',
      type: `${bundleType}-response`,
      entry: entry.length > 0 ? entry : undefined,
    },
  };
}

function indexOf(place: Origin['place'] | null): number {
  return Number(/entry\[(\d+)\]/.exec(place ?? '')?.[1] ?? 0);
}

function refusal(errors: ImportIssue[]): Written {
  return {
    status: REFUSALS[errors[0]?.code ?? '']?.[0] ?? 400,
    resource: { resourceType: 'OperationOutcome', issue: errors.map(issueOf) },
  };
}

function issueOf({ severity, code, message, entry }: ImportIssue): JsonObject {
  return {
    severity: severity.toLowerCase(),
    code: REFUSALS[code]?.[1] ?? 'processing',
    details: { text: code },
    diagnostics: message,
    expression: entry?.includes('entry[') ? [`Bundle.entry[${indexOf(entry)}]`] : undefined,
  };
}

/** A resource that was not stored has an address all the same, since a client may go on to point at it. */
async function readStored({ graph }: Session, applied: Applied): Promise<Map<number, Stored>> {
  const kept = [...applied].flatMap(([at, { outcome: result, key }]) =>
    present(key) && result !== 'deleted' ? { at, key } : [],
  );
  const versions = await graph.gathering.join('versions', kept, async (lists) => {
    const keys = lists.flat().map(({ key }) => key);
    return new Map((await readVersions(graph, keys)).map((own, at) => [keys[at], own]));
  });
  return new Map(
    kept.map(({ at, key }) => {
      const last = numbered(versions.get(key) ?? []).at(-1);
      const location = addressOf(key);
      return [
        at,
        last?.json
          ? {
              location: `${location}/_history/${last.id}`,
              etag: `W/"${last.id}"`,
              lastModified: new Date(last.changed).toISOString(),
            }
          : { location },
      ];
    }),
  );
}
