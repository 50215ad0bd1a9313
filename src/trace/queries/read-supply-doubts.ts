// Reads what may hide a use of any lot. It is read once for all the starts of a trace.
import type { Reader } from '../../graph/connection/connection';
import { SUPPLIES } from '../../graph/consistency/topics';
import { plainLot, UNKNOWN_LOT } from '../../labels/lot';
import type { Facts } from '../../model/facts';
import { parseIdentifierKey } from '../../model/keys';
import { LOT_PARTS, LOT_SYSTEM, lotKey, SUPPLY_TYPES } from '../../model/mapping/lots';
import { mayOverlap, type Period } from '../../time/time';
import { dayOf } from '../rules/lineage/supplies';
import type { SilentProduct } from '../walks/outset-of-lot';

export interface SupplyDoubts {
  /** The keys of the collections and products that name a supply with no number on record. */
  records: string[];
  /** All lots and serial numbers. */
  lots: { key: string; plain: string }[];
  withoutLot: SilentProduct[];
  withoutSerial: SilentProduct[];
}

interface ProductRow {
  key: string;
  isMade: boolean;
  /** Of the product, and then of its collections. */
  facts: (string | null)[];
  /** One for each sort of number that is named. It has facts if only a Procedure of the donor names it. */
  numbers: [isSerial: boolean, facts: string | null][];
}

export const NO_DOUBTS: SupplyDoubts = { records: [], lots: [], withoutLot: [], withoutSerial: [] };

export async function readSupplyDoubts(reader: Reader): Promise<SupplyDoubts> {
  const rows: { supply: string; record: string }[] = [];
  await reader.each<(typeof rows)[number]>(
    'trace/awaited-supplies',
    { types: SUPPLY_TYPES },
    (row) => rows.push(row),
    () => rows.map(({ supply }) => supply),
  );
  const lots = await reader.read<{ key: string }>('trace/lots', {}, () => [SUPPLIES]);
  const doubts: SupplyDoubts = {
    records: rows.map(({ record }) => record),
    lots: lots.map(({ key }) => ({ key, plain: plainLot(parseIdentifierKey(key).value ?? '') })),
    withoutLot: [],
    withoutSerial: [],
  };
  await reader.each<ProductRow>(
    'trace/without-supplies',
    { lotSystem: LOT_SYSTEM, unknownLot: lotKey(UNKNOWN_LOT), serial: LOT_PARTS.serial },
    (row) => addProduct(doubts, row),
    () => [SUPPLIES],
  );
  return doubts;
}

function addProduct(doubts: SupplyDoubts, { key, isMade, facts, numbers }: ProductRow): void {
  const all = facts.map(parseFacts);
  const times = all.flatMap(({ when }) => when ?? []);
  const named = numbers
    .filter(([, other]) => other === '' || isCollectionAt(parseFacts(other), times))
    .map(([isSerial]) => isSerial);
  const product = { key, isMade, times, component: all[0]?.component };
  if (!named.includes(false)) doubts.withoutLot.push(product);
  if (!named.includes(true)) doubts.withoutSerial.push(product);
}

function isCollectionAt(procedure: Facts, times: Period[]): boolean {
  return (
    procedure.purpose === 'donation' &&
    procedure.when !== undefined &&
    times.some((time) => mayOverlap(time, dayOf(procedure)))
  );
}

function parseFacts(json: string | null): Facts {
  return JSON.parse(json ?? '{}') as Facts;
}
