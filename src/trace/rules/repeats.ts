// Whether a mention adds anything to what is known by other means.
import { kindOf } from '../../model/kinds';
import { fitOf, marksOf } from '../records/label-fit';
import type { Node } from '../records/records';
import type { Meaning, Referrer } from '../records/references';
import type { Material } from '../records/units';
import type { Lineage } from './lineage';

/** What one mention names: a material, and the number by which it does, if any. */
export interface Mentioned {
  material: Material;
  meaning?: Meaning | undefined;
}

/** Whether the mention says no more than that `known` was involved: it names that, or what that came from. */
export function covers(lineage: Lineage, known: Material, { material, meaning }: Mentioned): boolean {
  if (known === material || meaning?.materials.has(known)) return true;
  const number = meaning?.number;
  const event = material.kind === 'event' ? material : number && lineage.references.eventOf(number);
  if (!event) return false;
  if (known.kind === 'event') return known === event;
  // Another product code or division on the same donation number is another bag, unless it is a parent's.
  const isOtherBag =
    number !== undefined &&
    lineage.units.eventsOf(known).includes(event) &&
    fitOf(marksOf(known.records), number).includes('no');
  return isOtherBag
    ? material.kind === 'unit' && lineage.comesFrom(known, material)
    : lineage.comesFrom(known, event);
}

/** A mention in a record whose standard links say the same. */
export function onlyRepeats(lineage: Lineage, referrer: Referrer, material: Material): boolean {
  const { records, references, units } = lineage;
  if (referrer.edge.type !== 'MENTIONS') return false;
  const record = records.need(referrer.edge.node, 'near');
  const linked = kindOf(record.type)?.isMove
    ? movedAmong(lineage, record, material, referrer)
    : [
        ...references.materialsAt(
          record.out.filter(({ type }) => type === 'USED' || type === 'PRODUCT'),
          'near',
        ),
        ...records.ends(record.in, 'COLLECTION_PROCEDURE', 'near').map((product) => units.of(product)),
      ];
  return linked.some((known) => covers(lineage, known, { material, meaning: referrer.meaning }));
}

/** A stock count's own edges are too many to fetch, so they are looked for from the side of the units. */
function movedAmong(lineage: Lineage, move: Node, material: Material, { meaning }: Referrer): Material[] {
  const event =
    material.kind === 'event' ? material : meaning?.number && lineage.references.eventOf(meaning.number);
  return lineage.references.itemsByRecord(event ?? material).get(move) ?? [];
}
