// Reads what a GraphQL field asks about single units and places: stays, fates, donors and stock.
import type { CallContext } from '../../access/call-context';
import type { Pseudonyms } from '../../access/pseudonyms';
import { closure, ensure, unique } from '../../collections';
import { UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import { inOrder } from '../../graph/paging';
import type { Ref } from '../../graph/resources';
import { unitSortKey } from '../answer/sort-keys';
import { cachedRead } from '../../threads/movable';
import type { TracedPerson, TracedUnit } from '../answer/trace';
import type { JoinedRecords } from '../records/joined-records';
import { type Node, refOf } from '../records/node';
import { Custodies } from '../rules/custody/inherited-stays';
import type { GapCode } from '../rules/gap-codes';
import { downstream, reachable, upstream } from '../rules/lineage/flow';
import { namesDonorOf } from '../rules/lineage/may-be-donor';
import type { Entity } from '../rules/lineage/step';
import { isOwnMaterial, isOwnPlace } from '../rules/custody/own-records';
import { TracedNodes } from '../walks/draft/traced-nodes';
import { occupantsOf, readVisitors } from '../walks/units-in-place';
import { NOT_OWN_PLACE } from './find-helpers';
import { runRules, runRulesOnEach, runRulesWith } from './run-rules-outside-trace';

export interface UnitStay {
  place: Ref;
  record: string;
  from: string | undefined;
  until: string | undefined;
  certain: boolean;
  /** A moment of the stay, for the place's path at that time. Undefined for one that lasts. */
  at: number | undefined;
}

export interface UnitCustody {
  stays: UnitStay[];
  last: Ref | undefined;
  gaps: { code: GapCode; record: string }[];
}

/** For each product record, the custody of the unit that it is a record of. */
export function readCustody(graph: Graph, keys: readonly string[]): Promise<UnitCustody[]> {
  return runRules(graph, (joined) => {
    const place = (node: Node): Ref => refOf(joined.subgraph.need(node, 'row'));
    const custodies = new Custodies(joined);
    return keys.map((key) => {
      const { stays, last, gaps } = custodies.of(joined.units.of(joined.subgraph.node(key, 'near')));
      return {
        gaps,
        last: last && place(last),
        stays: stays.map(({ place: node, record, from, until, certain, possible }) => ({
          place: place(node),
          record,
          from,
          until,
          certain,
          at:
            possible.until === Infinity
              ? undefined
              : possible.from > -Infinity
                ? possible.from
                : possible.until - 1,
        })),
      };
    });
  });
}

export function readUnits(
  { graph, pseudonyms, caller }: CallContext,
  keys: readonly string[],
): Promise<TracedUnit[]> {
  return runRules(
    graph,
    (joined) => {
      const nodes = new TracedNodes(joined, pseudonyms);
      return keys.map((key) => nodes.unit(joined.units.of(joined.subgraph.node(key, 'near'))));
    },
    caller.sources,
  );
}

/** For each product record, whether its unit is one that the caller's sources name or were sent. */
export function readOwnership({ graph, caller }: CallContext, keys: readonly string[]): Promise<boolean[]> {
  const isOwn = (joined: JoinedRecords, key: string): boolean =>
    isOwnMaterial(joined, joined.units.of(joined.subgraph.node(key, 'near')));
  return runRules(graph, (joined) => keys.map((key) => isOwn(joined, key)), caller.sources);
}

/** For each product record and text, whether the text has the name of one of its donors. */
export function readNamingDonor(
  graph: Graph,
  texts: readonly [key: string, text: string][],
): Promise<boolean[]> {
  return runRulesOnEach(graph, texts, (joined, [key, text]) => [
    namesDonorOf(joined, joined.units.of(joined.subgraph.node(key, 'near')), text),
  ]);
}

/** For each product record, the donors that its lineage reaches. */
export function readDonors(
  graph: Graph,
  pseudonyms: Pseudonyms,
  keys: readonly string[],
  within?: readonly string[],
): Promise<TracedPerson[][]> {
  return runRules(
    graph,
    (joined) => {
      const nodes = new TracedNodes(joined, pseudonyms);
      const above = new Map<Entity, Entity[]>();
      return keys.map((key) =>
        [
          ...closure<Entity>([joined.units.of(joined.subgraph.node(key, 'up'))], (entity) =>
            ensure(above, entity, () => upstream(joined, entity).map(({ other }) => other)),
          ),
        ].flatMap((entity) => (entity.kind === 'person' ? nodes.person(entity, 'donor') : [])),
      );
    },
    within,
  );
}

/** Every unit that holds material of these patients. */
export function readDonatedUnits(
  { graph, pseudonyms, caller }: CallContext,
  patients: string[],
): Promise<TracedUnit[]> {
  return runRules(
    graph,
    (joined) => {
      const nodes = new TracedNodes(joined, pseudonyms);
      const donors = unique(patients.map((key) => joined.people.of(joined.subgraph.node(key, 'down'))));
      const reached = reachable(joined, donors, downstream);
      return inOrder(
        [...reached].flatMap((entity) =>
          entity.kind === 'unit' && entity.records[0].state === 'held' ? nodes.unit(entity) : [],
        ),
        unitSortKey,
      );
    },
    caller.sources,
  );
}

/** The units that were, or may have been, in a place or below it at one moment. */
async function readStock(
  reader: Reader,
  { graph, pseudonyms, caller }: CallContext,
  place: string,
  at: number,
): Promise<TracedUnit[]> {
  const moment = new Date(at).toISOString();
  const during = { start: moment, end: moment };
  const visitors = await readVisitors(reader, place, during);
  if (visitors.length === 0 && !caller.sources) return [];
  return runRulesWith(
    reader,
    graph,
    (joined) => {
      const nodes = new TracedNodes(joined, pseudonyms);
      if (!isOwnPlace(joined, joined.subgraph.node(place, 'up')))
        throw new UserError('FORBIDDEN', NOT_OWN_PLACE);
      const present = occupantsOf(joined, joined.subgraph.node(place, 'up'), visitors, during).filter(
        ({ unit, inside }) => inside.length > 0 && unit.records[0].state === 'held',
      );
      return inOrder(
        present.map(({ unit, inside }) => ({ ...nodes.unit(unit), inside })),
        unitSortKey,
      );
    },
    caller.sources,
  );
}

export const cachedStock = cachedRead(
  'stock',
  { rowsIn: ({ length }: TracedUnit[]) => length, bytesPerRow: 1200 },
  readStock,
);

/** For each product record, the keys of all the records that say something of its unit. */
export function readRecordsOfUnits(graph: Graph, keys: readonly string[]): Promise<string[][]> {
  return runRules(graph, ({ units, references, subgraph }) =>
    keys.map((key) => {
      const unit = units.of(subgraph.node(key, 'near'));
      const naming = references
        .referrers(unit)
        .flatMap(({ edge }) =>
          ['USED', 'PRODUCT', 'ITEM'].includes(edge.type) ? subgraph.need(edge.node, 'near') : [],
        );
      return [...unit.records, ...naming].flatMap((record) =>
        record.state === 'held' && record.facts.status !== 'entered-in-error' ? record.key : [],
      );
    }),
  );
}
