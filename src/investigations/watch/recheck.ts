// Traces again the cases that writes have touched, and gives them their new tasks.
import { Audit } from '../../access/audit';
import { Pseudonyms } from '../../access/pseudonyms';
import { readAccessState } from '../../access/tokens';
import { unique } from '../../collections';
import { counted } from '../../counted';
import { DAY_MS } from '../../fhir/time';
import type { Reader } from '../../graph/connection';
import { Graph } from '../../graph/graph';
import { Transaction } from '../../graph/transaction';
import type { Trace } from '../../trace/answer/trace';
import { Tracer } from '../../trace/queries/tracer';
import { type Case, changesOf, needsCheck } from '../model/investigation';
import { raiseAlone, reconcile } from '../model/reconcile';
import type { CasePerson } from '../model/subject';
import { WATCHER } from '../model/task';
import { changeCase } from '../store/cases';
import { askAgain, isNoAnswer } from './ask-again';
import { cannotTrace, findingsOf } from './findings';
import { RecordingReader } from './recording-reader';

/** Takes the findings of a trace into its case. */
export async function takeTrace(
  graph: Graph,
  reader: Reader,
  theCase: Case,
  trace: Trace,
  isOpening: boolean,
): Promise<void> {
  const { investigation } = theCase;
  const { findings, donors, startPerson } = await findingsOf(graph, reader, trace, investigation.schedule);
  const now = isOpening ? investigation.openedAt : Date.now();
  reconcile(theCase, findings, now, isOpening);
  const keysOf = (people: CasePerson[]): Set<string> =>
    new Set(people.flatMap(({ records, pseudonym }) => [pseudonym, ...records.map(({ key }) => key)]));
  const outside =
    (keys: Set<string>) =>
    (donor: CasePerson): boolean =>
      ![...keysOf([donor])].some((key) => keys.has(key));
  const added = donors.filter(outside(keysOf(investigation.donors)));
  if (added.length > 0 && !isOpening) {
    investigation.changes.push({
      kind: 'CHANGED',
      at: now,
      text: `Later records add ${counted(added.length, 'donor')}.`,
    });
    investigation.changedAt = now;
  }
  investigation.donors = [...donors, ...investigation.donors.filter(outside(keysOf(donors)))];
  // A deleted record has no name any more, and the case must still say whom it was about.
  if (startPerson?.records[0]?.resolved || !investigation.startPerson)
    investigation.startPerson = startPerson;
  investigation.checkAt = Number.isFinite(trace.holdsUntil) ? trace.holdsUntil : undefined;
  investigation.checkedAt = now;
}

/** Traces a case again, under the write lock, so that no write can slip in between the trace and its watches. */
export async function recheck(
  graph: Graph,
  pseudonyms: Pseudonyms,
  transaction: Transaction,
  theCase: Case,
): Promise<void> {
  const { investigation } = theCase;
  const reader = new RecordingReader(transaction);
  const tracer = new Tracer(graph);
  let hasFailed = false;
  try {
    const trace = await askAgain(investigation, (question) => tracer.askWith(reader, pseudonyms, question));
    await takeTrace(graph, reader, theCase, trace, false);
  } catch (error) {
    if (!isNoAnswer(error)) throw error;
    hasFailed = true;
    raiseAlone(theCase, cannotTrace(error), Date.now());
    // A limit can be raised without any write, so the case tries again by itself.
    investigation.checkAt = Date.now() + DAY_MS;
  }
  await reader.saveWatches(investigation.id, { keepOthers: hasFailed });
}

/** Traces a case again, unless nothing has touched it since the last time. `force` traces it in any event. */
export async function checkCase(
  graph: Graph,
  pseudonyms: Pseudonyms,
  id: string,
  force = false,
): Promise<Case> {
  let earlier = 0;
  const checked = await changeCase(graph, id, async (theCase, transaction) => {
    earlier = changesOf(theCase).length;
    if (force || needsCheck(theCase.investigation)) await recheck(graph, pseudonyms, transaction, theCase);
  });
  const changes = changesOf(checked).slice(earlier);
  if (changes.length > 0)
    await new Audit(graph, WATCHER).record({
      action: 'WRITE',
      operation: 'case watch',
      detail: `${checked.investigation.id} ${counted(changes.length, 'change')}`,
      subjects: unique(changes.flatMap(({ task }) => task?.subject.person?.pseudonym ?? [])),
    });
  return checked;
}

/** Checks the cases that are waiting for it, and starts on no more after `seconds`. Returns how many are left. */
export async function checkWaitingCases(graph: Graph, seconds = Infinity): Promise<number> {
  const waiting = await graph.read<{ id: string }>('investigations/to-check', { now: Date.now() });
  if (waiting.length === 0) return 0;
  const until = performance.now() + seconds * 1000;
  const pseudonyms = new Pseudonyms((await readAccessState(graph)).secret);
  for (const [done, { id }] of waiting.entries()) {
    if (performance.now() > until) return waiting.length - done;
    await checkCase(graph, pseudonyms, id);
  }
  return 0;
}
