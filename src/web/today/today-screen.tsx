// The first screen: a box for anything, and then what waits for someone.
import type { ReactNode } from 'react';
import { useSeesAlerts } from '../alerts/alerts-banner';
import { AlertTable } from '../alerts/alerts-screen';
import { useApi } from '../api/use-api';
import { useScope } from '../api/viewer';
import { CaseTable } from '../cases/case-list';
import { DemoStories } from '../demo-stories';
import { graphql } from '../generated';
import { hrefOf } from '../route';
import { sendersAmong } from '../sources/senders';
import { SOURCE_COLUMNS } from '../sources/source-columns';
import { joined, time } from '../ui/format';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { Loaded } from '../ui/states';
import { AnythingBox } from './anything-box';

const SOURCES = graphql(`
  query SourcesBehind {
    sources {
      ...SourceSummary
      lastEventAt
    }
    alerts(open: true, first: 1000) {
      nodes {
        kind
        sources
      }
    }
  }
`);
/** A source's newest event may be this much older than any other's before it counts as behind. */
const MOST_BEHIND_MS = 31 * 86_400_000;

export function TodayScreen(): ReactNode {
  const [seesAlerts, investigates] = [useSeesAlerts(), useScope('investigate')];
  return (
    <div className="page stack">
      <h1>Today</h1>
      <AnythingBox />
      {seesAlerts && (
        <Section title="Alerts">
          <AlertTable open />
        </Section>
      )}
      {investigates && (
        <>
          <Section title="Tasks due">
            <CaseTable status="OPEN" byDue />
          </Section>
          <Section title="Cases to review">
            <CaseTable status="NEEDS_REVIEW" />
          </Section>
        </>
      )}
      {seesAlerts && <SourcesBehind />}
      <DemoStories />
    </div>
  );
}

function SourcesBehind(): ReactNode {
  return (
    <Section title="Sources that are behind">
      <Loaded query={useApi(SOURCES, {})}>
        {({ sources: all, alerts }) => {
          const sources = sendersAmong(all);
          const timeOf = ({ lastEventAt }: (typeof sources)[number]): number => Date.parse(lastEventAt ?? '');
          const newest = Math.max(...sources.map(timeOf).filter(Number.isFinite));
          const stalled = alerts.nodes.flatMap((alert) =>
            alert.kind === 'SOURCE_SILENT' || alert.kind === 'FEED_FAILED' ? alert.sources : [],
          );
          const causeOf = (source: (typeof sources)[number]): string =>
            joined([
              stalled.includes(source.name) && 'Its records are overdue',
              source.openRejections > 0 && 'Some were rejected',
              newest - timeOf(source) > MOST_BEHIND_MS &&
                `Its newest event is of ${time(source.lastEventAt?.slice(0, 10))}, and others have later ones`,
            ]);
          const behind = sources.filter(causeOf);
          if (sources.length === 0)
            return (
              <p>
                No records have come in yet. <a href={hrefOf('sources')}>Import a file.</a>
              </p>
            );
          return behind.length === 0 ? (
            <p className="muted">None is overdue, has open rejections, or is a month behind the others.</p>
          ) : (
            <ShortTable
              rows={behind}
              columns={{
                ...SOURCE_COLUMNS,
                Why: causeOf,
              }}
            />
          );
        }}
      </Loaded>
    </Section>
  );
}
