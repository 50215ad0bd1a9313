// The table with which a case's report opens: what came of its tasks, for each hospital.
import { isRecordedDead } from '../../cases/model/task';
import { groupBy, sortedBy, unique } from '../../collections';
import type { NamedTask } from '../cases/case-view';
import { type Html, markup } from './html';

type Counts = Record<string, (task: NamedTask) => boolean>;

const ended =
  (...outcomes: NamedTask['outcome'][]) =>
  ({ outcome }: NamedTask): boolean =>
    outcomes.includes(outcome);

const wasGiven = ({ open, bags }: NamedTask): boolean => !open && bags[0]?.fate === 'APPLIED';

const PEOPLE: Counts = {
  Exposed: () => true,
  Told: ended('NOTIFIED'),
  'Physician or relative told': ended('PHYSICIAN_TOLD', 'REPRESENTATIVE_TOLD'),
  'Nobody reached': ended('DECEASED', 'NOT_FOUND', 'DECLINED'),
  'Need not be told': ({ outcome, open }) => outcome === 'EXPLAINED' || (!outcome && !open),
  Open: ({ open }) => open,
  Died: ({ person, steps }) => Boolean(person?.died) || isRecordedDead({ steps }),
  Tested: ({ testResult }) => testResult !== null,
  Positive: ({ testResult }) => testResult === 'POSITIVE',
};
const BAGS: Counts = {
  'To stop': () => true,
  Quarantined: ended('QUARANTINED'),
  Destroyed: ended('DESTROYED'),
  Released: ended('RELEASED'),
  'Not found': ended('NOT_FOUND'),
  'Had been given': (task) => !task.outcome && wasGiven(task),
  Other: (task) => task.outcome === 'EXPLAINED' || (!task.outcome && !task.open && !wasGiven(task)),
  Open: ({ open }) => open,
};

/** `showsResults` is false for a reader who may not know them, whom zeros would mislead. */
export function outcomeTotals(all: NamedTask[], showsResults: boolean): Html {
  const tasks = all.filter(({ followUp, mergedInto }) => !followUp && !mergedInto);
  const people = Object.entries(PEOPLE).filter(
    ([name]) => showsResults || !['Tested', 'Positive'].includes(name),
  );
  return markup`${table(
    'People',
    people,
    tasks.filter(({ kind }) => kind === 'NOTIFY_RECIPIENT'),
  )}${table(
    'Bags',
    Object.entries(BAGS),
    tasks.filter(({ kind }) => kind === 'STOP_UNIT'),
  )}`;
}

function table(title: string, columns: [string, Counts[string]][], tasks: NamedTask[]): Html | false {
  const entries = tasks.flatMap((task) =>
    unique(task.bags.map(({ holder }) => holder?.name)).flatMap((name) => (name ? { name, task } : [])),
  );
  const hospitals = sortedBy(
    groupBy(entries, ({ name }) => name),
    ([name]) => name,
  );
  const row = (name: string, own: NamedTask[]): Html =>
    markup`<tr><th scope="row">${name}</th>${columns.map(([, counts]) => markup`<td>${own.filter(counts).length}</td>`)}</tr>`;
  const rows = hospitals.map(([name, own]) =>
    row(
      name,
      own.map(({ task }) => task),
    ),
  );
  const note =
    entries.length > tasks.length &&
    markup`<p class="small">Someone who was given bags at two hospitals counts at each, and once in all.</p>`;
  return (
    tasks.length > 0 &&
    markup`<div class="totals" tabindex="0"><table><thead><tr><th>${title}</th>${columns.map(([name]) => markup`<th>${name}</th>`)}</tr></thead><tbody>${rows}</tbody>${rows.length !== 1 && markup`<tfoot>${row('In all', tasks)}</tfoot>`}</table></div>${note}`
  );
}
