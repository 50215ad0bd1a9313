// Finds signs that a unit which was used or discarded is still there, in whole or in part. Such a unit stays on the
// list to stop.
import { closure, groupBy, unique } from '../../../collections';
import { isBefore } from '../../../time/time';
import { recordTypeNamed } from '../../../model/families/all-types';
import { useState } from '../../../model/families/uses';
import { parseIdentifierKey } from '../../../model/keys';
import { NUMBER_SYSTEMS } from '../../../model/unit-numbers';
import type { Person } from '../../records/join-people';
import type { JoinedRecords } from '../../records/joined-records';
import type { Unit } from '../../records/material';
import { type Node, sourceOf } from '../../records/node';
import { isDispense } from '../classify-record';
import type { Movement } from '../custody/custody';
import { movementsOf } from '../custody/movements-of-unit';
import type { FoundGap } from '../gap-codes';
import { statedChildren } from '../lineage/stated-parents';
import { sureUnits } from '../lineage/step';
import { type Assessment, type Exposed, isOfTheUnit } from '../uses/decide-fate';
import { furtherPiecesUsed, piecesEndedBy, quantityOf } from '../uses/pieces';
import { isFractionated, productKindOf } from '../lineage/product-kind';
import { earlierVersionsOf } from '../uses/replaced-uses';
import { isPartUse } from '../uses/what-use-proves';
import { otherBagLeft } from './several-bags';

/** `OPEN_BOTTLE`: feeds have been taken from it, and the rest is in stock. The records agree, so that is no gap. */
export type LeftAfterUse = FoundGap | 'OPEN_BOTTLE';

const ENDED = ['discarded', 'fractionated'];
const GONE = ['unavailable', 'inactive', 'processed'];

export function leftAfterUse(
  joined: JoinedRecords,
  unit: Unit,
  { fate, exposures }: Assessment<Person>,
): LeftAfterUse | undefined {
  const uses = exposures.filter((use) => use.state === 'applied' && isOfTheUnit(use));
  const modified = unit.records.find(({ facts }) => facts.modified);
  if (modified && uses.length === 0) return { code: 'MODIFIER_EXTENSION', record: modified.key };
  if (fate === 'PROCESSED' && !isFractionated(unit)) return leftAfterSplit(joined, unit);
  const isLot = quantityOf(unit) > 1 || productKindOf(unit) === 'milk';
  return (
    restOf(joined, unit, uses) ??
    (isLot ? undefined : otherBagLeft(joined, unit, exposures)) ??
    seenLater(joined, unit, uses) ??
    otherPieceOfLot(joined, unit, uses)
  );
}

/** Whether something is left of a lot or a bottle after its uses. The discard of one piece does not end a lot. */
function restOf(joined: JoinedRecords, unit: Unit, uses: Exposed[]): LeftAfterUse | undefined {
  const { subgraph } = joined;
  const has = (status: string): boolean => unit.records.some(({ facts }) => facts.status === status);
  const quantity = quantityOf(unit);
  const discarded = unit.records.filter(({ facts }) => ENDED.includes(facts.status ?? ''));
  const piecesLeft = (detail: string): FoundGap => ({
    code: 'QUANTITY_LEFT',
    record: unit.records[0].key,
    detail,
  });
  const receivers = productKindOf(unit) === 'milk' && quantity === 1 ? receiversOf(joined, unit) : 0;
  if (receivers > Math.max(1, discarded.length))
    return piecesLeft(`It was delivered to ${receivers} places, so its number stands for several bottles.`);
  if (discarded.some((record) => piecesEndedBy(record) >= quantity)) return undefined;
  if (quantity > 1) {
    // One use may be charted by two sources, in two kinds of record, or twice.
    const charts = groupBy(
      uses,
      ({ record }) => `${sourceOf({ key: record })} ${subgraph.node(record, 'row').type}`,
    );
    const occasions = (some: Exposed[]): number =>
      unique(some.map(({ who, when, record }) => `${who?.records[0].key} ${when?.start ?? record}`)).length;
    const used =
      Math.max(unique(uses.map(({ who }) => who)).length, ...[...charts.values()].map(occasions)) +
      furtherPiecesUsed(unit) +
      discarded.reduce((sum, { facts }) => sum + (facts.pieces?.count ?? 1), 0);
    const size =
      quantity === Infinity ? 'No record gives the size of this lot' : `Its quantity is ${quantity}`;
    return used < quantity ? piecesLeft(`${size}, and the records account for ${used}.`) : undefined;
  }
  if (has('applied') || !uses.every(({ record }) => isPartUse(unit, subgraph.node(record, 'row'))))
    return undefined;
  const feeders = uses.map(({ record }) => sourceOf({ key: record }));
  const isEmpty = unit.records.some(
    (record) => GONE.includes(record.facts.status ?? '') && feeders.includes(sourceOf(record)),
  );
  return isEmpty ? undefined : 'OPEN_BOTTLE';
}

/** The most places to which one source has delivered the unit. */
function receiversOf(joined: JoinedRecords, unit: Unit): number {
  const deliveries = movementsOf(joined, unit).filter(
    ({ record, to, doubt }) =>
      to && !doubt && recordTypeNamed(joined.subgraph.node(record, 'row').type)?.isDelivery,
  );
  const bySender = [...groupBy(deliveries, ({ record }) => sourceOf({ key: record })).values()];
  return Math.max(0, ...bySender.map((own) => unique(own.map(({ to }) => to)).length));
}

