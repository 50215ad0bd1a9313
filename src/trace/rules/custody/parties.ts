// Whom to ask about a unit or a use. That is an organization where the records name one. Otherwise it is the place
// to which the unit was delivered, or else the source that sent the record.
import { present } from '../../../collections';
import { recordTypeNamed } from '../../../model/families/all-types';
import type { JoinedRecords } from '../../records/joined-records';
import type { Unit } from '../../records/material';
import { endOf, type Node, sourceOf } from '../../records/node';
import { processorOf } from './change-of-holder';
import type { Custody } from './custody';
import { organizationOf } from './place-hierarchy';

const SOURCE = 'source:';

export interface Site {
  /** The key of an Organization or a Location, or `source:NAME`. */
  party: string;
  place: Node | undefined;
}

export function sourceOfParty(party: string): string | undefined {
  return party.startsWith(SOURCE) ? party.slice(SOURCE.length) : undefined;
}

/** Where a use took place. `custody` is that of its unit, if it names one. */
export function siteOfUse(joined: JoinedRecords, use: Node, custody: Custody<Node> | undefined): Site {
  const place = endOf(use, 'LOCATION') ?? endOf(use, 'DESTINATION');
  // Another source's last word on the unit may be out of date, and a patient must not be put at the wrong hospital.
  const last = custody?.last && sourceOf(custody.last) === sourceOf(use) ? custody.last : undefined;
  const organization = [place, endOf(use, 'ORIGIN'), place ? undefined : last]
    .map((each) => each && organizationOf(joined, each))
    .find(present);
  return { party: organization?.key ?? SOURCE + sourceOf(use), place };
}

/** The party of each of the unit's stays, oldest first. */
export function partiesOfStays(joined: JoinedRecords, { stays }: Custody<Node>): Site[] {
  const sites: Site[] = [];
  for (const { place, record } of stays) {
    const isDelivered = recordTypeNamed(joined.subgraph.node(record, 'row').type)?.isDelivery;
    const earlier = sites.find((site) => site.place === place)?.party;
    const party =
      organizationOf(joined, place)?.key ?? earlier ?? (isDelivered ? place.key : SOURCE + sourceOf(place));
    sites.push({ party, place });
  }
  return sites;
}

/** The party that made the unit: its processing facility, or else the source of its first record. */
export function makerOf(unit: Unit): string {
  return processorOf(unit)?.key ?? SOURCE + sourceOf(unit.records[0]);
}
