import type { ReactNode } from 'react';
import { useScope } from '../api/viewer';
import { startHref } from '../investigate/starts';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { PersonCell } from './cells';
import type { Trace } from './load-trace';
import { byName } from './names';
import { None } from './none';
import { Reach } from './people';

export function DonorsSection({ trace }: { trace: Trace }): ReactNode {
  const named = useScope('donor-identity');
  const rows = trace.donors.nodes.toSorted((a, b) => byName(trace, a.pseudonym, b.pseudonym));
  return (
    <Section id="donors" title="Donors">
      {rows.length === 0 ? (
        <None trace={trace}>No donor is on record.</None>
      ) : (
        <>
          <Needs scope="donor-identity" to="see who the donors are" />
          <ShortTable
            rows={rows}
            columns={{
              Donor: (person) => <PersonCell person={person} />,
              Contact: named && ((person) => <Reach person={person} />),
              'Their recipients': ({ pseudonym }) => (
                <a href={startHref({ kind: 'DONOR', value: pseudonym })}>Lookback</a>
              ),
            }}
          />
        </>
      )}
    </Section>
  );
}
