// Goes through the units of a period, a part at a time, and lists each delivery and each transfusion once.
import type { CallContext } from '../../access/call-context';
import { chunks, groupBy, sortedBy, unique } from '../../collections';
import { UserError } from '../../errors';
import type { Component } from '../../labels/components';
import { recordTypeNamed } from '../../model/families/all-types';
import { sourceOfSender } from '../../model/keys';
import { ANY_YEAR } from '../../model/mapping/record-year';
import { DAY_MS, parseTime, type Period, type Time } from '../../time/time';
import type { TracedUnit } from '../answer/trace';
import { runRules } from '../queries/run-rules-outside-trace';
import type { JoinedRecords } from '../records/joined-records';
import { isAwaitedDevice, isProduct, type Material, type SourceEvent, type Unit } from '../records/material';
import { endOf } from '../records/node';
import { ownCustodyOf } from '../rules/custody/movements-of-unit';
import { isOwnPlace, isOwnRecord } from '../rules/custody/own-records';
import { siteOfUse } from '../rules/custody/parties';
import { withPartners } from '../rules/custody/senders';
import { Fates } from '../rules/stock/fates-and-stop-list';
import { isSent, type Outcome, receiptsOf, receiverOf, UNLINKED } from '../rules/stock/receipts';
import { type Exposed, isOfTheUnit } from '../rules/uses/decide-fate';
import { TracedNodes } from '../walks/draft/traced-nodes';
import { printedName } from '../walks/finish/gap-particulars';

export interface ReportedBag {
  /** It tells this entry from all others. */
  id: string;
  /** A bag is listed once for each receiver, and once more if it was transfused. */
  counted: 'delivery' | 'transfusion';
  /** See `Site.party`. */
  party: string;
  /** The time of the delivery or the transfusion, as it was written. */
  at: string | undefined;
  outcome: Outcome;
  name: string;
  component: Component | undefined;
  /** Missing if the delivery names only a donation. */
  unit: TracedUnit | undefined;
  donation: string | undefined;
  /** One key for each person who was given it. */
  people: string[];
}

/** The end of an edge from a record to a unit or a donation. */
interface Named {
  key: string;
  via: string | null;
}

const RECORDS_AT_ONCE = 2000;

/** Each part is read from a state of the graph of its own, so that no writer waits for the report. */
export async function readReportedBags(
  { graph, pseudonyms, caller }: CallContext,
  period: Period,
  isWanted: (at: string | undefined) => boolean,
): Promise<ReportedBag[]> {
  const found = new Map<string, ReportedBag>();
  async function take(some: Named[]): Promise<void> {
    try {
      const rules = (joined: JoinedRecords): ReportedBag[] => {
        const reporter = new Reporter(joined, new TracedNodes(joined, pseudonyms), isWanted);
        return some.flatMap((named) => reporter.of(named));
      };
      for (const bag of await runRules(graph, rules, caller.sources)) found.set(bag.id, bag);
    } catch (error) {
      if (!(error instanceof UserError) || error.code !== 'LIMIT_EXCEEDED' || some.length === 1) throw error;
      for (const half of chunks(some, Math.ceil(some.length / 2))) await take(half);
    }
  }

  const all = await graph.read<Named>('trace/named-in-years', { ...yearsOf(period), any: ANY_YEAR });
  for (const some of chunks(all, RECORDS_AT_ONCE)) await take(some);
  return [...found.values()];
}

/** A record's year is as its sender wrote it. Against a bound with a zone, that may be the next year or the last. */
function yearsOf({ start, end }: Period): { from: string; until: string } {
  const [first, last] = [start, end].map(parseTime);
  const slack = ({ offset }: Time): number => (offset === undefined ? 0 : DAY_MS);
  const year = (moment: number): string =>
    String(Math.min(new Date(moment).getUTCFullYear(), 9999)).padStart(4, '0');
  return {
    from: first ? year(first.from - slack(first)) : '0000',
    until: last ? year(last.until - 1 + slack(last)) : '9999',
  };
}

/** Serves one run of the rules. */
class Reporter {
  private readonly fates: Fates;
  private readonly reported = new Set<Unit | SourceEvent>();

  constructor(
    private readonly joined: JoinedRecords,
    private readonly nodes: TracedNodes,
    private readonly isWanted: (at: string | undefined) => boolean,
  ) {
    this.fates = new Fates(joined);
  }

  of({ key, via }: Named): ReportedBag[] {
    const { references, subgraph, units } = this.joined;
    const edge = { type: 'ITEM', node: subgraph.node(key, 'near'), ...(via ? { via } : {}) } as const;
    return references.materialsAt([edge], 'near').flatMap((material) => {
      if (material.kind === 'unit')
        return material.records.some(isProduct) || (!isAwaitedDevice(material) && this.isSentOrUsed(material))
          ? this.ofUnit(material)
          : [];
      // A record that names only a donation may date any of its bags.
      const ofBags = units.carriers(material).flatMap((unit) => this.ofUnit(unit));
      return this.isSentOrUsed(material) ? [...ofBags, ...this.ofDonation(material)] : ofBags;
    });
  }

  /** Material without a product's record counts only if a transfer or a Procedure names it in the standard way. */
  private isSentOrUsed(material: Material): boolean {
    const { references, subgraph } = this.joined;
    return references.referrers(material).some(({ edge }) => {
      const { type } = subgraph.need(edge.node, 'near');
      return (
        (edge.type === 'ITEM' || edge.type === 'USED') &&
        (type === 'Procedure' || recordTypeNamed(type)?.move === 'transfer')
      );
    });
  }

