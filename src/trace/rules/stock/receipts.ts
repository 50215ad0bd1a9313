// Who has received a unit, and what became of it with each of them. The year's figures count these.
import { unique } from '../../../collections';
import { isHappeningOfRow } from '../../../fhir/content/made-from-rows';
import { recordTypeNamed } from '../../../model/families/all-types';
import { sourceOfSender, STEP_SOURCE } from '../../../model/keys';
import { isBefore } from '../../../time/time';
import { labelCodesOf } from '../../records/compare-labels';
import type { Person } from '../../records/join-people';
import type { JoinedRecords } from '../../records/joined-records';
import type { Unit } from '../../records/material';
import { type Node, sourceOf } from '../../records/node';
import { hasSetOut } from '../classify-record';
import { changesHands } from '../custody/change-of-holder';
import type { Movement } from '../custody/custody';
import { movementsOf } from '../custody/movements-of-unit';
import { makersOf, makerOf, partyAt, partyOfSource } from '../custody/parties';
import { type Delivery, parallelDeliveries, sourceOfMovement, timeOf, unmatched } from '../custody/receivers';
import { stoodForBy } from '../custody/senders';
import { type Assessment, type Exposed, isOfTheUnit } from '../uses/decide-fate';
import { isReceipt } from './doubtful-stock';

