// What a new traced subject says that the person who last worked on its task cannot have known.
import { present } from '../../collections';
import { isBefore } from '../../time/time';
import { bagName, type CaseBag, type CasePerson, newBags } from './subject';
import {
  closingStepOf,
  isJoinTask,
  isRecordedDead,
  recordsAbout,
  type Step,
  type Task,
  type TaskOutcome,
} from './task';

export interface TaskUpdate {
  text: string;
  /** A step that closed the task does not cover it. */
  reopens: boolean;
}

export function isOutOfUse(task: Task): boolean {
  const outcome = closingStepOf(task)?.outcome;
  return outcome === 'QUARANTINED' || outcome === 'DESTROYED';
}

/** `known` are the bags that the case had for this subject, and `traced` the records of all its recipients and units. */
export function updateFor(
  task: Task,
  known: CaseBag[],
  found: Pick<Task, 'kind' | 'subject'>,
  traced: Set<string>,
): TaskUpdate | undefined {
  const closing = closingStepOf(task);
  const { bags } = found.subject;
  if (
    isJoinTask(task) &&
    !task.isSettled &&
    (closing || String(task.subject.keys) !== String(found.subject.keys))
  )
    return { text: 'Later records change what there is to confirm.', reopens: true };
  if (task.kind === 'RESOLVE_GAP') return undefined;
  if (closing && wasAboutAnother(closing, task, found, traced))
    return {
      text: 'It was closed while the records took two for one, so the step may have been about the other.',
      reopens: true,
    };
  if (closing?.outcome === 'EXPLAINED' && task.withdrawnAt !== undefined)
    return { text: 'It was explained while it was out of the trace.', reopens: true };
  if (task.kind === 'STOP_UNIT') return updateOfPlace(task, known, bags[0]);
  const [first, ...others] = newBags(known, bags);
  if (first)
    return {
      text: `Later records add ${others.length === 0 ? `the unit ${bagName(first)}` : `${others.length + 1} units`}.`,
      reopens: !isRecordedDead(task),
    };
  const isConfirmed = (some: CaseBag[]): boolean => some.some(({ exposure }) => exposure === 'CONFIRMED');
  if (task.kind !== 'NOTIFY_RECIPIENT') return undefined;
  const all = [
    isConfirmed(bags) && !isConfirmed(known)
      ? { text: 'Later records confirm the exposure.', reopens: closing?.outcome === 'EXPLAINED' }
      : undefined,
    updateOfPerson(closing?.outcome, task.subject.person, found.subject.person) ??
      updateFromElsewhere(closing?.outcome, task.subject.person, found.subject.person),
  ].filter(present);
  return all.length > 0
    ? { text: all.map(({ text }) => text).join(' '), reopens: all.some(({ reopens }) => reopens) }
    : undefined;
}

/** An unknown patient of an emergency may be identified months later, and a death may be entered for the wrong one. */
function updateOfPerson(
  outcome: TaskOutcome | undefined,
  was: CasePerson | undefined,
  is: CasePerson | undefined,
): TaskUpdate | undefined {
  if (!was || !is?.records[0]?.resolved) return undefined;
  if (was.hasDied && !is.hasDied)
    return { text: 'The records no longer say that this person has died.', reopens: outcome === 'DECEASED' };
  if (is.lastKnown.name !== null && was.lastKnown.name !== is.lastKnown.name)
    return { text: 'Later records give this person another name.', reopens: outcome === 'NOT_FOUND' };
  return outcome === 'NOT_FOUND' && is.reach !== undefined && is.reach !== was.reach
    ? { text: 'Later records give another way to reach this person.', reopens: true }
    : undefined;
}

/**
 * Only a record that came after the hospital's own counts. Otherwise the hospital could change its patient's identifier,
 * and learn from the reopening that another source knows that one.
 */
function updateFromElsewhere(
  outcome: TaskOutcome | undefined,
  was: CasePerson | undefined,
  is: CasePerson | undefined,
): TaskUpdate | undefined {
  if (!was || !is?.elsewhere?.isNewer) return undefined;
  const update = updateOfPerson(outcome, { ...was, ...was.elsewhere }, { ...is, ...is.elsewhere });
  return update?.reopens ? update : undefined;
}

/** Whether a record has left the subject since the step, and is now someone or something else. One that was only deleted is not. */
function wasAboutAnother(
  { about = [] }: Step,
  task: Task,
  found: Pick<Task, 'kind' | 'subject'>,
  traced: Set<string>,
): boolean {
  const records = recordsAbout(found);
  const gone = about.filter((key) => !records.includes(key));
  const [was, is] = [task, found].map(({ subject }) => subject.person?.lastKnown.name);
  return (
    gone.some((key) => traced.has(key)) || (gone.length > 0 && present(was) && present(is) && was !== is)
  );
}

function updateOfPlace(task: Task, known: CaseBag[], bag: CaseBag | undefined): TaskUpdate | undefined {
  if (!bag?.place || known.some(({ place }) => place?.key === bag.place?.key)) return undefined;
  const closing = closingStepOf(task);
  // A record of an earlier move may come late. But a bag that moves after it was stopped may be on its way to a patient.
  const reopens = isOutOfUse(task) ? !isBefore(bag.lastSeen, closing?.at) : closing?.outcome !== 'RELEASED';
  return { text: 'Later records put this unit in another place.', reopens };
}
