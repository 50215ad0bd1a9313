// The workbook for one organization: its own units and patients, with columns in which to say what became of each.
// It imports as a table of units. tables/units/asked-rows.ts reads the key that ties each row to our records.
import type { CallContext } from '../../access/call-context';
import type { Case } from '../../cases/model/case';
import type { CaseBag, Named } from '../../cases/model/subject';
import type { Task } from '../../cases/model/task';
import { groupBy } from '../../collections';
import { parseKey } from '../../model/keys';
import type { Role } from '../../tables/mapping/mapping';
import { workbookOfSheets } from '../../tables/output/write-table';
import { IMPORT_ADVICE } from '../../tables/units/answered-workbook';
import { keyCellOf, READ_ONLY_HEADINGS } from '../../tables/units/asked-rows';
import type { Fate } from '../../trace/rules/uses/decide-fate';
import { instant, sourceForAnswers } from '../cases/task-view';
import { DRILL_NOTICE } from '../cases/task-words';
import { revealPeople } from '../people';
import type { PersonJson } from '../trace-to-json';
import { DonorScreen } from './donor-screen';

/** The heading of each column that an import reads. */
const HEADINGS = {
  donation: 'Donation number',
  product: 'Product code',
  division: 'Division',
  status: 'Status (quarantined, issued, transfused, returned, discarded)',
  time: 'Date (YYYY-MM-DD)',
  timeOfDay: 'Time (HH:MM)',
  place: 'Place',
  recipient: 'MRN',
  recipientName: 'Patient name',
  birthDate: 'Birth date (YYYY-MM-DD)',
  phone: 'Phone',
  asked: 'fhirtrace key',
} as const satisfies Partial<Record<Role, string>>;
type Cells = Partial<Record<Role, string | null | undefined>>;

const FATE_WORDS: Record<Fate, string> = {
  APPLIED: 'Used, but we do not know for whom: please say',
  ISSUED: 'Handed out: please say whether it was used',
  DISCARDED: 'Discarded',
  PROCESSED: 'Made into other products',
  IN_STOCK: 'Last known to be with you: please quarantine it',
  UNKNOWN: 'Fate unknown: please say what became of it',
};

export async function holderWorkbook(
  context: CallContext,
  theCase: Case,
  task: Task,
  party: Named,
): Promise<Buffer> {
  const { header, tasks } = theCase;
  const screen = await DonorScreen.read(context, theCase);
  const uses = tasks
    .filter(
      ({ kind, subject, mergedInto, withdrawnAt }) =>
        kind === 'NOTIFY_RECIPIENT' && !subject.followUp && !mergedInto && !withdrawnAt,
    )
    .flatMap(({ subject: { person, bags } }) =>
      bags
        .filter((bag) => bag.party?.key === party.key)
        .map((bag) => ({ bag, person: person && !screen.mayBeDonor(person) ? person : undefined })),
    );
  const named = await revealPeople(
    context,
    'case workbook',
    header.id,
    uses.map(({ person }) => person),
  );
  const usesOf = groupBy(uses, ({ bag }) => bag.keys[0] ?? bag.label);
  const given = new Set(
    tasks.flatMap(({ kind, subject, withdrawnAt }) =>
      kind === 'NOTIFY_RECIPIENT' && !withdrawnAt ? subject.bags.map(({ keys }) => keys[0]) : [],
    ),
  );
  const rows = task.subject.bags
    .flatMap((bag) => usesOf.get(bag.keys[0] ?? bag.label) ?? [{ bag, person: undefined }])
    .map(({ bag, person }) => ({
      bag,
      patient: person && named(person),
      isUsedElsewhere: !bag.exposure && !bag.toStop && given.has(bag.keys[0]),
    }));
  const about = `the units of this case that reached you.${header.isDrill ? ` ${DRILL_NOTICE}` : ''}`;
  return workbookToFillIn(
    { title: header.id, about, party, screen, isDrill: header.isDrill, asksToStop: !header.isDrill },
    rows,
  );
}

