import type { TableReport } from '../tables/table-report';
import type { TypeCount } from './sources';

export type Outcome = 'created' | 'updated' | 'unchanged' | 'deleted' | 'skipped' | 'rejected';

export interface ImportIssue {
  severity: 'ERROR' | 'WARNING';
  code: string;
  message: string;
  file: string | null;
  entry: string | null;
  /** How many times the issue occurred. `file` and `entry` are those of the first time. */
  count: number;
}

/** A case that changed while an import ran. It has no title, since that may name a donor. */
export interface ChangedCase {
  id: string;
  status: 'OPEN' | 'NEEDS_REVIEW' | 'CLOSED';
  newTasks: number;
  reopenedTasks: number;
  closedTasks: number;
  withdrawnTasks: number;
}

export type ImportReport = Record<Outcome, number> & {
  skippedTypes: TypeCount[];
  issues: ImportIssue[];
  /** Absent if the import had no table. */
  tables?: TableReport[] | undefined;
  /** Absent if no case changed. */
  investigations?: ChangedCase[] | undefined;
};

export function countsText({
  created,
  updated,
  unchanged,
  deleted,
  skipped,
  rejected,
}: ImportReport): string {
  return `${created} created, ${updated} updated, ${unchanged} unchanged, ${deleted} deleted, ${skipped} skipped, ${rejected} rejected`;
}

export function typeCountsText(counts: TypeCount[]): string {
  return counts.map(({ resourceType, count }) => `${count} ${resourceType}`).join(', ');
}
