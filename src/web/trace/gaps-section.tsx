import type { ReactNode } from 'react';
import { joined, number, sentence } from '../ui/format';
import { Section } from '../ui/section';
import { ShortList, ShortTable } from '../ui/shortened';
import { UnitCell } from './cells';
import type { Trace } from './load-trace';
import { personName } from './names';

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
                  items={gaps.map(({ resourceId, person }) =>
                    resourceId && trace.unitsById.has(resourceId) ? (
                      <UnitCell trace={trace} id={resourceId} />
                    ) : (
                      joined([resourceId, person && personName(trace, person.pseudonym)]) || 'The whole trace'
                    ),
                  )}
                />
              ),
            }}
          />
        </div>
      )}
    </Section>
  );
}