/**
 * A table does not say whether a bag was used up when another was made from it. It was not if its sender handed it on
 * afterwards, or if it is a lot.
 */
function leftAfterSplit(joined: JoinedRecords, unit: Unit): FoundGap | undefined {
  const { records } = unit;
  if (
    !records.some(({ facts }) => facts.statusWhenMade) ||
    records.some(({ facts }) => facts.status === 'processed')
  )
    return undefined;
  if (quantityOf(unit) > 1)
    return {
      code: 'QUANTITY_LEFT',
      record: records[0].key,
      detail: 'No record says how many pieces were processed.',
    };
  const children = (): Unit[] => sureUnits(statedChildren(joined, unit, joined.references.referrers(unit)));
  const cameBefore = (move: Movement<Node>, child: Unit): boolean => {
    const sender = sourceOf({ key: move.record });
    if (!child.records.some((record) => record.facts.statusWhenMade && sourceOf(record) === sender))
      return true;
    const own = movementsOf(joined, child);
    return own.some(
      ({ kind, when }) =>
        kind === 'count' &&
        !isBefore(when?.end, move.when?.start) &&
        !own.some((other) => isBefore(other.when?.end, when?.start)),
    );
  };
  const later = movementsOf(joined, unit).find(
    (move) =>
      move.kind === 'move' && !move.mayMeanOthers && !children().some((child) => cameBefore(move, child)),
  );
  return later && { code: 'SEEN_AFTER_FATE', record: later.record, since: later.when?.end, place: later.to };
}

/** Looks for a count or a move that is provably later than every use and discard. */
function seenLater(joined: JoinedRecords, unit: Unit, uses: Exposed[]): FoundGap | undefined {
  const discards = unit.records
    .filter(({ facts }) => ENDED.includes(facts.status ?? ''))
    .map((record) => discardTime(joined, record));
  const ends = [...discards, ...uses.flatMap(({ when }) => when?.end ?? when?.start ?? [])];
  if (ends.length === 0) return undefined;
  const later = movementsOf(joined, unit).filter(({ kind, when, mayMeanOthers, record: key }) => {
    if (kind === 'application' || kind === 'collection' || mayMeanOthers) return false;
    const record = joined.subgraph.node(key, 'near');
    if (isDispense(record) && !isSignOfBag(joined, record, uses)) return false;
    return ends.every((end) => isBefore(end, when?.start ?? when?.end));
  });
  const [last] = later.toSorted(
    (a, b) => Number(isBefore(a.when?.end, b.when?.end)) - Number(isBefore(b.when?.end, a.when?.end)),
  );
  return (
    last && {
      code: 'SEEN_AFTER_FATE',
      record: last.record,
      since: last.when?.end ?? last.when?.start,
      place: last.to,
    }
  );
}

/**
 * Whether a Dispense shows that someone had the bag at its time. Its last update does not, nor does an issue to the
 * recipient, which may be charted after the use.
 */
function isSignOfBag(joined: JoinedRecords, dispense: Node, uses: Exposed[]): boolean {
  const { status, when, prepared } = dispense.facts;
  const state = useState(true, status);
  if (!(state === 'reserved' ? prepared : when)) return false;
  return (
    state === 'returned' ||
    !joined.people.patientsOf(dispense).some((patient) => uses.some(({ who }) => who === patient))
  );
}

/**
 * The time of a discard is `meta.lastUpdated` of the first version that says `discarded`. Later versions only repeat
 * it.
 */
export function discardTime(joined: JoinedRecords, record: Node): string | undefined {
  const first = earlierVersionsOf(joined, record).find(({ facts }) => facts.status === 'discarded');
  return (first ?? record).facts.updated;
}

/**
 * Most senders never update `available`, so that status alone means nothing. But if only a local identifier ties the
 * record to the use, that may be a lot's number, and the record may be of another piece.
 */
function otherPieceOfLot(joined: JoinedRecords, unit: Unit, uses: Exposed[]): FoundGap | undefined {
  const { units, references } = joined;
  const enders = [
    ...uses.map(({ record }) => record),
    ...unit.records.flatMap(({ key, facts }) =>
      [...ENDED, 'applied'].includes(facts.status ?? '') ? key : [],
    ),
  ];
  const namesOneUnit = (identifier: Node): boolean => {
    const { system = '' } = parseIdentifierKey(identifier.key);
    return (
      NUMBER_SYSTEMS.includes(system) ||
      units.lookUp(identifier).owners.some(({ facts }) => facts.unitSystems?.includes(system))
    );
  };
  const piece = unit.records.find((record) => {
    if (record.facts.status !== 'available' || enders.some((key) => sourceOf({ key }) === sourceOf(record)))
      return false;
    const same = [
      ...closure([record], (each) => [
        ...units.withSameIdentifier(each, namesOneUnit),
        ...units.withSameLabel(each),
        ...units.withOtherName(each),
        ...units.linkedTo(each),
      ]),
    ];
    const naming = [
      ...same,
      ...same
        .flatMap((each) => units.identifiers(each).filter(namesOneUnit))
        .flatMap((each) => units.lookUp(each).references),
      ...references.referrers(unit).flatMap(({ edge, meaning }) => (meaning?.number ? edge.node : [])),
    ];
    return !enders.some((key) => naming.some((each) => sourceOf(each) === sourceOf({ key })));
  });
  return piece && { code: 'MAY_BE_LOT', record: piece.key };
}
