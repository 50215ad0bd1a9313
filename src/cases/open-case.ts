// Opens a case from a question, and adds starts to one.
import { actorText } from '../access/actor';
import type { CallContext } from '../access/call-context';
import { refusalOfBound } from '../access/scopes';
import { counted } from '../counted';
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import type { Transaction } from '../graph/connection/transaction';
import { carryOut, type Graph, type Planned } from '../graph/graph';
import { readRefs } from '../graph/resources';
import { digest } from '../model/keys';
import { type Question, type Start, startsOfQuestion } from '../trace/answer/question';
import type { Trace } from '../trace/answer/trace';
import { checkStarts } from '../trace/queries/find-person';
import { distinctStarts } from '../trace/queries/questions';
import { Tracer } from '../trace/queries/tracer';
import { type Case, type CaseHeader, isInCharge, referenceOf } from './model/case';
import { guardText, LONGEST_TITLE, requireText } from './model/guarded-text';
import { parseSchedule } from './model/schedule';
import { MANY_NODES, nextNumber, readCase, saveOpening, savingOf } from './store/cases';
import { readSiteText } from './store/site-texts';
import { pinQuestion } from './watch/ask-again';
import { takeTrace, traceAgain } from './watch/recheck';
import { RecordingReader, savingOfWatches } from './watch/recording-reader';
import { readDesks, traceCase } from './watch/trace-case';
import { changeOwnPart, eventOf } from './work-on-case';

export interface CaseRequest {
  title: string;
  reason?: string | null | undefined;
  question: Question;
  /** The name of a schedule. Without one, no task has a deadline. */
  schedule?: string | null | undefined;
  drill?: boolean | null | undefined;
  /** The same caller gets the same case for it. */
  key?: string | null | undefined;
  events?: { name: string; at: string }[] | null | undefined;
}

export async function openCase(
  context: CallContext,
  request: CaseRequest,
  packOpeningTrace: (graph: Graph, trace: Trace) => Promise<string>,
): Promise<Case> {
  const { graph, pseudonyms, caller } = context;
  const title = requireText(caller, 'title', request.title, LONGEST_TITLE);
  const reason = guardText(caller, 'reason', request.reason);
  const schedule = request.schedule
    ? parseSchedule(request.schedule, (await readSiteText(graph, 'schedule', request.schedule)).text)
    : undefined;
  const events = (request.events ?? []).map(({ name, at }) => eventOf(schedule, name, at, caller.actor));
  const requestKey = request.key ? digest(`${caller.actor}\n${request.key}`, 32) : undefined;
  const findEarlier = async (reader: Reader): Promise<Case | undefined> => {
    const [earlier] = requestKey ? await reader.read<{ id: string }>('cases/by-request', { requestKey }) : [];
    return earlier && readCase(reader, earlier.id);
  };
  const plan = async (state: Reader): Promise<Planned<Case>> => {
    const reader = new RecordingReader(state);
    const [began, desks] = [performance.now(), await readDesks(state)];
    const { asked, pinned } = await askAndPin(context, reader, request.question, desks);
    const tracedInMs = Math.round(performance.now() - began);
    const [{ question }, openedAt] = [request, Date.now()];
    const [place] = question.start === 'location' ? await readRefs(graph, [question.text]) : [];
    const header: CaseHeader = {
      // It gets these when it is stored.
      id: '',
      number: 0,
      title,
      reason,
      openedAt,
      openedBy: caller.actor,
      openedFor: caller.sources,
      isDrill: request.drill === true || undefined,
      requestKey,
      tracedInMs,
      ...pinned,
      startPlace: place ? { key: place.key, name: place.name ?? place.key } : undefined,
      schedule,
      events,
      closings: [],
      donors: [],
      changes: [],
      progress: { status: 'OPEN', tasks: 0, openTasks: 0, dues: [] },
    };
    const theCase = { header, tasks: [] };
    // A bound caller's start has to be its own, but the case is everyone's whom the trace reaches.
    const found =
      desks.length === 0 && !caller.sources
        ? { trace: asked }
        : await traceCase(
            { graph, pseudonyms, reader },
            theCase,
            desks,
            caller.sources ? 'watching' : 'opening',
          );
    await takeTrace(graph, reader, theCase, found, true);
    const opening = await packOpeningTrace(graph, asked);
    const watches = await reader.watchesFor(undefined, { keepOthers: false });
    const store = async (transaction: Transaction): Promise<Case> => {
      const earlier = await findEarlier(transaction);
      if (earlier) return earlier;
      header.number = await nextNumber(transaction);
      header.id = referenceOf(header.number, openedAt);
      await saveOpening(transaction, header.id, opening);
      return carryOut(savingOf(theCase, [], [savingOfWatches(header.id, watches)]), transaction);
    };
    if (theCase.tasks.length + watches.added.length <= MANY_NODES) return { write: store };
    let stored: Case = theCase;
    return {
      ahead: async (transaction) => void (stored = await store(transaction)),
      write: () => Promise.resolve(stored),
    };
  };
  // A large case takes its number before the write lock, so the numbers have a lock of their own.
  return (await findEarlier(graph)) ?? graph.writeAsPlanned(plan, 'case numbers');
}

