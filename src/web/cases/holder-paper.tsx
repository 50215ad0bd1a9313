// One organization's workbook, on its way out and on its way back.
import { type ReactNode, useRef } from 'react';
import { useScope } from '../api/viewer';
import type { TaskFragment } from '../generated/graphql';
import { hrefOf } from '../route';
import { UploadOutcome } from '../sources/upload-card';
import { chosenItems } from '../sources/upload-items';
import { useUploads } from '../sources/use-uploads';
import { SaveButton } from './case-paper';

export function HolderPaper({ caseId: id, task }: { caseId: string; task: TaskFragment }): ReactNode {
  const mayWrite = useScope('write');
  const picker = useRef<HTMLInputElement>(null);
  const {
    uploads: [answer],
    add,
    resend,
  } = useUploads(task.holder?.name ?? 'this organization');
  return (
    <div className="stack screen-only">
      <div className="row">
        <SaveButton id={id} paper="workbook" task={task.id} className="link">
          Workbook
        </SaveButton>
        <LetterLink caseId={id} task={task} />
        {mayWrite && (
          <button className="link" onClick={() => picker.current?.click()}>
            Import their answer
          </button>
        )}
        <input
          ref={picker}
          hidden
          type="file"
          onChange={({ target }) => {
            add(chosenItems([...(target.files ?? [])]), {
              source: task.workbookSource ?? '',
              strict: false,
              dryRun: false,
            });
            target.value = '';
          }}
        />
      </div>
      {answer && (
        <div className="answer">
          <UploadOutcome key={answer.id} {...answer} onResend={(options) => resend(answer, options)} />
        </div>
      )}
    </div>
  );
}

export function LetterLink({ caseId: id, task }: { caseId: string; task: TaskFragment }): ReactNode {
  return (
    <a
      className="screen-only"
      href={hrefOf('cases', { id, paper: 'letters', template: 'organization', task: String(task.number) })}
    >
      Letter
    </a>
  );
}
