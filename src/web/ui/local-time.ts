// The console shows the reader's local time. It sends each date and time with the reader's offset, so that the
// server reads a record without a zone in that zone too.
const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

export const TIME_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

function clockOf(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 19);
}

/** Such as `-04:00`. */
function offsetOf(date: Date): string {
  const minutes = -date.getTimezoneOffset();
  return `${minutes < 0 ? '-' : '+'}${new Date(Math.abs(minutes) * MINUTE_MS).toISOString().slice(11, 16)}`;
}

/** The value for a field of the type `datetime-local`. */
export function localTime(instant: string | undefined): string {
  const date = new Date(instant ?? NaN);
  return Number.isNaN(date.getTime()) ? '' : clockOf(date).slice(0, 16);
}

/**
 * A field's local time, or an instant from another zone, with the reader's offset. When clocks go back, an hour comes
 * twice: a period starts at the first and ends at the second.
 */
export function instantOf(text: string | undefined, which: 'start' | 'end' = 'start'): string | undefined {
  const first = new Date(text ?? NaN);
  if (!text?.includes('T') || Number.isNaN(first.getTime())) return dayOf(text, which);
  const second = new Date(first.getTime() + HOUR_MS);
  const date = which === 'end' && localTime(second.toISOString()) === text ? second : first;
  return clockOf(date) + offsetOf(date);
}

/** A date with the offset that holds at its start or at its end. */
function dayOf(text: string | undefined, which: 'start' | 'end'): string | undefined {
  const date = new Date(`${text}T${which === 'start' ? '00:00' : '23:59'}`);
  return text?.length === 10 && !Number.isNaN(date.getTime()) ? text + offsetOf(date) : text || undefined;
}

/** Undefined if both ends are open. */
export function localPeriod(
  from: string | undefined,
  to: string | undefined,
): { start?: string; end?: string } | undefined {
  return from || to ? { start: instantOf(from), end: instantOf(to, 'end') } : undefined;
}
