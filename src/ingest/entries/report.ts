import type { Origin } from '../../fhir/entry';
import type { Remark } from '../../model/remark';

export type Outcome = 'created' | 'updated' | 'unchanged' | 'deleted' | 'skipped' | 'rejected';

export interface ImportIssue {
  severity: 'ERROR' | 'WARNING';
  code: string;
  message: string;
  file: string | null;
  entry: string | null;
  /** How many findings this one stands for. Its file and entry are those of the first. */
  count: number;
}

export type ImportReport = Record<Outcome, number> & { issues: ImportIssue[] };

/** The cause for which one entry stays out. */
export class Rejection extends Error implements Remark {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

const ISSUES_LISTED = 5000;

type Place = Pick<Origin, 'file' | 'place'>;

export class ReportBuilder {
  readonly report: ImportReport = {
    created: 0,
    updated: 0,
    unchanged: 0,
    deleted: 0,
    skipped: 0,
    rejected: 0,
    issues: [],
  };
  private readonly groups = new Map<string, ImportIssue>();

  count(outcome: Outcome, entries = 1): void {
    this.report[outcome] += entries;
  }

  reject(origin: Place, cause: Remark, entries = 1): void {
    this.count('rejected', entries);
    this.add('ERROR', origin, cause, undefined);
  }

  warn(origin: Place | undefined, remark: Remark): void {
    this.add('WARNING', origin, remark, `${remark.code} ${remark.group ?? ''}`);
  }

  private add(
    severity: ImportIssue['severity'],
    origin: Place | undefined,
    remark: Remark,
    group: string | undefined,
  ): void {
    const overflows = this.report.issues.length >= ISSUES_LISTED && !this.groups.has(group ?? '');
    const key = overflows ? `more ${severity} ${remark.code}` : group;
    const known = key === undefined ? undefined : this.groups.get(key);
    if (known) return void known.count++;
    const preface = overflows
      ? `The report lists ${ISSUES_LISTED} issues and only counts the rest. The next was: `
      : '';
    const issue = {
      severity,
      code: remark.code,
      message: preface + remark.message,
      file: origin?.file ?? null,
      entry: origin?.place ?? null,
      count: 1,
    };
    this.report.issues.push(issue);
    if (key !== undefined) this.groups.set(key, issue);
  }
}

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
