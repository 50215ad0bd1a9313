import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { saveFile } from '../api/download';
import { useScope, useViewer } from '../api/viewer';
import { OpenCaseDialog } from '../cases/open-case-dialog';
import { actorName, time } from '../ui/format';
import { localTime } from '../ui/local-time';
import { Failure, Loaded } from '../ui/states';
import { loadCsv, loadTrace, type Trace } from './load-trace';
import { Report } from './report';
import type { Question } from './trace-query';

interface TraceViewProps {
  question: Question;
  title: (trace: Trace) => string;
  /** What was asked, in words, so that a printed report stands alone. */
  subtitle: string;
}

export function TraceView({ question, title, subtitle }: TraceViewProps): ReactNode {
  const { actor } = useViewer();
  const places = useScope('directory');
  const mayInvestigate = useScope('investigate');
  const [isOpening, setOpening] = useState(false);
  const queryClient = useQueryClient();
  const queryKey = ['trace', question];
  const query = useQuery({
    queryKey,
    queryFn: ({ signal }) => loadTrace({ ...question, places }, signal),
    // A trace is not cached once it leaves the screen, because an old answer may lack a recipient.
    gcTime: 0,
    structuralSharing: false,
  });
  const download = useMutation({ mutationFn: () => loadCsv(question), onSuccess: saveCsv });
  return (
    <Loaded query={query} waiting="Tracing…">
      {(trace) => (
        <>
          <header className="title">
            <div>
              <h1>{title(trace)}</h1>
              <p className="muted">
                {subtitle} Traced {time(trace.at)}
                <span className="print-only"> by {actorName(actor)}</span>.{' '}
                <button
                  className="link screen-only"
                  onClick={() => void queryClient.resetQueries({ queryKey })}
                >
                  Trace again
                </button>
              </p>
            </div>
            <div className="actions">
              {mayInvestigate && (
                <button className="primary" onClick={() => setOpening(true)}>
                  Open a case
                </button>
              )}
              <button disabled={download.isPending} onClick={() => download.mutate()}>
                Download CSV
              </button>
              <button onClick={() => print()}>Print report</button>
            </div>
          </header>
          {isOpening && (
            <OpenCaseDialog
              question={question}
              suggestedTitle={title(trace)}
              onClose={() => setOpening(false)}
            />
          )}
          {download.error && <Failure error={download.error} />}
          <Report trace={trace} backward={question.traceback === true} />
        </>
      )}
    </Loaded>
  );
}

function saveCsv(csv: string): void {
  saveFile(
    `trace-${localTime(new Date().toISOString()).slice(0, 10)}.csv`,
    new Blob([csv], { type: 'text/csv' }),
  );
}
