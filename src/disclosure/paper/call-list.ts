// The list from which recipients are phoned: one row for each person and bag, with how far the calls have got.
import { stringify } from 'csv-stringify/sync';
import { counted } from '../../counted';
import { CSV_OPTIONS } from '../../csv-options';
import type { CaseJson } from '../cases/case-view';
import { DRILL_NOTICE, NOT_UP_TO_DATE, stateText } from '../cases/task-words';

const COLUMNS = [
  'task',
  'state',
  'due',
  'name',
  'patient_number',
  'birth_date',
  'died',
  'phone',
  'address',
  'next_of_kin',
  'hospital',
  'hospital_phone',
  'ward',
  'exposure',
  'bag',
  'product',
  'when',
  'pseudonym',
  'note',
];

/** Its first row says what was asked and what is still unknown, so that no copy looks finished when it is not. */
export function callList({ id, question, tasks, gapCount, upToDate, drill }: CaseJson): string {
  const calls = tasks.filter(({ kind, mergedInto }) => kind === 'NOTIFY_RECIPIENT' && !mergedInto);
  const note = [
    drill && DRILL_NOTICE,
    `${question}.`,
    gapCount !== 0 &&
      `${gapCount ? `The trace has ${counted(gapCount, 'gap')}` : 'It can no longer be traced'}, so there may be more recipients.`,
    !upToDate && NOT_UP_TO_DATE,
  ];
  const rows = calls.flatMap((task) =>
    task.bags.map((bag) => ({
      task: drill ? `DRILL ${task.id}` : task.id,
      state: stateText(task),
      due: task.due,
      name: task.person?.name,
      patient_number: task.person?.numbers.join('; '),
      birth_date: task.person?.birthDate,
      died: task.person?.died,
      phone: task.person?.telecom.join('; '),
      address: task.person?.address,
      next_of_kin: task.person?.nextOfKin.join('; '),
      hospital: bag.holder?.name,
      hospital_phone: bag.holder?.contact,
      ward: bag.place,
      exposure: bag.exposure,
      bag: bag.name,
      product: bag.description,
      when: bag.when,
      pseudonym: task.person?.pseudonym,
      note: [task.followUp && task.duty, task.instruction].filter(Boolean).join(' '),
    })),
  );
  const first = {
    task: id,
    state: gapCount === 0 && upToDate ? 'COMPLETE' : 'INCOMPLETE',
    note: note.filter(Boolean).join(' '),
  };
  return stringify([first, ...rows], { ...CSV_OPTIONS, columns: COLUMNS });
}
