import type { ReactNode } from 'react';
import { useScope } from '../api/viewer';
import { Badge } from '../ui/badge';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { ExposuresCell, HospitalsCell, PersonCell } from './cells';
import type { Trace } from './load-trace';
import { byName } from './names';
import { None } from './none';
import { Reach } from './people';

export function RecipientsSection({ trace }: { trace: Trace }): ReactNode {
  const named = useScope('recipient-identity');
  const places = useScope('directory');
  const rows = trace.recipients.nodes.toSorted(
    (a, b) => a.exposure.localeCompare(b.exposure) || byName(trace, a.person.pseudonym, b.person.pseudonym),
  );
  return (
    <Section id="recipients" title="People exposed">
      {rows.length === 0 ? (
        <None trace={trace}>No recipient is on record.</None>
      ) : (
        <>
          <Needs scope="recipient-identity" to="see who these people are" />
          <ShortTable
            rows={rows}
            columns={{
              Person: ({ person }) => <PersonCell person={person} />,
              Exposure: ({ exposure }) => <Badge code={exposure} />,
              Received: (recipient) => <ExposuresCell trace={trace} recipient={recipient} />,
              Hospital: places && ((recipient) => <HospitalsCell recipient={recipient} />),
              Contact: named && (({ person }) => <Reach person={person} />),
            }}
          />
        </>
      )}
    </Section>
  );
}
