// A task as one reader may see it. People stay pseudonyms here: disclosure/people.ts names them, and is audited.
import { type Caller } from '../../access/scopes';
import { type CaseHeader, deadlinesOf, eventFor, isOverdue } from '../../cases/model/case';
import { concernsOf } from '../../cases/model/concerns';
import { instructionFor } from '../../cases/model/further-test';
import { isWithheld, textFor } from '../../cases/model/guarded-text';
import { isOwnToHospital } from '../../cases/model/schedule';
import { bagName, type CaseGap, type CasePerson, type Named, type Subject } from '../../cases/model/subject';
import {
  attemptsOf,
  type Change,
  type ChangeKind,
  closingStepOf,
  hasLapsed,
  isOpenTask,
  OUTCOMES_OF,
  type Task,
  taskId,
  type TaskKind,
  type TaskOutcome,
  type TestResult,
  testResultOf,
  versionOf,
} from '../../cases/model/task';
import type { Reader } from '../../graph/connection/connection';
import { madeUpSource, sourceOfSender } from '../../model/keys';
import { originsOf, readOrigins, type RecordOrigin } from '../../sources/origins';
import { isoTime, plainDate } from '../../time/time';
import { gapParticulars, recordsOfGap } from '../../trace/answer/gap-text';
import { type Party, type PartyAt, readContacts, withAllContacts } from '../../trace/queries/read-parties';
import type { Exposure, Fate } from '../../trace/rules/uses/decide-fate';
import { mayIdentify, originFor, RECORD_WITHHELD, seesEveryone, seesPlaces } from '../redact';
import { withPresentNames } from './present-names';

export interface BagView {
  unit: string | null;
  name: string;
  description: string | null;
  expirationDate: string | null;
  fate: Fate | null;
  exposure: Exposure | null;
  when: string | null;
  /** The hospital that gave it, or else whoever has it. */
  holder: Party | null;
  place: string | null;
  origins: RecordOrigin[];
}

export interface StepView {
  outcome: TaskOutcome;
  note: string | null;
  noteWithheld: boolean;
  result: TestResult | null;
  at: string;
  recordedAt: string;
  actor: string;
}

export interface ChangeView {
  kind: ChangeKind;
  at: string;
  text: string;
  task: string | null;
}

export interface EventView {
  name: string;
  description: string;
  at: string | null;
  actor: string | null;
  isOwnToHospital: boolean;
}

export interface TaskView {
  id: string;
  number: number;
  version: string;
  kind: TaskKind;
  open: boolean;
  outcome: TaskOutcome | null;
  outcomes: TaskOutcome[];
  attempts: number;
  testResult: TestResult | null;
  due: string | null;
  overdue: boolean;
  duty: string | null;
  instruction: string | null;
  followUp: boolean;
  addedAt: string;
  withdrawnAt: string | null;
  settled: boolean;
  mergedInto: string | null;
  person: CasePerson | null;
  holder: Party | null;
  /** The source under which the holder's workbook should be imported. */
  workbookSource: string | null;
  /** For the task to tell a hospital: the events of which it has its own date. */
  events: EventView[];
  bags: BagView[];
  gap: {
    code: string;
    advice: string;
    particulars: string;
    resourceId: string | null;
    recordIds: string[];
    origins: RecordOrigin[];
  } | null;
  steps: StepView[];
  changes: ChangeView[];
}

export async function viewTasks(
  reader: Reader,
  caller: Caller,
  header: CaseHeader,
  stored: Task[],
): Promise<TaskView[]> {
  const showsPlaces = seesPlaces(caller);
  const tasks = (await withPresentNames(reader, stored)).map((task) => withJoinsTold(caller, task));
  const partyOf = await readHolders(reader, showsPlaces ? tasks : []);
  const found = await readOrigins(
    reader,
    tasks.flatMap(({ subject: { gap, bags } }) => [
      ...(gap ? recordsOfGap(gap) : []),
      ...bags.flatMap(({ records = [] }) => records),
    ]),
  );
  const originsFor = (records: string[] = []): RecordOrigin[] =>
    originsOf(records, found).map((origin) => originFor(caller, origin));
  const deadlineOf = deadlinesOf(header);
  return tasks.map((task) => {
    const { person, party, bags, gap, followUp } = subjectFor(caller, task.subject);
    const [open, due] = [isOpenTask(task), deadlineOf(task)];
    const holders = bags.flatMap((bag) => (bag.party?.key === party?.key && partyOf(party, bag.place)) || []);
    return {
      id: taskId(header.id, task.number),
      number: task.number,
      version: versionOf(task),
      kind: task.kind,
      open,
      outcome: closingStepOf(task)?.outcome ?? null,
      outcomes: OUTCOMES_OF[task.kind].filter(
        (outcome) =>
          outcome !== 'REOPENED' ||
          !((open && !task.steps.at(-1)?.leavesOpen) || (hasLapsed(task) && !task.records)),
      ),
      attempts: attemptsOf(task),
      testResult: testResultFor(caller, task, testResultOf(task)),
      due: plainDate(due?.at ?? null),
      overdue: open && isOverdue(due?.at),
      duty: due?.deadline.duty ?? null,
      instruction: instructionFor(header, task, person !== undefined && mayIdentify(caller, person)) ?? null,
      followUp: followUp !== undefined,
      addedAt: instant(task.addedAt),
      withdrawnAt: isoTime(task.withdrawnAt),
      settled: task.isSettled ?? false,
      mergedInto: task.mergedInto === undefined ? null : taskId(header.id, task.mergedInto),
      person: person ? withOtherRecords(caller, person) : null,
      holder: holders.length > 0 ? withAllContacts(holders) : partyOf(party),
      workbookSource: task.kind === 'TELL_HOLDER' && party && showsPlaces ? sourceForAnswers(party) : null,
      events:
        task.kind === 'TELL_HOLDER' && !followUp
          ? viewEvents(header, concernsOf(task)).filter((event) => event.isOwnToHospital)
          : [],
      bags: bags.map((bag) => ({
        unit: bag.keys[0] ?? null,
        name: bagName(bag),
        description: bag.description ?? null,
        expirationDate: bag.expiry ?? null,
        fate: bag.fate ?? null,
        exposure: bag.exposure ?? null,
        when: bag.when ?? null,
        holder: partyOf(bag.party, bag.place),
        place: (showsPlaces && bag.place?.name) || null,
        origins: originsFor(bag.records),
      })),
      gap: gap ? viewGap(gap, showsPlaces, originsFor(recordsOfGap(gap))) : null,
      steps: task.steps.map(({ outcome, note, result, at, recordedAt, actor }) => ({
        outcome,
        note: textFor(caller, note),
        noteWithheld: isWithheld(caller, note),
        result: testResultFor(caller, task, result),
        at: plainDate(at),
        recordedAt: instant(recordedAt),
        actor,
      })),
      changes: task.changes.map((change) => viewChange(change, taskId(header.id, task.number))),
    };
  });
}

