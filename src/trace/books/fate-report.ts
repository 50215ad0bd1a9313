// The year's figures: what became of the bags that each receiver was sent, by component and month.
import type { CallContext } from '../../access/call-context';
import { groupBy, sortedBy, unique } from '../../collections';
import { type Component, COMPONENTS } from '../../labels/components';
import { checkPeriod, MINUTE_MS, parseTime, type Period } from '../../time/time';
import { type Party, readContacts, readDistinctParties } from '../queries/read-parties';
import { type Outcome, UNLINKED } from '../rules/stock/receipts';
import { readReportedBags, type ReportedBag } from './reported-bags';

export interface Figures {
  receiver: Party;
  delivered: number;
  applied: number;
  discarded: number;
  processed: number;
  passedOn: number;
  open: number;
  /** Different people. */
  recipients: number;
  /** From 0 to 1. */
  confirmedShare: number;
  bags: ReportedBag[];
}

export interface MonthlyFigures extends Figures {
  component: Component | undefined;
  /** Such as `2026-03`. */
  month: string;
}

export interface FateReport {
  rows: MonthlyFigures[];
  /** Of each receiver, over all components and months. */
  totals: Figures[];
  /** By the month of the transfusion. Their `applied`, `recipients` and `bags` count. */
  transfusions: MonthlyFigures[];
  /** The deliveries and transfusions that no period holds, since their records do not say in which month they were. */
  undated: ReportedBag[];
}

export const DEFINITION =
  'A bag counts once for each receiver, in the month of its delivery. Its fate is confirmed if a record says that it was applied, discarded, processed or passed on. ' +
  'Any other bag is open, also one that is in stock and in date. The share with a confirmed fate is the confirmed bags over the delivered ones. ' +
  "Transfusions count in their own month, whenever the bag was delivered. These figures claim no conformance with any authority's form.";

export async function readFateReport(context: CallContext, period: Period): Promise<FateReport> {
  checkPeriod(period);
  const { value: all } = await context.graph.survey(() =>
    readReportedBags(context, period, (at) => !monthOf(at) || isWithin(at, period)),
  );
  const receiverOf = await readReceivers(context, unique(all.map(({ party }) => party)));
  const bags = sortedBy(
    all.map((bag) => ({ ...bag, party: receiverOf(bag.party).key })),
    ({ at, id }) => `${at} ${id}`,
  );
  const dated = (counted: ReportedBag['counted']): ReportedBag[] =>
    bags.filter((bag) => bag.counted === counted && monthOf(bag.at));
  const grouped = (some: ReportedBag[], within: (bag: ReportedBag) => string): Figures[] =>
    sortedBy(
      groupBy(some, (bag) => `${receiverOf(bag.party).name.toLowerCase()}\0${bag.party}\0${within(bag)}`),
      ([key]) => key,
    ).map(([, same]) => figuresOf(receiverOf(same[0]?.party ?? ''), same));
  const monthly = (some: ReportedBag[]): MonthlyFigures[] =>
    grouped(
      some,
      ({ at, component }) => `${monthOf(at)} ${component ? COMPONENTS.indexOf(component) : 9}`,
    ).map((figures) => ({
      ...figures,
      component: figures.bags[0]?.component,
      month: monthOf(figures.bags[0]?.at) ?? '',
    }));
  return {
    rows: monthly(dated('delivery')),
    totals: grouped(dated('delivery'), () => ''),
    transfusions: monthly(dated('transfusion')),
    undated: bags.filter(({ at }) => !monthOf(at)),
  };
}

function figuresOf(receiver: Party, bags: ReportedBag[]): Figures {
  const count = (outcome: Outcome): number => bags.filter((bag) => bag.outcome === outcome).length;
  return {
    receiver,
    delivered: bags.length,
    applied: count('APPLIED'),
    discarded: count('DISCARDED'),
    processed: count('PROCESSED'),
    passedOn: count('PASSED_ON'),
    open: count('OPEN'),
    recipients: unique(bags.flatMap(({ people }) => people)).length,
    confirmedShare: 1 - count('OPEN') / bags.length,
    bags,
  };
}

async function readReceivers({ graph }: CallContext, keys: string[]): Promise<(key: string) => Party> {
  const linked = keys.filter((key) => !key.startsWith(UNLINKED));
  const named = await readDistinctParties(graph, linked);
  const parties = await readContacts(
    graph,
    linked.map((key) => ({ party: named(key).key })),
  );
  const byKey = new Map(linked.map((key, at) => [key, parties[at]]));
  return (key) =>
    byKey.get(key) ?? {
      key,
      name: key.slice(UNLINKED.length) || 'No receiver on record',
      contact: undefined,
      address: undefined,
    };
}

/** The month on the sender's own calendar. */
function monthOf(time: string | undefined): string | undefined {
  return /^\d{4}-\d\d/.exec(time ?? '')?.[0];
}

/** A bound without a zone is compared with the time as it was written, so that a bag is in exactly one year's report. */
function isWithin(text: string | undefined, { start, end }: Period): boolean {
  const [time, from, until] = [text, start, end].map(parseTime);
  const momentFor = (bound: { offset: number | undefined }): number =>
    (time?.from ?? NaN) + (bound.offset === undefined ? (time?.offset ?? 0) * MINUTE_MS : 0);
  return (!from || momentFor(from) >= from.from) && (!until || momentFor(until) < until.until);
}
