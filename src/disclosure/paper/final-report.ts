// The record of a case, to print or to save as PDF.
import { actorText } from '../../access/actor';
import type { CaseEvent } from '../../cases/model/case';
import { parseTaskId, TASK_KINDS } from '../../cases/model/task';
import type { Office } from '../../cases/store/office';
import { counted } from '../../counted';
import { isBefore } from '../../time/time';
import type { CaseJson, NamedTask } from '../cases/case-view';
import { instant } from '../cases/task-view';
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
  timingText,
} from '../cases/task-words';
import { noGapsText, type SourceJson, type TraceJson } from '../trace-to-json';
import { Html, markup, pageOfPaper, withWholeNumbers } from './html';
import { outcomeTotals } from './outcome-totals';
import { dayIn, dayText, localDay, timeIn } from './paper-words';

export interface ReportParts {
  json: CaseJson;
  opening: TraceJson;
  /** The trace as it stands. Undefined if the case can no longer be traced. */
  present: { sources: SourceJson[]; gaps: number } | undefined;
  events: CaseEvent[];
  printedBy: string;
  showsPlaces: boolean;
  showsResults: boolean;
  office: Office;
  /** It is a bound caller's part of the case. */
  isPart: boolean;
  timeZone: string;
}

export function finalReport({
  json,
  opening,
  present: now,
  events,
  printedBy,
  showsPlaces,
  showsResults,
  office,
  isPart,
  timeZone,
}: ReportParts): string {
  const { id, status, schedule, closings, tasks, changes } = json;
  const timeText = (text: string): string => timeIn(timeZone, text);
  const isFinal = status === 'CLOSED' && json.upToDate;
  const facts = (rows: [string, string | false | null | undefined][]): Html =>
    markup`<dl>${rows.map(([term, text]) => text && markup`<dt>${term}</dt><dd>${withWholeNumbers(text)}</dd>`)}</dl>`;
  const list = (title: string, lines: string[]): Html | false =>
    lines.length > 0 &&
    markup`<h2>${title}</h2><ul>${lines.map((line) => markup`<li>${withWholeNumbers(line)}</li>`)}</ul>`;
  const headings = new Map(tasks.map((task) => [task.id, headingOf(task)]));
  const toStop = opening.units.filter((unit) => unit.toStop).length;
  return pageOfPaper(
    `${id} report`,
    [
      office.name &&
        markup`<p>${[office.name, office.address, office.phone]
          .filter(Boolean)
          .join(', ')
          .replace(/\s*\n\s*/g, ', ')}</p>`,
      markup`<h1>${isFinal ? 'Final' : 'Interim'} report, ${id}</h1>`,
      json.drill && markup`<p class="notice">${DRILL_NOTICE}</p>`,
      !isFinal &&
        markup`<p class="notice">This case ${status === 'NEEDS_REVIEW' ? 'needs review' : `is ${inWords(status)}`}, with ${counted(json.openTasks, 'open task')}. ${!json.upToDate && NOT_UP_TO_DATE}</p>`,
      markup`<p><b>${json.title}</b></p>`,
      outcomeTotals(tasks, showsResults),
      facts([
        ['Covers', isPart && `Only the tasks of ${office.name}`],
        ['Reason', json.reasonWithheld ? '(withheld)' : json.reason],
        ['Question', json.question],
        ['Donors', json.donors.map(personText).join('; ')],
        ['Opened', `${timeText(json.openedAt)} by ${actorText(json.openedBy)}`],
        [
          'Answer then',
          `${counted(opening.recipients.length, 'recipient')}, ${counted(toStop, 'unit')} to stop, ${counted(opening.gaps.length, 'gap')}`,
        ],
        [
          'Trace now',
          !now
            ? 'It can no longer be traced.'
            : now.gaps === 0
              ? noGapsText(now.sources)
              : `Incomplete: ${counted(now.gaps, 'gap')}. Explaining a gap does not fill it.`,
        ],
        [
          'Schedule',
          schedule &&
            [
              schedule.title,
              schedule.citation,
              'Deadlines are reminders. They do not show compliance with any rule.',
            ]
              .filter(Boolean)
              .join('\n'),
        ],
        ...closings.flatMap(({ at, actor, conclusion }): [string, string][] => [
          ['Closed', `${timeText(at)} by ${actorText(actor)}`],
          ['Conclusion', conclusion ?? '(withheld)'],
        ]),
        [
          'Printed',
          `${timeText(instant(Date.now()))} by ${actorText(printedBy)}. Times are in ${timeZone.replaceAll('_', ' ')}.`,
        ],
      ]),
      json.drill && list('How long each part took', json.timings.map(timingText)),
      list(
        'Sources',
        (now ?? opening).sources.map(({ name, displayName, lastImportAt, openRejections }) =>
          [
            displayName ?? name,
            lastImportAt ? `last sent ${timeText(lastImportAt)}` : 'has sent nothing',
            openRejections && counted(openRejections, 'open rejection'),
          ]
            .filter(Boolean)
            .join(', '),
        ),
      ),
      list(
        'Events',
        events.map(
          ({ name, at, recordedAt, actor, holder }) =>
            `${schedule?.events[name]}${holder && showsPlaces ? `, at ${holder}` : holder ? ', at one hospital' : ''}: ${timeText(at)} (entered ${timeText(instant(recordedAt))} by ${actorText(actor)})`,
        ),
      ),
      TASK_KINDS.map((kind) => {
        const own = tasks.filter((task) => task.kind === kind);
        return markup`<h2>${KIND_TITLES[kind]} (${own.length})</h2>${own.map((task) => taskSection(task, timeZone))}`;
      }),
      list(
        'What later records changed',
        changes.map(
          ({ at, task, text }) =>
            `${timeText(at)}${task ? `, ${headings.get(task)} (task ${parseTaskId(task).number})` : ''}: ${text}`,
        ),
      ),
    ],
    json.drill,
  );
}

