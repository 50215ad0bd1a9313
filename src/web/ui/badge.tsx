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
  OPEN: 'info',
  NEEDS_REVIEW: 'danger',
  OVERDUE: 'danger',
  CLOSED: 'good',
};

/** Shows a fate, exposure or status. The code is always written out, so that nothing depends on colour alone. */
export function Badge({ code, tone = TONES[code] }: { code: string; tone?: Tone }): ReactNode {
  return <span className={`badge ${tone ?? 'plain'}`}>{sentence(code)}</span>;
}
