// The year's figures: what became of the bags that each hospital was sent.
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { download } from '../api/download';
import { request } from '../api/request';
import { graphql } from '../generated';
import type { BagOutcome, CountsFragment, FiguresQuery } from '../generated/graphql';
import { amendRoute, useRoute } from '../route';
import { DateField } from '../ui/date-field';
import { count, number, sentence } from '../ui/format';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { ShortTable } from '../ui/shortened';
import { Failure, Loaded, Notice } from '../ui/states';
import { Table, type TableProps } from '../ui/table';
import { BagsDialog, type Figure } from './bags-dialog';
import { monthText, percent, ShareChart } from './share-chart';

const FIGURES = graphql(`
  query Figures($delivered: PeriodInput!) {
    fateReport(delivered: $delivered) {
      definition
      undated(first: 0) {
        totalCount
      }
      totals {
        ...Counts
      }
      rows {
        receiver {
          id
          name
        }
        component
        month
        delivered
        applied
        discarded
        processed
        passedOn
        open
        recipients
      }
      transfusions {
        receiver {
          id
          name
        }
        component
        month
        units
        recipients
      }
    }
  }
  fragment Counts on FateReportTotal {
    receiver {
      id
      name
    }
    delivered
    applied
    discarded
    processed
    passedOn
    open
    recipients
  }
`);

type Period = Figure['period'];
type Row = CountsFragment & Partial<Pick<FiguresQuery['fateReport']['rows'][number], 'month' | 'component'>>;

function monthsAgo(months: number): string {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth() - months)).toISOString().slice(0, 7);
}

export function FiguresScreen(): ReactNode {
  const { from: start = monthsAgo(12), to: end = monthsAgo(0) } = useRoute().params;
  return (
    <div className="page stack">
      <h1>Figures</h1>
      <p className="lead">What became of the bags that each hospital was sent.</p>
      <Needs scope="trace" to="see the figures">
        <Needs scope="directory" to="see the figures">
          <div className="card row screen-only">
            <DateField
              type="month"
              label="Delivered from"
              value={start}
              onChange={(from) => amendRoute({ from }, 'replace')}
            />
            <DateField
              type="month"
              label="Until"
              value={end}
              onChange={(to) => amendRoute({ to }, 'replace')}
            />
          </div>
          <Report period={{ start, end }} />
        </Needs>
      </Needs>
    </div>
  );
}

function Report({ period }: { period: Period }): ReactNode {
  const query = useQuery({
    queryKey: ['figures', period],
    queryFn: ({ signal }) => request(FIGURES, { delivered: period }, signal),
    gcTime: 0,
  });
  const [figure, setFigure] = useState<Figure>();
  const save = useMutation({
    mutationFn: (more: Record<string, string>) =>
      download(`report?${new URLSearchParams({ from: period.start, to: period.end, ...more })}`),
  });
  const link = (total: number, what: Figure): ReactNode =>
    total === 0 ? (
      <span className="muted">0</span>
    ) : (
      <button className="link" onClick={() => setFigure(what)}>
        {number(total)}
      </button>
    );
  const figureOf = ({
    receiver,
    month,
    component,
  }: Pick<Row, 'receiver' | 'month' | 'component'>): Figure => ({
    list: month ? 'rows' : 'totals',
    receiver,
    component,
    period: month ? { start: month, end: month } : period,
  });
  const cell =
    (name: Exclude<keyof CountsFragment, 'receiver'>, outcome?: BagOutcome) =>
    (row: Row): ReactNode =>
      link(row[name], { ...figureOf(row), outcome });
  const counts = (rows: Row[]): TableProps<Row>['columns'] => ({
    Delivered: cell('delivered'),
    Applied: cell('applied', 'APPLIED'),
    Discarded: cell('discarded', 'DISCARDED'),
    Processed: rows.some(({ processed }) => processed > 0) && cell('processed', 'PROCESSED'),
    'Passed on': cell('passedOn', 'PASSED_ON'),
    Open: cell('open', 'OPEN'),
    Recipients: cell('recipients', 'APPLIED'),
    Confirmed: percent,
  });
  const where = {
    Month: ({ month = '' }: Pick<Row, 'month'>) => monthText(month),
    Component: ({ component }: Pick<Row, 'component'>) => sentence(component ?? 'UNCLASSIFIED'),
  };
  const nameOf = ({ receiver }: Pick<Row, 'receiver'>): string => receiver.name;
  return (
    <Loaded query={query} waiting="Counting…">
      {({ fateReport: { definition, undated, totals, rows, transfusions } }) => (
        <>
          <header className="title">
            <h2>
              {monthText(period.start)} to {monthText(period.end)}
            </h2>
            <div className="actions">
              {['csv', 'xlsx'].map((format) => (
                <button key={format} disabled={save.isPending} onClick={() => save.mutate({ format })}>
                  Download {format.toUpperCase()}
                </button>
              ))}
            </div>
          </header>
          {save.error && <Failure error={save.error} />}
          {undated.totalCount > 0 && (
            <Notice tone="warning">
              {count(undated.totalCount, 'delivery or transfusion has', 'deliveries or transfusions have')} no
              date, and no figure holds them. The downloads list them.
            </Notice>
          )}
          {totals.length === 0 ? (
            <Notice>No delivery is on record for these months.</Notice>
          ) : (
            <>
              <Section title="By receiver">
                <Table<Row>
                  rows={totals}
                  columns={{
                    Receiver: nameOf,
                    ...counts(totals),
                    'To fill in': ({ receiver, open }) =>
                      open > 0 && (
                        <button
                          className="link"
                          aria-label={`Workbook of the open bags of ${receiver.name}`}
                          onClick={() => save.mutate({ open: receiver.id })}
                        >
                          Open bags
                        </button>
                      ),
                  }}
                />
              </Section>
              <Section title="Share with a confirmed fate">
                <p className="muted">By month of delivery. The yellow part of a bar is the open bags.</p>
                <ShareChart
                  rows={rows}
                  onChoose={(receiver, month) =>
                    setFigure({ list: 'totals', receiver, period: { start: month, end: month } })
                  }
                />
              </Section>
              <Section title="By month of delivery">
                <ShortTable<Row> rows={rows} columns={{ Receiver: nameOf, ...where, ...counts(rows) }} />
              </Section>
            </>
          )}
          {transfusions.length > 0 && (
            <Section title="Transfusions, by their own month">
              <ShortTable
                rows={transfusions}
                columns={{
                  Hospital: nameOf,
                  ...where,
                  Units: (row) => link(row.units, { ...figureOf(row), list: 'transfusions' }),
                  Recipients: (row) => link(row.recipients, { ...figureOf(row), list: 'transfusions' }),
                }}
              />
            </Section>
          )}
          <p className="muted">{definition}</p>
          {figure && <BagsDialog figure={figure} onClose={() => setFigure(undefined)} />}
        </>
      )}
    </Loaded>
  );
}