function headingOf(task: NamedTask): string {
  if (task.gap) return inWords(task.gap.code).replace(/^./, (first) => first.toUpperCase());
  return `${subjectText(task)}${task.followUp ? ', follow-up' : ''}`;
}

function taskSection(task: NamedTask, timeZone: string): Html {
  const timeText = (text: string): string => timeIn(timeZone, text);
  const { number, kind, person, bags, gap, due, duty, steps } = task;
  const done = steps.findLast(({ outcome }) => outcome === task.outcome);
  const isLate = done && isBefore(due, due?.includes('T') ? done.at : localDay(timeZone, done.at));
  const lines = [
    person?.name &&
      [
        person.numbers[0],
        person.birthDate && `born ${dayText(person.birthDate)}`,
        person.died && (person.died === 'yes' ? 'has died' : `died ${dayText(person.died)}`),
      ]
        .filter(Boolean)
        .join(', '),
    gap && [gap.particulars, person && personText(person)].filter(Boolean).join(' '),
    gap?.advice,
    task.instruction,
    ...(gap ? [] : bags).map((bag) =>
      [
        kind !== 'STOP_UNIT' && bag.name,
        kind !== 'STOP_UNIT' && bag.description,
        inWords(bag.exposure ?? bag.fate ?? ''),
        bag.when && dayIn(timeZone, bag.when),
        kind !== 'TELL_HOLDER' && bag.holder?.name,
      ]
        .filter(Boolean)
        .join(', '),
    ),
    duty &&
      `${duty}: ${due ? `due ${timeText(due)}${isLate ? ', and done late' : ''}` : 'no deadline, since the date from which it counts was not entered'}`,
  ];
  const items = steps.map((step) => {
    const late =
      timeText(step.recordedAt) === timeText(step.at) ? '' : ` (entered ${timeText(step.recordedAt)})`;
    return markup`<li>${timeText(step.at)}: <b>${stepText(step)}</b>, by ${actorText(step.actor)}${late}. ${noteText(step)}</li>`;
  });
  return markup`<section class="task"><h3>${number}. ${withWholeNumbers(headingOf(task))}: ${stateText(task)}</h3>${lines.map((line) => line && markup`<p>${withWholeNumbers(line)}</p>`)}${items.length > 0 && markup`<ul>${items}</ul>`}</section>`;
}