/** The schedule's events, with the dates that count for the hospital with these keys. */
export function viewEvents(header: CaseHeader, keys: string[]): EventView[] {
  return Object.entries(header.schedule?.events ?? {}).map(([name, description]) => {
    const { at = null, actor = null } = eventFor(header, name, keys) ?? {};
    return {
      name,
      description,
      at: plainDate(at),
      actor,
      isOwnToHospital: isOwnToHospital(header.schedule, name),
    };
  });
}

function viewGap(gap: CaseGap, showsPlaces: boolean, origins: RecordOrigin[]): TaskView['gap'] {
  const { code, advice, told, particulars, particularsWithoutPlaces, resourceId = null } = gap;
  return {
    code,
    advice,
    particulars: gapParticulars(
      { detail: showsPlaces ? particulars : particularsWithoutPlaces, ...told, origins },
      showsPlaces,
    ),
    resourceId,
    recordIds: recordsOfGap(gap),
    origins,
  };
}

export function viewChange({ kind, at, text }: Change, task: string | null): ChangeView {
  return { kind, at: instant(at), text, task };
}

export function instant(time: number): string {
  return new Date(time).toISOString();
}

function withJoinsTold(caller: Caller, task: Task): Task {
  const { gap } = task.subject;
  if (!gap?.joins?.length || !seesEveryone(caller, undefined)) return task;
  const detail = `${gap.told?.detail} It would join ${gap.joins.map((keys) => keys.join(' with ')).join('; ')}.`;
  return {
    ...task,
    subject: { ...task.subject, gap: { ...gap, records: gap.joins.flat(), told: { detail } } },
  };
}

function withOtherRecords({ sources }: Caller, { elsewhere, ...person }: CasePerson): CasePerson {
  return sources || !elsewhere ? person : { ...person, records: [...person.records, ...elsewhere.records] };
}

/** A gap about the start person would let a reader who knows them recognize them elsewhere. See `gapsFor`. */
function subjectFor(caller: Caller, subject: Subject): Subject {
  if (!subject.gap?.ofStart || seesEveryone(caller, subject.gap.told?.source)) return subject;
  const { code, advice } = subject.gap;
  return {
    keys: [],
    bags: [],
    gap: { code, advice, told: { detail: RECORD_WITHHELD } },
  };
}

/** A hospital and a date of transfusion can be enough to tell who it is, so a result needs the scopes of the name. */
function testResultFor(
  caller: Caller,
  { subject: { person } }: Task,
  result: TestResult | undefined,
): TestResult | null {
  return result && person && mayIdentify(caller, person) ? result : null;
}

/** Returns a function that gives a party with its present phone numbers. Null for one that is in none of the tasks. */
async function readHolders(
  reader: Reader,
  tasks: Task[],
): Promise<(party?: Named, place?: Named) => Party | null> {
  const keyOf = (party?: Named, place?: Named): string => `${party?.key} ${place?.key}`;
  const sites = new Map<string, PartyAt>();
  for (const { party, place } of tasks.flatMap(({ subject }) => [
    { ...subject, place: undefined },
    ...subject.bags,
  ]))
    if (party) sites.set(keyOf(party, place), { party: party.key, place: place?.key });
  const contacts = await readContacts(reader, [...sites.values()]);
  const found = new Map([...sites.keys()].map((key, at) => [key, contacts[at]]));
  return (party, place) => {
    const holder = found.get(keyOf(party, place));
    return party && holder ? { ...holder, name: party.name } : null;
  };
}

export function sourceForAnswers({ key, name, source }: Named): string {
  return source ?? sourceOfSender(key) ?? madeUpSource(name, key);
}
