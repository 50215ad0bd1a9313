import type { ReactNode } from 'react';
import { ApiError } from '../api/api-error';
import { Replacement } from '../corrections/replacement';
import { joined } from '../ui/format';
import { Section } from '../ui/section';
import { Failure } from '../ui/states';
import { ImportReport } from './import-report';
import { TableQuestions } from './tables/table-questions';
import type { ImportOptions } from './upload';
import type { Upload } from './use-uploads';

type UploadProps = Upload & { onResend: (options: ImportOptions) => void };

export function UploadCard(upload: UploadProps): ReactNode {
  return (
    <Section title={joined([upload.item.name, `source ${upload.options.source || 'default'}`])}>
      <UploadOutcome {...upload} />
    </Section>
  );
}

export function UploadOutcome({
  item,
  options,
  sent,
  proposal,
  report,
  error,
  onResend,
}: UploadProps): ReactNode {
  return (
    <div className="stack" aria-live="polite">
      {proposal ? (
        <div className="stack" aria-live="off">
          <TableQuestions item={item} options={options} proposal={proposal} onImport={onResend} />
        </div>
      ) : report ? (
        <>
          <ImportReport report={report} dryRun={options.dryRun} />
          {report.withdrawal && (
            <Replacement
              replaced={report.withdrawal}
              onConfirm={(reason) => onResend({ ...options, reason, dryRun: false })}
            />
          )}
          {report.issues.some(({ code }) => code === 'BAD_ENCODING') && (
            <form
              className="row"
              action={(form) => onResend({ ...options, encoding: form.get('encoding') as string })}
            >
              <label>
                Its encoding
                <input name="encoding" required placeholder="windows-1251" />
              </label>
              <button>Import again</button>
            </form>
          )}
        </>
      ) : error ? (
        <>
          <Failure error={error} />
          {error instanceof ApiError && <p className="muted">It is safe to import it again.</p>}
        </>
      ) : (
        <label aria-live="off">
          {sent === undefined
            ? 'Waiting…'
            : sent < 1
              ? `Sent ${Math.floor(sent * 100)}%`
              : 'Sent. The server is working through it…'}
          <progress value={sent === 1 ? undefined : (sent ?? 0)} />
        </label>
      )}
    </div>
  );
}
