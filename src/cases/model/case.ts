// A case. The released API and the stored graph call it an investigation.
import { type Caller, ownsSource } from '../../access/scopes';
import { groupBy, present } from '../../collections';
import { UserError } from '../../errors';
import { isoTime } from '../../time/time';
import type { Question } from '../../trace/answer/question';
import { concernsOf, concernsOfBag } from './concerns';
import type { GuardedText } from './guarded-text';
import { type Due, dueOf, earliestOf, OPENED, overdueFrom, type Schedule } from './schedule';
import type { CasePerson, Named } from './subject';
import { type Change, hasLapsed, isJoinTask, isOpenTask, type Task } from './task';

export const STATUSES = ['OPEN', 'NEEDS_REVIEW', 'CLOSED'] as const;
export type CaseStatus = (typeof STATUSES)[number];

export const PAPERS = ['report', 'call-list', 'workbook', 'letters', 'opening'] as const;
export type PaperName = (typeof PAPERS)[number];

/** An event from which deadlines count. Entering it again corrects it. */
export interface CaseEvent {
  name: string;
  at: string;
  recordedAt: number;
  actor: string;
  /** For one hospital's own date: its keys, and its name. */
  parties?: string[] | undefined;
  holder?: string | undefined;
}

export interface Closing {
  at: number;
  actor: string;
  conclusion: GuardedText;
}

export interface CaseHeader {
  /** Also its reference on paper, such as `CASE-2026-0001`. */
  id: string;
  number: number;
  title: GuardedText;
  reason?: GuardedText | undefined;
  openedAt: number;
  openedBy: string;
  /** The sources of the bound caller who opened it. */
  openedFor?: readonly string[] | undefined;
  /** A digest of the opener and their `key`, by which a repeated request finds this case. */
  requestKey?: string | undefined;
  /** A drill holds no bag, makes no record and raises no alert. */
  isDrill?: true | undefined;
  /** How long its first trace took. Missing in format 6. */
  tracedInMs?: number | undefined;
  /** The question as it was asked, but with a person's id in place of a name or number. */
  question: Question;
  /** The same question with other ids of its start. They are tried when the first finds nothing, or too much. */
  fallbacks: Question[];
  /** The person or the place from which it starts. */
  startPerson?: CasePerson | undefined;
  startPlace?: Named | undefined;
  /** A copy, so that a later edit of the site's schedule moves no deadline of this case. */
  schedule?: Schedule | undefined;
  events: CaseEvent[];
  closings: Closing[];
  /** Every donor that the trace has had. */
  donors: CasePerson[];
  /** The sets of patients' records that the centre has let it join across desks. See watch/trace-case.ts. */
  joins?: string[][] | undefined;
  /** It waits for the centre to confirm more. That is one of its `gaps`, and no desk may learn of it. */
  awaitsJoins?: boolean | undefined;
  /** The changes that belong to no task. */
  changes: Change[];
  /** When to trace it again: 0 once a write has touched it, or else when the next of its units expires. */
  checkAt?: number | undefined;
  /** How many gaps its trace had when it was last run. Missing if that failed. */
  gaps?: number | undefined;
  /** When later records last changed it. */
  changedAt?: number | undefined;
  /** How often it has been saved. Missing in format 6. */
  revision?: number;
  /** Kept here so that a list of cases need not read their tasks. */
  progress: Progress;
}

export interface Progress {
  status: CaseStatus;
  tasks: number;
  openTasks: number;
  /** How many open tasks are due at each time, earliest first. */
  dues: [at: string, count: number][];
}

/** The tasks are in order of number. */
export interface Case {
  header: CaseHeader;
  tasks: Task[];
}

/** A refusal with a code of its own in `userErrors`. */
export class CaseRefusal extends UserError {
  constructor(
    override readonly reason: 'OPEN_TASKS' | 'ALREADY_CLOSED' | 'STALE_VERSION',
    message: string,
  ) {
    super('REFUSED', message);
  }
}

