// Finds the units that were in a place during a period, for an incident and for the stock of a place.
import { closure } from '../../collections';
import type { Reader } from '../../graph/connection/connection';
import { arrivalsKey } from '../../graph/consistency/watches';
import { intersect, offsetsOf, type Period, spanOf } from '../../time/time';
import type { Presence } from '../answer/trace';
import type { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import { type Node, refOf } from '../records/node';
import type { Custody, Stay } from '../rules/custody/custody';
import { Custodies } from '../rules/custody/inherited-stays';
import { timeInside } from '../rules/custody/place-hierarchy';
import { childrenOf } from '../rules/lineage/product-steps';
import { sureUnits } from '../rules/lineage/step';

/**
 * A unit or rack that some record puts in the place, or in a part of it. The rules then decide whether it was there
 * in the period.
 */
export interface Visitor {
  key: string;
  via: string | null;
  /**
   * `place`: a rack that a Transport carried. `nothing`: `key` is the move itself, or a rejection that names the
   * place.
   */
  kind: 'unit' | 'place' | 'nothing';
}

export interface Occupant {
  unit: Unit;
  inside: Presence[];
  custody: Custody<Node>;
}

/** Offsets run from −12 to +14 hours, so a date is nowhere further from UTC. */
export const ANY_ZONE = [-14 * 60, 14 * 60];

/** The visitors of the place, and of every rack that was carried into it or out of it. */
export async function readVisitors(reader: Reader, place: string, during: Period): Promise<Visitor[]> {
  const seen = new Set([place]);
  let visitors: Visitor[] = [];
  for (let places = [place]; places.length > 0;) {
    const parts = await reader.read<{ place: string; records: string[] }>('trace/in-places', { places }, () =>
      places.map(arrivalsKey),
    );
    const found = await reader.read<Visitor>('trace/visitors', { places, ...spanOf(during, ANY_ZONE) }, () =>
      parts.flatMap(({ place: part, records }) => [arrivalsKey(part), ...records]),
    );
    visitors = visitors.concat(found);
    places = found.flatMap(({ key, kind }) =>
      kind === 'place' && !seen.has(key) && seen.add(key) ? key : [],
    );
  }
  return visitors;
}

/** Every unit that ever passed through the place or was made there, with its time there during the period. */
export function occupantsOf(
  joined: JoinedRecords,
  place: Node,
  visitors: Visitor[],
  during: Period,
): Occupant[] {
  const { subgraph, units, references } = joined;
  const custodies = new Custodies(joined, during);
  const named = visitors
    .filter(({ kind }) => kind === 'unit')
    .flatMap(({ key, via }) => [
      ...references.meaning({ node: subgraph.node(key, 'near'), via: via ?? undefined }, 'near').materials,
    ])
    .flatMap((material) => (material.kind === 'unit' ? material : units.carriers(material)));
  const candidates = closure(named, (unit) => {
    const children = sureUnits(childrenOf(joined, unit));
    return children.length > 0 && custodies.of(unit).stays.some((stay) => wasIn(joined, stay, place))
      ? children
      : [];
  });
  return [...candidates].map((unit) => {
    const custody = custodies.of(unit);
    const period = spanOf(
      during,
      offsetsOf([during.start, during.end, ...custody.stays.flatMap(({ from, until }) => [from, until])]),
    );
    const inside = custody.stays.flatMap((stay) => {
      const shared = intersect(stay.possible, period);
      return (shared ? timeInside(joined, stay.place, place, shared) : []).map(({ from, until, sure }) => ({
        from,
        until,
        place: { ...refOf(subgraph.need(stay.place, 'up')), type: 'Location' },
        certain: intersect(sure, stay.sure) !== undefined,
      }));
    });
    return { unit, inside, custody };
  });
}

export function wasIn(joined: JoinedRecords, stay: Stay<Node>, place: Node): boolean {
  return timeInside(joined, stay.place, place, stay.possible).length > 0;
}
