import type { ReactNode } from 'react';
import { ChangedCases } from '../cases/case-alerts';
import type { ReportFragment } from '../generated/graphql';
import { hrefOf } from '../route';
import { Badge } from '../ui/badge';
import { count, joined, number, sentence } from '../ui/format';
import { ShortList, ShortTable } from '../ui/shortened';
import { Notice } from '../ui/states';

export const OUTCOMES = ['created', 'updated', 'unchanged', 'deleted', 'skipped', 'rejected'] as const;

export function ImportReport({ report, dryRun }: { report: ReportFragment; dryRun: boolean }): ReactNode {
  const groups = [...Map.groupBy(report.issues, ({ severity, code }) => `${severity} ${code}`)]
    .toSorted(([a], [b]) => a.localeCompare(b))
    .flatMap(([, issues]) => (issues[0] ? { ...issues[0], issues } : []));
  const replaced = report.issues.reduce(
    (sum, issue) => sum + (issue.code === 'EDIT_REPLACED' ? issue.count : 0),
    0,
  );
  return (
    <>
      <Notice tone={report.rejected > 0 ? 'danger' : replaced > 0 ? 'warning' : dryRun ? 'info' : 'good'}>
        <strong>{dryRun ? 'Dry run: nothing was stored.' : 'Import finished.'}</strong>{' '}
        {report.rejected > 0
          ? `${count(report.rejected, 'rejection')}. Mend the causes below, then import the file again.`
          : 'Nothing was rejected.'}
        {replaced > 0 && (
          <strong>
            {' '}
            The file {dryRun ? 'would replace' : 'replaced'} {count(replaced, 'edit')} made here.{' '}
            <a href={hrefOf('quality')}>Data quality</a> can put each back.
          </strong>
        )}
      </Notice>
      {/* `POST /import` leaves the list out when no case changed. */}
      {'investigations' in report && <ChangedCases cases={report.investigations} />}
      <ul className="counts">
        {OUTCOMES.map((outcome) => (
          <li key={outcome} className={report[outcome] === 0 ? 'muted' : undefined}>
            <strong>{number(report[outcome])}</strong> {outcome}
          </li>
        ))}
      </ul>
      {report.skippedTypes.length > 0 && (
        <p className="muted">
          Skipped, since they name no unit:{' '}
          {report.skippedTypes
            .map(({ resourceType, count: times }) => `${number(times)} ${resourceType}`)
            .join(', ')}
          .
        </p>
      )}
      {groups.length > 0 && (
        <ShortTable
          rows={groups}
          columns={{
            Severity: ({ severity }) => <Badge code={severity} />,
            Kind: ({ code }) => sentence(code),
            Times: ({ issues }) => number(issues.reduce((sum, issue) => sum + issue.count, 0)),
            Cause: ({ issues }) => (
              <ShortList
                items={issues.map(({ message, file, entry, count: times }) => (
                  <>
                    {message}
                    <small>
                      {joined([file, entry, times > 1 && `and ${number(times - 1)} more like it`])}
                    </small>
                  </>
                ))}
              />
            ),
          }}
        />
      )}
    </>
  );
}
