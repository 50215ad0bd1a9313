// A task, its steps, and the rule by which they leave it open or close it.
import { unique } from '../../collections';
import { UserError } from '../../errors';
import { parseTime } from '../../time/time';
import type { GuardedText } from './guarded-text';
import type { Subject } from './subject';

export const TASK_KINDS = ['NOTIFY_RECIPIENT', 'STOP_UNIT', 'TELL_HOLDER', 'RESOLVE_GAP'] as const;
export type TaskKind = (typeof TASK_KINDS)[number];

/** The outcomes that a task of each kind takes, the usual ones first. */
export const OUTCOMES_OF = {
  NOTIFY_RECIPIENT: [
    'NOTIFIED',
    'ATTEMPTED',
    'PHYSICIAN_TOLD',
    'REPRESENTATIVE_TOLD',
    'DECEASED',
    'NOT_FOUND',
    'DECLINED',
    'TESTED',
    'EXPLAINED',
    'REOPENED',
  ],
  STOP_UNIT: ['QUARANTINED', 'ATTEMPTED', 'DESTROYED', 'RELEASED', 'NOT_FOUND', 'EXPLAINED', 'REOPENED'],
  TELL_HOLDER: ['NOTIFIED', 'ATTEMPTED', 'NOT_FOUND', 'EXPLAINED', 'REOPENED'],
  RESOLVE_GAP: ['EXPLAINED', 'ATTEMPTED', 'REOPENED'],
} as const satisfies Record<TaskKind, string[]>;
export type TaskOutcome = (typeof OUTCOMES_OF)[TaskKind][number];
export const TASK_OUTCOMES: TaskOutcome[] = unique(Object.values(OUTCOMES_OF).flat());

export const TEST_RESULTS = ['POSITIVE', 'NEGATIVE', 'INDETERMINATE'] as const;
export type TestResult = (typeof TEST_RESULTS)[number];

/** The actor of what fhirtrace does to a case by itself. */
export const WATCHER = 'fhirtrace';

export interface Step {
  outcome: TaskOutcome;
  note?: GuardedText | undefined;
  result?: TestResult | undefined;
  /** When it was done, as the officer gave it. */
  at: string;
  recordedAt: number;
  actor: string;
  /** Those of a bound actor. */
  sources?: readonly string[] | undefined;
  /** The records of the person or unit at that time. It shows later whether two were then taken for one. */
  about?: string[] | undefined;
  /** It neither closes nor reopens its task. An attempt in format 6 lacks this, and still reopens. */
  changesNothing?: true | undefined;
  /** For a death, where a relative is still to be told. */
  leavesOpen?: true | undefined;
}

export type ChangeKind = 'ADDED' | 'REOPENED' | 'CLOSED' | 'WITHDRAWN' | 'CHANGED';

/** Something that later records did to a case. Its text names no person and no place. */
export interface Change {
  kind: ChangeKind;
  at: number;
  text: string;
}

export interface Task {
  /** Counts from 1 within its case. See `isJoinTask` for 0. */
  number: number;
  kind: TaskKind;
  /** The key by which the subject was first known. If a merge is undone, the task follows this one. */
  anchor: string;
  subject: Subject;
  /** In the order in which they were recorded. */
  steps: Step[];
  changes: Change[];
  addedAt: number;
  /** How often the case had been closed when this task was last added or opened. */
  round: number;
  /** The records have settled it: the gap is filled, or the unit is accounted for. */
  isSettled?: boolean | undefined;
  /** The further test's result calls for nobody to be told. See further-test.ts. */
  isWaived?: true | undefined;
  /** The number of the task whose subject turned out to be the same. */
  mergedInto?: number | undefined;
  /** Since when the trace no longer has its subject. */
  withdrawnAt?: number | undefined;
  /** The addresses of the records that its last step has made. See step-records.ts. */
  records?: string[] | undefined;
  /** The uses of its bag that came while it was on hold, and how often the case had been closed by then. */
  usedOnHold?: { uses: string[]; round: number } | undefined;
}

export const JOIN_GAP = 'JOIN_TO_CONFIRM';

/** The centre's task to confirm joins has the number 0, so that no desk can tell from its own numbers that there is one. */
export function isJoinTask({ subject }: Pick<Task, 'subject'>): boolean {
  return subject.gap?.code === JOIN_GAP;
}

/** Whether the records, and not a person, have ended the task. */
export function hasLapsed({ isSettled, isWaived, mergedInto }: Task): boolean {
  return isSettled === true || isWaived === true || mergedInto !== undefined;
}

export function isOpenTask(task: Task): boolean {
  return !hasLapsed(task) && closingStepOf(task) === undefined;
}

/**
 * The step that has closed the task, if one has. The last step decides, so that a mistake is corrected by another.
 * But a test result or an attempt changes nothing, and nor does a step from before the records that reopened the task.
 */
export function closingStepOf({ steps }: Task): Step | undefined {
  let closing: Step | undefined;
  let reopenedAt = -Infinity;
  for (const step of steps) {
    if (step.actor === WATCHER) reopenedAt = startOf(step);
    if ((parseTime(step.at)?.until ?? 0) <= reopenedAt) continue;
    if (step.outcome === 'TESTED' || step.changesNothing) continue;
    if (step.outcome === 'ATTEMPTED' && closing && startOf(step) < startOf(closing)) continue;
    closing =
      step.leavesOpen || step.outcome === 'ATTEMPTED' || step.outcome === 'REOPENED' ? undefined : step;
  }
  return closing;
}

/** Whether the task keeps its bag from use. One that has left the trace does so until someone has closed its task. */
export function holdsBag(task: Task): boolean {
  const outcome = closingStepOf(task)?.outcome;
  const isDismissed = task.withdrawnAt !== undefined && outcome !== undefined && !task.records;
  return task.kind === 'STOP_UNIT' && task.mergedInto === undefined && outcome !== 'RELEASED' && !isDismissed;
}

/** Changes with each step, and whenever later records change the task. */
export function versionOf({ changes, steps }: Task): string {
  return String(changes.length + steps.length);
}

/** Whether a step says that the person has died, and none since has taken that back. */
export function isRecordedDead({ steps }: { steps: Pick<Step, 'outcome'>[] }): boolean {
  return (
    steps.findLast(({ outcome }) => ['DECEASED', 'REOPENED', 'NOTIFIED', 'DECLINED'].includes(outcome))
      ?.outcome === 'DECEASED'
  );
}

export function attemptsOf({ steps }: Task): number {
  return steps.filter(({ outcome }) => outcome === 'ATTEMPTED').length;
}

export function testResultOf({ steps }: Task): TestResult | undefined {
  return steps.findLast(({ result }) => result)?.result;
}

export function taskId(caseId: string, number: number): string {
  return `${caseId}/${number}`;
}

/** The case and number in a task's id. */
export function parseTaskId(id: string): { caseId: string; number: number } {
  const [, caseId, number] = /^(.+)\/(\d+)$/.exec(id.trim()) ?? [];
  if (!caseId) throw new UserError('NOT_FOUND', "That is no task's id. One looks like CASE-2026-0001/7.");
  return { caseId, number: Number(number) };
}

function startOf({ at }: Step): number {
  return parseTime(at)?.from ?? 0;
}

/** The keys of the records of a recipient or of a unit to stop. Other tasks have none. */
export function recordsAbout({ kind, subject }: Pick<Task, 'kind' | 'subject'>): string[] {
  if (kind === 'STOP_UNIT') return subject.keys;
  return kind === 'NOTIFY_RECIPIENT' ? (subject.person?.records.map(({ key }) => key) ?? []) : [];
}