/** Whether the text is the id of a case or of one of its tasks. */
export function isCaseReference(text: string): boolean {
  return /^\s*CASE-\d+-\d+(?:\/\d+)?\s*$/i.test(text);
}

export function referenceOf(number: number, openedAt: number): string {
  return `CASE-${new Date(openedAt).getUTCFullYear()}-${String(number).padStart(4, '0')}`;
}

/** Returns a function that gives a task's deadline. */
export function deadlinesOf(header: CaseHeader): (task: Task) => Due | undefined {
  const hasOwnDates = header.events.some(({ parties }) => parties);
  const common = eventTimes(header, []);
  return (task) => {
    if (isJoinTask(task) || task.isWaived) return undefined;
    if (!hasOwnDates) return dueOf(header.schedule, common, task);
    // Someone who was given bags at two hospitals is due by the earlier of their dates.
    const holders = task.subject.party ? [concernsOf(task)] : task.subject.bags.map(concernsOfBag);
    const dues = holders.map((keys) => dueOf(header.schedule, eventTimes(header, keys), task));
    return earliestOf(dues.filter(present)) ?? dueOf(header.schedule, common, task);
  };
}

/** The entry that counts for the hospital with these keys: its own last one, or else the case's. */
export function eventFor({ events }: CaseHeader, name: string, keys: string[]): CaseEvent | undefined {
  const named = events.filter((event) => event.name === name);
  return (
    named.findLast(({ parties }) => parties?.some((key) => keys.includes(key))) ??
    named.findLast(({ parties }) => !parties)
  );
}

function eventTimes(header: CaseHeader, keys: string[]): Map<string, string | undefined> {
  const entered = header.events.map(({ name }) => [name, eventFor(header, name, keys)?.at] as const);
  return new Map([[OPENED, isoTime(header.openedAt) ?? ''], ...entered]);
}

export function progressOf({ header, tasks }: Case): Progress {
  const open = tasks.filter(isOpenTask);
  const due = deadlinesOf(header);
  const round = header.closings.length;
  // Doing a late task does not close the case again: someone has to conclude it. One that lapsed leaves nothing to review.
  const needsReview = open.length > 0 || tasks.some((task) => task.round === round && !hasLapsed(task));
  return {
    status: round === 0 ? 'OPEN' : needsReview ? 'NEEDS_REVIEW' : 'CLOSED',
    tasks: tasks.length,
    openTasks: open.length,
    dues: [
      ...groupBy(
        open.flatMap((task) => due(task)?.at ?? []),
        (at) => at,
      ),
    ]
      .map(([at, same]): [string, number] => [at, same.length])
      .sort(([a], [b]) => (overdueFrom(a) ?? 0) - (overdueFrom(b) ?? 0)),
  };
}

export function isOverdue(due: string | undefined): boolean {
  return (overdueFrom(due) ?? Infinity) <= Date.now();
}

export function overdueTasksOf({ progress }: CaseHeader): number {
  return progress.dues.reduce((sum, [at, count]) => sum + (isOverdue(at) ? count : 0), 0);
}

/** Whether the caller may close the case, and enter the dates that hold for all of it. */
export function isInCharge(caller: Caller, { openedFor }: CaseHeader): boolean {
  return (openedFor ?? [undefined]).every((source) => ownsSource(caller, source));
}

export function needsCheck({ checkAt }: CaseHeader): boolean {
  return checkAt !== undefined && checkAt <= Date.now();
}

/** All that later records have done to the case, oldest first. */
export function changesOfCase({ header, tasks }: Case): (Change & { task: Task | undefined })[] {
  return [
    ...header.changes.map((change) => ({ ...change, task: undefined })),
    ...tasks.flatMap((task) => task.changes.map((change) => ({ ...change, task }))),
  ].sort((a, b) => a.at - b.at);
}

export function peopleOfCase({ header, tasks }: Case): CasePerson[] {
  return [header.startPerson, ...header.donors, ...tasks.map(({ subject }) => subject.person)].filter(
    present,
  );
}
