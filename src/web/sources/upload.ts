import { errorIn, unreachable } from '../api/api-error';
import { apiHeaders, BOOKMARK_HEADER, keepBookmark } from '../api/headers';
import { request } from '../api/request';
import type { Replaced } from '../corrections/replacement';
import type { RenameInput, ReportFragment } from '../generated/graphql';
import { graphql } from '../generated';
import type { Preview } from './tables/preview';

// `POST /import` answers with the schema's ImportReport. This fragment makes the generator write a type for it.
graphql(`
  fragment Report on ImportReport {
    created
    updated
    unchanged
    deleted
    skipped
    skippedTypes {
      resourceType
      count
    }
    rejected
    investigations {
      id
      status
      newTasks
      reopenedTasks
      closedTasks
      withdrawnTasks
    }
    issues {
      severity
      code
      message
      file
      entry
      count
    }
  }
`);

export interface ImportOptions {
  source: string;
  strict: boolean;
  dryRun: boolean;
  /** As JSON. */
  mapping?: string;
  encoding?: string;
  /** The id of the import that it replaces, and why. */
  replaces?: string;
  reason?: string;
  /** What to do once a list of places is in. */
  followUp?: FollowUp;
}

export interface FollowUp {
  close: string[];
  rename: RenameInput[];
}

export interface Listed {
  id: string;
  name: string;
  within: string | null;
}

/** What `POST /compare` answers. */
interface ListComparison {
  known: number;
  added: Listed[];
  changed: (Listed & { elements: string[] })[];
  moved: (Listed & { from: string | null })[];
  gone: Listed[];
  closedHere: Listed[];
  renamed: (Listed & RenameInput & { newName: string })[];
}

export type UploadReport = ReportFragment & { withdrawal?: Replaced };

type OnProgress = (share: number) => void;

const FOLLOW_LIST = graphql(`
  mutation FollowList($close: [ID!]!, $rename: [RenameInput!]!) {
    followList(close: $close, rename: $rename) {
      code
      message
    }
  }
`);

export async function upload(
  name: string,
  body: Blob,
  { strict, dryRun, followUp, ...options }: ImportOptions,
  onProgress: OnProgress,
): Promise<UploadReport> {
  const parameters = { name, strict: String(strict), dryRun: String(dryRun), ...options };
  const report = await send<UploadReport>('/import', parameters, body, onProgress);
  if (dryRun || !followUp || followUp.close.length + followUp.rename.length === 0) return report;
  const refusals =
    report.rejected > 0
      ? [
          {
            code: 'NOT_FOLLOWED',
            message: 'Nothing was closed or renamed, since a part of the list was rejected.',
          },
        ]
      : (await request(FOLLOW_LIST, followUp)).followList;
  const issues = refusals.map((each) => ({
    ...each,
    severity: 'WARNING' as const,
    file: name,
    entry: null,
    count: 1,
  }));
  return { ...report, issues: [...report.issues, ...issues] };
}

/** Asks what a list would do to the places of its source. Nothing is stored. */
export function compare(
  name: string,
  body: Blob,
  { source, mapping, encoding }: ImportOptions,
): Promise<ListComparison> {
  return send('/compare', { name, source, mapping, encoding }, body);
}

/** Asks how the file's tables would be read. Nothing is stored. */
export function preview(
  name: string,
  body: Blob,
  { source, mapping, encoding }: ImportOptions,
  onProgress?: OnProgress,
): Promise<Preview> {
  return send('/map', { name, source, mapping, encoding }, body, onProgress);
}

/** It uses XMLHttpRequest, since `fetch` does not tell how much has been sent. */
function send<Answer>(
  route: string,
  parameters: Record<string, string | undefined>,
  body: Blob,
  onProgress?: OnProgress,
): Promise<Answer> {
  const query = new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    call.open('POST', `${route}?${query}`);
    call.responseType = 'json';
    for (const [name, value] of Object.entries(apiHeaders())) call.setRequestHeader(name, value);
    call.upload.onprogress = ({ loaded, total }) => onProgress?.(total ? loaded / total : 1);
    call.onerror = () => reject(unreachable());
    call.onload = () => {
      keepBookmark(call.getResponseHeader(BOOKMARK_HEADER));
      const error = errorIn(call.response);
      if (error) reject(error);
      else resolve(call.response as Answer);
    };
    call.send(body);
  });
}
