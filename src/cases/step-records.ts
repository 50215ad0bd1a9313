// A bag that a case has destroyed is a discard in every trace, and one that it has quarantined a sighting. These are records
// like a register's, in a source of their own, so that they do not pass for a sign that the hospital is still sending.
import type { Resource } from '../fhir/json';
import type { Entry } from '../formats/entry';
import type { Transaction } from '../graph/connection/transaction';
import { draftOf } from '../ingest/entries/entry-to-draft';
import { applyDrafts } from '../ingest/write/apply-drafts';
import { STEP_SOURCE } from '../model/keys';
import { AllSettings } from '../sources/settings';
import { resourcesOf } from '../tables/units/event-to-resources';
import { addressOf } from '../tables/units/unit-resources';
import { isOpen } from '../trace/rules/uses/decide-fate';
import type { CaseHeader } from './model/case';
import { closingStepOf, type Task, taskId } from './model/task';
import type { CaseWrite } from './store/cases';

const MEANINGS = { QUARANTINED: 'available', DESTROYED: 'discarded' } as const;
const ENTRY = {
  kind: 'entry',
  file: 'step',
  place: undefined,
  bundle: undefined,
  fullUrl: undefined,
  lastModified: undefined,
  request: undefined,
  resource: undefined,
  json: undefined,
} as const;

/** Returns the write that makes the records say what the last step of each task does, if one is needed. */
export function savingOfStepRecords(header: CaseHeader, tasks: Task[]): CaseWrite[] {
  const entries = tasks.flatMap((task): Entry[] => {
    const [earlier, resources] = [task.records ?? [], header.isDrill ? [] : resourcesOfStep(header.id, task)];
    const addresses = resources.map(addressOf);
    task.records = addresses.length > 0 ? addresses : undefined;
    return [
      ...earlier
        .filter((url) => !addresses.includes(url))
        .map((url): Entry => ({
          ...ENTRY,
          request: { method: 'DELETE', url, ifNoneExist: undefined },
          fromRow: 'withdrawal',
        })),
      ...resources
        .map((resource) => JSON.stringify(resource))
        .map((json) => ({ ...ENTRY, json, resource: JSON.parse(json) as Resource })),
    ];
  });
  if (entries.length === 0) return [];
  // The write will mark the case, and saving its header must not undo that.
  header.checkAt = 0;
  return [(transaction) => writeEntries(transaction, entries)];
}

async function writeEntries(transaction: Transaction, entries: Entry[]): Promise<void> {
  const { conventionsOf } = await AllSettings.read(transaction);
  const drafts = entries.flatMap((entry) => draftOf(entry, { source: STEP_SOURCE, conventionsOf }) ?? []);
  for (const { rejection } of (await applyDrafts(transaction, drafts)).decisions.values())
    if (rejection) throw rejection;
  // No trace has read this source's name before its first record.
  await transaction.namingTopics(() =>
    transaction.change('sources/change', [
      { name: STEP_SOURCE, displayName: 'Steps in cases', lastImportAt: Date.now() },
    ]),
  );
}

function resourcesOfStep(caseId: string, task: Task): Resource[] {
  const [step, [bag]] = [closingStepOf(task), task.subject.bags];
  const meaning = MEANINGS[step?.outcome as keyof typeof MEANINGS] as 'available' | 'discarded' | undefined;
  // Of a unit that was used in part, the step is about what is left, and no record could say which part that is.
  if (
    task.kind !== 'STOP_UNIT' ||
    !step ||
    !meaning ||
    !bag?.keys[0] ||
    !(task.records ?? isOpen(bag.fate ?? 'UNKNOWN'))
  )
    return [];
  // Each step has ids of its own, so that taking one back leaves those of other cases alone.
  const identity = `${taskId(caseId, task.number)} ${task.steps.indexOf(step)}`;
  return resourcesOf(
    {
      bag: { donation: '', productCode: undefined, division: '', sameAs: bag.keys[0] },
      what: { meaning, identity, isBuiltIn: false },
      when: step.at,
      where: bag.place && { record: bag.place.key },
    },
    undefined,
  );
}
