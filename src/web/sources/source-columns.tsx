import type { ReactNode } from 'react';
import { useViewer } from '../api/viewer';
import { graphql } from '../generated';
import type { SourceSummaryFragment } from '../generated/graphql';
import { hrefOf } from '../route';
import { number, time } from '../ui/format';
import { Contact } from '../ui/phones';

graphql(`
  fragment SourceSummary on Source {
    name
    displayName
    contact
    lastImportAt
    openRejections
  }
`);

/** The columns that every table of sources has. */
export const SOURCE_COLUMNS: Record<string, (source: SourceSummaryFragment) => ReactNode> = {
  Source: (source) => <SourceName {...source} />,
  Contact: ({ contact }) =>
    contact ? <Contact text={contact} /> : <span className="muted">None on record</span>,
  'Last sent': ({ lastImportAt }) => time(lastImportAt) || 'Never',
  'Open rejections': (source) => <OpenRejections {...source} />,
};

function useIsOwn(name: string): boolean {
  return useViewer().sources?.includes(name) ?? true;
}

function SourceName({ name, displayName }: SourceSummaryFragment): ReactNode {
  return (
    <>
      {useIsOwn(name) ? (
        <a href={hrefOf('sources', { name })}>{displayName ?? name}</a>
      ) : (
        (displayName ?? name)
      )}
    </>
  );
}

function OpenRejections({ name, openRejections }: SourceSummaryFragment): ReactNode {
  if (!useIsOwn(name)) return <span className="muted">Not shown</span>;
  return openRejections > 0 ? <span className="badge warning">{number(openRejections)}</span> : 'None';
}
