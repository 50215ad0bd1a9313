// Time zones: UTC, an offset, or a name such as Europe/London.
import { ensure } from '../collections';
import { UserError } from '../errors';
import { MINUTE_MS, parseTime, type Time } from './time';

const formats = new Map<string, Intl.DateTimeFormat>();

const OFFSET = /^([+-])(0\d|1[0-4])(?::?([0-5]\d))?$/;

/** Such as `+01:00`. Throws a RangeError for a zone that is not known. */
function offsetText(timeZone: string, at: number): string {
  // Node 20 knows no zone that is only an offset.
  const [, sign, hours, minutes = '00'] = OFFSET.exec(timeZone) ?? [];
  if (sign) return `${sign}${hours}:${minutes}`;
  const format = ensure(
    formats,
    timeZone,
    () => new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }),
  );
  return /[+-]\d\d:\d\d/.exec(format.format(at))?.[0] ?? '+00:00';
}

/** The clock in the zone at this instant, as `2026-03-09T14:30`. */
export function localTime(timeZone: string, at: number): string {
  return new Date(at + minutesOf(offsetText(timeZone, at)) * MINUTE_MS).toISOString().slice(0, 16);
}

export function minutesOf(offset: string): number {
  return parseTime(`2000-01-01T00:00${offset}`)?.offset ?? 0;
}

/** The zone's offset, such as `+01:00`, at a time that was written without one. */
export function offsetOfLocalTime(timeZone: string, { from }: Time): string {
  // The offset depends on the instant, and the instant on the offset. One round of correction is exact, except in the
  // hour in which clocks change.
  return offsetText(timeZone, from - minutesOf(offsetText(timeZone, from)) * MINUTE_MS);
}

/** An abbreviation means different zones in different countries. `BST` is read as Bangladesh, and not as Britain. */
function isUnambiguous(timeZone: string): boolean {
  return timeZone.toUpperCase() === 'UTC' || OFFSET.test(timeZone) || timeZone.includes('/');
}

/** This machine's zone, or UTC if that has no clear name. */
export function ownTimeZone(): string {
  const { timeZone = '' } = new Intl.DateTimeFormat().resolvedOptions() as { timeZone?: string };
  return timeZone !== 'Etc/Unknown' && isUnambiguous(timeZone) ? timeZone : 'UTC';
}

const ADVICE = 'Give UTC, an offset such as +01:00, or a name such as Europe/London.';

export function checkTimeZone(timeZone: string): void {
  try {
    offsetText(timeZone, 0);
  } catch {
    throw new UserError('BAD_INPUT', `"${timeZone}" is not a time zone. ${ADVICE}`);
  }
  if (!isUnambiguous(timeZone))
    throw new UserError('BAD_INPUT', `"${timeZone}" may mean several time zones. ${ADVICE}`);
}

/** A warning for a zone that an earlier release stored, and that `checkTimeZone` would refuse. */
export function doubtOnTimeZone(timeZone: string | undefined): string | undefined {
  if (!timeZone || isUnambiguous(timeZone)) return undefined;
  const meant = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  return `The time zone "${timeZone}" may mean several, and is read as ${meant} (now ${offsetText(timeZone, Date.now())}). ${ADVICE}`;
}
