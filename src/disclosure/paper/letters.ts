// Letters from a template, one to a page: to recipients, to their physicians or relatives, or to organizations.
import { officerOf } from '../../access/actor';
import type { CallContext } from '../../access/call-context';
import { requireScopes } from '../../access/scopes';
import type { Case } from '../../cases/model/case';
import { awaitsResult, resultText } from '../../cases/model/further-test';
import { audienceOf, fillTemplate, placeholdersIn } from '../../cases/model/letter-template';
import type { CaseBag } from '../../cases/model/subject';
import { isRecordedDead, type Task } from '../../cases/model/task';
import { readOffice } from '../../cases/store/office';
import type { SiteText } from '../../cases/store/site-texts';
import { groupBy } from '../../collections';
import { counted } from '../../counted';
import { UserError } from '../../errors';
import { localTime } from '../../time/time-zone';
import { instant, type TaskView, viewTasks } from '../cases/task-view';
import { DRILL_NOTICE, inWords } from '../cases/task-words';
import { revealPeople } from '../people';
import { isErased } from '../../model/keys';
import { mayIdentify } from '../redact';
import { DonorScreen } from './donor-screen';
import { markup, pageOfPaper, withWholeNumbers } from './html';
import { dayIn, dayText, nameInLetter } from './paper-words';

const ADULT_AGE = 18;
const MISSING_WORDS: Partial<Record<string, string>> = {
  sender: "your service's name",
  senderAddress: "your service's address",
  senderPhone: "your service's phone number",
  officer: 'your own name',
  birthDate: 'the birth date',
  patientNumber: "the patient's number",
  hospitalPhone: "the hospital's phone number",
};