/** `question` has the new starts. The case gains the tasks that they lead to. */
export function addStarts(context: CallContext, id: string, question: Question): Promise<Case> {
  const { graph, pseudonyms, caller } = context;
  return changeOwnPart(context, id, async (theCase, _, reader) => {
    const { header } = theCase;
    if (!isInCharge(caller, header))
      throw refusalOfBound(caller, 'Adding starts to a case that others opened');
    if (header.question.kind !== 'lookback')
      throw new UserError('BAD_INPUT', 'Only a lookback takes more starts.');
    const { pinned } = await askAndPin(context, reader, question, await readDesks(reader));
    const { question: asked, fallbacks } = header;
    const earlier = asked.starts ?? [{ ...startOf(asked), fallbacks: fallbacks.map(startOf) }];
    // The earlier ones keep their numbers, by which tasks know their gaps.
    const added = distinctStarts([...earlier, ...startsOfQuestion(pinned.question)]).slice(
      distinctStarts(earlier).length,
    );
    if (added.length === 0) return [];
    const starts = [...earlier, ...added];
    // Each start keeps its own period, so the question's would mislead.
    Object.assign(header, { question: { kind: 'lookback', start: 'many', text: '', starts }, fallbacks: [] });
    header.changes.push({
      kind: 'CHANGED',
      at: Date.now(),
      text: `${actorText(caller.actor)} added ${counted(added.length, 'start')}.`,
    });
    const saveWatches = await traceAgain(graph, pseudonyms, reader, theCase);
    if (header.gaps === undefined)
      throw new UserError(
        'REFUSED',
        'With these starts the case could not be traced, so none was added. Open another case for them.',
      );
    return [saveWatches];
  });
}

function startOf({ start, text, period, coComponents }: Question): Start {
  return { start, text, period, coComponents };
}

async function askAndPin(
  { graph, pseudonyms, caller }: CallContext,
  reader: Reader,
  given: Question,
  desks: string[][],
): Promise<{ asked: Trace; pinned: Pick<CaseHeader, 'question' | 'fallbacks'> }> {
  const [tracer, question] = [new Tracer(graph), { ...given, within: caller.sources }];
  const { trace: asked, named } =
    desks.length === 0
      ? { trace: await tracer.askWith(reader, pseudonyms, question), named: undefined }
      : await tracer.askForDesks(reader, pseudonyms, question, { sources: [], together: [] });
  checkStarts(caller, asked);
  return { asked, pinned: pinQuestion(asked, named && new Set([...named.values()].flat())) };
}
