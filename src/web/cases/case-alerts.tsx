// The notices by which other screens say that a case wants attention.
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { ReportFragment } from '../generated/graphql';
import { hrefOf } from '../route';
import { count, joined } from '../ui/format';
import { ShortList } from '../ui/shortened';
import { Notice } from '../ui/states';

const TOTALS = graphql(`
  query CaseTotals {
    investigationTotals {
      needingReview
      overdueTasks
    }
  }
`);
const POLL_MS = 60_000;

export function CaseAlerts(): ReactNode {
  const totals = useQuery({
    queryKey: ['cases', 'totals'],
    queryFn: () => request(TOTALS, {}),
    enabled: useScope('investigate'),
    refetchInterval: POLL_MS,
  }).data?.investigationTotals;
  if (!totals || totals.needingReview + totals.overdueTasks === 0) return null;
  const { needingReview, overdueTasks } = totals;
  return (
    <p className="attention danger screen-only" role="status">
      <strong>
        {needingReview > 0 && `${count(needingReview, 'closed case needs', 'closed cases need')} review. `}
        {overdueTasks > 0 && `${count(overdueTasks, 'task is', 'tasks are')} overdue. `}
      </strong>
      <a href={hrefOf('cases')}>See the cases</a>
    </p>
  );
}

/** For an import's report. */
export function ChangedCases({ cases }: { cases: ReportFragment['investigations'] }): ReactNode {
  if (cases.length === 0) return null;
  return (
    <Notice tone={cases.some(({ status }) => status === 'NEEDS_REVIEW') ? 'danger' : 'info'}>
      <ShortList
        items={cases.map(({ id, status, newTasks, reopenedTasks, closedTasks, withdrawnTasks }) => (
          <>
            <strong>
              <a href={hrefOf('cases', { id })}>{id}</a>{' '}
              {status === 'NEEDS_REVIEW' ? 'needs review' : 'has changed'}.
            </strong>{' '}
            {joined(
              Object.entries({
                new: newTasks,
                reopened: reopenedTasks,
                closed: closedTasks,
                'no longer in the trace': withdrawnTasks,
              }).map(([what, total]) => total > 0 && `${count(total, 'task')} ${what}`),
            )}
          </>
        ))}
      />
    </Notice>
  );
}
