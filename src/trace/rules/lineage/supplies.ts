// What a lot is, or was used on. A supply is no unit: only a trace that starts from it follows these edges.
import { closure, unique } from '../../../collections';
import { UNIT_EDGES } from '../../../model/edges';
import type { Facts } from '../../../model/facts';
import { SUPPLY_TYPES } from '../../../model/mapping/lots';
import { mayOverlap, type Period } from '../../../time/time';
import type { JoinedRecords } from '../../records/joined-records';
import { isAwaitedDevice, isProduct, type Material, type Unit } from '../../records/material';
import type { Edge, Node } from '../../records/node';
import { isEvidence } from '../classify-record';
import { collectedFrom, collectionTimes } from './collection';
import { isKnownApplication } from './may-be-donor';

/** The records that are of the lot, or say that it was used. `owners` are `LOT` edges, and `identifiers` the lot's as a record may write them. */
export function recordsOfLot(joined: JoinedRecords, owners: Edge[], identifiers: Node[]): Node[] {
  const { subgraph } = joined;
  // A kit that was mounted on a machine has an edge to it.
  const holders = [
    ...closure(
      owners.map(({ node }) => subgraph.need(node, 'row')),
      (holder) => subgraph.ends(holder.in, 'LOT', 'row'),
    ),
  ];
  const supplies = holders.filter(({ state, type }) => state === 'unheld' || SUPPLY_TYPES.includes(type));
  const references = [...identifiers, ...supplies.flatMap(({ out }) => subgraph.ends(out, 'LOT', 'row'))]
    .flatMap((identifier) => subgraph.ends(identifier.in, 'IDENTIFIED_BY', 'row'))
    .filter(({ state }) => state === 'indirect')
    .map((reference) => (reference.target ? subgraph.node(reference.target, 'row') : reference))
    // A reference that gives no type may be to a unit with the same number, unless a supply has that identifier.
    .filter((end) => !isProduct(end) && (supplies.length > 0 || SUPPLY_TYPES.includes(end.type)));
  const users = [...supplies, ...references].flatMap((supply) =>
    supply.in.flatMap(({ type, node }) =>
      type === 'USED' || type === 'MENTIONS' ? subgraph.need(node, 'near') : [],
    ),
  );
  return unique([...holders, ...users]).filter((record) => record.state === 'held' && isEvidence(record));
}

/** What the record is, or was about. Whatever touched a collection has touched every component of that donation. */
export function materialOfRecord(joined: JoinedRecords, record: Node): Material[] {
  const { subgraph, units, references } = joined;
  if (isProduct(record)) return [units.of(subgraph.need(record, 'near'))];
  const named = [record, ...subgraph.ends(record.out, 'SPECIMEN', 'near')]
    .flatMap(({ out }) =>
      references.materialsAt(
        out.filter(({ type }) => UNIT_EDGES.includes(type)),
        'down',
      ),
    )
    .filter((material) => !isAwaitedDevice(material));
  const mayBeCollection = ['donation', 'unclear', undefined].includes(record.facts.purpose);
  if (record.type !== 'Procedure') return unique(named);
  const stated = subgraph.ends(record.in, 'COLLECTION_PROCEDURE', 'down').map((product) => units.of(product));
  if (
    stated.length === 0 &&
    (!mayBeCollection || (named.length > 0 && hasPatient(joined, record) && isKnownApplication(record)))
  )
    return unique(named);
  const found = [...named, ...stated];
  // A kit whose barcode seems to hold a donation number is taken for a unit, but is not what was collected.
  const isKit = (each: Material): boolean =>
    each.kind === 'unit' && SUPPLY_TYPES.includes(each.records[0].type);
  const collected = found.every(isKit) ? [...found, ...collectedThen(joined, record)] : found;
  return unique(
    collected.flatMap((each) => (each.kind === 'unit' ? [each, ...units.ownEventsOf(each)] : each)),
  );
}

function hasPatient({ people }: JoinedRecords, record: Node): boolean {
  return people.patientsOf(record).length > 0;
}

/** Plain FHIR has no link from a product to its collection. So these are the units of its patient that may be of the same day. */
function collectedThen(joined: JoinedRecords, procedure: Node): Unit[] {
  const day = dayOf(procedure.facts);
  return joined.people
    .patientsOf(procedure)
    .flatMap((donor) => collectedFrom(joined, donor))
    .filter((unit) => {
      const times = collectionTimes(joined, unit);
      return times.length === 0 || times.some((time) => mayOverlap(time, day));
    });
}

export function dayOf({ when: { start, end } = {} }: Facts): Period {
  return { start: (start ?? end)?.slice(0, 10), end: (end ?? start)?.slice(0, 10) };
}
