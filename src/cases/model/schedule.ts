// A schedule gives tasks their deadlines, counted from events that the officer enters.
import { parse } from 'yaml';
import { z } from 'zod';
import { unique } from '../../collections';
import { messageOf, UserError } from '../../errors';
import { isoTime, MINUTE_MS, parseTime, plainDate } from '../../time/time';
import { type Task, TASK_KINDS } from './task';

/** Every case has this event, so a schedule need not declare it. */
export const OPENED = 'opened';
const DURATION = /^(\d{1,4}) (hour|day|week)s?$/;
const HOURS_IN = { hour: 1, day: 24, week: 168 };

const words = z.string().trim().min(1).max(1000);
const RESULT = z.strictObject({ tellRecipients: z.boolean(), units: words.optional() });
const SCHEDULE = z.strictObject({
  title: words,
  citation: words.optional(),
  events: z.record(z.string().regex(/^[a-z][a-z0-9-]{0,63}$/), words).default({}),
  ownToHospital: z.array(z.string()).optional(),
  results: z.record(z.string(), RESULT).optional(),
  tellRelatives: z.boolean().optional(),
  deadlines: z
    .array(
      z.strictObject({
        duty: words,
        tasks: z.array(z.enum(TASK_KINDS)).min(1),
        within: z.string().regex(DURATION, 'Expected a time such as "48 hours", "3 days" or "12 weeks"'),
        after: z.string(),
        followUp: z.boolean().default(false),
      }),
    )
    .min(1)
    .max(50),
});

export type Schedule = z.infer<typeof SCHEDULE> & { name: string };
export type FurtherResult = z.infer<typeof RESULT>;
export type Deadline = Schedule['deadlines'][number];

export function parseSchedule(name: string, text: string): Schedule {
  const refuse = (cause: string): never => {
    throw new UserError('BAD_INPUT', `The schedule cannot be read. ${cause}`);
  };
  let value: unknown;
  try {
    value = parse(text, { logLevel: 'error' });
  } catch (error) {
    refuse(messageOf(error).split('\n')[0] ?? '');
  }
  const { data, error } = SCHEDULE.safeParse(value);
  if (!data)
    return refuse(
      error.issues.map(({ path, message }) => `${path.join('.') || 'The file'}: ${message}.`).join(' '),
    );
  for (const { after, followUp, tasks } of data.deadlines) {
    if (after !== OPENED && !Object.hasOwn(data.events, after))
      refuse(`A deadline counts from "${after}", which is not under "events".`);
    if (followUp && tasks.some((kind) => kind !== 'TELL_HOLDER' && kind !== 'NOTIFY_RECIPIENT'))
      refuse('A follow-up is for TELL_HOLDER or NOTIFY_RECIPIENT.');
  }
  for (const name of [...(data.ownToHospital ?? []), ...Object.keys(data.results ?? {})])
    if (!Object.hasOwn(data.events, name)) refuse(`"${name}" is not under "events".`);
  const duties = data.deadlines.flatMap(({ followUp, duty }) => (followUp ? duty : []));
  if (unique(duties).length < duties.length)
    refuse('Two follow-ups have the same duty. Word them differently, since that tells their tasks apart.');
  return { ...data, name };
}

export interface Due {
  /** A date, if the event was given as one and the deadline counts whole days. Missing until the event is entered. */
  at: string | undefined;
  deadline: Deadline;
}

/** The earliest of the deadlines that apply to a task. `times` has the time of each event that has been entered. */
export function dueOf(
  schedule: Schedule | undefined,
  times: Map<string, string | undefined>,
  { kind, subject }: Task,
): Due | undefined {
  const dues = schedule?.deadlines
    .filter(
      ({ tasks, followUp, duty }) =>
        tasks.includes(kind) && (followUp ? duty : undefined) === subject.followUp,
    )
    .map((deadline) => ({ deadline, at: later(times.get(deadline.after), deadline.within) }));
  return earliestOf(dues ?? []);
}

export function earliestOf(dues: Due[]): Due | undefined {
  return dues.toSorted(
    (a, b) => (overdueFrom(a.at) ?? Number.MAX_VALUE) - (overdueFrom(b.at) ?? Number.MAX_VALUE),
  )[0];
}

/** Each hospital has its own date for an event that is listed so, or from which only the telling of recipients counts. */
export function isOwnToHospital(schedule: Schedule | undefined, event: string): boolean {
  if (Object.hasOwn(schedule?.results ?? {}, event)) return false;
  if (schedule?.ownToHospital?.includes(event)) return true;
  const kinds = schedule?.deadlines.flatMap(({ after, tasks }) => (after === event ? tasks : [])) ?? [];
  return kinds.length > 0 && kinds.every((kind) => kind === 'NOTIFY_RECIPIENT');
}

/** A date is over at midnight in the zone in which its event was entered, or else in UTC. */
export function overdueFrom(due: string | undefined): number | undefined {
  return parseTime(due)?.until;
}

function later(event: string | undefined, within: string): string | undefined {
  const [time, [, count, unit] = []] = [parseTime(event), DURATION.exec(within) ?? undefined];
  if (!time) return undefined;
  const hours = Number(count) * HOURS_IN[unit as keyof typeof HOURS_IN];
  const due = time.from + hours * 60 * MINUTE_MS;
  const day = plainDate(event ?? '');
  if (unit === 'hour' || (time.offset !== undefined && day === event)) return isoTime(due) ?? undefined;
  return `${isoTime(due + (time.offset ?? 0) * MINUTE_MS)?.slice(0, 10)}${event?.slice(day.length)}`;
}
