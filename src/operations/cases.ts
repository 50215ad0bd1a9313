import { refusalOfBound } from '../access/scopes';
import type { Case, CaseHeader, CaseStatus } from '../cases/model/case';
import { parseTaskId, type Task } from '../cases/model/task';
import * as opening from '../cases/open-case';
import { readOwnPart } from '../cases/own-part';
import { findCurrent, listCurrent, readCurrent } from '../cases/read-current';
import { setSiteText } from '../cases/set-site-text';
import { taskOf } from '../cases/store/cases';
import { type Office, setOffice } from '../cases/store/office';
import { readSiteTexts, type SiteText, type TextKind } from '../cases/store/site-texts';
import * as work from '../cases/work-on-case';
import { present } from '../collections';
import { packOpeningTrace } from '../disclosure/cases/opening-trace';
import { makePaper, type Paper, type PaperRequest, traceOfCase } from '../disclosure/paper/case-paper';
import { UserError } from '../errors';
import type { Page, PageRequest } from '../graph/paging';
import { movable, movableWrite } from '../threads/movable';
import type { Period } from '../time/time';
import type { Question } from '../trace/answer/question';
import type { Trace } from '../trace/answer/trace';
import { hideOtherRole } from '../trace/queries/find-person';
import {
  incidentQuestion,
  lookbackQuestion,
  type LookbackStart,
  manyStartsQuestion,
  relatedQuestion,
  tracebackQuestion,
  type TracebackStart,
} from '../trace/queries/questions';
import type { Operation } from './operation';
import { LOOKBACK_START, startsOf, TRACEBACK_START } from './traces';

export interface CaseInput extends Omit<opening.CaseRequest, 'question'> {
  lookback?: LookbackStart | null | undefined;
  lookbackFromAll?: LookbackStart[] | null | undefined;
  traceback?: TracebackStart | null | undefined;
  incident?: string | null | undefined;
  period?: Period | null | undefined;
  coComponents?: boolean | null | undefined;
  related?: boolean | null | undefined;
}

/** The case afterwards, with the task that was worked on. The others are left out, since they may come from another thread. */
export interface CaseChanged {
  header: CaseHeader;
  task?: Task;
}

const READ = { scopes: ['investigate'], sources: 'own', action: 'TRACE' } as const;
const CHANGE = {
  scopes: ['investigate'],
  sources: 'own',
  action: 'WRITE',
  audit: ({ header, task }: CaseChanged): { detail: string; subjects: string[] } => ({
    detail: header.id,
    subjects: [(task ? task.subject.person : header.startPerson)?.pseudonym].filter(present),
  }),
} as const;

const headerOf = ({ header }: Case): CaseChanged => ({ header });

export const openCase: Operation<CaseInput, CaseChanged> = {
  ...CHANGE,
  scopes: ['investigate', 'trace'],
  arguments: {
    title: 'unlogged',
    reason: 'unlogged',
    schedule: 'unlogged',
    events: 'unlogged',
    lookback: LOOKBACK_START,
    traceback: TRACEBACK_START,
    incident: 'logged',
    period: 'logged',
    coComponents: 'logged',
    related: 'logged',
    drill: 'logged',
    key: 'unlogged',
    lookbackFromAll: LOOKBACK_START,
  },
  work: movable(
    'open case',
    async (context, input) => {
      if (input.related && context.caller.sources)
        throw refusalOfBound(context.caller, 'A case on related exposures');
      const opened = await opening.openCase(
        context,
        { ...input, question: questionOf(input) },
        packOpeningTrace,
      );
      return headerOf(context.caller.sources ? await readOwnPart(context, opened.header.id) : opened);
    },
    'case trace',
  ),
};

export const addStarts: Operation<
  { id: string; starts: LookbackStart[] } & Pick<CaseInput, 'period' | 'coComponents'>,
  CaseChanged
> = {
  ...CHANGE,
  scopes: ['investigate', 'trace'],
  arguments: { id: 'case', period: 'logged', coComponents: 'logged', starts: LOOKBACK_START },
  work: movable(
    'add starts',
    (context, { id, starts, period, coComponents }) =>
      opening
        .addStarts(context, id, manyStartsQuestion(starts, period ?? undefined, coComponents ?? true))
        .then(headerOf),
    'case trace',
  ),
};

const STEP = { outcome: 'logged', at: 'logged', note: 'unlogged', result: 'unlogged' } as const;

export const recordStep: Operation<
  work.StepRequest & { task: string } & Pick<work.SeenTask, 'ifVersion'>,
  CaseChanged
> = {
  ...CHANGE,
  arguments: { task: 'case', ...STEP, ifVersion: 'logged' },
  work: movableWrite('record step', async (context, { task, ifVersion, ...step }) => {
    const done = await work.recordSteps(context, [{ id: task, ifVersion }], step);
    return { header: done.header, task: taskOf(done, parseTaskId(task).number) };
  }),
};

