// Each record that can date a delivery or a transfusion stores its year, so that a year's report reads no other.
import { present, unique } from '../../collections';
import type { Facts } from '../facts';
import type { RecordType } from '../families/record-type';
import { useState } from '../families/uses';

/** For a record that lacks a month, or has times in several years. Every report reads those. */
export const ANY_YEAR = 'any';

/** It has to cover every time that src/trace/rules/stock/receipts.ts can take from the record. */
export function yearOf(recordType: RecordType | undefined, facts: Facts = {}): string | undefined {
  const years = timesOf(recordType, facts).map((time) => /^(\d{4})-\d\d/.exec(time)?.[1] ?? ANY_YEAR);
  const [year, other] = unique(years);
  return other ? ANY_YEAR : year;
}

/** Empty text stands for a time that the record should have given. */
function timesOf(recordType: RecordType | undefined, facts: Facts): string[] {
  const { when, prepared, updated, counted = [], status } = facts;
  const own = [when?.start ?? when?.end ?? '', when?.end].filter(present);
  if (recordType?.isProduct)
    return [...(when ? own : []), ...(status === 'discarded' ? [updated ?? ''] : [])];
  const isReserved = recordType?.use === 'dispense' && useState(true, status) === 'reserved';
  if (isReserved) own.push(prepared ?? updated ?? '');
  return (recordType?.use ?? recordType?.move) ? [...own, prepared, updated, ...counted].filter(present) : [];
}
