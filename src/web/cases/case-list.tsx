import type { ReactNode } from 'react';
import { request } from '../api/request';
import { useIsBound } from '../api/viewer';
import { graphql } from '../generated';
import type { InvestigationStatus } from '../generated/graphql';
import { hrefOf } from '../route';
import { Badge } from '../ui/badge';
import { joined, number, time } from '../ui/format';
import { PagedTable } from '../ui/paged-table';
import { Section } from '../ui/section';

const CASES = graphql(`
  query Cases($status: InvestigationStatus, $first: Int, $after: String) {
    investigations(status: $status, first: $first, after: $after) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        ...Case
      }
    }
  }
`);

const GROUPS: [InvestigationStatus, title: string, empty: string][] = [
  ['NEEDS_REVIEW', 'Back for review', 'No closed case has gained a task.'],
  ['OPEN', 'Open', 'No case is open. To open one, run a trace and choose “Open a case”.'],
  ['CLOSED', 'Closed, and still watching', 'None yet.'],
];

export function CaseList(): ReactNode {
  const isBound = useIsBound();
  return (
    <>
      <header className="title">
        <h1>Cases</h1>
        {!isBound && (
          <div className="actions">
            <a className="button" href={hrefOf('cases', { texts: 'true' })}>
              Letters and schedules
            </a>
          </div>
        )}
      </header>
      {GROUPS.map(([status, title]) => (
        <Section key={status} title={title}>
          <CaseTable status={status} />
        </Section>
      ))}
    </>
  );
}

/** With `byDue`, the case whose next task is due first comes first. */
export function CaseTable({ status, byDue }: { status: InvestigationStatus; byDue?: boolean }): ReactNode {
  return (
    <div className="case-list">
      <PagedTable
        queryKey={['cases', status, byDue]}
        load={async (page) => (await request(CASES, { status, ...page })).investigations}
        empty={GROUPS.find(([each]) => each === status)?.[2] ?? ''}
        order={byDue ? (a, b) => (a.nextDue ?? '9').localeCompare(b.nextDue ?? '9') : undefined}
        columns={{
          Case: ({ id, title: own, upToDate, drill }) => (
            <>
              <a className="strong" href={hrefOf('cases', { id })}>
                {own}
              </a>{' '}
              {drill && <Badge code="DRILL" tone="warning" />}
              <small>{joined([id, !upToDate && 'new records not checked yet'])}</small>
            </>
          ),
          Tasks: ({ openTasks, taskCount }) => `${number(openTasks)} of ${number(taskCount)} open`,
          Due:
            status !== 'CLOSED' &&
            (({ nextDue, overdueTasks, schedule }) => (
              <>
                {nextDue ? (
                  time(nextDue)
                ) : (
                  <span className="muted">{schedule ? 'No deadline is running' : 'No schedule'}</span>
                )}{' '}
                {overdueTasks > 0 && <span className="badge danger">{number(overdueTasks)} overdue</span>}
              </>
            )),
          Closed: status === 'CLOSED' && (({ closings }) => time(closings.at(-1)?.at)),
          Changed: status === 'NEEDS_REVIEW' && (({ changedAt }) => time(changedAt)),
          Opened: status !== 'NEEDS_REVIEW' && (({ openedAt }) => time(openedAt)),
        }}
      />
    </div>
  );
}