  private ofUnit(unit: Unit): ReportedBag[] {
    if (this.reported.has(unit)) return [];
    this.reported.add(unit);
    const [{ joined }, assessment] = [this, this.fates.of(unit)];
    const receipts = receiptsOf(joined, unit, assessment);
    const unclaimed = assessment.exposures.filter(
      (use) => isTransfusionOfUnit(use) && !receipts.some(({ uses }) => uses.includes(use)),
    );
    const [first] = unclaimed;
    const elsewhere =
      first && siteOfUse(joined, joined.subgraph.node(first.record, 'near'), ownCustodyOf(joined, unit));
    const given = [
      ...receipts.filter(({ uses }) => uses.length > 0),
      ...(elsewhere ? [{ party: elsewhere.party, uses: unclaimed }] : []),
    ];
    const entries = [
      ...receipts.map((receipt) => ({ ...receipt, counted: 'delivery' as const })),
      ...given.map(({ party, uses }) => ({
        party,
        uses,
        counted: 'transfusion' as const,
        outcome: 'APPLIED' as const,
        record: uses[0]?.record ?? '',
        at: uses.flatMap(({ when }) => when?.start ?? when?.end ?? []).sort()[0],
      })),
    ];
    return entries
      .filter(({ party, record, at }) => this.isWanted(at) && this.isOwn(party, record))
      .map(({ counted, party, at, outcome, uses }) => {
        const traced = this.nodes.unit(unit);
        return {
          id: `${unit.records[0].key} ${party} ${counted}`,
          counted,
          party,
          at,
          outcome,
          name: printedName(joined, unit).replace(/^Unit /, ''),
          component: traced.component,
          unit: traced,
          donation: undefined,
          people: peopleOf(uses),
        };
      });
  }

  /** A record that names only a donation is about one bag of no known component. */
  private ofDonation(event: SourceEvent): ReportedBag[] {
    const { joined } = this;
    const carriers = joined.units.carriers(event);
    if (this.reported.has(event)) return [];
    this.reported.add(event);
    const receipts = carriers.flatMap((unit) => receiptsOf(joined, unit, this.fates.of(unit)));
    const known = carriers.flatMap((unit) => this.fates.of(unit).exposures.filter(isTransfusionOfUnit));
    // Someone who is known to have had one of its bags is not counted again.
    const given = this.fates
      .of(event)
      .exposures.filter(
        ({ state, doubt, who }) =>
          state === 'applied' && doubt !== 'ROW_IN_DOUBT' && !known.some((use) => use.who === who),
      );
    const uses = [...new Map(given.map((use) => [use.who ?? use.record, use])).values()];
    const sent = joined.references
      .referrers(event)
      .map(({ edge }) => joined.subgraph.need(edge.node, 'near'))
      // A delivery of a donation with one bag is that bag's.
      .filter((node) => isSent(node) && carriers.length !== 1)
      .map((node) => ({
        record: node.key,
        at: node.facts.when?.end ?? node.facts.when?.start ?? undefined,
        party: receiverOf(joined, node, endOf(node, 'DESTINATION')),
      }));
    // A delivery that a bag's receipt accounts for is counted with that bag.
    const left = [...groupBy(sent, ({ party }) => party).values()].flatMap((same) => {
      const counted = receipts.filter(({ record }) => same.some((each) => each.record === record));
      return sortedBy(same, ({ record }) => String(!counted.some((each) => each.record === record))).slice(
        counted.length,
      );
    });
    // Nothing says which use answers which delivery, so they count only if there are enough for all.
    const isApplied = uses.length >= left.length;
    const [only, other] = unique([...sent, ...receipts].map(({ party }) => party));
    const entries = [
      ...left.map((each) => ({
        ...each,
        counted: 'delivery' as const,
        outcome: isApplied ? ('APPLIED' as const) : ('OPEN' as const),
        people: isApplied && !other ? peopleOf(uses) : [],
      })),
      ...uses.map((use) => ({
        record: use.record,
        at: use.when?.start ?? use.when?.end ?? undefined,
        party:
          only && !other
            ? only
            : siteOfUse(joined, joined.subgraph.node(use.record, 'near'), undefined).party,
        counted: 'transfusion' as const,
        outcome: 'APPLIED' as const,
        people: peopleOf([use]),
      })),
    ];
    return entries
      .filter(({ party, record, at }) => this.isWanted(at) && this.isOwn(party, record))
      .map(({ record, ...entry }) => ({
        ...entry,
        id: `${record} ${event.node.key}`,
        name: printedName(joined, event),
        component: undefined,
        unit: undefined,
        donation: this.nodes.event(event).value,
      }));
  }

  /** A bound caller has what it received, and what its own records say that it sent. */
  private isOwn(party: string, record: string): boolean {
    const [{ joined }, source] = [this, sourceOfSender(party)];
    if (!joined.within || isOwnRecord(joined, { key: record })) return true;
    if (source) return withPartners(joined, source).some((each) => joined.within?.includes(each));
    return !party.startsWith(UNLINKED) && isOwnPlace(joined, joined.subgraph.node(party, 'up'));
  }
}

function isTransfusionOfUnit(use: Exposed): boolean {
  return use.state === 'applied' && isOfTheUnit(use);
}

function peopleOf(uses: Exposed[]): string[] {
  return uses.flatMap(({ who }) => who?.records[0].key ?? []);
}
