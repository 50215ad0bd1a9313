// Where a lookback from a lot or serial number begins: at the units that are of it, and those on which it was used.
import { groupBy, sortedBy, unique } from '../../collections';
import type { Facts } from '../../model/facts';
import { DAY_MS, isoTime, mayOverlap, type Period, spanOf } from '../../time/time';
import type { JoinedRecords } from '../records/joined-records';
import type { Material } from '../records/material';
import { endOf, type Node, sourceOf } from '../records/node';
import { isEvidence } from '../rules/classify-record';
import { isOwnRecord, ownFrom } from '../rules/custody/own-records';
import { collectionTimes } from '../rules/lineage/collection';
import { materialOfRecord } from '../rules/lineage/supplies';
import type { TraceDraft } from './draft/trace-draft';
import { type Outset, outsetOfMaterial } from './outsets';

export interface Lot {
  /** The records that are of it, or that used it. */
  records: Node[];
  /** The donations or units that have the number as their own. */
  named: Material[];
  /** The devices of the lot that name a patient. One may be a graft whose number is no standard one. */
  ofPatients: Node[];
  makers: string[];
  /** The records, of any time, that used a supply whose lot is not known. */
  unknown: Node[];
  /** The products, of any time, whose records name no number of this one's sort: a lot, or a serial number. */
  silent: SilentProduct[];
}

export interface SilentProduct {
  key: string;
  /** It was made from other products, and not collected. */
  isMade: boolean;
  times: Period[];
  component: Facts['component'];
}

/** A source that records no supplies has every collection in doubt. Its gap lists this many, and says that there are more. */
const MOST_LISTED = 200;

/** A lot is in use for weeks, so a record a little before its first known use, or after its last, may be of it too. */
const MARGIN_MS = 30 * DAY_MS;

/** `isOwnOnly` keeps a bound caller to its own units. */
export function outsetOfLot(
  trace: TraceDraft,
  lot: Lot,
  used: Period | undefined,
  isOwnOnly: boolean,
): Outset {
  const { joined } = trace;
  const known: Period[] = [];
  const isInPeriod = (key: string, times: Period[]): boolean => {
    if (used && times.length === 0) trace.gaps.add('UNDATED', key);
    return mayBeIn(times, used ?? {});
  };
  const isShown = (record: Node): boolean => !isOwnOnly || isOwnRecord(joined, record);
  const reached = lot.records.flatMap((record) => {
    const all = materialOfRecord(joined, record);
    const material = isOwnOnly ? ownFrom(joined, all) : all;
    const times = record.facts.when ? [record.facts.when] : timesOf(joined, all);
    known.push(...times);
    if ((material.length === 0 && !isShown(record)) || !isInPeriod(record.key, times)) return [];
    if (all.length === 0) trace.gaps.add('SUPPLY_WITHOUT_UNIT', record.key);
    return material;
  });
  const named = lot.named.filter((each) =>
    isInPeriod(
      each.kind === 'unit'
        ? each.records[0].key
        : (joined.units.carriers(each)[0]?.records[0].key ?? each.node.key),
      timesOf(joined, [each]),
    ),
  );
  for (const { key } of lot.ofPatients.filter(isShown))
    trace.gaps.add('SUPPLY_WITHOUT_UNIT', key, {
      detail: 'This device names a patient, who may have received it.',
    });
  if (lot.makers.length > 1)
    trace.gaps.add('SEVERAL_MAKERS', lot.records[0]?.key, {
      detail: `This number is that of ${lot.makers.join(' and of ')}.`,
    });
  const around = used ?? aroundAll(known);
  const traced = new Set([...reached, ...named]);
  const mayHideUse = (record: Node): boolean => {
    if (!isEvidence(record) || lot.records.includes(record)) return false;
    const all = materialOfRecord(joined, record);
    if (!mayBeIn(record.facts.when ? [record.facts.when] : timesOf(joined, all), around)) return false;
    const left = (isOwnOnly ? ownFrom(joined, all) : all).filter((each) => !isTraced(each));
    return all.length === 0 ? isShown(record) : left.length > 0;
  };
  const isTraced = (each: Material): boolean =>
    traced.has(each) ||
    (each.kind === 'unit' && joined.units.ownEventsOf(each).some((own) => traced.has(own)));
  const silent = atSameStage(joined, lot).filter(({ times }) => mayBeIn(times, around));
  for (const same of groupBy([...lot.unknown, ...sortedBy(silent, ({ key }) => key)], sourceOf).values()) {
    const records = firstThat(joined, unique(same.map(({ key }) => key)), mayHideUse);
    if (records.length > 0)
      trace.gaps.add('UNKNOWN_SUPPLY', records[0], {
        records: records.slice(0, MOST_LISTED),
        detail:
          records.length > MOST_LISTED
            ? `There are more than the ${MOST_LISTED} that are listed.`
            : undefined,
      });
  }
  return outsetOfMaterial(trace, [...traced], false);
}

/** A lot that was used in collections may have been in any other. One used to make a component, in any other of that component. */
function atSameStage(joined: JoinedRecords, lot: Lot): SilentProduct[] {
  const touched = lot.records.flatMap((record) => materialOfRecord(joined, record));
  const made = touched.flatMap((each) =>
    each.kind === 'unit' && each.records.some((record) => endOf(record, 'PARENT_PRODUCT')) ? each : [],
  );
  const components = new Set(
    made.map(({ records }) => records.find(({ facts }) => facts.component)?.facts.component),
  );
  return lot.silent.filter(({ isMade, component }) =>
    isMade
      ? made.length > 0 && (!component || components.has(undefined) || components.has(component))
      : made.length === 0 || made.length < touched.length,
  );
}

/** Tests the records in growing steps, and stops when more than can be listed have passed. The rest are never fetched. */
function firstThat({ subgraph }: JoinedRecords, keys: string[], test: (record: Node) => boolean): string[] {
  let found: string[] = [];
  for (let from = 0; from < keys.length && found.length <= MOST_LISTED;) {
    const step = keys.slice(from, (from = 2 * (from + MOST_LISTED)));
    found = found.concat(step.filter((key) => test(subgraph.node(key, 'near'))));
    if (subgraph.incomplete) break;
  }
  return found;
}

function mayBeIn(times: Period[], period: Period): boolean {
  return times.length === 0 || times.some((time) => mayOverlap(time, period));
}

function timesOf(joined: JoinedRecords, materials: Material[]): Period[] {
  return materials
    .flatMap((each) => (each.kind === 'unit' ? each : joined.units.carriers(each)))
    .flatMap((unit) => collectionTimes(joined, unit));
}

function aroundAll(times: Period[]): Period {
  if (times.length === 0) return {};
  const spans = times.map((time) => spanOf(time));
  return {
    start: isoTime(spans.reduce((first, { from }) => Math.min(first, from), Infinity) - MARGIN_MS),
    end: isoTime(spans.reduce((last, { until }) => Math.max(last, until), -Infinity) + MARGIN_MS),
  };
}
