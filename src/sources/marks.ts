// The marks on a source's rows. Each is an edge from a node for its cause to the row's record, which stays as it came.
import { unique } from '../collections';
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import type { Graph } from '../graph/graph';
import type { Transaction } from '../graph/connection/transaction';
import { touchWatched } from '../graph/consistency/watches';
import { causeOfDoubt, type DoubtCause, digest } from '../model/keys';

export interface Mark {
  /** `KEEPS`: the record was in doubt, and a person has said that it holds. */
  type: 'VOIDS' | 'DOUBTS' | 'KEEPS';
  /** The key of the cause's node. */
  key: string;
  record: string;
}

export interface StoredMark extends Mark {
  /** False once the record is deleted or withdrawn. */
  isHeld: boolean;
}

/** `what` names the table that came again, the void row, or the type of the absent records. */
export function doubtKey(source: string, cause: DoubtCause, what: string): string {
  return `doubt:${cause}:${digest(`${source} ${what}`, 20)}`;
}

export function voidKey(source: string): string {
  return `void:${source}`;
}

export function readMarks(reader: Reader, source: string): Promise<StoredMark[]> {
  return reader.read<StoredMark>('sources/marks', { source });
}

/** A pull makes these marks. All others follow from the imports of tables. */
export function isOfAbsence({ key }: Mark): boolean {
  return causeOfDoubt(key) === 'absent';
}

/** Makes these the marks on the source's rows, apart from those that a person has overruled. Returns the new ones. */
export async function saveMarks(transaction: Transaction, source: string, wanted: Mark[]): Promise<Mark[]> {
  // A pull's marks are left alone, until their record is withdrawn.
  const stored = (await readMarks(transaction, source)).filter((mark) => !isOfAbsence(mark) || !mark.isHeld);
  // A row that was kept stays kept, however often its table comes without it. Each void row is a new question.
  const choice = ({ key, record }: Mark): string => `${causeOfDoubt(key) === 'gone' ? '' : key} ${record}`;
  const kept = new Set(stored.filter(({ type }) => type === 'KEEPS').map(choice));
  const text = ({ type, key, record }: Mark): string => `${type} ${key} ${record}`;
  const added = new Map(wanted.filter((mark) => !kept.has(choice(mark))).map((mark) => [text(mark), mark]));
  const removed = stored.filter((mark) => mark.type !== 'KEEPS' && !added.delete(text(mark)));
  await changeMarks(transaction, source, removed, [...added.values()]);
  return [...added.values()];
}

/** Makes these the records under the doubt `key`. One that a person has kept stays kept for as long as it is absent. */
export async function saveAbsence(
  transaction: Transaction,
  source: string,
  key: string,
  absent: string[],
): Promise<void> {
  const unmarked = new Set(absent);
  const back = (await readMarks(transaction, source)).filter(
    (mark) => mark.key === key && !unmarked.delete(mark.record),
  );
  await changeMarks(
    transaction,
    source,
    back,
    [...unmarked].map((record) => ({ type: 'DOUBTS', key, record })),
  );
}

/** The marks that these ids stand for. An id is that of a doubt, or of a record in doubt. */
export function readDoubts(reader: Reader, ids: string[]): Promise<(Mark & { source: string })[]> {
  return reader.read('sources/doubts', { ids });
}

async function changeMarks(
  transaction: Transaction,
  source: string,
  removed: Mark[],
  added: Mark[],
): Promise<void> {
  const all = [...removed, ...added];
  transaction.topics.add(all.map(({ key }) => key));
  await transaction.namingTopics(async () => {
    await transaction.change('sources/add-marks', added, { source });
    await transaction.change('sources/remove-marks', removed);
    await transaction.change(
      'graph/drop-unused-nodes',
      unique(removed.flatMap(({ key, record }) => [key, record])),
    );
    await touchWatched(
      transaction,
      all.map(({ record }) => record),
    );
  });
}

/** Says that rows in doubt hold. Returns how many ids were given. The caller writes the reason into the audit log. */
export async function keepRows(graph: Graph, given: string[], reason: string): Promise<number> {
  if (reason.trim() === '')
    throw new UserError('BAD_INPUT', 'Give the reason for which the rows can be kept.');
  const ids = unique(given.map((id) => id.trim()));
  return graph.write(async (transaction) => {
    const doubts = await readDoubts(transaction, ids);
    const known = new Set(doubts.flatMap(({ key, record }) => [key, record]));
    if (ids.length === 0 || !ids.every((id) => known.has(id)))
      throw new UserError(
        'NOT_FOUND',
        'Nothing was kept, since not all of these are in doubt. Someone may have decided already.',
      );
    for (const source of unique(doubts.map((doubt) => doubt.source))) {
      const own = doubts.filter((doubt) => doubt.source === source);
      await changeMarks(
        transaction,
        source,
        own,
        own.map((doubt) => ({ ...doubt, type: 'KEEPS' })),
      );
    }
    return ids.length;
  });
}
