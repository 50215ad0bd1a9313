// What an officer does to a case after it is opened: record a step, enter an event, and close it.
import type { CallContext } from '../access/call-context';
import { refusalOfBound } from '../access/scopes';
import { present, unique } from '../collections';
import { counted } from '../counted';
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import { movableWrite } from '../threads/movable';
import { DAY_MS, isoTime, MINUTE_MS, requireTime } from '../time/time';
import {
  type Case,
  type CaseEvent,
  type CaseHeader,
  CaseRefusal,
  isInCharge,
  needsCheck,
  progressOf,
} from './model/case';
import { keysOfParty } from './model/concerns';
import { type GuardedText, guardText, requireText } from './model/guarded-text';
import { isOwnToHospital, type Schedule } from './model/schedule';
import {
  closingStepOf,
  hasLapsed,
  isJoinTask,
  isOpenTask,
  OUTCOMES_OF,
  parseTaskId,
  recordsAbout,
  type Task,
  type TaskOutcome,
  TEST_RESULTS,
  type TestResult,
  versionOf,
} from './model/task';
import { isOwnTask, ownPartOfTask, readOwnKeys, readOwnPart } from './own-part';
import { savingOfStepRecords } from './step-records';
import { type CaseWrite, changeCase, noSuchCase, someOf, taskOf } from './store/cases';
import { checkCase, traceAgain } from './watch/recheck';

export interface StepRequest {
  outcome: TaskOutcome;
  note?: string | null | undefined;
  result?: TestResult | null | undefined;
  at?: string | null | undefined;
}

export interface SeenTask {
  id: string;
  /** The task's version as the officer saw it. */
  ifVersion?: string | null | undefined;
}

/** An officer's clock may run a little ahead, and a date may have begun in their zone before it does in UTC. */
const LEEWAY = { time: 10 * MINUTE_MS, date: 14 * 60 * MINUTE_MS };

/** One step for each of the tasks, which are of one case. If it is refused for one, none is recorded. */
export async function recordSteps(
  context: CallContext,
  tasks: SeenTask[],
  request: StepRequest,
): Promise<Case> {
  const [{ graph, pseudonyms, caller }, { outcome, result, at }] = [context, request];
  const seen = new Map(tasks.map(({ id, ifVersion }) => [parseTaskId(id).number, ifVersion]));
  const [caseId, other] = unique(tasks.map(({ id }) => parseTaskId(id).caseId.toUpperCase()));
  if (!caseId || other) throw new UserError('BAD_INPUT', 'Give one or more tasks, all of one case.');
  const note = guardText(caller, 'note', request.note);
  if (!note && (outcome === 'EXPLAINED' || outcome === 'REOPENED'))
    throw new UserError('BAD_INPUT', `${outcome} needs a note that gives the reason.`);
  if ((outcome === 'TESTED') !== present(result))
    throw new UserError(
      'BAD_INPUT',
      `TESTED, and no other outcome, takes a result: ${TEST_RESULTS.join(', ')}.`,
    );
  if (present(at)) checkPastDay(at);
  return changeOwnPart(context, caseId, async (theCase, own, reader, asSeen) => {
    const [{ header }, now, byNumber] = [
      theCase,
      Date.now(),
      new Map(own.map((task) => [task.number, task])),
    ];
    const chosen = [...seen.keys()].map(
      (number) => byNumber.get(number) ?? taskOf({ header, tasks: own }, number),
    );
    // Only what the officer has seen may be confirmed.
    const joinTask = chosen.find(isJoinTask);
    let saveWatches = joinTask && (await traceAgain(graph, pseudonyms, reader, theCase));
    const isForRelative = outcome === 'DECEASED' && header.schedule?.tellRelatives;
    const wasWaiting = joinTask && isOpenTask(joinTask);
    for (const task of chosen) {
      checkStep(
        asSeen(task),
        outcome,
        seen.get(task.number),
        chosen.length > 1 ? `task ${task.number}` : 'this task',
      );
      const wasOpen = isOpenTask(task);
      task.steps.push({
        outcome,
        note,
        result: result ?? undefined,
        at: at?.trim() ?? isoTime(now) ?? '',
        recordedAt: now,
        about: recordsAbout(task),
        changesNothing:
          outcome === 'ATTEMPTED' ||
          (isForRelative && closingStepOf(asSeen(task))?.outcome === 'REPRESENTATIVE_TOLD') ||
          undefined,
        leavesOpen: isForRelative || undefined,
        actor: caller.actor,
        sources: caller.sources,
      });
      if (isOpenTask(task) && !wasOpen) task.round = header.closings.length;
    }
    if (wasWaiting && !isOpenTask(joinTask))
      saveWatches = await traceAgain(graph, pseudonyms, reader, theCase, { confirmsJoins: true });
    return [saveWatches ?? [], savingOfStepRecords(header, chosen)].flat();
  });
}

/** `name` is what the messages call the task. */
function checkStep(task: Task, outcome: TaskOutcome, ifVersion: SeenTask['ifVersion'], name: string): void {
  if (present(ifVersion) && ifVersion !== versionOf(task))
    throw new CaseRefusal(
      'STALE_VERSION',
      `A step or later records have changed ${name} since you read it, so nothing was recorded. Look at it again.`,
    );
  const outcomes: readonly TaskOutcome[] = OUTCOMES_OF[task.kind];
  if (!outcomes.includes(outcome))
    throw new UserError('BAD_INPUT', `A ${task.kind} task takes ${outcomes.join(', ')}, and not ${outcome}.`);
  if (outcome === 'REOPENED' && hasLapsed(task) && !task.records)
    throw new UserError(
      'BAD_INPUT',
      task.isWaived
        ? `The further test has ended ${name}, so only another result can reopen it.`
        : `The records have ended ${name}, so only a correction of them can reopen it.`,
    );
}

