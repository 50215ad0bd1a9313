import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { hasCode } from '../api/api-error';
import { request } from '../api/request';
import { graphql } from '../generated';
import type {
  RecordStepsMutationVariables,
  SeenTask,
  TaskFragment,
  TaskOutcome,
  TestResult,
} from '../generated/graphql';
import { sentence } from '../ui/format';
import { instantOf } from '../ui/local-time';
import { Failure } from '../ui/states';
import { accepted, recordStep, reloadCase } from './case-queries';

const RESULTS: TestResult[] = ['NEGATIVE', 'POSITIVE', 'INDETERMINATE'];

const RECORD_STEPS = graphql(`
  mutation RecordSteps(
    $tasks: [SeenTask!]!
    $outcome: TaskOutcome!
    $note: String
    $at: DateTime
    $result: TestResult
  ) {
    recordSteps(tasks: $tasks, outcome: $outcome, note: $note, at: $at, result: $result) {
      ...CasePayload
    }
  }
`);

async function recordFor({
  tasks: seen,
  ...step
}: RecordStepsMutationVariables & { tasks: SeenTask[] }): Promise<unknown> {
  const [only, other] = seen;
  // A step that makes a record may settle other tasks, so the form stays until the page shows that.
  const makesRecord = step.outcome === 'QUARANTINED' || step.outcome === 'DESTROYED';
  if (only && !other && !makesRecord)
    return recordStep({ ...step, task: only.id, ifVersion: only.ifVersion });
  const { recordSteps: payload } = await request(RECORD_STEPS, { ...step, tasks: seen });
  await reloadCase();
  return accepted(payload);
}

interface StepFormProps {
  /** Of one kind. */
  tasks: [TaskFragment, ...TaskFragment[]];
  /** What the step is for, such as `task 7`. */
  name: string;
  onEnd: (recorded: boolean) => void;
}

/** The arrows choose the outcome, Enter records it, and Escape leaves. */
export function StepForm({ tasks, name, onEnd }: StepFormProps): ReactNode {
  const [task] = tasks;
  const [outcome, setOutcome] = useState(task.outcomes[0] as TaskOutcome);
  // The page follows other people's work. A step is refused once if a task has changed since this form opened,
  // and it is never for a task that has been added since.
  const [first] = useState(tasks);
  const record = useMutation({ mutationFn: recordFor });
  const seen: SeenTask[] = (hasCode(record.error, 'STALE_VERSION') ? tasks : first).map(
    ({ id, version }) => ({
      id,
      ifVersion: version,
    }),
  );
  const needsNote = outcome === 'EXPLAINED' || outcome === 'REOPENED';
  return (
    <form
      className="step-form stack"
      aria-label={`Step for ${name}`}
      onKeyDown={({ key }) => key === 'Escape' && onEnd(false)}
      onSubmit={(event) => {
        event.preventDefault();
        const form = Object.fromEntries(new FormData(event.currentTarget)) as {
          note: string;
          at: string;
          result?: TestResult;
        };
        if (!record.isPending)
          record.mutate(
            { ...form, tasks: seen, outcome, at: instantOf(form.at) },
            { onSuccess: () => onEnd(true) },
          );
      }}
    >
      <div className="row" role="radiogroup" aria-label="Outcome">
        {task.outcomes.map((each, index) => (
          <label key={each} className="check">
            <input
              type="radio"
              name="outcome"
              autoFocus={index === 0}
              checked={each === outcome}
              onChange={() => setOutcome(each)}
            />
            {sentence(each)}
          </label>
        ))}
      </div>
      <div className="row">
        {outcome === 'TESTED' && (
          <label>
            Result
            <select name="result" required defaultValue="">
              <option value="" disabled>
                Choose
              </option>
              {RESULTS.map((each) => (
                <option key={each} value={each}>
                  {sentence(each)}
                </option>
              ))}
            </select>
          </label>
        )}
        <label className="grow">
          {needsNote ? 'Note, with the reason' : 'Note'}
          <input name="note" autoComplete="off" required={needsNote} maxLength={10_000} />
        </label>
        <label>
          When (empty for now)
          <input name="at" type="datetime-local" max="9999-12-31T23:59" />
        </label>
        <button className="primary">Record</button>
        <button type="button" onClick={() => onEnd(false)}>
          Cancel
        </button>
      </div>
      {record.error && <Failure error={record.error} />}
    </form>
  );
}
