import type { ReactNode } from 'react';
import type { JoinKind } from '../generated/graphql';
import { joined } from '../ui/format';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import type { Trace } from './load-trace';
import { personName } from './names';

const GROUNDS: Record<JoinKind, string> = {
  SOURCE_EVENT: 'One donation number',
  UNIT: 'One unit identifier',
  UNIT_REFERENCE: 'A reference to the unit’s identifier',
  PATIENT_IDENTIFIER: 'One patient identifier',
  PATIENT_LINK: 'A link between patient records',
};

export function JoinsSection({ trace }: { trace: Trace }): ReactNode {
  if (trace.joins.totalCount === 0) return null;
  return (
    <Section title="Records taken as one">
      <ShortTable
        rows={trace.joins.nodes}
        columns={{
          What: ({ person, identifier }) =>
            joined([person && personName(trace, person.pseudonym), identifier?.value, identifier?.system]),
          Ground: ({ kind }) => GROUNDS[kind],
          Sources: ({ sources }) => sources.join(', '),
        }}
      />
    </Section>
  );
}
