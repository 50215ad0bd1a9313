// Finds one person in the cases, and erases them there.
import type { Pseudonyms } from '../access/pseudonyms';
import { present } from '../collections';
import { NO_DETAILS } from '../fhir/content/contact-details';
import type { Reader } from '../graph/connection/connection';
import type { Transaction } from '../graph/connection/transaction';
import { carryOut, type Graph } from '../graph/graph';
import { ERASED, type Traits } from '../ingest/erasure/traits';
import type { Case } from './model/case';
import type { GuardedText } from './model/guarded-text';
import type { CasePerson } from './model/subject';
import { type Task, WATCHER } from './model/task';
import { packOpening, readCase, saveOpening, savingOf, unpackOpening } from './store/cases';
import { traceAgain } from './watch/recheck';

/** What stands for the person from now on. */
export interface Replacement {
  /** Each old key and pseudonym, with the new one. */
  names: Map<string, string>;
  traits: Traits;
  /** Whether the eraser may change what a writer with these sources wrote. */
  mayChange: (sources: readonly string[] | undefined) => boolean;
}

const FREE_TEXTS = [
  'text',
  'question',
  'description',
  'product',
  'subject',
  'message',
  'particulars',
  'particularsWithoutPlaces',
  'file',
  'sheet',
];
const NOBODY = { name: '(erased)', birthDate: null, numbers: [] };

export async function readCasesNaming(reader: Reader, keys: string[]): Promise<Case[]> {
  const texts = keys.map((key) => JSON.stringify(key));
  const cases: Case[] = [];
  for (const { id } of await reader.read<{ id: string }>('cases/naming', { texts }))
    cases.push(await readCase(reader, id));
  return cases;
}

export function isAbout(person: CasePerson | undefined, keys: string[]): boolean {
  return person?.records.some(({ key }) => keys.includes(key)) ?? false;
}

/** What officers wrote in the case, apart from the notes on the tasks of these people. */
export function textsBeside({ header, tasks }: Case, keys: string[]): GuardedText[] {
  const notes = tasks.flatMap(({ subject, steps }) =>
    isAbout(subject.person, keys) ? [] : steps.map(({ note }) => note),
  );
  return [
    header.title,
    header.reason,
    ...header.closings.map(({ conclusion }) => conclusion),
    ...notes,
  ].filter(present);
}

/** Call it after the records are erased, in the same transaction. */
export async function eraseFromCase(
  graph: Graph,
  pseudonyms: Pseudonyms,
  transaction: Transaction,
  stored: Case,
  replacement: Replacement,
): Promise<void> {
  const [keys, { traits, mayChange }] = [[...replacement.names.keys()], replacement];
  // A note on someone's own task is about them, in whatever words.
  const withoutNotes = (task: Task): Task =>
    isAbout(task.subject.person, keys)
      ? {
          ...task,
          steps: task.steps.map((step) =>
            step.note && step.actor !== WATCHER && mayChange(step.sources)
              ? { ...step, note: { text: ERASED, scopes: [] } }
              : step,
          ),
        }
      : task;
  // So is the title of a case that starts from them. Elsewhere one word of their name may be someone else's.
  const { header } = stored;
  if ([header.startPerson, ...header.donors].some((person) => isAbout(person, keys)))
    for (const guarded of textsBeside({ header, tasks: [] }, keys))
      if (mayChange(guarded.sources)) guarded.text = traits.outOfText(guarded.text);
  const theCase = without({ ...stored, tasks: stored.tasks.map(withoutNotes) }, replacement);
  const { id } = theCase.header;
  await saveOpening(transaction, id, packOpening(without(await unpackOpening(transaction, id), replacement)));
  const saveWatches = await traceAgain(graph, pseudonyms, transaction, theCase, { keepsWatches: false });
  await carryOut(savingOf(theCase, [], [saveWatches]), transaction);
}

function without<Stored>(stored: Stored, { names, traits, mayChange }: Replacement): Stored {
  // A task's keys hold several others, with spaces between.
  const renamed = (text: string): string =>
    names.get(text) ?? text.replace(/\S+/g, (word) => names.get(word) ?? word);
  const standIns = new Set(names.values());
  return JSON.parse(JSON.stringify(stored), function (this: Partial<GuardedText>, name, value: unknown) {
    if (typeof value === 'string') {
      const isFree =
        FREE_TEXTS.includes(name) && !names.has(value) && (!this.scopes || mayChange(this.sources));
      return isFree && traits.areIn(renamed(value)) ? traits.outOfText(renamed(value)) : renamed(value);
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const object = Object.fromEntries(Object.entries(value).map(([key, each]) => [renamed(key), each]));
    const own = [
      ...((object.records ?? []) as { key?: string }[]).map(({ key }) => key),
      ...((object.ids ?? []) as string[]),
    ];
    if (!('pseudonym' in object) || !own.some((key) => standIns.has(key ?? ''))) return object;
    if ('lastKnown' in object) return { ...object, lastKnown: NOBODY, reach: undefined, hasDied: false };
    // The details of the first answer are mixed from all of a person's records, so none can stay.
    const kept = (object.ids as string[]).filter((key) => !standIns.has(key));
    return { ...object, ...NO_DETAILS, ...(kept.length > 0 ? { ids: kept } : NOBODY) };
  }) as Stored;
}