export const OUTCOMES = ['APPLIED', 'DISCARDED', 'PROCESSED', 'PASSED_ON', 'OPEN'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** The key of a receiver of which a delivery gives only a name, or nothing, starts with this. */
export const UNLINKED = 'receiver:';

export interface Receipt {
  /** See `Site.party`. */
  party: string;
  at: string | undefined;
  /** The delivery, or else the receiver's first record of the unit. */
  record: string;
  outcome: Outcome;
  uses: Exposed[];
}

type Arrival = Pick<Receipt, 'party' | 'at' | 'record'>;

/** Oldest first, with each receiver once. */
export function receiptsOf(
  joined: JoinedRecords,
  unit: Unit,
  { fate, exposures }: Assessment<Person>,
): Receipt[] {
  const uses = exposures.filter((use) => use.state === 'applied' && isOfTheUnit(use));
  const [arrivals, parallel] = [arrivalsOf(joined, unit, uses), parallelDeliveries(joined, unit)];
  const maker = makerOf(joined, unit);
  const final = fate === 'APPLIED' || fate === 'DISCARDED' || fate === 'PROCESSED' ? fate : 'OPEN';
  const receipts = unique(arrivals.map(({ party }) => party)).map((party): Receipt => {
    const own = arrivals.filter((each) => each.party === party);
    const [{ at, record }] = own as [Arrival];
    const delivery = parallel.find((each) => own.some((arrival) => arrival.record === each.record));
    if (delivery)
      return { party, at, record, ...outcomeOfOneBag(joined, unit, delivery, uses, parallel.length) };
    const isLast = arrivals.at(-1)?.party === party;
    return { party, at, record, outcome: isLast ? final : 'PASSED_ON', uses: isLast ? uses : [] };
  });
  // A bag that comes back to its maker has been passed on, and is no delivery to anyone.
  return makersOf(unit, []).length > 0 ? receipts.filter(({ party }) => party !== maker) : receipts;
}

export function isSent(record: Node): boolean {
  return (
    recordTypeNamed(record.type)?.isDelivery === true && hasSetOut(record) && record.facts.stage !== 'receipt'
  );
}

/** The party to which a delivery went. */
export function receiverOf(joined: JoinedRecords, record: Node, to: Node | undefined): string {
  if (!to) return UNLINKED + (record.facts.destination ?? '');
  return (
    partyAt(joined, to) ??
    (recordTypeNamed(record.type)?.isDelivery ? to.key : partyOfSource(joined, sourceOf(to)))
  );
}

function arrivalsOf(joined: JoinedRecords, unit: Unit, uses: Exposed[]): Arrival[] {
  const { subgraph } = joined;
  const all = movementsOf(joined, unit).toSorted((a, b) => Math.sign(timeOf(a) - timeOf(b)) || 0);
  const movements = all.filter((move) => !move.mayMeanOthers && sourceOfMovement(move) !== STEP_SOURCE);
  const makers = [
    ...makersOf(unit, []),
    ...unit.records.filter(({ facts }) => facts.statusWhenMade).map(sourceOf),
  ];
  const ended = unit.records.filter(({ facts }) => facts.status === 'discarded').map(sourceOf);
  const enders = [...ended, ...uses.map(({ record }) => sourceOf({ key: record }))];
  const timeIn = ({ when }: Movement<Node>): string | undefined => when?.end ?? when?.start ?? undefined;

  const isHandOver = (move: Movement<Node>, at: number): boolean => {
    const [record, source] = [subgraph.node(move.record, 'row'), sourceOfMovement(move)];
    const { move: kind, isDelivery = false } = recordTypeNamed(record.type) ?? {};
    if (kind !== 'transfer' || (!isHappeningOfRow(record.key) && isReceipt(joined, unit, move))) return false;
    // A hospital that goes on to record the fate has only sent the bag to a ward.
    const wasSent = movements
      .slice(0, at)
      .some((each) => each.kind === 'move' && sourceOfMovement(each) !== source);
    if (wasSent && !makers.includes(source) && enders.includes(source)) return false;
    const left =
      move.from ??
      movements.slice(0, at).findLast((each) => each.to && sourceOfMovement(each) === source)?.to;
    if (!move.to || (!left && !makers.includes(source))) return isDelivery;
    return changesHands(joined, unit, { record: move.record, left, to: move.to, at: undefined }) === 'yes';
  };
  const arrivalBy = (move: Movement<Node>): Arrival => {
    const party = receiverOf(joined, subgraph.node(move.record, 'row'), move.to);
    return { party, at: timeIn(move), record: move.record };
  };
  const arrivals = movements.filter(isHandOver).map(arrivalBy);
  const ofDonation = all
    .filter((move) => move.mayMeanOthers && isSent(subgraph.node(move.record, 'row')))
    .map(arrivalBy);

  // A hospital's own records show that it had the bag, even if no delivery to it is on record.
  const senders = arrivals.map(({ record }) => sourceOf({ key: record }));
  const others = unique([...movements.map(sourceOfMovement), ...ended]).filter(
    (source) => !makers.includes(source) && !senders.includes(source) && source !== STEP_SOURCE,
  );
  for (const source of arrivals.length === 0 && isPartOfSentBag(joined, unit) ? [] : others) {
    const [party, last] = [partyOfSource(joined, source), arrivals.at(-1)];
    const first = movements.find((move) => sourceOfMovement(move) === source);
    const own = unit.records.find(
      (record) => sourceOf(record) === source && record.facts.status === 'discarded',
    );
    const isElsewhere = sourceOfSender(last?.party ?? '') && stoodForBy(joined, source).length > 0;
    // A delivery that names only the donation is that of this bag, if it can only have gone to this hospital.
    const isOnlyReceiver =
      unique(ofDonation.map((each) => each.party)).length === 1 && stoodForBy(joined, source).length === 0;
    const sent = ofDonation.findLast(
      (each) => (isOnlyReceiver || each.party === party) && !isBefore(first && timeIn(first), each.at),
    );
    if (last?.party.startsWith(UNLINKED)) last.party = party;
    else if (!last && sent) arrivals.push(sent);
    else if (!last || (isElsewhere && !arrivals.some((each) => each.party === party)))
      arrivals.push({
        party,
        at: first ? timeIn(first) : own?.facts.updated,
        record: first?.record ?? own?.key ?? '',
      });
  }
  return arrivals;
}

/** A hospital may divide a bag that it was sent. The parts are no further deliveries. */
function isPartOfSentBag(joined: JoinedRecords, unit: Unit): boolean {
  const { units, subgraph } = joined;
  const { codes, divisions } = labelCodesOf(unit.records);
  const isSentWhole = (other: Unit): boolean => {
    const label = labelCodesOf(other.records);
    return (
      !label.divisions.some(Boolean) &&
      label.codes.some((code) => codes.includes(code)) &&
      movementsOf(joined, other).some(({ record }) => isSent(subgraph.node(record, 'row')))
    );
  };
  return (
    divisions.some(Boolean) && units.eventsOf(unit).some((event) => units.carriers(event).some(isSentWhole))
  );
}

/** One label went to several receivers. A receiver's bag has a fate only if a record can be told to be that receiver's. */
function outcomeOfOneBag(
  joined: JoinedRecords,
  unit: Unit,
  delivery: Delivery,
  all: Exposed[],
  bags: number,
): Pick<Receipt, 'outcome' | 'uses'> {
  const answers = (record: Node): boolean => unmatched(joined, unit, [delivery], [record]).length === 0;
  const uses = all.filter(({ record }) => answers(joined.subgraph.node(record, 'row')));
  if (uses.length > 0 || unique(all.map(({ who }) => who)).length >= bags)
    return { outcome: 'APPLIED', uses };
  const isDiscarded = unit.records.some((record) => record.facts.status === 'discarded' && answers(record));
  return { outcome: isDiscarded ? 'DISCARDED' : 'OPEN', uses };
}