export interface EventRequest {
  event: string;
  at: string;
  /** The number or id of the task to tell the hospital whose own date this is. */
  task?: string | null | undefined;
}

/** A bound caller enters its own date, unless it opened the case. */
export async function recordEvent(context: CallContext, id: string, request: EventRequest): Promise<Case> {
  const { graph, caller } = context;
  const ownKeys = caller.sources && (await readOwnKeys(graph, caller.sources));
  return changeOwnPart(context, id, ({ header }, tasks) => {
    const event = eventOf(header.schedule, request.event, request.at, caller.actor);
    const task = request.task ? taskOf({ header, tasks }, Number(request.task.split('/').at(-1))) : undefined;
    if (task && (task.kind !== 'TELL_HOLDER' || !task.subject.party))
      throw new UserError('BAD_INPUT', "A hospital's own date goes with the task to tell that hospital.");
    const party = task?.subject.party;
    const parties = party ? keysOfParty(party) : isInCharge(caller, header) ? undefined : ownKeys;
    if (parties && !isOwnToHospital(header.schedule, event.name))
      throw new UserError(
        'BAD_INPUT',
        `"${event.name}" has one date for the whole case, which those who opened it enter.`,
      );
    const last = header.events.at(-1);
    if (last?.name === event.name && last.at === event.at && String(last.parties) === String(parties))
      return [];
    header.events.push({ ...event, parties, holder: parties && (party?.name ?? caller.sources?.join(', ')) });
    return [];
  });
}

/** `own` are the tasks that the caller may work on. Returns the case as the caller may see it. */
export async function changeOwnPart(
  context: CallContext,
  id: string,
  change: (
    theCase: Case,
    own: Task[],
    reader: Reader,
    asSeen: (task: Task) => Task,
  ) => Promise<CaseWrite[]> | CaseWrite[],
): Promise<Case> {
  const { graph, caller } = context;
  const ownKeys = caller.sources && (await readOwnKeys(graph, caller.sources));
  const changed = await changeCase(graph, id, (theCase, reader) => {
    const own = ownKeys ? theCase.tasks.filter((task) => isOwnTask(task, ownKeys)) : theCase.tasks;
    if (own.length === 0 && !isInCharge(caller, theCase.header)) throw noSuchCase();
    return change(theCase, own, reader, (task) => (ownKeys ? ownPartOfTask(context, task, ownKeys) : task));
  });
  return ownKeys ? readOwnPart(context, id) : changed;
}

export function eventOf(schedule: Schedule | undefined, name: string, at: string, actor: string): CaseEvent {
  const names = Object.keys(schedule?.events ?? {});
  if (!names.includes(name))
    throw new UserError(
      'BAD_INPUT',
      schedule
        ? `The schedule "${schedule.name}" has no such event. It has: ${names.join(', ') || 'none'}.`
        : 'Events belong to a schedule, and this case has none.',
    );
  checkPastDay(at);
  return { name, at: at.trim(), recordedAt: Date.now(), actor };
}

export async function closeCase(context: CallContext, id: string, given: string): Promise<CaseHeader> {
  const { graph, pseudonyms, caller } = context;
  if (caller.sources && !isInCharge(caller, (await readOwnPart(context, id)).header))
    throw refusalOfBound(caller, 'Closing a case that others opened');
  const conclusion = requireText(caller, 'conclusion', given);
  for (;;) {
    // The check commits by itself, so that a task that it finds stays on the case when the closing is refused.
    await checkCase(graph, pseudonyms, id, true);
    const closed = await closeIfChecked(context, id, conclusion);
    if (closed) return closed;
  }
}

const closeIfChecked = movableWrite(
  'close case',
  async (context: CallContext, id: string, conclusion: GuardedText) => {
    const { caller } = context;
    const state = { isClosed: false };
    const closed = await changeOwnPart(context, id, ({ header, tasks: all }) => {
      // If joins wait for the centre, a hospital's closing leaves the case to the centre's review.
      const tasks = all.filter((task) => !caller.sources || !isJoinTask(task));
      const open = tasks.filter(isOpenTask).map(({ number }) => number);
      if (open.length > 0)
        throw new CaseRefusal(
          'OPEN_TASKS',
          `${header.id} cannot be closed: ${counted(open.length, 'task is', 'tasks are')} open (${someOf(open)}).`,
        );
      if (progressOf({ header, tasks }).status === 'CLOSED')
        throw new CaseRefusal('ALREADY_CLOSED', `${header.id} is closed already.`);
      // An import may have touched it since the check.
      state.isClosed = !needsCheck(header);
      if (state.isClosed) header.closings.push({ at: Date.now(), actor: caller.actor, conclusion });
      return [];
    });
    return state.isClosed ? closed.header : undefined;
  },
);

function checkPastDay(text: string): void {
  const { from, until, offset } = requireTime(text);
  if (until - from > DAY_MS)
    throw new UserError(
      'BAD_INPUT',
      `"${text}" names no day. Write 2026-03-09 or 2026-03-09T14:30:00+01:00.`,
    );
  if (from > Date.now() + LEEWAY[offset === undefined ? 'date' : 'time'])
    throw new UserError('BAD_INPUT', `${text} is in the future.`);
}
