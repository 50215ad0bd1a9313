// Brings the tasks of a case into line with what its trace finds now. It adds tasks and marks them, and deletes none.
import { groupBy, present } from '../../collections';
import { isBefore, isoTime } from '../../time/time';
import type { Case } from './case';
import { type CaseBag, keepingName, type Subject } from './subject';
import {
  type ChangeKind,
  closingStepOf,
  hasLapsed,
  holdsBag,
  isJoinTask,
  isOpenTask,
  recordsAbout,
  type Step,
  type Task,
  type TaskKind,
  WATCHER,
} from './task';
import { isOutOfUse, type TaskUpdate, updateFor } from './task-update';

/** Something in a trace that is, or may have been, the subject of a task. */
export interface TracedSubject {
  kind: TaskKind;
  subject: Subject;
  /** A unit that is accounted for needs no task, and settles the one that it has. */
  isSettled?: boolean | undefined;
}

const ADDED: Record<TaskKind, string> = {
  NOTIFY_RECIPIENT: 'Later records add this recipient.',
  STOP_UNIT: 'Later records add this unit to those to stop.',
  TELL_HOLDER: 'Later records show that this organization received a unit.',
  RESOLVE_GAP: 'This gap has opened since.',
};

/** `isOpening` says that these are the case's first traced subjects, which are no change. */
export function reconcile(theCase: Case, subjects: TracedSubject[], now: number, isOpening = false): void {
  const editor = new TaskEditor(theCase, now);
  const entries = (some: (keys: string[]) => string[]): [string, TracedSubject][] =>
    subjects.flatMap((current) =>
      some(current.subject.keys).map((key): [string, TracedSubject] => [`${current.kind} ${key}`, current]),
    );
  // Two traced subjects can share a key, as the gaps of two records of one unit do. The first subject then keeps the key.
  const byKey = new Map([...entries((keys) => keys.slice(1)), ...entries((keys) => keys.slice(0, 1))]);
  const currentOf = ({ kind, anchor, subject }: Task): TracedSubject | undefined =>
    [anchor, ...subject.keys].map((key) => byKey.get(`${kind} ${key}`)).find(present);
  const tasksOf = groupBy(theCase.tasks, currentOf);
  const stopped = new Set(theCase.tasks.flatMap((task) => (isOutOfUse(task) ? task.subject.keys : [])));
  // A bag that was quarantined or destroyed expires like any other. That is no reason to review its case.
  const isExpected = ({ gap, bags }: Subject): boolean =>
    ['PAST_EXPIRY', 'PAST_USUAL_LIFE'].includes(gap?.code ?? '') &&
    bags.some(({ keys }) => keys.some((key) => stopped.has(key)));
  const traced = new Set(subjects.flatMap(recordsAbout));

  for (const task of tasksOf.get(undefined) ?? []) editor.lose(task);
  for (const current of subjects) {
    const own = tasksOf.get(current);
    if (own) editor.update(own, current, traced);
    else if (!current.isSettled && !isExpected(current.subject)) editor.add(current, isOpening);
  }
}

/** Adds or renews the task of one traced subject, and leaves all others as they are. */
export function raiseAlone(theCase: Case, current: TracedSubject, now: number): void {
  const editor = new TaskEditor(theCase, now);
  const own = theCase.tasks.filter(
    ({ kind, anchor }) => kind === current.kind && anchor === current.subject.keys[0],
  );
  if (own.length > 0) editor.update(own, current, new Set());
  else editor.add(current, false);
}

class TaskEditor {
  constructor(
    private readonly theCase: Case,
    private readonly now: number,
  ) {}

  add({ kind, subject }: TracedSubject, isOpening: boolean): void {
    const { header, tasks } = this.theCase;
    const task: Task = {
      number: isJoinTask({ subject }) ? 0 : (tasks.at(-1)?.number ?? 0) + 1,
      kind,
      anchor: subject.keys[0] ?? '',
      subject,
      steps: [],
      changes: [],
      addedAt: this.now,
      round: header.closings.length,
    };
    tasks.splice(task.number === 0 ? 0 : tasks.length, 0, task);
    if (!isOpening) this.note(task, 'ADDED', ADDED[kind]);
  }

  /** The trace no longer has the task's subject. A gap is then filled. Anything else stays for a person to judge. */
  lose(task: Task): void {
    if (task.kind === 'RESOLVE_GAP') {
      const text = isJoinTask(task) ? 'No join is waiting any more.' : 'Later records have filled this gap.';
      if (!hasLapsed(task)) this.change(task, { isSettled: true }, text);
    } else if (task.withdrawnAt === undefined) {
      task.withdrawnAt = this.now;
      this.note(task, 'WITHDRAWN', 'Later records have taken this out of the trace. It stays on the case.');
    }
  }

