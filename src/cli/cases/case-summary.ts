// Prints a case as text for a person to read.
import { actorText } from '../../access/actor';
import { counted } from '../../counted';
import { TASK_KINDS, WATCHER } from '../../cases/model/task';
import type { CaseJson, NamedTask } from '../../disclosure/cases/case-view';
import {
  DRILL_NOTICE,
  inWords,
  KIND_TITLES,
  NOT_UP_TO_DATE,
  noteText,
  personText,
  stateText,
  stepText,
  subjectText,
  timeText,
  timingText,
} from '../../disclosure/cases/task-words';
import { print } from '../terminal';

const BAGS_LISTED = 20;

export function printCase(json: CaseJson): void {
  const { id, status, title, reason, question, schedule, openTasks, taskCount, overdueTasks } = json;
  print(`${id}, ${inWords(status)}: ${title}`);
  if (json.drill) print(DRILL_NOTICE);
  print(`${question}. Opened ${timeText(json.openedAt)} by ${actorText(json.openedBy)}.`);
  if (reason) print(`Reason: ${reason}`);
  print(
    `${openTasks} of ${counted(taskCount, 'task')} open${overdueTasks > 0 ? `, ${overdueTasks} OVERDUE` : ''}.`,
  );
  if (!json.upToDate) print(NOT_UP_TO_DATE);
  if (schedule) print(`Schedule: ${[schedule.title, schedule.citation].filter(Boolean).join('; ')}`);
  for (const { name, description, at } of json.events)
    print(
      `  ${description} (${name}): ${at ? timeText(at) : 'not entered, so its deadlines are not running'}`,
    );
  for (const { at, actor, conclusion } of json.closings)
    print(`Closed ${timeText(at)} by ${actorText(actor)}: ${conclusion}`);
  for (const { at, task, text } of json.changes) if (!task) print(`${timeText(at)}: ${text}`);
  if (json.donors.length > 0)
    print(`${json.donors.length === 1 ? 'Donor' : 'Donors'}: ${json.donors.map(personText).join('; ')}`);
  for (const timing of json.drill ? json.timings : []) print(timingText(timing));
  for (const kind of TASK_KINDS) {
    const tasks = json.tasks.filter((task) => task.kind === kind);
    if (tasks.length === 0) continue;
    print();
    print(KIND_TITLES[kind]);
    for (const task of tasks) printTask(task);
  }
}

function printTask(task: NamedTask): void {
  const { id, kind, open, due, followUp, duty, person, holder, bags, gap, steps, changes } = task;
  const line = (...parts: (string | false | null | undefined)[]): void => {
    if (parts.some(Boolean)) print(`      ${parts.filter(Boolean).join('  ')}`);
  };
  print(`  ${id}  ${subjectText(task)}  [${stateText(task)}${open && due ? `, due ${timeText(due)}` : ''}]`);
  line(followUp && duty, gap?.advice, task.instruction);
  if (person && !gap)
    line(
      person.numbers[0],
      person.birthDate && `born ${person.birthDate}`,
      person.died && `died: ${person.died}`,
      person.telecom[0],
    );
  if (kind === 'TELL_HOLDER') line(holder?.contact);
  for (const bag of gap || followUp ? [] : bags.slice(0, BAGS_LISTED)) {
    if (kind === 'STOP_UNIT')
      line(
        bag.expirationDate && `expires ${bag.expirationDate.slice(0, 10)}`,
        bag.holder?.name,
        bag.holder?.contact,
        bag.place,
      );
    else
      line(
        bag.name,
        inWords(bag.exposure ?? bag.fate ?? ''),
        bag.when?.slice(0, 10),
        kind === 'NOTIFY_RECIPIENT' && bag.holder?.name,
      );
  }
  line(bags.length > BAGS_LISTED && !followUp && `and ${bags.length - BAGS_LISTED} more; see --json`);
  for (const { at, text } of changes) line(timeText(at), text);
  for (const step of steps)
    if (step.actor !== WATCHER)
      line(timeText(step.at), stepText(step), `by ${actorText(step.actor)}`, noteText(step));
}
