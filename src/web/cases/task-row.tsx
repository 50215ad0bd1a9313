import { type ReactNode, useState } from 'react';
import type { TaskFragment } from '../generated/graphql';
import { Badge } from '../ui/badge';
import { actorName, count, joined, sentence, time } from '../ui/format';
import { StepForm } from './step-form';
import { TaskSubject } from './task-subject';

export const WITHHELD = '(withheld: it may name someone whom you may not see)';

export function numberOfTask(id: string): string {
  return id.slice(id.lastIndexOf('/') + 1);
}

interface TaskRowProps {
  caseId: string;
  task: TaskFragment;
  /** `goesOn` says that a step was recorded. */
  onDone: (goesOn: boolean) => void;
}

export function TaskRow({ caseId, task, onDone }: TaskRowProps): ReactNode {
  const [isRecording, setRecording] = useState(false);
  const {
    id,
    open,
    outcome,
    due,
    overdue,
    attempts,
    testResult,
    settled,
    mergedInto,
    withdrawnAt,
    changes,
    steps,
  } = task;
  const history = [
    ...changes.map(({ at, text }) => ({ at, text })),
    // fhirtrace's own steps repeat a change.
    ...steps
      .filter(({ actor }) => actor !== 'fhirtrace')
      .map(({ at, outcome: own, result, actor, note, noteWithheld }) => ({
        at,
        text: `${sentence(joined([own, result], ' '))}, by ${actorName(actor)}. ${noteWithheld ? WITHHELD : (note ?? '')}`,
      })),
  ];
  return (
    <li className={open ? 'task' : 'task done'}>
      <div className="subject">
        <TaskSubject caseId={caseId} task={task} />
      </div>
      <div className="standing">
        <div className="badges">
          {outcome && <Badge code={outcome} tone="good" />}
          {settled && <Badge code="SETTLED_BY_RECORDS" tone="good" />}
          {mergedInto && <span className="badge plain">Same as task {numberOfTask(mergedInto)}</span>}
          {open && <Badge code={overdue ? 'OVERDUE' : 'OPEN'} />}
          {open && changes[0]?.kind === 'ADDED' && <Badge code="NEW" tone="warning" />}
          {withdrawnAt && <Badge code="NO_LONGER_IN_THE_TRACE" tone="warning" />}
          {testResult && (
            <Badge code={`TESTED_${testResult}`} tone={testResult === 'NEGATIVE' ? 'plain' : 'danger'} />
          )}
          <small>
            {joined([
              `Task ${task.number}`,
              open && due && `due ${time(due)}`,
              attempts > 0 && count(attempts, 'attempt'),
            ])}
          </small>
        </div>
        <button
          className="step-button screen-only"
          data-task={id}
          data-open={open}
          aria-expanded={isRecording}
          aria-label={`Record a step for task ${task.number}`}
          onClick={() => setRecording(!isRecording)}
        >
          Record a step
        </button>
      </div>
      {task.instruction && <p className="history strong">{task.instruction}</p>}
      {history.length > 0 && (
        <ul className="history">
          {history.map(({ at, text }, index) => (
            <li key={index}>
              <small>
                {time(at)}: {text}
              </small>
            </li>
          ))}
        </ul>
      )}
      {isRecording && (
        <StepForm
          tasks={[task]}
          name={`task ${task.number}`}
          onEnd={(recorded) => {
            setRecording(false);
            onDone(recorded);
          }}
        />
      )}
    </li>
  );
}
