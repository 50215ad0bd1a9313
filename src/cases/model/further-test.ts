// What a schedule makes of the donor's further test: who is to be told, and what becomes of the bags.
import type { Case, CaseHeader } from './case';
import type { FurtherResult } from './schedule';
import { closingStepOf, isOpenTask, isRecordedDead, type Task } from './task';

/** A case has one result, which can speak only for one donor. */
function isOfOneDonor({ question, donors }: CaseHeader): boolean {
  const { kind, start, starts } = question;
  return kind === 'lookback' && start !== 'lot' && !starts && donors.length <= 1;
}

/** Where several have been entered, one that calls for telling counts first, and otherwise the last. */
function resultOf(header: CaseHeader): (FurtherResult & { event: string }) | undefined {
  const results = new Map(Object.entries(header.schedule?.results ?? {}));
  const entered = header.events.flatMap(({ name: event }) => {
    const result = results.get(event);
    return result && isOfOneDonor(header) ? { ...result, event } : [];
  });
  return entered.findLast(({ tellRecipients }) => tellRecipients) ?? entered.at(-1);
}

/** Whether the schedule has recipients told only on a result, and none has been entered. */
export function awaitsResult(header: CaseHeader): boolean {
  return header.schedule?.results !== undefined && isOfOneDonor(header) && !resultOf(header);
}

/** Ends the tasks to tell recipients if the result calls for none, and brings them back when that no longer holds. */
export function applyResult({ header, tasks }: Case): void {
  const isWaived = resultOf(header)?.tellRecipients === false || undefined;
  for (const task of tasks.filter((each) => each.kind === 'NOTIFY_RECIPIENT' && each.isWaived !== isWaived)) {
    const wasOpen = isOpenTask(task);
    task.isWaived = isWaived;
    if (isOpenTask(task) && !wasOpen) task.round = header.closings.length;
    task.changes.push({
      kind: isOpenTask(task) === wasOpen ? 'CHANGED' : wasOpen ? 'CLOSED' : 'REOPENED',
      at: Date.now(),
      text: isWaived
        ? 'The further test calls for nobody to be told.'
        : 'The further test no longer spares this person from being told.',
    });
  }
}

/** For a letter to a holder: the result, and what it means for each bag. */
export function resultText(header: CaseHeader): string | undefined {
  const result = resultOf(header);
  return result && `${header.schedule?.events[result.event]}. ${result.units ?? ''}`.trim();
}

/** What the officer has to know before acting on the task. A death is told only with `knowsPerson`. */
export function instructionFor(header: CaseHeader, task: Task, knowsPerson: boolean): string | undefined {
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
  if (schedule?.tellRelatives && knowsPerson && (task.subject.person?.hasDied || isRecordedDead(task)))
    return 'This person has died. A relative or legal representative is still to be told.';
  return schedule?.results && !isOfOneDonor(header)
    ? "This case is not of one donor. Tell this person only if their own donor's further test calls for it."
    : undefined;
}
