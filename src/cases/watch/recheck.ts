// Traces again the cases that writes have touched, and gives them their new tasks.
import { audit } from '../../access/audit';
import type { CallContext } from '../../access/call-context';
import { Pseudonyms } from '../../access/pseudonyms';
import { readAccessState } from '../../access/tokens';
import { present, unique } from '../../collections';
import { counted } from '../../counted';
import { UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import { topicOfCase } from '../../graph/consistency/watches';
import type { Graph, Planned } from '../../graph/graph';
import { USUAL_JOB_MS } from '../../sources/jobs';
import { movable } from '../../threads/movable';
import { DAY_MS } from '../../time/time';
import type { Gap } from '../../trace/answer/trace';
import { type Case, type CaseHeader, changesOfCase, needsCheck } from '../model/case';
import { raiseAlone, reconcile } from '../model/reconcile';
import { type CasePerson, keepingName } from '../model/subject';
import { WATCHER } from '../model/task';
import { type CaseWrite, findCaseHeader, readCase, savingOf, storedTasksOf } from '../store/cases';
import { isNoAnswer } from './ask-again';
import { RecordingReader, savingOfWatches } from './recording-reader';
import { type CaseTrace, readDesks, traceCase } from './trace-case';
import { cannotTrace, tracedSubjectsOf } from './traced-subjects';

/** Takes the traced subjects of a trace into its case. */
export async function takeTrace(
  graph: Graph,
  reader: Reader,
  theCase: Case,
  { trace, joined, joinGap }: CaseTrace,
  isOpening: boolean,
): Promise<void> {
  const { header } = theCase;
  const now = isOpening ? header.openedAt : Date.now();
  const dueAt = ({ startedAt = -Infinity }: Gap): number => startedAt + USUAL_JOB_MS;
  const early = trace.gaps.filter((gap) => !isOpening && dueAt(gap) > now);
  const due = { ...trace, gaps: trace.gaps.filter((gap) => !early.includes(gap) || hasTask(theCase, gap)) };
  const { subjects, donors, startPerson } = await tracedSubjectsOf(graph, reader, due, header, joined);
  reconcile(theCase, joinGap ? [...subjects, joinGap] : subjects, now, isOpening);
  const keysOf = ({ records, pseudonym }: CasePerson): string[] => [
    pseudonym,
    ...records.map(({ key }) => key),
  ];
  const byKey = new Map(header.donors.flatMap((donor) => keysOf(donor).map((key) => [key, donor] as const)));
  const earlier = donors.map((donor) =>
    keysOf(donor)
      .map((key) => byKey.get(key))
      .find(present),
  );
  const added = earlier.filter((donor) => !donor).length;
  if (added > 0 && !isOpening) {
    header.changes.push({
      kind: 'CHANGED',
      at: now,
      text: `Later records add ${counted(added, 'donor')}.`,
    });
    header.changedAt = now;
  }
  const renewed = new Set(earlier);
  header.donors = [
    ...donors.map((donor, at) => keepingName(donor, earlier[at])),
    ...header.donors.filter((donor) => !renewed.has(donor)),
  ];
  // A case that has gained starts keeps its first, since its first answer names that person.
  if (!trace.question.starts)
    header.startPerson = startPerson && keepingName(startPerson, header.startPerson);
  header.awaitsJoins = joinGap && true;
  header.gaps = trace.gaps.length + (joinGap ? 1 : 0);
  const checkAt = Math.min(trace.holdsUntil, ...early.map(dueAt));
  header.checkAt = Number.isFinite(checkAt) ? checkAt : undefined;
}

function hasTask({ tasks }: Case, { resourceId }: Gap): boolean {
  return tasks.some(({ subject }) => subject.gap?.resourceId === resourceId);
}

interface RecheckOptions {
  keepsWatches?: boolean;
  confirmsJoins?: boolean;
}

/** Changes `theCase`, and stores nothing. Returns the write of what it has to watch now. */
export async function traceAgain(
  graph: Graph,
  pseudonyms: Pseudonyms,
  state: Reader,
  theCase: Case,
  { keepsWatches = true, confirmsJoins = false }: RecheckOptions = {},
): Promise<CaseWrite> {
  const { header } = theCase;
  const reader = new RecordingReader(state);
  let hasFailed = false;
  try {
    const found = await traceCase(
      { graph, pseudonyms, reader },
      theCase,
      await readDesks(state),
      confirmsJoins ? 'confirming' : 'watching',
    );
    await takeTrace(graph, reader, theCase, found, false);
  } catch (error) {
    if (!isNoAnswer(error)) throw error;
    hasFailed = true;
    header.gaps = undefined;
    raiseAlone(theCase, cannotTrace(error), Date.now());
    // A limit can be raised without any write, so the case tries again by itself.
    header.checkAt = Date.now() + DAY_MS;
  }
  return savingOfWatches(
    header.id,
    await reader.watchesFor(header.id, { keepOthers: hasFailed && keepsWatches }),
  );
}

/** Traces a case again, unless nothing has touched it since the last time. `force` traces it in any event. */
export function checkCase(
  graph: Graph,
  pseudonyms: Pseudonyms,
  id: string,
  force = false,
): Promise<CaseHeader> {
  const name = topicOfCase(id);
  const run = (): Promise<CaseHeader> => movableCheck({ graph, pseudonyms }, id, force);
  // Writes may come faster than a large case is checked. One check then serves all who asked before it began.
  return force ? graph.turns.take(name, run) : graph.turns.share(name, run);
}

const movableCheck = movable('check case', check, 'case trace');

async function check(
  { graph, pseudonyms }: Omit<CallContext, 'caller'>,
  id: string,
  force: boolean,
): Promise<CaseHeader> {
  const found = await findCaseHeader(graph, id);
  if (found && !force && !needsCheck(found)) return found;
  graph.allowance.spend(found?.progress.tasks ?? 0);
  let earlier = 0;
  const plan = async (reader: Reader): Promise<Planned<Case>> => {
    const theCase = await readCase(reader, id, () => [topicOfCase(id)]);
    earlier = changesOfCase(theCase).length;
    if (!force && !needsCheck(theCase.header)) return { result: theCase };
    const before = storedTasksOf(theCase);
    return savingOf(theCase, before, [await traceAgain(graph, pseudonyms, reader, theCase)]);
  };
  const checked = await graph.writeAsPlanned(plan);
  const changes = changesOfCase(checked).slice(earlier);
  if (changes.length > 0)
    await audit(
      { graph, caller: { actor: WATCHER } },
      {
        action: 'WRITE',
        operation: 'case watch',
        detail: `${checked.header.id} ${counted(changes.length, 'change')}`,
        subjects: unique(changes.flatMap(({ task }) => task?.subject.person?.pseudonym ?? [])),
      },
    );
  return checked.header;
}

interface CheckLimits {
  /** It starts on no more cases after this long, or once `signal` has aborted. */
  seconds?: number;
  signal?: AbortSignal;
  among?: ReadonlySet<string>;
}

/** Checks each case that is waiting for it, once. Returns how many are left. */
export async function checkWaitingCases(
  graph: Graph,
  { seconds = Infinity, signal, among }: CheckLimits = {},
): Promise<number> {
  const all = await graph.read<{ id: string }>('cases/to-check', { now: Date.now() });
  const waiting = all.filter(({ id }) => among?.has(id) ?? true);
  if (waiting.length === 0) return 0;
  const until = performance.now() + seconds * 1000;
  const pseudonyms = new Pseudonyms((await readAccessState(graph)).secret);
  let left = waiting.length;
  for (const { id } of waiting) {
    if (performance.now() > until || signal?.aborted) break;
    try {
      await checkCase(graph, pseudonyms, id);
      left--;
    } catch (error) {
      // One case that fails must not hold up the others. It stays marked, and an attempt to close it shows the error.
      if (error instanceof UserError && (error.code === 'UNAVAILABLE' || error.code === 'STORAGE_FULL'))
        throw error;
      graph.onError?.(error);
    }
  }
  return left;
}
