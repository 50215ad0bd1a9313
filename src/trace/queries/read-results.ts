// Donors' tests for infections. A result names its patient, or the donation that was tested.
import type { CallContext } from '../../access/call-context';
import { ownsRecord } from '../../access/scopes';
import { groupBy, sortedBy, unique } from '../../collections';
import type { Graph } from '../../graph/graph';
import type { Screening } from '../../model/facts';
import { parseIdentifierKey, tokenOfKey } from '../../model/keys';
import { spanOf } from '../../time/time';
import type { Person } from '../records/join-people';
import type { JoinedRecords } from '../records/joined-records';
import type { Material } from '../records/material';
import { type Node, sourceOf } from '../records/node';
import { collectedFrom } from '../rules/lineage/collection';
import { reachable, upstream } from '../rules/lineage/flow';
import { isInRole } from '../rules/uses/uses-of-person';
import { runRules, runRulesOnEach } from './run-rules-outside-trace';

export interface ScreeningResult extends Screening {
  recordId: string;
  /** When its present version came. Only `readReactiveDonors` gives it, for the reactive ones. */
  importedAt?: number | undefined;
}

/** A donor with a reactive result. Where no donor is on record, it is the donation or the unit. */
export interface ReactiveDonor {
  start: 'donor' | 'sourceEvent' | 'product';
  /** Each of them names the start. */
  ids: string[];
  /** Those whose records it takes to know that this is a donor's result. */
  sources: string[];
  /** All of the donor's, oldest first. */
  results: ScreeningResult[];
}

/** For each patient, the results that the caller's sources have of that person. Oldest first. */
export function readResults(
  { graph, caller }: CallContext,
  patients: readonly string[],
): Promise<ScreeningResult[][]> {
  const ofPatient = (joined: JoinedRecords, key: string): ScreeningResult[] =>
    resultsIn(
      recordsOf(joined, joined.people.of(joined.subgraph.node(key, 'near'))).filter((each) =>
        ownsRecord(caller, each),
      ),
    );
  return runRules(graph, (joined) => patients.map((key) => ofPatient(joined, key)), caller.sources);
}

export async function readReactiveDonors(graph: Graph): Promise<ReactiveDonor[]> {
  const rows = await graph.read<{ key: string; importedAt: number }>('trace/reactive-results');
  const arrivals = new Map(rows.map(({ key, importedAt }) => [key, importedAt]));
  const keys = [...arrivals.keys()];
  if (keys.length === 0) return [];
  const found = await runRulesOnEach(graph, keys, (joined, key) => {
    const record = joined.subgraph.node(key, 'up');
    return testedBy(joined, record).map((tested) => reactiveDonor(joined, record, tested));
  });
  return [...groupBy(found, ({ ids }) => ids[0]).values()].flatMap((same) => {
    const results = [
      ...new Map(same.flatMap((each) => each.results).map((each) => [JSON.stringify(each), each])).values(),
    ];
    return same.slice(0, 1).map((first) => ({
      ...first,
      sources: unique([
        ...same.flatMap(({ sources }) => sources),
        ...results.map(({ recordId }) => sourceOf({ key: recordId })),
      ]).sort(),
      results: inOrderOfTime(results).map((each) => ({ ...each, importedAt: arrivals.get(each.recordId) })),
    }));
  });
}

/** A recipient's test may name the unit that they got. That says nothing of its donor. */
function testedBy(joined: JoinedRecords, record: Node): (Person | Material)[] {
  const withSample = [record, ...joined.subgraph.ends(record.out, 'SPECIMEN', 'up')];
  const patients = withSample
    .flatMap((each) => joined.people.at(each, 'ABOUT'))
    .filter(({ records }) => records[0].type === 'Patient');
  const donors = patients.filter((patient) => isInRole(joined, patient, 'donor'));
  if (donors.length > 0 || patients.some((patient) => isInRole(joined, patient, 'recipient'))) return donors;
  const named = joined.references.materialsAt(
    withSample.flatMap(({ out }) => out).filter(({ type }) => type === 'MENTIONS'),
    'up',
  );
  return unique(
    named.flatMap((material): (Person | Material)[] => {
      const carriers = material.kind === 'event' ? joined.units.carriers(material) : [];
      const above = [...reachable(joined, [material, ...carriers], upstream)].filter(
        (each) => each.kind === 'person',
      );
      const [event] = material.kind === 'unit' ? joined.units.ownEventsOf(material) : [];
      return above.length > 0 ? above : [event ?? material];
    }),
  );
}

function reactiveDonor(joined: JoinedRecords, record: Node, tested: Person | Material): ReactiveDonor {
  if (tested.kind === 'person') {
    const given = collectedFrom(joined, tested, 'near').map(({ records }) => records[0]);
    return {
      start: 'donor',
      ids: tested.records.map(({ key }) => key),
      sources: (given.length > 0 ? given : tested.records).map(sourceOf),
      results: resultsIn(unique([record, ...recordsOf(joined, tested)])),
    };
  }
  const known = { sources: [], results: resultsIn([record]) };
  return tested.kind === 'event'
    ? {
        ...known,
        start: 'sourceEvent',
        ids: [tokenOfKey(tested.node.key), parseIdentifierKey(tested.node.key).value],
      }
    : { ...known, start: 'product', ids: tested.records.map(({ key }) => key) };
}

function recordsOf(joined: JoinedRecords, donor: Person): Node[] {
  const { people, references, subgraph, units } = joined;
  const given = collectedFrom(joined, donor, 'near').flatMap((unit): Material[] => [
    unit,
    ...units.ownEventsOf(unit),
  ]);
  const naming = given.flatMap((material) => references.referrers(material).map(({ edge }) => edge));
  const isResult = ({ facts }: Node): boolean => facts.screenings !== undefined;
  const mentioning = subgraph.ends(naming, 'MENTIONS', 'row');
  const ofSamples = mentioning
    .filter(({ type }) => type === 'Specimen')
    .flatMap((sample) => subgraph.ends(subgraph.need(sample, 'near').in, 'SPECIMEN', 'row'));
  return unique([
    ...subgraph.ends(people.edgesTo(donor, 'ABOUT'), 'ABOUT', 'row').filter(isResult),
    ...[...mentioning, ...ofSamples].filter(
      (record) => isResult(record) && testedBy(joined, record).includes(donor),
    ),
  ]);
}

function resultsIn(records: Node[]): ScreeningResult[] {
  return inOrderOfTime(
    records.flatMap(({ key, facts }) => facts.screenings?.map((each) => ({ ...each, recordId: key })) ?? []),
  );
}

/** One without a date comes first. */
function inOrderOfTime(results: ScreeningResult[]): ScreeningResult[] {
  const timeOf = ({ at }: ScreeningResult): number => Math.max(spanOf({ start: at }).from, 0);
  return sortedBy(results, ({ recordId }) => recordId).sort((a, b) => timeOf(a) - timeOf(b));
}
