import type { ReactNode } from 'react';
import { joined, number, sentence } from '../ui/format';
import { Section } from '../ui/section';
import { ShortList, ShortTable } from '../ui/shortened';
import { UnitCell } from './cells';
import type { Trace } from './load-trace';
import { personName } from './names';

function Concern({
  trace,
  gap: { resourceId, person },
}: {
  trace: Trace;
  gap: Trace['gaps']['nodes'][number];
}): ReactNode {
  const who = person && personName(trace, person.pseudonym);
  if (!resourceId || !trace.unitsById.has(resourceId)) return joined([resourceId, who]) || 'The whole trace';
  return (
    <>
      <UnitCell trace={trace} id={resourceId} />
      {who}
    </>
  );
}

export function GapsSection({ trace }: { trace: Trace }): ReactNode {
  const alike = [...Map.groupBy(trace.gaps.nodes, ({ message }) => message)];
  return (
    <Section id="gaps" title="Gaps to close">
      {alike.length === 0 ? (
        <p>The imported records leave nothing open.</p>
      ) : (
        <div className="halves">
          <ShortTable
            rows={alike}
            columns={{
              'What is missing': ([message, gaps]) => (
                <>
                  <strong>
                    {sentence(gaps[0]?.code ?? '')} {gaps.length > 1 && `(${number(gaps.length)})`}
                  </strong>
                  <div>{message}</div>
                </>
              ),
              Concerns: ([, gaps]) => (
                <ShortList
                  items={gaps.map((gap) => (
                    <Concern trace={trace} gap={gap} />
                  ))}
                />
              ),
            }}
          />
        </div>
      )}
    </Section>
  );
}