export const recordSteps: Operation<
  work.StepRequest & { tasks: work.SeenTask[] },
  CaseChanged & { subjects: string[] }
> = {
  ...CHANGE,
  arguments: { ...STEP, tasks: { id: 'case', ifVersion: 'unlogged' } },
  work: movableWrite('record steps', async (context, { tasks, ...step }) => {
    const done = await work.recordSteps(context, tasks, step);
    const numbers = new Set(tasks.map(({ id }) => parseTaskId(id).number));
    const subjects = done.tasks.flatMap(
      ({ number, subject }) => (numbers.has(number) && subject.person?.pseudonym) || [],
    );
    return { header: done.header, subjects };
  }),
  audit: ({ header, subjects }) => ({ detail: header.id, subjects }),
};

export const recordEvent: Operation<work.EventRequest & { id: string }, CaseChanged> = {
  ...CHANGE,
  arguments: { id: 'case', event: 'logged', at: 'logged', task: 'unlogged' },
  work: movableWrite('record event', (context, { id, ...event }) =>
    work.recordEvent(context, id, event).then(headerOf),
  ),
};

export const closeCase: Operation<{ id: string; conclusion: string }, CaseChanged> = {
  ...CHANGE,
  arguments: { id: 'case', conclusion: 'unlogged' },
  work: async (context, { id, conclusion }) => ({ header: await work.closeCase(context, id, conclusion) }),
};

export const findCase: Operation<{ id: string }, CaseHeader | undefined> = {
  ...READ,
  arguments: { id: 'case' },
  work: (context, { id }) => findCurrent(context, id),
};

/** Unlike the server, a command waits for the check however long it takes. */
export const showCase: Operation<{ id: string }, Case> = {
  ...READ,
  arguments: { id: 'case' },
  work: (context, { id }) => readCurrent(context, id, Infinity),
};

export const listCases: Operation<
  { status: CaseStatus | undefined; page: PageRequest; patience?: number },
  Page<CaseHeader>
> = {
  ...READ,
  arguments: { status: 'logged', page: 'unlogged', patience: 'unlogged' },
  work: (context, { status, page, patience }) => listCurrent(context, status, page, patience),
};

export const traceCase: Operation<{ id: string; header: CaseHeader }, Trace> = {
  ...READ,
  scopes: ['investigate', 'trace'],
  arguments: { id: 'case', header: 'unlogged' },
  async work(context, { header }) {
    const trace = await traceOfCase(context, header);
    if (!context.caller.sources) hideOtherRole(context.caller, trace.subjects);
    return trace;
  },
  audit: startsOf,
};

/** Paper is used long after it is made, so it waits longer for the case's check than a screen does. */
const PAPER_PATIENCE_SECONDS = 45;
const movablePaper = movable('case paper', makePaper);

export const printPaper: Operation<PaperRequest, Paper> = {
  ...READ,
  action: 'EXPORT',
  arguments: { id: 'case', paper: 'logged', task: 'unlogged', template: 'unlogged', timeZone: 'unlogged' },
  async work(context, request) {
    await findCurrent(context, request.id, PAPER_PATIENCE_SECONDS);
    return movablePaper(context, request);
  },
  audit: ({ fileName }) => ({ detail: fileName }),
};

export const changeSiteText: Operation<
  { kind: TextKind; name: string; text?: string | null | undefined },
  SiteText[]
> = {
  scopes: ['investigate', 'write'],
  sources: 'all',
  action: 'WRITE',
  arguments: { kind: 'logged', name: 'logged', text: 'unlogged' },
  async work({ graph }, { kind, name, text }) {
    await setSiteText(graph, kind, name, text);
    return readSiteTexts(graph, kind);
  },
};

export const changeOffice: Operation<Office, Office> = {
  scopes: ['investigate'],
  sources: 'all',
  action: 'WRITE',
  arguments: { name: 'logged', address: 'logged', phone: 'logged' },
  work: ({ graph }, office) => setOffice(graph, office),
};

function questionOf({
  lookback,
  lookbackFromAll,
  traceback,
  incident,
  period,
  coComponents,
  related,
}: CaseInput): Question {
  if ([lookback, lookbackFromAll, traceback, incident].filter(present).length !== 1)
    throw new UserError(
      'BAD_INPUT',
      'Give exactly one of lookback, lookbackFromAll, traceback and incident.',
    );
  const question = lookback
    ? lookbackQuestion(lookback, period ?? undefined, coComponents ?? true)
    : lookbackFromAll
      ? manyStartsQuestion(lookbackFromAll, period ?? undefined, coComponents ?? true)
      : traceback
        ? tracebackQuestion(traceback, period ?? undefined)
        : incidentQuestion(incident ?? '', period ?? {});
  if (related && question.start !== 'recipient')
    throw new UserError('BAD_INPUT', '"related" goes with a traceback from a recipient.');
  return related ? relatedQuestion(question.text, question.period) : question;
}
