// A case as one reader may see it. `case show --json` prints the whole of it, and the paper is made from that.
import type { CallContext } from '../../access/call-context';
import type { Caller } from '../../access/scopes';
import {
  type Case,
  type CaseHeader,
  type CaseStatus,
  changesOfCase,
  isInCharge,
  needsCheck,
  overdueTasksOf,
} from '../../cases/model/case';
import { isWithheld, textFor, textOrNotice } from '../../cases/model/guarded-text';
import type { Schedule } from '../../cases/model/schedule';
import { taskId } from '../../cases/model/task';
import { type Timing, timingsOf } from '../../cases/model/timings';
import { readRefs } from '../../graph/resources';
import { isoTime, plainDate } from '../../time/time';
import { questionText } from '../../trace/answer/question';
import { revealPeople } from '../people';
import { seesPlaces } from '../redact';
import { namesOfPeople, type PersonJson } from '../trace-to-json';
import {
  type ChangeView,
  type EventView,
  instant,
  type TaskView,
  viewChange,
  viewEvents,
  viewTasks,
} from './task-view';

export interface CaseSummary {
  id: string;
  title: string;
  titleWithheld: boolean;
  reason: string | null;
  reasonWithheld: boolean;
  status: CaseStatus;
  drill: boolean;
  openedAt: string;
  openedBy: string;
  taskCount: number;
  openTasks: number;
  overdueTasks: number;
  nextDue: string | null;
  changedAt: string | null;
  upToDate: boolean;
  /** How many gaps its trace has. Null if it can no longer be traced. */
  gapCount: number | null;
  schedule: Schedule | null;
  events: EventView[];
  mayClose: boolean;
  closings: { at: string; actor: string; conclusion: string | null; conclusionWithheld: boolean }[];
}

export type NamedTask = Omit<TaskView, 'person'> & { person: PersonJson | null };

export interface CaseJson extends CaseSummary {
  question: string;
  donors: PersonJson[];
  tasks: NamedTask[];
  changes: ChangeView[];
  timings: Timing[];
}

export function summaryOf(caller: Caller, header: CaseHeader): CaseSummary {
  const { id, title, reason, progress, schedule, events, closings } = header;
  return {
    id,
    title: textOrNotice(caller, title),
    titleWithheld: isWithheld(caller, title),
    reason: textFor(caller, reason),
    reasonWithheld: isWithheld(caller, reason),
    status: progress.status,
    drill: header.isDrill ?? false,
    openedAt: instant(header.openedAt),
    openedBy: header.openedBy,
    taskCount: progress.tasks,
    openTasks: progress.openTasks,
    overdueTasks: overdueTasksOf(header),
    nextDue: plainDate(progress.dues[0]?.[0] ?? null),
    changedAt: isoTime(header.changedAt),
    gapCount: header.gaps ?? null,
    upToDate: !needsCheck(header),
    schedule: schedule ?? null,
    // A bound caller's part has only its own dates beside the case's.
    events: viewEvents(header, caller.sources ? events.flatMap(({ parties = [] }) => parties) : []),
    mayClose: isInCharge(caller, header),
    closings: closings.map(({ at, actor, conclusion }) => ({
      at: instant(at),
      actor,
      conclusion: textFor(caller, conclusion),
      conclusionWithheld: isWithheld(caller, conclusion),
    })),
  };
}

/** `start` is what the reader may be told of the person from whom the case starts. */
export async function caseQuestion(
  { graph, caller }: CallContext,
  { question, startPlace }: CaseHeader,
  start: PersonJson | undefined,
): Promise<string> {
  if (!startPlace || !seesPlaces(caller)) return questionText(question, start && namesOfPeople([start]));
  const [place] = await readRefs(graph, [startPlace.key]);
  return questionText(question, place?.name ?? startPlace.name);
}

export function viewChanges(theCase: Case): ChangeView[] {
  return changesOfCase(theCase).map((change) =>
    viewChange(change, change.task ? taskId(theCase.header.id, change.task.number) : null),
  );
}

export async function caseToJson(context: CallContext, operation: string, theCase: Case): Promise<CaseJson> {
  const { graph, caller } = context;
  const { header } = theCase;
  const { id, startPerson, donors } = header;
  const tasks = await viewTasks(graph, caller, header, theCase.tasks);
  const named = await revealPeople(context, operation, id, [
    startPerson,
    ...donors,
    ...tasks.map(({ person }) => person),
  ]);
  return {
    ...summaryOf(caller, header),
    question: await caseQuestion(context, header, startPerson && named(startPerson)),
    donors: donors.map(named),
    tasks: tasks.map((task) => ({ ...task, person: task.person && named(task.person) })),
    changes: viewChanges(theCase),
    timings: timingsOf(theCase),
  };
}
