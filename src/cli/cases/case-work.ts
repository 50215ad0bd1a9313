// `fhirtrace case open`, `add`, `step`, `event` and `close`.
import type { CallContext } from '../../access/call-context';
import { isOpenTask, type TaskOutcome } from '../../cases/model/task';
import { type CaseRequest } from '../../cases/open-case';
import { readCase } from '../../cases/store/cases';
import { type StepRequest } from '../../cases/work-on-case';
import { counted } from '../../counted';
import { caseToJson } from '../../disclosure/cases/case-view';
import { inWords, timeText } from '../../disclosure/cases/task-words';
import { UserError } from '../../errors';
import * as cases from '../../operations/cases';
import { type Operation, perform } from '../../operations/operation';
import { type GraphOptions, withSession } from '../session';
import { print, printJson } from '../terminal';
import { type StartOptions, startsIn } from '../traces/starts';
import { periodIn } from '../traces/trace';
import { printCase } from './case-summary';

interface CaseOptions extends GraphOptions {
  json?: boolean;
}

interface QuestionOptions extends CaseOptions, StartOptions {
  from?: string;
  to?: string;
  coComponents: boolean;
}

interface OpenOptions extends QuestionOptions, Pick<CaseRequest, 'title' | 'reason' | 'schedule' | 'drill'> {
  recipient?: string;
  location?: string;
  traceback?: boolean;
  related?: boolean;
  event?: CaseRequest['events'];
}

/** More than any case has. A range beyond it is a slip, and would fill the memory. */
const MOST_TASKS = 1_000_000;

export async function open(options: OpenOptions): Promise<void> {
  const { title, reason, schedule, drill, coComponents, event: events } = options;
  const input = {
    title,
    reason,
    schedule,
    drill,
    coComponents,
    events,
    period: periodIn(options),
    ...(await startOf(options)),
  };
  return change('case open', cases.openCase, input, options, async (opened, context) =>
    printCase(await caseToJson(context, 'case open', await readCase(context.graph, opened.header.id))),
  );
}

async function startOf(options: OpenOptions): Promise<Partial<cases.CaseInput>> {
  const { location, recipient, traceback, related } = options;
  if (location !== undefined) return { incident: location };
  if (recipient !== undefined) return { traceback: { recipient }, related };
  const { all, only } = await startsIn(options);
  if (traceback && !only) throw new UserError('BAD_INPUT', '--traceback takes one unit or product.');
  return traceback ? { traceback: only } : only ? { lookback: only } : { lookbackFromAll: all };
}

export async function add(id: string, options: QuestionOptions): Promise<void> {
  const { all: starts } = await startsIn(options);
  return change(
    'case add',
    cases.addStarts,
    { id, starts, period: periodIn(options), coComponents: options.coComponents },
    options,
  );
}

export function step(
  task: string,
  outcome: TaskOutcome,
  options: CaseOptions & Omit<StepRequest, 'outcome'>,
): Promise<void> {
  const [, caseId, list] = /^(.+)\/(\d+(?:[,-]\d+)+)$/.exec(task.trim()) ?? [];
  if (!list) return change('case step', cases.recordStep, { ...options, task, outcome }, options);
  const tasks = list.split(',').flatMap((range) => {
    const [first = 0, last = first, more] = range.split('-').map(Number);
    if (last < first || last > MOST_TASKS || more !== undefined)
      throw new UserError('BAD_INPUT', `${range} is no range of tasks.`);
    return Array.from({ length: last - first + 1 }, (_, at) => ({ id: `${caseId}/${first + at}` }));
  });
  return change('case step', cases.recordSteps, { ...options, tasks, outcome }, options);
}

export function event(
  id: string,
  name: string,
  at: string,
  options: CaseOptions & { task?: string },
): Promise<void> {
  return change('case event', cases.recordEvent, { id, event: name, at, task: options.task }, options);
}

export function close(id: string, options: CaseOptions & { conclusion: string }): Promise<void> {
  return change('case close', cases.closeCase, { id, conclusion: options.conclusion }, options);
}

function printStanding({ header: { id, progress, isDrill }, task }: cases.CaseChanged): void {
  const due = progress.dues[0]?.[0];
  const status = progress.status === 'NEEDS_REVIEW' ? 'needs review' : `is ${inWords(progress.status)}`;
  const parts = [
    task && `Task ${task.number} is ${isOpenTask(task) ? 'open' : 'closed'}.`,
    `${id}${isDrill ? ', a drill,' : ''} ${status}, with ${counted(progress.openTasks, 'open task')}.`,
    due && `The next is due ${timeText(due)}.`,
  ];
  print(parts.filter(Boolean).join(' '));
}

function change<Args, Done extends cases.CaseChanged>(
  command: string,
  operation: Operation<Args, Done>,
  args: Args,
  options: CaseOptions,
  show: (done: cases.CaseChanged, context: CallContext) => Promise<void> | void = printStanding,
): Promise<void> {
  return withSession(options, async (context) => {
    const done = await perform(context, command, operation, args);
    if (options.json)
      printJson(await caseToJson(context, command, await readCase(context.graph, done.header.id)));
    else await show(done, context);
  });
}
