// Several patients have the same infection. This screen finds the donors, donations and pools that they share.
import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import type { CommonSourcesQuery } from '../generated/graphql';
import { amendRoute, hrefOf, presentParams, useRoute } from '../route';
import { ScanBox } from '../scanner/scan-box';
import { nameOfPerson, personFacts } from '../trace/people';
import { DateField } from '../ui/date-field';
import { count, joined } from '../ui/format';
import { localPeriod } from '../ui/local-time';
import { Needs } from '../ui/needs';
import { PagedTable } from '../ui/paged-table';
import { Section } from '../ui/section';
import { Failure, Loaded, Notice } from '../ui/states';
import { Table } from '../ui/table';
import { BagLabel } from '../unit/bag-label';
import { NothingFound, StartChoices } from './start-choices';
import { findStarts, startHref } from './starts';

const COMMON = graphql(`
  query CommonSources($recipients: [ID!]!, $applied: PeriodInput, $first: Int, $after: String) {
    commonSources(recipients: $recipients, applied: $applied) {
      trace {
        gaps(first: 0) {
          totalCount
        }
      }
      sources(first: $first, after: $after) {
        totalCount
        pageInfo {
          ...More
        }
        nodes {
          recipientCount
          recipients {
            ...Person
          }
          possibleRecipients {
            pseudonym
          }
          node {
            id
            kind
            person {
              ...Person
            }
            sourceEvent {
              printed
            }
            unit {
              id
              printedLabel
              description
            }
          }
        }
      }
    }
  }
`);

type Shared = CommonSourcesQuery['commonSources']['sources']['nodes'][number];

export function CommonDonorScreen(): ReactNode {
  const { recipients: listed = '', from, to } = useRoute().params;
  const recipients = listed.split(',').filter(Boolean);
  const hrefWith = (pseudonyms: string[]): string =>
    hrefOf('common', { recipients: [...new Set(pseudonyms)].join(','), from, to });
  const {
    data: found,
    variables,
    error,
    mutate,
    reset,
  } = useMutation({
    // Names can be entered faster than they are found, and each must be added to those before it.
    scope: { id: 'common' },
    mutationFn: async (text: string) => (await findStarts(text)).filter(({ kind }) => kind === 'RECIPIENT'),
    onSuccess([only, other]) {
      if (only && !other)
        amendRoute({
          recipients: joined([...(presentParams().recipients?.split(',') ?? []), only.value], ','),
        });
    },
  });
  return (
    <div className="page stack">
      <h1>Common donor</h1>
      <p className="lead">
        Several recipients have the same infection. Add them, to see which donors, donations and pools they
        share.
      </p>
      <Needs scope="trace" to="run a trace">
        <div className="card row screen-only">
          <ScanBox
            autoFocus
            label="Recipient"
            placeholder="A patient’s number, name or pseudonym"
            action="Add"
            onText={mutate}
          />
          <DateField label="Given from" value={from} onChange={(date) => amendRoute({ from: date })} />
          <DateField label="Until" value={to} onChange={(date) => amendRoute({ to: date })} />
          <div
            className="outcome stack"
            aria-live="polite"
            onClick={({ target }) => (target as Element).closest('a') && reset()}
          >
            {error && <Failure error={error} />}
            {found?.length === 0 && (
              <>
                <NothingFound text={variables ?? ''}>as a recipient</NothingFound>
                <Needs scope="recipient-identity" to="find a recipient by number or name" />
              </>
            )}
            {found && found.length > 1 && (
              <StartChoices starts={found} hrefFor={({ value }) => hrefWith([...recipients, value])} />
            )}
          </div>
        </div>
        {recipients.length > 0 && (
          <Section title="Recipients">
            <Table
              rows={recipients}
              columns={{
                Person: (pseudonym) => <ListedRecipient pseudonym={pseudonym} />,
                'Their donors': (value) => (
                  <a href={startHref({ kind: 'RECIPIENT', value }, { from, to })}>Traceback</a>
                ),
                Remove: (pseudonym) => (
                  <a href={hrefWith(recipients.filter((each) => each !== pseudonym))}>Remove</a>
                ),
              }}
            />
          </Section>
        )}
        {recipients.length === 1 && <p className="muted">Add at least one more.</p>}
        {recipients.length > 1 && <SharedSources recipients={recipients} from={from} to={to} />}
      </Needs>
    </div>
  );
}

function ListedRecipient({ pseudonym }: { pseudonym: string }): ReactNode {
  const person = useQuery({ queryKey: ['start', pseudonym], queryFn: () => findStarts(pseudonym) }).data?.[0]
    ?.person;
  return person ? (
    <>
      <strong>{nameOfPerson(person)}</strong>
      <small>{personFacts(person)}</small>
    </>
  ) : (
    <span className="code">{pseudonym}</span>
  );
}

function SharedSources({
  recipients,
  from,
  to,
}: {
  recipients: string[];
  from?: string;
  to?: string;
}): ReactNode {
  const question = { recipients, applied: localPeriod(from, to) };
  const query = useQuery({
    queryKey: ['common gaps', question],
    queryFn: () => request(COMMON, { ...question, first: 0 }),
    gcTime: 0,
  });
  return (
    <Loaded query={query} waiting="Tracing…">
      {({ commonSources: { trace } }) => (
        <Section title="What they share">
          {trace.gaps.totalCount > 0 && (
            <Notice tone="warning">
              <strong>Their tracebacks have {count(trace.gaps.totalCount, 'gap')}</strong>, so a common donor
              may be missing here. Each recipient’s traceback lists its own.
            </Notice>
          )}
          <PagedTable
            isPrinted
            queryKey={['common', question]}
            load={async (page) => (await request(COMMON, { ...question, ...page })).commonSources.sources}
            empty="The records show no donor, donation or pool that two of them share."
            columns={{
              Source: (shared) => <SharedCell {...shared} />,
              Reaches: ({ recipientCount, possibleRecipients: { length } }) => (
                <>
                  {recipientCount} of {recipients.length}{' '}
                  {length > 0 && <span className="badge warning">{length} only possibly</span>}
                </>
              ),
              Recipients: (shared) =>
                shared.recipients
                  .map((person) =>
                    shared.possibleRecipients.some(({ pseudonym }) => pseudonym === person.pseudonym)
                      ? `${nameOfPerson(person)} (possibly)`
                      : nameOfPerson(person),
                  )
                  .join('; '),
              'Who else?': ({ node: { id, kind } }) => (
                <a href={startHref({ kind: kind === 'UNIT' ? 'PRODUCT' : kind, value: id })}>Lookback</a>
              ),
            }}
          />
        </Section>
      )}
    </Loaded>
  );
}

function SharedCell({ node: { person, sourceEvent, unit } }: Shared): ReactNode {
  if (person)
    return (
      <>
        <strong>{nameOfPerson(person)}</strong>
        <small>{joined(['Donor', personFacts(person)])}</small>
      </>
    );
  return (
    <>
      {unit ? joined(['Pool', unit.description]) : 'Donation'}
      <small>
        <BagLabel id={unit?.id} text={unit ? unit.printedLabel : sourceEvent?.printed} />
      </small>
    </>
  );
}