  /**
   * `tasks` are all that the traced subject matches. There are several once their subjects have turned out to be one. `traced`
   * has the records of every recipient and unit in the trace.
   */
  update(tasks: Task[], current: TracedSubject, traced: Set<string>): void {
    const { subject } = current;
    const unmerged = tasks.filter(({ mergedInto }) => mergedInto === undefined);
    const kept = (unmerged.find(isOpenTask) ?? unmerged[0] ?? tasks[0]) as Task;
    // The discard that a step has made must not end its task, or nobody could take that step back.
    const isSettled = current.isSettled && !(kept.records && subject.bags[0]?.fate === 'DISCARDED');
    if (kept.kind === 'STOP_UNIT') this.noteUsesOnHold(kept, subject.bags[0]?.uses ?? []);
    const update = updateFor(
      kept,
      tasks.flatMap((task) => task.subject.bags),
      current,
      traced,
    );
    // A merged task keeps the subject that it had, so that it is still right if the merge is undone.
    kept.subject = { ...subject, person: subject.person && keepingName(subject.person, kept.subject.person) };
    for (const task of tasks) {
      if (task.withdrawnAt !== undefined)
        this.change(task, { withdrawnAt: undefined }, 'This is in the trace again.');
      if (task !== kept && task.mergedInto !== kept.number)
        this.change(
          task,
          { mergedInto: kept.number },
          `The records now show this to be the same as task ${kept.number}, where the work goes on.`,
        );
    }
    if (kept.mergedInto !== undefined)
      this.change(
        kept,
        { mergedInto: undefined },
        `The records no longer show this to be the same as task ${kept.mergedInto}.`,
      );
    if (isSettled && !kept.isSettled)
      this.change(
        kept,
        { isSettled },
        `The records now say that this unit was ${subject.bags[0]?.fate?.toLowerCase()}.`,
      );
    // An explanation of a gap was about the time before it was filled.
    if (!isSettled && kept.isSettled)
      this.tell(
        kept,
        kept.kind === 'STOP_UNIT'
          ? { text: 'This unit is to be stopped again.', reopens: false }
          : { text: 'This gap is back.', reopens: true },
        { isSettled: undefined },
      );
    if (update && !isSettled) this.tell(kept, update);
  }

  /** A record that comes late may be of a use before the hold, which is no fault. */
  private noteUsesOnHold(task: Task, uses: NonNullable<CaseBag['uses']>): void {
    const [known, closing] = [task.subject.bags[0]?.uses, closingStepOf(task)];
    const wasHeld = (when: string | undefined): boolean =>
      !isBefore(when, isoTime(task.addedAt)) && (holdsBag(task) || isBefore(when, closing?.at));
    const fresh = uses.flatMap(([record, when]) =>
      known && !known.some(([each]) => each === record) && wasHeld(when) ? record : [],
    );
    const standing = task.usedOnHold?.uses.filter((record) => uses.some(([each]) => each === record)) ?? [];
    const round = fresh.length > 0 ? this.theCase.header.closings.length : (task.usedOnHold?.round ?? 0);
    task.usedOnHold =
      fresh.length + standing.length > 0 ? { uses: [...standing, ...fresh], round } : undefined;
    if (fresh.length > 0 && !this.theCase.header.isDrill)
      this.note(
        task,
        'CHANGED',
        'This unit, or a bag that may be it, was given or handed out while it was on hold.',
      );
  }

  private tell(task: Task, { text, reopens }: TaskUpdate, change: Partial<Task> = {}): void {
    const step: Step = {
      outcome: 'REOPENED',
      note: { text, scopes: [] },
      at: isoTime(this.now) ?? '',
      recordedAt: this.now,
      actor: WATCHER,
    };
    this.change(
      task,
      { ...change, steps: reopens && closingStepOf(task) ? [...task.steps, step] : task.steps },
      text,
    );
  }

  private change(task: Task, change: Partial<Task>, text: string): void {
    const wasOpen = isOpenTask(task);
    const isOpen = isOpenTask(Object.assign(task, change));
    if (isOpen && !wasOpen) task.round = this.theCase.header.closings.length;
    this.note(task, isOpen === wasOpen ? 'CHANGED' : isOpen ? 'REOPENED' : 'CLOSED', text);
  }

  private note(task: Task, kind: ChangeKind, text: string): void {
    task.changes.push({ kind, at: this.now, text });
    this.theCase.header.changedAt = this.now;
  }
}
