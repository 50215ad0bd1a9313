// The part of a case that a bound caller sees: its own tasks, and in them its own bags and its own records of people.
import type { CallContext } from '../access/call-context';
import { ownsRecord, ownsSource } from '../access/scopes';
import { unique } from '../collections';
import type { Reader } from '../graph/connection/connection';
import { senderKey } from '../model/keys';
import { AllSettings } from '../sources/settings';
import { readDonors, readUnits } from '../trace/queries/read-units';
import { type Case, type CaseHeader, changesOfCase, isInCharge, progressOf } from './model/case';
import { concernsOf, concernsOfBag } from './model/concerns';
import { bagName, type CasePerson } from './model/subject';
import type { Task } from './model/task';
import { noSuchCase, readCase, readCasesConcerning } from './store/cases';

/** The keys of the caller's sources, and of what they stand for. */
export async function readOwnKeys(reader: Reader, sources: readonly string[]): Promise<string[]> {
  const settings = await AllSettings.read(reader);
  return sources.flatMap((name) => [senderKey(name), ...(settings.of(name)?.standsFor ?? [])]);
}

/** The whole case for a caller who is not bound. One that does not concern a bound caller is not found. */
export async function readOwnPart(context: CallContext, id: string): Promise<Case> {
  if (!context.caller.sources) return readCase(context.graph, id);
  const [part] = await readOwnParts(context, id);
  if (!part) throw noSuchCase();
  return { ...part, tasks: await withOwnDescriptions(context, part.tasks) };
}

/** For a bound caller. Newest first. */
export async function readOwnParts(context: CallContext, id?: string): Promise<Case[]> {
  const own = await readOwnKeys(context.graph, context.caller.sources ?? []);
  const cases = await readCasesConcerning(context.graph, own, id);
  // A list shows no donors.
  const donors = id === undefined || !cases[0] ? [] : await ownDonorsOf(context, cases[0]);
  return cases.map((each) => partOf(context, each, own, donors));
}

export function isOwnTask(task: Task, own: string[]): boolean {
  return concernsOf(task).some((key) => own.includes(key));
}

/** Those who are donors by the caller's own records, and not only by an identifier that one of its patients has too. */
async function ownDonorsOf(context: CallContext, { header, tasks }: Case): Promise<CasePerson[]> {
  const { graph, pseudonyms, caller } = context;
  const donors = header.donors.filter(({ records }) => records.some((record) => ownsRecord(caller, record)));
  const isWhole = ({ records }: CasePerson): boolean => records.every((record) => ownsRecord(caller, record));
  if (donors.every(isWhole)) return donors;
  const found = await readDonors(graph, pseudonyms, unitsOf(tasks), caller.sources);
  const keys = found
    .flat()
    .flatMap(({ records }) => records.flatMap((each) => (ownsRecord(caller, each) ? each.key : [])));
  return donors
    .filter((donor) => isWhole(donor) || donor.records.some(({ key }) => keys.includes(key)))
    .map((donor) => ownSideOf(context, donor, true));
}

function unitsOf(tasks: Task[]): string[] {
  return unique(tasks.flatMap(({ subject }) => subject.bags.flatMap((bag) => bag.keys[0] ?? [])));
}

function partOf(context: CallContext, { header, tasks }: Case, own: string[], donors: CasePerson[]): Case {
  const isOwn = (keys: string[]): boolean => keys.some((key) => own.includes(key));
  const part = {
    header: {
      ...header,
      startPerson:
        header.startPerson && ownSideOf(context, header.startPerson, isInCharge(context.caller, header)),
      donors,
      events: header.events.filter(({ parties }) => !parties || isOwn(parties)),
      changes: [],
    },
    tasks: tasks.map((task) => ownPartOfTask(context, task, own)),
  };
  return { ...part, header: { ...part.header, ...countsOf(part) } };
}

export function ownPartOfTask(context: CallContext, { subject, ...task }: Task, own: string[]): Task {
  const isShared = task.kind === 'NOTIFY_RECIPIENT';
  const bags = subject.bags.filter((bag) => !isShared || concernsOfBag(bag).some((key) => own.includes(key)));
  const isEntitled = isShared || context.caller.sources?.includes(subject.gap?.told?.source ?? '') === true;
  const person = subject.person && ownSideOf(context, subject.person, isEntitled);
  // What later records changed may name a bag that was given elsewhere.
  const changes = task.changes.map((change) =>
    bags.length < subject.bags.length ? { ...change, text: 'Later records have changed this task.' } : change,
  );
  // Where two hospitals share a task, neither can close it for the other, or learns what the other found.
  const isJoined = isShared && (person !== subject.person || bags.length < subject.bags.length);
  const steps = task.steps.filter(({ sources, outcome, about }) =>
    sources
      ? sources.some((source) => ownsSource(context.caller, source))
      : !isJoined ||
        (outcome !== 'TESTED' && (about?.some((key) => ownsRecord(context.caller, { key })) ?? true)),
  );
  return { ...task, steps, changes, subject: { ...subject, bags, person } };
}

/** The whole case's counts move when a guessed identifier touches it, so a part has its own. */
function countsOf(part: Case): Partial<CaseHeader> {
  const { header, tasks } = part;
  const entries = [
    header.events,
    header.closings,
    tasks,
    ...tasks.flatMap(({ steps, changes }) => [steps, changes]),
  ];
  return {
    progress: progressOf(part),
    // read-current.ts sets it if its check has failed.
    checkAt: undefined,
    revision: entries.reduce((sum, { length }) => sum + length, 0),
    changedAt: changesOfCase(part).at(-1)?.at,
    gaps: header.gaps && header.gaps - (header.awaitsJoins ? 1 : 0),
  };
}

/**
 * A case joins a person's records across all sources. The caller gets its own records alone, or the others' alone, each
 * under a pseudonym of its own. It gets its own only if it `isEntitled` by more than an identifier that it has sent.
 */
export function ownSideOf<Someone extends Pick<CasePerson, 'role' | 'pseudonym' | 'records'>>(
  { caller, pseudonyms }: CallContext,
  person: Someone,
  isEntitled: boolean,
): Someone {
  const own = person.records.filter((record) => ownsRecord(caller, record));
  if (own.length === 0 || own.length === person.records.length) return person;
  const records = isEntitled ? own : person.records.filter((record) => !own.includes(record));
  const lastKnown = { name: null, birthDate: null, numbers: [] };
  return {
    ...person,
    records,
    lastKnown,
    hasDied: false,
    pseudonym: pseudonyms.of(records[0]?.key ?? '', person.role),
  };
}

/** See `descriptionOf` for why the stored ones will not do. */
async function withOwnDescriptions(context: CallContext, tasks: Task[]): Promise<Task[]> {
  const keys = unitsOf(tasks);
  const described = new Map(
    (await readUnits(context, keys)).map(({ description }, at) => [keys[at], description]),
  );
  return tasks.map(({ subject: { gap, bags, ...subject }, ...task }) => ({
    ...task,
    subject: {
      ...subject,
      bags: bags.map((bag) => ({ ...bag, description: described.get(bag.keys[0]) })),
      gap:
        gap?.told && bags[0] ? { ...gap, told: { ...gap.told, subject: `Unit ${bagName(bags[0])}` } } : gap,
    },
  }));
}
