// Work that takes several transactions is on record from its first. A job's node lasts until its last, so that another
// process can go on with it, and so that the traces which it could change have a gap.
import type { Reader } from '../graph/connection/connection';
import type { Transaction } from '../graph/connection/transaction';
import { JOBS } from '../graph/consistency/topics';
import { touchWatched } from '../graph/consistency/watches';
import type { Graph } from '../graph/graph';
import type { Facts, JobKind } from '../model/facts';
import type { JobReach } from '../model/job-reach';
import { EVERY_UNIT_KEY } from '../model/keys';

export interface Job {
  kind: JobKind;
  source: string;
  /** The import that this job runs, finishes or withdraws. */
  tag?: string | undefined;
  startedAt: number;
  /** What another process needs in order to go on with it, as JSON. */
  state?: string | undefined;
}

/** Work that is under way gives a case a task only after this long, or each night's import would put closed cases up for review. */
export const USUAL_JOB_MS = 15 * 60 * 1000;

export function jobKey({ kind, source, tag = '' }: Pick<Job, 'kind' | 'source' | 'tag'>): string {
  return `job:${[kind.toLowerCase(), source, tag].filter(Boolean).join(':')}`;
}

/** Stores a new job, or the new state or reach of one that is open. */
export async function saveJob(transaction: Transaction, job: Job, reach: JobReach): Promise<void> {
  const { kind, source, startedAt } = job;
  const [key, facts] = [
    jobKey(job),
    JSON.stringify({ job: { kind, source, startedAt, reach } } satisfies Facts),
  ];
  await transaction.namingTopics(async () => {
    const row = { key, sender: source, startedAt, job: JSON.stringify(job), facts };
    const changed = await transaction.change('sources/save-job', [row]);
    // Cases are marked only once the job is overdue.
    transaction.topics.add([changed.length > 0 ? JOBS : `state of ${key}`]);
  });
}

/** Gives one job's node to the job that follows it. If one went and another came, a running trace might see neither. */
export function handOver(transaction: Transaction, from: string, to: string): Promise<void> {
  return transaction.namingTopics(async () => {
    await transaction.change('sources/rename-job', [{ from, to }]);
    await touchWatched(transaction, [from]);
  });
}

/** Returns how many of them were open. */
export function closeJobs(transaction: Transaction, keys: string[]): Promise<number> {
  return transaction.namingTopics(async () => {
    const closed = await transaction.change('sources/close-jobs', keys);
    if (closed.length === 0) return 0;
    transaction.topics.add([JOBS]);
    await touchWatched(transaction, keys);
    return closed.length;
  });
}

/** The unfinished jobs of all sources, oldest first. */
export async function readJobs(reader: Pick<Reader, 'read'>): Promise<Job[]> {
  // A job that ends during the read comes without its properties.
  const rows = await reader.read<{ job: string | null }>('sources/jobs');
  return rows
    .flatMap(({ job }) => (job ? (JSON.parse(job) as Job) : []))
    .sort((a, b) => a.startedAt - b.startedAt);
}

/** The records that an interrupted import never wrote have marked no case. So this marks all cases, once for each job. */
export async function tellCasesOfOverdueJobs(graph: Graph): Promise<void> {
  const overdue = await graph.read<{ key: string }>('sources/overdue-jobs', {
    before: Date.now() - USUAL_JOB_MS,
  });
  if (overdue.length === 0) return;
  await graph.write(async (transaction) => {
    await transaction.change(
      'sources/mark-overdue',
      overdue.map(({ key }) => key),
    );
    await touchWatched(transaction, [EVERY_UNIT_KEY]);
  });
}
