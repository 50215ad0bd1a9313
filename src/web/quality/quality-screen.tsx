// The data quality findings, by kind. Each leads to its mend, or can be dismissed.
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { useApi } from '../api/use-api';
import { LastMerge } from '../places/edit/undo-merge';
import { SourceChoice } from '../places/source-choice';
import { placeHref } from '../places/view';
import { amendRoute, useRoute } from '../route';
import { actorName, nameOf, number, sentence } from '../ui/format';
import { Needs } from '../ui/needs';
import { PagedTable } from '../ui/paged-table';
import { Section } from '../ui/section';
import { ShortList } from '../ui/shortened';
import { Loaded, Notice } from '../ui/states';
import { type Finding, FINDINGS } from './findings-query';
import { Mends, valueOf } from './mends';

export function QualityScreen(): ReactNode {
  const { source, dismissed } = useRoute().params;
  return (
    <div className="page stack">
      <h1>Data quality</h1>
      <Needs scope="directory" to="see the findings">
        <div className="card row screen-only">
          <SourceChoice />
          <div className="segments" role="group" aria-label="Findings">
            <button aria-pressed={!dismissed} onClick={() => amendRoute({ dismissed: undefined })}>
              To mend
            </button>
            <button aria-pressed={Boolean(dismissed)} onClick={() => amendRoute({ dismissed: 'true' })}>
              Dismissed
            </button>
          </div>
        </div>
        <LastMerge />
        <Findings source={source} dismissed={Boolean(dismissed)} />
      </Needs>
    </div>
  );
}

function Findings(filter: { source: string | undefined; dismissed: boolean }): ReactNode {
  const query = useApi(FINDINGS, { ...filter, first: 0 });
  const order = Object.keys(FINDING_KINDS);
  return (
    <Loaded query={query} waiting="Checking…">
      {({ dataQuality: { counts } }) =>
        counts.length === 0 ? (
          <Notice tone="good">
            {filter.dismissed ? 'Nothing has been dismissed.' : 'The checks found nothing to mend.'}
          </Notice>
        ) : (
          counts
            .toSorted((a, b) => order.indexOf(a.code) - order.indexOf(b.code))
            .map(({ code, count: total }) => (
              <Section
                key={code}
                title={`${FINDING_KINDS[code]?.title ?? sentence(code)} (${number(total)})`}
              >
                <p className="muted">{FINDING_KINDS[code]?.advice}</p>
                <div className="findings">
                  <PagedTable
                    queryKey={['findings', filter, code]}
                    load={async (page) => (await request(FINDINGS, { ...filter, code, ...page })).dataQuality}
                    empty="None is left."
                    columns={{
                      Concerns: (finding) => <Concerned {...finding} />,
                      Mend: (finding) => (
                        <Mends key={finding.id} finding={finding} dismissed={filter.dismissed} />
                      ),
                    }}
                  />
                </div>
              </Section>
            ))
        )
      }
    </Loaded>
  );
}

function Concerned({ code, message, resourceIds, places, organizations, conflict }: Finding): ReactNode {
  const shown = new Set([...places, ...organizations].map(({ id }) => id));
  return (
    <>
      <ShortList
        items={[
          ...places
            .filter(({ resolved }) => resolved)
            .map(({ id, name, ancestors }) => (
              <>
                <a href={placeHref(id)}>{name ?? 'A place without a name'}</a>
                <small>{ancestors.map(nameOf).toReversed().join(' > ')}</small>
              </>
            )),
          ...organizations
            .filter(({ resolved }) => resolved)
            .map(({ id, path }) => <a href={placeHref(id, { organizations: true })}>{path}</a>),
          ...resourceIds.filter((id) => !shown.has(id)).map((id) => <span className="code">{id}</span>),
        ]}
      />
      {conflict ? (
        <small>
          Its {conflict.element}: the file says {valueOf(conflict.present)}, and{' '}
          {conflict.lostBy ? actorName(conflict.lostBy) : 'the source'} had {valueOf(conflict.lost)}.
        </small>
      ) : (
        WITH_MESSAGE.includes(code) && <small>{message}</small>
      )}
    </>
  );
}

/** How each kind of finding is put to the keeper of a registry, the most pressing first. */
const FINDING_KINDS: Partial<Record<string, { title: string; advice: string }>> = {
  EDIT_REPLACED: {
    title: 'Edits that a file replaced',
    advice: 'A file and someone else have changed the same thing. The file’s value stands until you choose.',
  },
  DUPLICATE_SIBLINGS: {
    title: 'Possible duplicates',
    advice: 'These lie in one place, and have the same or nearly the same name.',
  },
  DUPLICATE_IDENTIFIER: {
    title: 'Shared identifiers',
    advice: 'Merge them if they are one, or else correct a code.',
  },
  UNRESOLVED_REFERENCE: {
    title: 'Missing parents and records',
    advice: 'Import what is missing, or choose another parent.',
  },
  SWAPPED_COORDINATES: {
    title: 'Swapped coordinates',
    advice: 'With latitude and longitude swapped, these would lie where one expects them.',
  },
  OUTSIDE_BOUNDARY: {
    title: 'Outside their boundary',
    advice: 'The first place lies outside the boundary of the second. Correct its position or its parent.',
  },
  POSITION_OUT_OF_RANGE: { title: 'Positions off the globe', advice: 'Set them on the map.' },
  ACTIVE_UNDER_INACTIVE: {
    title: 'Active in a closed place',
    advice: 'The first place is active, and lies in the second, which is closed.',
  },
  KIND_WITH_DETAILS: {
    title: 'Classes with a place’s details',
    advice: 'A record of the mode “kind” stands for a class, such as any ambulance.',
  },
  NO_NAME: { title: 'No name', advice: 'Nobody can search for these.' },
  NO_POSITION: { title: 'No position', advice: 'No map and no search by distance finds these.' },
};

/** The server's message of these codes says more than the advice does. */
const WITH_MESSAGE = ['EDIT_REPLACED', 'DUPLICATE_IDENTIFIER', 'UNRESOLVED_REFERENCE', 'KIND_WITH_DETAILS'];
