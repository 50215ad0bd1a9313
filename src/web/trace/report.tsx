import { memo, type ReactNode } from 'react';
import { useIsBound, useScope } from '../api/viewer';
import type { JoinKind } from '../generated/graphql';
import { startHref } from '../investigate/starts';
import { LineageSection } from '../lineage/lineage-section';
import { SOURCE_COLUMNS } from '../sources/source-columns';
import { Badge } from '../ui/badge';
import { count, joined, time } from '../ui/format';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { ExposuresCell, HospitalsCell, PersonCell, StartsCell } from './cells';
import { GapsSection } from './gaps-section';
import type { Trace } from './load-trace';
import { byName, personName } from './names';
import { None } from './none';
import { Reach } from './people';
import { ReceivedSection } from './received-section';
import { Summary } from './summary';
import { RecallSection, UnitsSection } from './unit-sections';

/**
 * The sections of a trace, with the most urgent first. The component is memoized, since a click in the lineage must not
 * redraw thousands of rows.
 */
export const Report = memo(function Report({
  trace,
  backward,
}: {
  trace: Trace;
  backward: boolean;
}): ReactNode {
  return (
    <>
      <Summary trace={trace} backward={backward} />
      {backward ? (
        <>
          <DonorsSection trace={trace} />
          <ReceivedSection trace={trace} />
        </>
      ) : (
        <>
          <RecipientsSection trace={trace} />
          <RecallSection trace={trace} />
        </>
      )}
      <GapsSection trace={trace} />
      <LineageSection trace={trace} />
      {!backward && trace.donors.totalCount > 0 && <DonorsSection trace={trace} />}
      <UnitsSection trace={trace} />
      <JoinsSection trace={trace} />
      {trace.sources.length > 0 && (
        <Section title="Sources">
          <ShortTable rows={trace.sources} columns={SOURCE_COLUMNS} />
        </Section>
      )}
    </>
  );
});

function DonorsSection({ trace }: { trace: Trace }): ReactNode {
  const [named, isBound] = [useScope('donor-identity'), useIsBound()];
  const rows = trace.donors.nodes.toSorted((a, b) => byName(trace, a.pseudonym, b.pseudonym));
  return (
    <Section id="donors" title="Donors">
      {rows.length === 0 ? (
        <None trace={trace}>No donor is on record.</None>
      ) : (
        <>
          {!isBound && <Needs scope="donor-identity" to="see who the donors are" />}
          <ShortTable
            rows={rows}
            columns={{
              Donor: (person) => <PersonCell person={person} />,
              Contact: named && ((person) => <Reach person={person} />),
              Tests:
                rows.some(({ results }) => results?.length) &&
                (({ results }) => <Results results={results ?? []} />),
              'Their recipients': ({ pseudonym, records }) =>
                isBound && records.length === 0 ? (
                  <span className="muted">Ask the supplier</span>
                ) : (
                  <a href={startHref({ kind: 'DONOR', value: pseudonym })}>Lookback</a>
                ),
            }}
          />
        </>
      )}
    </Section>
  );
}

const RESULT_TONES = {
  REACTIVE: 'danger',
  INDETERMINATE: 'warning',
  NONREACTIVE: 'plain',
  UNKNOWN: 'warning',
} as const;

/** A regular donor has hundreds of nonreactive results, so of those only the last of each test is shown. */
function Results({
  results,
}: {
  results: NonNullable<Trace['donors']['nodes'][number]['results']>;
}): ReactNode {
  const shown = results.filter(
    (result) =>
      result.finding !== 'NONREACTIVE' ||
      result === results.findLast(({ test, finding }) => test === result.test && finding === result.finding),
  );
  return (
    <>
      {shown.toReversed().map(({ test, finding, at }, index) => (
        <div key={index}>
          <Badge code={finding} tone={RESULT_TONES[finding]} /> {joined([test, time(at)])}
        </div>
      ))}
      {results.length === 0 && 'None on record'}
      {shown.length < results.length && (
        <small>And {count(results.length - shown.length, 'earlier nonreactive result')}.</small>
      )}
    </>
  );
}

const GROUNDS: Record<JoinKind, string> = {
  SOURCE_EVENT: 'One donation number',
  UNIT: 'One unit identifier',
  UNIT_REFERENCE: 'A reference to the unit’s identifier',
  PATIENT_IDENTIFIER: 'One patient identifier',
  PATIENT_LINK: 'A link between patient records',
};

function JoinsSection({ trace }: { trace: Trace }): ReactNode {
  if (trace.joins.totalCount === 0) return null;
  return (
    <Section title="Records taken as one">
      <ShortTable
        rows={trace.joins.nodes}
        columns={{
          What: ({ person, identifier }) =>
            joined([person && personName(trace, person.pseudonym), identifier?.value]),
          Ground: ({ kind }) => GROUNDS[kind],
          Sources: ({ sources }) =>
            sources
              .map((name) => trace.sources.find((each) => each.name === name)?.displayName ?? name)
              .join(', '),
        }}
      />
    </Section>
  );
}

function RecipientsSection({ trace }: { trace: Trace }): ReactNode {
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
              From:
                rows.some(({ starts }) => starts) &&
                (({ starts }) => <StartsCell trace={trace} starts={starts} />),
              Hospital: places && ((recipient) => <HospitalsCell recipient={recipient} />),
              Contact: named && (({ person }) => <Reach person={person} />),
            }}
          />
        </>
      )}
    </Section>
  );
}
