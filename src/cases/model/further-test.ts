// What a schedule makes of the donor's further test: who is to be told, and what becomes of the bags.
import type { Case, CaseHeader } from './case';
import type { FurtherResult } from './schedule';
import { closingStepOf, isOpenTask, isRecordedDead, type Task } from './task';

/** The result that was entered last. */
function resultOf({ schedule, events }: CaseHeader): (FurtherResult & { event: string }) | undefined {
  const event = events.findLast(({ name }) => Object.hasOwn(schedule?.results ?? {}, name))?.name ?? '';
  const result = schedule?.results?.[event];
  return result && { ...result, event };
}

/** Whether the schedule has recipients told only on a result, and none has been entered. */
export function awaitsResult(header: CaseHeader): boolean {
  return header.schedule?.results !== undefined && !resultOf(header);
}

/** Ends the tasks to tell recipients if the result calls for none, and brings them back if it is corrected. */
export function applyResult({ header, tasks }: Case): void {
  const isWaived = resultOf(header)?.tellRecipients === false || undefined;
  for (const task of tasks.filter(({ kind }) => kind === 'NOTIFY_RECIPIENT')) {
    const wasOpen = isOpenTask(task);
    task.isWaived = isWaived;
    if (isOpenTask(task) && !wasOpen) task.round = header.closings.length;
  }
}

/** What the officer has to know before acting on the task. */
export function instructionFor(header: CaseHeader, task: Task): string | undefined {
  const { schedule } = header;
  const result = resultOf(header);
  const cause = result && `${schedule?.events[result.event]}.`;
  if (task.kind === 'STOP_UNIT') {
    const isWaiting = isOpenTask(task) || closingStepOf(task)?.outcome === 'QUARANTINED';
    return isWaiting && result?.units ? `${cause} ${result.units}` : undefined;
  }
  if (task.kind !== 'NOTIFY_RECIPIENT') return undefined;
  if (task.isWaived) return `${cause} Recipients need not be told.`;
  if (!isOpenTask(task)) return undefined;
  if (awaitsResult(header))
    return 'Wait for the further test: recipients are told only if it calls for that.';
  return schedule?.tellRelatives && (task.subject.person?.hasDied || isRecordedDead(task))
    ? 'This person has died. A relative or legal representative is still to be told.'
    : undefined;
}
