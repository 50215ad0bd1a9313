// Dates and names as they are written on paper.
import { parseTime, plainDate } from '../../time/time';
import { localTime } from '../../time/time-zone';

const DAYS = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const AFTER_NAME = /^(?:[JS]n?r|I{2,3}|IV|M\.?D|Ph\.?D)\.?$/i;

/** The day as the record has it, such as `9 March 2026`. A month or a year stays as it is. */
export function dayText(text: string): string {
  return /^\d{4}-\d\d-\d\d/.test(text) && parseTime(text) ? DAYS.format(new Date(text.slice(0, 10))) : text;
}

/** Such as `9 March 2026, 14:30`. A date has no time, and is not shifted. */
export function timeIn(timeZone: string, text: string): string {
  const time = parseTime(plainDate(text));
  if (time?.offset === undefined) return dayText(text);
  const local = localTime(timeZone, time.from);
  return `${dayText(local)}, ${local.slice(11)}`;
}

/** Such as `2026-03-09`. */
export function localDay(timeZone: string, text: string): string {
  const time = parseTime(plainDate(text));
  return (time?.offset === undefined ? text : localTime(timeZone, time.from)).slice(0, 10);
}

export function dayIn(timeZone: string, text: string): string {
  return dayText(localDay(timeZone, text));
}

/** A register has `O'Neill, Siobhán`, and a letter `Siobhán O'Neill`. */
export function nameInLetter(name: string): string {
  const [family = '', given, ...rest] = name.split(/\s*[,^]\s*/).filter(Boolean);
  return given && !AFTER_NAME.test(given) && rest.every((each) => AFTER_NAME.test(each))
    ? [given, family, ...rest].join(' ')
    : name;
}
