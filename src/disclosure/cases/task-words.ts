// A task in words, for the terminal and for paper.
import { parseTaskId, type TaskKind } from '../../cases/model/task';
import type { Timing } from '../../cases/model/timings';
import { present } from '../../collections';
import { counted } from '../../counted';
import { parseTime, plainDate } from '../../time/time';
import { namesOfPeople, type PersonJson } from '../trace-to-json';
import type { NamedTask } from './case-view';
import { instant, type StepView } from './task-view';

export const KIND_TITLES: Record<TaskKind, string> = {
  NOTIFY_RECIPIENT: 'Recipients to notify',
  STOP_UNIT: 'Units to stop',
  TELL_HOLDER: 'Organizations to tell',
  RESOLVE_GAP: 'Gaps to resolve',
};

export const NOT_UP_TO_DATE = 'Records have come in that this case has not been checked against yet.';

export const DRILL_NOTICE = 'DRILL. This is an exercise: stop no bag, and tell no patient.';

/** Such as `Units to stop: 12 of 12 done, after 1 h 5 min`. */
export function timingText({ part, tasks, done, seconds }: Timing): string {
  const time = seconds === null ? undefined : durationText(seconds);
  if (part === 'TRACE') return `The trace: ${time ?? 'not timed'}`;
  if (part === 'CLOSING') return time ? `Closed after ${time}` : 'Not closed yet';
  return `${KIND_TITLES[part]}: ${done} of ${tasks} done${time ? `, after ${time}` : ''}`;
}

function durationText(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function inWords(constant: string): string {
  return constant.toLowerCase().replaceAll('_', ' ');
}

/** Such as `2026-03-09` or `2026-03-09 14:30 UTC`. */
export function timeText(given: string): string {
  const text = plainDate(given);
  const time = parseTime(text);
  return time?.offset === undefined ? text : `${instant(time.from).slice(0, 16).replace('T', ' ')} UTC`;
}

export function personText(person: PersonJson): string {
  return namesOfPeople([person]) ?? person.pseudonym;
}

export function subjectText({ kind, person, holder, bags, gap }: NamedTask): string {
  if (gap) return [gap.code, gap.particulars, person && personText(person)].filter(Boolean).join(' ');
  if (person) return personText(person);
  if (kind === 'STOP_UNIT') return [bags[0]?.name, bags[0]?.description].filter(Boolean).join(', ');
  return holder?.name ?? 'An organization (its name needs the directory scope)';
}

export function stateText(task: NamedTask): string {
  const { open, overdue, outcome, mergedInto, settled, withdrawnAt, attempts, testResult } = task;
  return [
    open ? (overdue ? 'OVERDUE' : 'open') : outcome && inWords(outcome),
    mergedInto && `same as task ${parseTaskId(mergedInto).number}`,
    settled && 'settled by the records',
    !open && !outcome && !mergedInto && !settled && 'need not be told',
    attempts > 0 && counted(attempts, 'attempt'),
    testResult && `tested ${inWords(testResult)}`,
    withdrawnAt && `out of the trace since ${withdrawnAt.slice(0, 10)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function stepText({ outcome, result }: StepView): string {
  return [outcome, result].filter(present).map(inWords).join(' ');
}

export function noteText({ note, noteWithheld }: StepView): string {
  return noteWithheld ? '(withheld)' : (note ?? '');
}
