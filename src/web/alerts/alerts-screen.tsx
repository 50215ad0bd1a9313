import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useScope } from '../api/viewer';
import { accepted } from '../cases/case-queries';
import { graphql } from '../generated';
import type { AlertsQuery } from '../generated/graphql';
import { hrefOf, useRoute } from '../route';
import { Badge } from '../ui/badge';
import { actorName, joined, time } from '../ui/format';
import { Needs } from '../ui/needs';
import { PagedTable } from '../ui/paged-table';
import { Section } from '../ui/section';
import { Failure } from '../ui/states';
import { ALERTS_POLL_MS, useSeesAlerts } from './alerts-banner';

const ALERTS = graphql(`
  query Alerts($open: Boolean, $first: Int, $after: String) {
    alerts(open: $open, first: $first, after: $after) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        id
        kind
        message
        raisedAt
        closedAt
        acknowledgedAt
        acknowledgedBy
        sources
        investigationId
        deliveryErrors
        lookback {
          start
          id
          infections
          testedAt
          from
        }
      }
    }
  }
`);

const ACKNOWLEDGE = graphql(`
  mutation AcknowledgeAlert($id: ID!) {
    acknowledgeAlert(id: $id) {
      id
    }
  }
`);

const OPEN_CASE = graphql(`
  mutation OpenCaseFromAlert($id: ID!) {
    openInvestigationFromAlert(id: $id) {
      ...CasePayload
    }
  }
`);

type Alert = AlertsQuery['alerts']['nodes'][number];

function reload(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ['alerts'] });
}

export function AlertsScreen(): ReactNode {
  return (
    <div className="page stack">
      <h1>Alerts</h1>
      <p className="lead">
        An alert closes by itself when its cause is gone. To acknowledge one only says that you have seen it.
      </p>
      {!useSeesAlerts() ? (
        <Needs scope="trace" to="see the alerts" />
      ) : (
        [true, false].map((open) => (
          <Section key={String(open)} title={open ? 'Open' : 'Closed'}>
            <AlertTable open={open} />
          </Section>
        ))
      )}
    </div>
  );
}

export function AlertTable({ open }: { open: boolean }): ReactNode {
  useEffect(() => {
    const timer = setInterval(
      () => void queryClient.invalidateQueries({ queryKey: ['alerts', String(open)] }),
      ALERTS_POLL_MS,
    );
    return () => clearInterval(timer);
  }, [open]);
  return (
    <PagedTable
      queryKey={['alerts', String(open)]}
      load={async (page) => (await request(ALERTS, { open, ...page })).alerts}
      empty={open ? 'No alert is open.' : 'None yet.'}
      columns={{
        Alert: (alert) => <Subject {...alert} />,
        Raised: ({ raisedAt }) => time(raisedAt),
        Closed: !open && (({ closedAt }) => time(closedAt)),
        Action: open && ((alert) => <Actions key={alert.id} {...alert} />),
      }}
    />
  );
}

function Subject({
  id,
  kind,
  message,
  sources,
  investigationId,
  lookback,
  deliveryErrors,
}: Alert): ReactNode {
  const isLinked = useRoute().params.id === id;
  const [source] = kind === 'REACTIVE_RESULT' ? [] : sources;
  return (
    <>
      <Badge
        code={kind}
        tone={kind === 'REACTIVE_RESULT' || kind === 'HELD_UNIT_USED' ? 'danger' : 'warning'}
      />{' '}
      {isLinked && <Badge code="FROM_YOUR_LINK" tone="plain" />}
      <div>
        {message} {investigationId && <a href={hrefOf('cases', { id: investigationId })}>See the case</a>}
        {source && <a href={hrefOf('sources', { name: source })}>See the source</a>}
        {lookback && <a href={hrefOf('investigate', { [lookback.start]: lookback.id })}>See the lookback</a>}
      </div>
      {lookback && (
        <small>
          {joined([
            lookback.infections.join(', '),
            lookback.testedAt && `tested ${time(lookback.testedAt)}`,
            lookback.from
              ? `its case will cover donations from ${time(lookback.from)}`
              : 'its case will cover all donations',
          ])}
        </small>
      )}
      {deliveryErrors.map((error) => (
        <small key={error}>Not sent yet. {error}</small>
      ))}
    </>
  );
}

function Actions({ id, kind, lookback, acknowledgedAt, acknowledgedBy }: Alert): ReactNode {
  const [investigate, write] = [useScope('investigate'), useScope('write')];
  const acknowledge = useMutation({ mutationFn: () => request(ACKNOWLEDGE, { id }), onSettled: reload });
  const open = useMutation({
    mutationFn: async () => accepted((await request(OPEN_CASE, { id })).openInvestigationFromAlert),
    onSuccess: (opened) => location.assign(hrefOf('cases', { id: opened.id })),
    onSettled: reload,
  });
  const error = open.error ?? acknowledge.error;
  return (
    <div className="row">
      {lookback && investigate && (
        <button className="primary" disabled={open.isPending} onClick={() => open.mutate()}>
          Open the case
        </button>
      )}
      {acknowledgedAt ? (
        <small>
          Acknowledged {time(acknowledgedAt)} by {actorName(acknowledgedBy)}
        </small>
      ) : (
        (investigate || write) && (
          <button disabled={acknowledge.isPending} onClick={() => acknowledge.mutate()}>
            Acknowledge
          </button>
        )
      )}
      {kind === 'REACTIVE_RESULT' && !(lookback && investigate) && (
        <small>Its case needs the scopes trace, investigate and donor-identity.</small>
      )}
      {error && <Failure error={error} />}
    </div>
  );
}
