import type { ReactNode } from 'react';
import { sentence } from './format';
import type { Tone } from './states';

const TONES: Partial<Record<string, Tone>> = {
  APPLIED: 'danger',
  CONFIRMED: 'danger',
  ERROR: 'danger',
  INCOMPLETE: 'warning',
  ISSUED: 'warning',
  POSSIBLE: 'warning',
  UNKNOWN: 'warning',
  UNCERTAIN: 'warning',
  NOT_IMPORTED: 'warning',
  SUSPENDED: 'warning',
  WARNING: 'warning',
  IN_STOCK: 'info',
  ACTIVE: 'good',
};

/** A fate, exposure or status. It is always spelt out: colour only repeats it. */
export function Badge({ code }: { code: string }): ReactNode {
  return <span className={`badge ${TONES[code] ?? 'plain'}`}>{sentence(code)}</span>;
}
