// For each unit of a trace: what its label says, who has it, and who else has had it.
import { unique } from '../../collections';
import { DONATION_SYSTEM } from '../../fhir/tokens';
import type { Reader } from '../../graph/connection/connection';
import { Graph } from '../../graph/graph';
import { pathText } from '../../graph/hierarchy';
import type { Ref } from '../../graph/resources';
import { printedDivision } from '../../labels/printed';
import { ORIGIN_EDGES } from '../../model/edges';
import { recordTypeNamed } from '../../model/families/all-types';
import { parseIdentifierKey, STEP_SOURCE } from '../../model/keys';
import { labelCodesOf, standardCodeOf } from '../records/compare-labels';
import { cachedPerRun, type JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { refOf, sourceOf } from '../records/node';
import { Custodies } from '../rules/custody/inherited-stays';
import { movementsOf, ownCustodyOf } from '../rules/custody/movements-of-unit';
import { makerOf, partiesOfStays } from '../rules/custody/parties';
import { placeAndAbove } from '../rules/custody/place-hierarchy';
import { sourceOfMovement, timeOf } from '../rules/custody/receivers';
import { holderOf } from '../rules/stock/holder';
import { runRulesOnEach } from './run-rules-outside-trace';

export interface Whereabouts {
  /** Its donation number, if that is a standard one. */
  donation: string | undefined;
  /** The ISBT 128 product code. */
  code: string | undefined;
  division: string | undefined;
  /** Where to look for it. The name is the whole path. */
  place: { key: string; name: string } | undefined;
  organization: Ref | undefined;
  lastSeen: string | undefined;
  /** Its last record, apart from the steps of cases. */
  records: string[];
  /** The records by which others than its maker say that they have it in stock. They may name no place. */
  stockRecords: string[];
  /** Keys of parties; see `Site.party`. */
  holder: string;
  receivers: string[];
  /** The party of each place in which it has been. */
  partyAt: Map<string, string>;
}

const custodiesOf = cachedPerRun((joined, _: null) => new Custodies(joined));

/** `keys` are those of one record of each unit. */
export function readWhereabouts(
  graph: Graph,
  reader: Reader | undefined,
  keys: readonly string[],
): Promise<Whereabouts[]> {
  return runRulesOnEach(graph, keys, (joined, key) => [whereaboutsOf(joined, key)], reader);
}

function whereaboutsOf(joined: JoinedRecords, key: string): Whereabouts {
  const { subgraph, units } = joined;
  const unit = units.of(subgraph.node(key, 'near'));
  const custody = custodiesOf(joined, null).of(unit);
  const sites = partiesOfStays(joined, custody);
  const partyAt = new Map(sites.map((site) => [site.place?.key ?? '', site.party]));
  // Where the unit was collected or made, nobody received it.
  const isMove = (record: string): boolean =>
    recordTypeNamed(subgraph.node(record, 'row').type)?.move !== undefined;
  const [first] = custody.stays;
  const senders = [makerOf(joined, unit), first && !isMove(first.record) ? sites[0]?.party : undefined];
  const receivers = ownCustodyOf(joined, unit)
    .stays.filter(({ record }) => isMove(record))
    .flatMap(({ place }) => partyAt.get(place.key) ?? []);
  const { party, place: last, organization } = holderOf(joined, unit, custody);
  const [place, ...above] = (last ? placeAndAbove(joined, last) : []).map((node) => ({
    ...refOf(subgraph.need(node, 'row')),
    name: node.name,
  }));
  const makers = unit.records
    .filter(({ facts, out }) => facts.when ?? out.some(({ type }) => ORIGIN_EDGES.includes(type)))
    .map(sourceOf);
  const division = labelCodesOf(unit.records).divisions.find(Boolean);
  return {
    donation: units
      .ownEventsOf(unit)
      .map(({ node }) => parseIdentifierKey(node.key))
      .find(({ system }) => system === DONATION_SYSTEM)?.value,
    code: standardCodeOf(unit.records),
    division: division && printedDivision(division),
    place: place && { key: place.key, name: pathText(place, above) },
    lastSeen: custody.lastSeen,
    records: [lastRecordOf(joined, unit, custody.lastRecord) ?? unit.records[0].key],
    stockRecords: unit.records.flatMap((record) =>
      record.facts.status === 'available' && !makers.includes(sourceOf(record)) ? record.key : [],
    ),
    organization: organization && refOf(subgraph.need(organization, 'row')),
    holder: party,
    receivers: unique(receivers).filter((each) => !senders.includes(each)),
    partyAt,
  };
}

/** The record tells whose the bag's task is, and a step on that task must not change that. */
function lastRecordOf(joined: JoinedRecords, unit: Unit, last: string | undefined): string | undefined {
  if (last === undefined || sourceOf({ key: last }) !== STEP_SOURCE) return last;
  return movementsOf(joined, unit)
    .filter((move) => sourceOfMovement(move) !== STEP_SOURCE)
    .toSorted((a, b) => Math.sign(timeOf(a) - timeOf(b)) || 0)
    .at(-1)?.record;
}