interface Asking {
  title: string;
  /** What the sheet of units lists. */
  about: string;
  party: Named;
  screen: DonorScreen;
  /** Whether a bag that is in stock has to be stopped. */
  asksToStop: boolean;
  isDrill?: boolean | undefined;
}

export function workbookToFillIn(
  { title, about, party, screen, asksToStop, isDrill }: Asking,
  bags: { bag: CaseBag; patient?: PersonJson | undefined; isUsedElsewhere?: boolean }[],
): Promise<Buffer> {
  const at = instant(Date.now());
  const rows = bags.map(({ bag, patient, isUsedElsewhere }) => {
    const cells: Cells = {
      // A number that is not a standard one could not be read back, so the key alone stands for that unit.
      donation: bag.donation,
      product: bag.code,
      division: bag.division,
      place: screen.freeText(bag.place?.name),
      recipient: patient?.numbers[0],
      recipientName: patient?.name,
      birthDate: patient?.birthDate,
    };
    const asked = {
      at,
      organization: parseKey(party.key).type === 'Organization' ? party.key : undefined,
      to: { source: sourceForAnswers(party), party: party.key },
      unit: screen.unitKey(bag),
      patient: patient?.ids[0],
      place: bag.place?.key,
    };
    const all: Cells = { ...cells, asked: keyCellOf(asked, (role) => cells[role] ?? '') };
    const standing = isUsedElsewhere
      ? 'Used, and its patient is on our records'
      : standingOf(bag, Boolean(patient?.ids[0]));
    return [
      screen.label(bag),
      screen.description(bag),
      `${isDrill ? 'DRILL. ' : ''}${standing === FATE_WORDS.IN_STOCK && !asksToStop ? 'Last known to be with you: please say if it still is' : standing}`,
      ...Object.keys(HEADINGS).map((role) => all[role as Role] ?? undefined),
    ];
  });
  const headings = Object.values(
    asksToStop ? HEADINGS : { ...HEADINGS, status: HEADINGS.status.replace('quarantined', 'in stock') },
  );
  return workbookOfSheets([
    { name: 'Units', headings: [...READ_ONLY_HEADINGS, ...headings], rows, width: 26, isForm: true },
    {
      name: 'About',
      headings: [`${title}: ${party.name}`],
      rows: aboutLines(party, at, about).map((line) => [line]),
      width: 120,
    },
  ]);
}

function standingOf({ exposure, when, party, fate, toStop }: CaseBag, showsPatient: boolean): string {
  const whom = showsPatient ? 'this patient' : 'a patient of yours';
  if (exposure === 'CONFIRMED')
    return `Received by ${whom}${when ? ` on ${when.slice(0, 10)}` : ''}${toStop ? ', and some may be left' : ''}`;
  if (exposure) return `Perhaps received by ${whom}: please confirm`;
  if (!party) return 'You had it, and passed it on';
  return toStop && fate !== 'IN_STOCK' && fate !== 'UNKNOWN' && fate !== 'ISSUED'
    ? 'It may still be with you: please look'
    : FATE_WORDS[fate ?? 'UNKNOWN'];
}

function aboutLines(party: Named, at: string, about: string): string[] {
  return [
    `Made on ${at.slice(0, 10)}. The sheet Units lists ${about}`,
    'For each row, fill in Status and Date. If the unit went to a patient, fill in MRN, Patient name and Birth date too.',
    'If any part of a unit was given, write "transfused". If it came back on the day of its issue, fill in Time too.',
    'Leave a row as it is if you have nothing to add.',
    'If a unit went to several patients, copy its whole row for each. Do not change or delete the last column.',
    'This file names patients. Send it back only by a secure route.',
    `${IMPORT_ADVICE} fhirtrace import --source ${sourceForAnswers(party)} FILE`,
  ];
}
