// In a traceback: each bag, when it was given, and from whom it came.
import { type ReactNode, useMemo } from 'react';
import { chainThrough, graphOf } from '../lineage/graph';
import { Badge } from '../ui/badge';
import { joined, period } from '../ui/format';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { UnitCell } from './cells';
import type { Trace } from './load-trace';
import { personName } from './names';
import { nameOfPerson } from './people';

export function ReceivedSection({ trace }: { trace: Trace }): ReactNode {
  const graph = useMemo(() => graphOf(trace), [trace]);
  const rows = trace.recipients.nodes.flatMap(({ person, bags }) => bags.map((bag) => ({ ...bag, person })));
  const donorsOf = ({ unit, sourceEvent }: (typeof rows)[number]): string[] => {
    const id =
      unit?.id ?? trace.nodes.nodes.find((node) => node.sourceEvent?.value === sourceEvent?.value)?.id;
    return [...chainThrough(graph, id ?? '')].flatMap(({ from }) =>
      graph.nodes.get(from)?.kind === 'DONOR' ? personName(trace, from) : [],
    );
  };
  if (rows.length === 0) return null;
  return (
    <Section id="received" title="What was given">
      <ShortTable
        rows={rows}
        columns={{
          Unit: ({ unit, sourceEvent }) =>
            unit ? <UnitCell trace={trace} id={unit.id} /> : `Part of the donation ${sourceEvent?.printed}`,
          Given: ({ when, exposure, hospital, ward }) => (
            <>
              {period(when?.start, when?.end) || 'No date'}{' '}
              {exposure !== 'CONFIRMED' && <Badge code={exposure} />}
              <small>{joined([hospital?.name, ward])}</small>
            </>
          ),
          To: trace.recipients.totalCount > 1 && (({ person }) => nameOfPerson(person)),
          'From the donor': (bag) =>
            joined(donorsOf(bag), '; ') || <span className="muted">None on record</span>,
        }}
      />
    </Section>
  );
}
