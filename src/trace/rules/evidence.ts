// What a record counts as, by its type and status.
import { type Kind, kindOf } from '../../model/kinds';
import type { Edge, Node } from '../records/records';
import { isProduct } from '../records/units';
import { useState } from './fate';

export function isEvidence({ facts }: Node): boolean {
  return useState(false, facts.status) !== 'void';
}

/** A collection that was done on someone who is no Patient on record was not done on its subject. */
export function namesDonor(collection: Node): boolean {
  return isEvidence(collection) && !collection.facts.unusable?.includes('FOCUS');
}

/** Undefined for a record that is no use. A delivery or a stock record is one only if it is for a patient. */
export function useKindOf(record: Node): Kind['use'] {
  const kind = kindOf(record.type);
  const isForPatient = (): boolean =>
    record.out.some(({ type }) => type === 'SUBJECT') || Boolean(record.facts.unusable?.includes('SUBJECT'));
  return kind?.isMove && !isForPatient() ? undefined : kind?.use;
}

/** `Device.patient` is stored as an edge from the Device to itself. */
export function isOwnUse(record: Node, end: Node): boolean {
  return record === end && isProduct(record);
}

/** The edges by which a record says what its patient was, or may have been, given. */
export function useEdgesOf(record: Node): Edge[] {
  if (!useKindOf(record))
    return record.out.filter(({ type, node }) => type === 'MENTIONS' && isOwnUse(record, node));
  return record.out.filter(({ type }) => ['USED', 'PRODUCT', 'MENTIONS', 'ITEM'].includes(type));
}
