import { UserError } from '../errors';

/** Milliseconds since 1970, from `from` up to but not including `until`. */
export interface Span {
  from: number;
  until: number;
}

/** All the time that a FHIR dateTime covers at its precision. */
export interface Time extends Span {
  /** Minutes east of UTC. Undefined for a date, or a time without a zone, which is then read in UTC. */
  offset: number | undefined;
}

export interface Period {
  start?: string | null | undefined;
  end?: string | null | undefined;
}

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;
const DATE_TIME =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d|60)(\.\d+)?)?(Z|[+-](?:0\d|1[0-4]):?[0-5]\d)?)?)?)?$/;

/** A caller may say in which zone a date is meant, as XML Schema does. */
const ZONED_DATE = /^(\d{4}-\d\d-\d\d)([+-](?:0\d|1[0-4]):[0-5]\d)$/;

function utc(year: number, month: number, day: number): number {
  // Date.UTC would read years below 100 as 19xx.
  return new Date(0).setUTCFullYear(year, month - 1, day);
}

/** Undefined for text that is no dateTime. The machine's time zone plays no part. */
export function parseTime(text: string | null | undefined): Time | undefined {
  const match = text ? DATE_TIME.exec(text.trim()) : null;
  if (!match) return text ? parseZonedDate(text.trim()) : undefined;
  const [, yearText, monthText, dayText, hour, minute, second, fraction, zone] = match;
  const [year, month, day] = [Number(yearText), Number(monthText ?? 1), Number(dayText ?? 1)];
  const date = utc(year, month, day);
  if (new Date(date).getUTCMonth() !== month - 1) return undefined;
  if (!hour) {
    const until = dayText ? date + DAY_MS : monthText ? utc(year, month + 1, 1) : utc(year + 1, 1, 1);
    return { from: date, until, offset: undefined };
  }
  const offset = zone === undefined ? undefined : offsetOf(zone);
  const seconds = (Number(hour) * 60 + Number(minute) - (offset ?? 0)) * 60 + Number(second ?? 0);
  const from = date + seconds * 1000 + Number(fraction?.slice(1, 4).padEnd(3, '0') ?? 0);
  return { from, until: from + (fraction ? 1 : second ? 1000 : MINUTE_MS), offset };
}

function parseZonedDate(text: string): Time | undefined {
  const [, date, zone] = ZONED_DATE.exec(text) ?? [];
  const start = zone ? parseTime(`${date}T00:00${zone}`) : undefined;
  return start && { ...start, until: start.from + DAY_MS };
}

/** The text without the offset that a date may have. Answers never have one. */
export function plainDate<Text extends string | null | undefined>(text: Text): Text {
  return text?.replace(ZONED_DATE, '$1') as Text;
}

function offsetOf(zone: string): number {
  if (zone === 'Z') return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2)));
}

/**
 * Parses a dateTime that a caller gave, or throws. A time of day must come with its offset, because a wrong guess could
 * drop a unit from a trace.
 */
export function requireTime(text: string): Time {
  const time = parseTime(text);
  if (time && (time.offset !== undefined || time.until - time.from >= DAY_MS)) return time;
  throw new UserError(
    'BAD_INPUT',
    `"${text}" is not a FHIR dateTime. Write 2024, 2024-03, 2024-03-09 or 2024-03-09T14:30:00+01:00.`,
  );
}

export function checkPeriod(period: Period | null | undefined): void {
  for (const end of [period?.start, period?.end]) if (typeof end === 'string') requireTime(end);
  const { from, until } = spanOf(period ?? {}, offsetsOf([period?.start, period?.end]));
  if (until <= from) {
    throw new UserError('BAD_INPUT', `The period ends (${period?.end}) before it starts (${period?.start}).`);
  }
}

export function offsetsOf(texts: (string | null | undefined)[]): number[] {
  return [...new Set([0, ...texts.map((text) => parseTime(text)?.offset ?? 0)])];
}

/** A date has no time zone, so its span is stretched to cover that date at each of the `offsets` from UTC. */
export function widen(time: Time, offsets: number[]): Span {
  if (time.offset !== undefined) return time;
  return {
    from: time.from - Math.max(...offsets) * MINUTE_MS,
    until: time.until - Math.min(...offsets) * MINUTE_MS,
  };
}

/** The span of a period. Both ends are included, each at its own precision. A missing end is open. */
export function spanOf(period: Period, offsets: number[] = [0]): Span {
  const [start, end] = [parseTime(period.start), parseTime(period.end)];
  return {
    from: start ? widen(start, offsets).from : -Infinity,
    until: end ? widen(end, offsets).until : Infinity,
  };
}

export function intersect(a: Span, b: Span): Span | undefined {
  const [from, until] = [Math.max(a.from, b.from), Math.min(a.until, b.until)];
  return from < until ? { from, until } : undefined;
}

export function mayOverlap(a: Period, b: Period): boolean {
  // Two dates are compared as they are written. An offset is only for comparing a date with a time.
  const [first, second] = [a, b].some(({ start, end }) => start?.includes('T') || end?.includes('T'))
    ? [a, b]
    : [plainPeriod(a), plainPeriod(b)];
  const offsets = offsetsOf([first.start, first.end, second.start, second.end]);
  return intersect(spanOf(first, offsets), spanOf(second, offsets)) !== undefined;
}

export function plainPeriod({ start, end }: Period): Period {
  return { start: plainDate(start), end: plainDate(end) };
}

/** True only if both times are known, and `earlier` is over before `later` begins, however their zones are read. */
export function isBefore(earlier: string | null | undefined, later: string | null | undefined): boolean {
  const offsets = offsetsOf([earlier, later]);
  return spanOf({ end: earlier }, offsets).until <= spanOf({ start: later }, offsets).from;
}

export function isoTime(ms: number | null | undefined): string | null {
  return typeof ms === 'number' && Number.isFinite(ms)
    ? new Date(ms).toISOString().replace('.000Z', 'Z')
    : null;
}

/** The period that begins and ends at this time. */
export function periodOf(time: string | undefined): Period | undefined {
  return time === undefined ? undefined : { start: time, end: time };
}