/** `only` asks for the letter of one task, also of one that would otherwise be left out. */
export async function letters(
  context: CallContext,
  theCase: Case,
  template: SiteText,
  only: Task | undefined,
  timeZone: string,
): Promise<string> {
  const { graph, caller } = context;
  const { header, tasks } = theCase;
  const audience = audienceOf(template.name);
  const kind = audience === 'organization' ? 'TELL_HOLDER' : 'NOTIFY_RECIPIENT';
  requireScopes(caller, [kind === 'TELL_HOLDER' ? 'directory' : 'recipient-identity'], 'This letter');
  if (only && only.kind !== kind)
    throw new UserError('BAD_INPUT', `The letter "${template.name}" is for a ${kind} task.`);
  const screen = await DonorScreen.read(context, theCase);
  const candidates = only
    ? [only]
    : tasks.filter((task) => task.kind === kind && !task.subject.followUp && !task.mergedInto);
  const views = await viewTasks(graph, caller, header, candidates);
  const named = await revealPeople(
    context,
    'case letters',
    header.id,
    views.map(({ person }) => (person && !screen.isDonor(person) ? person : null)),
  );

  const stored = new Map(candidates.map((task) => [task.number, task]));
  const causeToRefuse = ({ person }: TaskView): string | undefined => {
    if (person && screen.isDonor(person)) return 'it would show a donor';
    if (person?.records.every(({ key }) => isErased(key))) return 'the person was erased';
    return person && !mayIdentify(caller, person) ? 'it needs both identity scopes' : undefined;
  };
  const causeToSpare = ({ number, person, withdrawnAt, outcome }: TaskView): string | undefined => {
    const task = stored.get(number) as Task;
    if (outcome === 'EXPLAINED' || outcome === 'DECLINED') return `it was closed as ${inWords(outcome)}`;
    if (withdrawnAt) return 'a correction took it out of the trace';
    if (!person) return undefined;
    if (task.isWaived) return 'the further test calls for nobody to be told';
    if (awaitsResult(header)) return 'the result of the further test has not been entered';
    if (screen.mayBeDonor(person)) return 'the records leave open whether this person gave or received';
    const hasDied = isRecordedDead(task) || named(person).died !== null;
    if (audience === 'relative') return hasDied ? undefined : 'nothing says that the person has died';
    return hasDied ? 'the person has died' : undefined;
  };
  const causeToOmit = (view: TaskView): string | undefined =>
    causeToRefuse(view) ?? (only ? undefined : causeToSpare(view));
  const omitted = views.flatMap((view) => {
    const cause = causeToOmit(view);
    if (cause) return `Task ${view.number} has no letter: ${cause}.`;
    return causeToSpare(view) ? `Think before you send this: ${causeToSpare(view)}.` : [];
  });
  const adultsBornBy = `${new Date().getUTCFullYear() - ADULT_AGE}${instant(Date.now()).slice(4, 10)}`;
  const minors = views
    .filter(
      (view) =>
        audience === 'recipient' &&
        view.person &&
        !causeToOmit(view) &&
        (named(view.person).birthDate ?? '') > adultsBornBy,
    )
    .map(
      ({ number }) =>
        `The person of task ${number} is under ${ADULT_AGE}. Consider writing to their representative instead.`,
    );
  const office = await readOffice(context);
  const ofOffice = {
    sender: office.name,
    senderAddress: office.address,
    senderPhone: office.phone,
    // A sign-in may give an e-mail address for a name.
    officer: officerOf(caller.actor)?.replace(/^\S+@\S+$/, ''),
  };
  const blanks: [placeholder: string, task: number][] = [];
  const pages = views.flatMap((view, at) => {
    if (causeToOmit(view)) return [];
    const person = view.person && named(view.person);
    const bags = candidates[at]?.subject.bags ?? [];
    const hospitals = [
      ...new Map(view.bags.flatMap(({ holder }) => (holder ? [[holder.key, holder]] : []))).values(),
    ];
    const values: Record<string, string | null | undefined> = {
      ...ofOffice,
      reference: header.id,
      result: resultText(header) ?? 'Please quarantine any that you still hold, at once.',
      date: dayText(localTime(timeZone, Date.now())),
      name: person ? person.name && nameInLetter(person.name) : view.holder?.name,
      address: (person ?? view.holder)?.address,
      birthDate: person?.birthDate && dayText(person.birthDate),
      patientNumber: person?.numbers[0],
      hospital: hospitals.map(({ name }) => name).join(', '),
      hospitalPhone: hospitals.flatMap(({ direct }) => direct ?? []).join(', '),
      received: bags.map((bag) => receivedLine(bag, screen, timeZone)).join('\n'),
      units: bags
        .map((bag) => `- ${[screen.label(bag), screen.description(bag)].filter(Boolean).join(', ')}`)
        .join('\n'),
    };
    for (const name of placeholdersIn(template.text)) if (!values[name]) blanks.push([name, view.number]);
    const text = fillTemplate(template.text, values);
    return markup`<section class="letter">${header.isDrill && markup`<p class="notice">${DRILL_NOTICE}</p>`}${text
      .trim()
      .split(/\n\s*\n/)
      .map((paragraph) => markup`<p>${withWholeNumbers(paragraph)}</p>`)}</section>`;
  });
  const missing = [...groupBy(blanks, ([name]) => name)].map(
    ([name, all]) =>
      `Missing, and left as a line to fill in: ${MISSING_WORDS[name] ?? `the ${name}`}${name in ofOffice ? '' : ` (${all.length === 1 ? 'task' : 'tasks'} ${all.map(([, task]) => task).join(', ')})`}.`,
  );
  const notice = [`${counted(pages.length, 'letter')}.`, ...missing, ...omitted, ...minors].join('\n');
  return pageOfPaper(
    `${header.id} letters`,
    [markup`<p class="notice not-printed">${notice}</p>`, pages],
    header.isDrill,
  );
}

/** Without the bag's number, by which a recipient could ask after the donor. */
function receivedLine(bag: CaseBag, screen: DonorScreen, timeZone: string): string {
  const when = bag.when
    ? `${bag.when.length < 10 ? 'in' : 'on'} ${dayIn(timeZone, bag.when)}`
    : 'date not on record';
  return `- ${screen.description(bag) ?? 'A donated product'}, ${when}${bag.exposure === 'POSSIBLE' ? ' (not confirmed)' : ''}`;
}
