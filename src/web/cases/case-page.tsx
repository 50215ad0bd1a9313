import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/request';
import { useIsBound, useScope } from '../api/viewer';
import { graphql } from '../generated';
import { goTo } from '../trace/selection';
import { Badge } from '../ui/badge';
import { FormDialog } from '../ui/form-dialog';
import { count, number, time } from '../ui/format';
import { Loaded, Notice } from '../ui/states';
import { AddStartsDialog } from './add-starts-dialog';
import { CaseFacts } from './case-facts';
import { CasePaper } from './case-paper';
import { accepted, reloadCase, useCase, type WholeCase } from './case-queries';
import { OfficeForm } from './office-form';
import { Worklist } from './worklist';

const CLOSE_CASE = graphql(`
  mutation CloseCase($id: ID!, $conclusion: String!) {
    closeInvestigation(id: $id, conclusion: $conclusion) {
      ...CasePayload
    }
  }
`);

export function CasePage({ id }: { id: string }): ReactNode {
  const query = useCase(id);
  const mayTrace = useScope('trace');
  const [isAdding, setAdding] = useState(false);
  const [isClosing, setClosing] = useState(false);
  return (
    <Loaded query={query}>
      {(whole) => (
        <>
          <header className="title">
            <div>
              <h1>
                {whole.title} <Badge code={whole.status} />{' '}
                {whole.drill && <Badge code="DRILL" tone="warning" />}
              </h1>
              <p className="muted">
                {whole.id} · {whole.question}.{' '}
                <button className="link screen-only" onClick={() => void reloadCase()}>
                  {query.isFetching ? 'Refreshing…' : 'Refresh'}
                </button>
              </p>
            </div>
            <div className="actions">
              {whole.takesStarts && mayTrace && <button onClick={() => setAdding(true)}>Add starts</button>}
              <button onClick={() => goTo('paper')}>Paper</button>
              {whole.mayClose && whole.status !== 'CLOSED' && whole.openTasks === 0 && (
                <button className="primary" onClick={() => setClosing(true)}>
                  Close the case
                </button>
              )}
            </div>
          </header>
          {whole.drill && (
            <p className="notice warning drill">
              <strong>Drill.</strong> This is an exercise: stop no bag, and tell no patient.
            </p>
          )}
          <Standing whole={whole} />
          {whole.status !== 'CLOSED' && <OfficeForm ifMissing />}
          <Worklist whole={whole} />
          <CasePaper id={whole.id} />
          <CaseFacts whole={whole} />
          {isAdding && <AddStartsDialog id={whole.id} onClose={() => setAdding(false)} />}
          {isClosing && <CloseDialog id={whole.id} onClose={() => setClosing(false)} />}
        </>
      )}
    </Loaded>
  );
}

function Standing({
  whole: {
    status,
    openTasks,
    taskCount,
    overdueTasks,
    nextDue,
    changedAt,
    upToDate,
    gapCount,
    closings,
    tasks,
    mayClose,
  },
}: {
  whole: WholeCase;
}): ReactNode {
  const missing =
    status === 'CLOSED' ? [] : tasks.nodes.filter(({ open, duty, due }) => open && duty && !due);
  const isBound = useIsBound();
  const left =
    openTasks === 0
      ? mayClose
        ? 'No task is open, so it can be closed.'
        : 'None of your tasks is open.'
      : `${number(openTasks)} of ${count(taskCount, 'task')} ${openTasks === 1 ? 'is' : 'are'} open${overdueTasks > 0 ? `, and ${number(overdueTasks)} overdue` : ''}. ${nextDue && overdueTasks === 0 ? `The next is due ${time(nextDue)}. ` : ''}${mayClose ? 'It can be closed when none is.' : ''}`;
  return (
    <>
      {!upToDate && (
        <Notice tone="warning">
          <strong>Records have come in that this case has not been checked against yet.</strong> Refresh it in
          a moment.
        </Notice>
      )}
      {gapCount === null && (
        <Notice tone="danger">
          <strong>This case can no longer be traced, so it would miss a new recipient.</strong> Its gap says
          why.
        </Notice>
      )}
      {status === 'CLOSED' ? (
        <Notice tone="good">
          <strong>Closed {time(closings.at(-1)?.at)}.</strong>{' '}
          {gapCount !== null && 'It goes on watching, and comes back if a later record gives it a task.'}
        </Notice>
      ) : (
        <Notice tone={status === 'NEEDS_REVIEW' || overdueTasks > 0 ? 'danger' : 'info'}>
          {status === 'NEEDS_REVIEW' && (
            <strong>
              This case was closed, and is back for review.
              {changedAt && ` Later records last changed it on ${time(changedAt)}.`}{' '}
            </strong>
          )}
          {isBound && 'You see only your own part of this case. '}
          {left}{' '}
          {missing.length > 0 && (
            <button className="link screen-only" onClick={() => goTo('deadlines')}>
              Some deadlines wait for a date.
            </button>
          )}
        </Notice>
      )}
    </>
  );
}

function CloseDialog({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const [conclusion, setConclusion] = useState('');
  const close = useMutation({
    mutationFn: async () => accepted((await request(CLOSE_CASE, { id, conclusion })).closeInvestigation),
    onSuccess: onClose,
    onSettled: reloadCase,
  });
  return (
    <FormDialog
      title={`Close ${id}`}
      action="Close it"
      ready={conclusion.trim() !== '' && !close.isPending}
      error={close.error}
      onConfirm={() => close.mutate()}
      onClose={onClose}
    >
      <label>
        Conclusion
        <textarea rows={5} value={conclusion} onChange={({ target }) => setConclusion(target.value)} />
      </label>
    </FormDialog>
  );
}
