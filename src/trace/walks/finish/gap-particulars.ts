// What a person needs in order to act on a gap: which bag, since when, and whom to ask.
import { present, unique } from '../../../collections';
import { DONATION_SYSTEM } from '../../../fhir/tokens';
import { printedDivision, printedLabel, printedNumber } from '../../../labels/printed';
import { PLACE_EDGES } from '../../../model/edges';
import { parseIdentifierKey } from '../../../model/keys';
import type { Gap } from '../../answer/trace';
import { labelCodesOf, standardCodeOf } from '../../records/compare-labels';
import type { JoinedRecords } from '../../records/joined-records';
import { isProduct, type Material } from '../../records/material';
import { endOf, sourceOf } from '../../records/node';
import { ownCustodyOf } from '../../rules/custody/movements-of-unit';
import { organizationAt } from '../../rules/custody/parties';
import { descriptionOf } from '../../rules/lineage/may-be-donor';
import { holderOf } from '../../rules/stock/holder';
import type { Clues } from '../draft/gap-list';

const MOST_NAMED = 5;

export function particularsOf(
  joined: JoinedRecords,
  { resourceId, source, records }: Gap,
  clues: Clues,
): Pick<Gap, 'subject' | 'since' | 'holder' | 'source' | 'records'> {
  const { subgraph, units } = joined;
  const record = resourceId === undefined ? undefined : subgraph.node(resourceId, 'near');
  const unit = record && isProduct(record) ? units.of(record) : undefined;
  const about = unit && clues.about.size === 0 ? [unit] : [...clues.about];
  const custody = unit && ownCustodyOf(joined, unit);
  const { when } = record?.facts ?? {};
  const since = clues.since ?? custody?.lastSeen ?? when?.start ?? when?.end;
  const ownPlace = record && PLACE_EDGES.map((edge) => endOf(record, edge)).find(present);
  const place = clues.place ?? custody?.last ?? ownPlace;
  const organization = place
    ? organizationAt(joined, place)
    : unit && custody && holderOf(joined, unit, custody).organization;
  const move = custody?.lastMove ? subgraph.node(custody.lastMove.record, 'row') : record;
  const names = [organization, place].flatMap((node) => (node && subgraph.need(node, 'row').name) ?? []);
  if (names.length === 0 && move?.facts.destination) names.push(move.facts.destination);
  // A record that names only a donation is no more about one of its units than about another.
  const donations = about.filter(({ kind }) => kind === 'event');
  const printed = unique(
    (donations.length > 0 ? donations : about).map((material) => printedName(joined, material)),
  ).sort();
  const rest = printed.length > MOST_NAMED ? [`and ${printed.length - MOST_NAMED} more`] : [];
  return {
    subject: [...printed.slice(0, MOST_NAMED), ...rest].join('; ') || undefined,
    since: since?.slice(0, 10),
    holder:
      names.length > 0
        ? {
            names: unique(names).join(', '),
            isOrganization: Boolean(organization?.name),
            keys: [organization, place].flatMap((node) => node?.key ?? []),
          }
        : undefined,
    // Of a unit, the last word is the one to follow up.
    records: records ?? (custody?.lastRecord ? [custody.lastRecord] : undefined),
    source: source ?? (record && sourceOf(record)),
  };
}

/** Such as `Unit A9999 26 000101 (Red cells, E0336, division A0)`. */
export function printedName(joined: JoinedRecords, material: Material): string {
  const { units } = joined;
  if (material.kind === 'event')
    return `Donation ${printedNumber(parseIdentifierKey(material.node.key).value)}`;
  const { records } = material;
  const numbers = units.ownEventsOf(material).map(({ node }) => parseIdentifierKey(node.key));
  const donation = numbers.find(({ system }) => system === DONATION_SYSTEM)?.value;
  const label = records.map(({ facts }) => facts.label).find(present) ?? records[0].key;
  const division = labelCodesOf(records).divisions.find(Boolean);
  const details = unique([
    descriptionOf(joined, material),
    standardCodeOf(records),
    division && `division ${printedDivision(division)}`,
  ]).filter(present);
  return `Unit ${printedLabel(donation ?? label)}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}
