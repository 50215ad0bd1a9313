// What a source sent that could not be imported. A rejection is a node that points at the units, people and places
// that the lost text named, so a trace meets it like any other record. The text itself is never stored.
import { unique } from '../collections';
import { UserError } from '../errors';
import { PRODUCT_TYPES } from '../fhir/content/product';
import type { Reader } from '../graph/connection/connection';
import type { Transaction } from '../graph/connection/transaction';
import { arrivalsKey, touchWatched } from '../graph/consistency/watches';
import type { Graph } from '../graph/graph';
import { type Page, pageOfFetched, type PageRequest } from '../graph/paging';
import type { Facts } from '../model/facts';
import { digest, EVERY_UNIT_KEY, isIdentifierKey, parseIdentifierKey, parseKey } from '../model/keys';
import { placeholderFor } from '../model/node-data';
import { NUMBER_SYSTEMS } from '../model/unit-numbers';
import { closeJobs } from './jobs';
import type { Source } from './sources';

export interface NewRejection {
  key: string;
  source: string;
  file: string | undefined;
  place: string | undefined;
  code: string;
  message: string;
  /** The keys of the units, people and places that the rejected text names. */
  names: string[];
  /** The marks that have to arrive before the text counts as sent again: see src/ingest/rejections/resend-marks.ts. */
  awaits: string[];
  /** The tags of the imports that sent it. Empty if it is to stay whichever import is withdrawn. */
  imports: string[];
}

export interface OpenRejection extends Omit<NewRejection, 'names' | 'awaits' | 'imports'> {
  at: number;
  /** The donation numbers, unit numbers and product ids found in the rejected text. */
  units: string[];
}

export function rejectionKey(source: string, content: string): string {
  return `rejection:${digest(`${source} ${content}`, 20)}`;
}

export function saveRejections(transaction: Transaction, rejections: NewRejection[]): Promise<void> {
  transaction.topics.add(rejections.map(({ key }) => key));
  return transaction.namingTopics(() => writeRejections(transaction, rejections));
}

async function writeRejections(transaction: Transaction, rejections: NewRejection[]): Promise<void> {
  const at = Date.now();
  const resources = unique(rejections.flatMap(({ names }) => names)).filter((key) => !isIdentifierKey(key));
  await transaction.change('sources/ensure', unique(rejections.map(({ source }) => source)));
  await transaction.change(
    'graph/merge-placeholders',
    resources.map((key) => ({ key, ...placeholderFor(key, at) })),
  );
  await transaction.change(
    'sources/save-rejections',
    rejections.map(({ key, source, file = null, place, code, message, names, awaits, imports }) => {
      const facts = JSON.stringify({ rejection: { source, place, code } } satisfies Facts);
      const anySource = code.endsWith('_CONFLICT') || null;
      return {
        key,
        names,
        imports,
        properties: { sender: source, at, file, message, facts, awaits, anySource },
      };
    }),
  );
  await touchWatched(
    transaction,
    rejections.flatMap(({ names }) => [...names, ...names.map(arrivalsKey)]),
  );
}

export function isRejectionKey(text: string): boolean {
  return text.startsWith('rejection:');
}

/**
 * Opens a rejection that asks for a source's files to be imported again after a number pattern is added. Skipped
 * records may hold such numbers, so the rejection is a gap in every trace. With `productsOnly`, the pattern is another
 * source's, and applies only to this source's products.
 */
export async function askToImportAgain(
  transaction: Transaction,
  source: string,
  productsOnly: boolean,
): Promise<void> {
  const code = 'IMPORT_AGAIN';
  const key = rejectionKey(source, `${code} ${productsOnly}`);
  const samples = await transaction.read<{ sample: string }>('sources/skipped-samples', {
    source,
    productsOnly,
  });
  if (productsOnly && samples.length === 0) return;
  const message = productsOnly
    ? "Another source has a new pattern, and this one's skipped devices or medications may hold such numbers. Import their files again."
    : "The source's patterns changed, and what was skipped before may hold such numbers. Import its files again.";
  // An earlier request has the same key and may have been dismissed. It is deleted, so that this request is open.
  await transaction.change('sources/delete-nodes', [key]);
  await saveRejections(transaction, [
    {
      key,
      source,
      file: undefined,
      place: undefined,
      code,
      message,
      names: [EVERY_UNIT_KEY],
      awaits: samples.map(({ sample }) => sample),
      imports: [],
    },
  ]);
}

/**
 * Closes rejections, and returns how many of them were open. With `dismissedAt` they are kept as dismissed, so that the
 * same text does not open them again.
 */
export async function closeRejections(
  transaction: Transaction,
  keys: string[],
  dismissedAt?: number,
): Promise<number> {
  const closed = await transaction.change<{ names: string[] }>('sources/close-rejections', keys, {
    dismissedAt: dismissedAt ?? null,
  });
  await transaction.change('graph/drop-unused-nodes', unique(closed.flatMap(({ names }) => names)));
  await touchWatched(transaction, keys);
  return closed.length;
}

/** Closes the rejections that an import has mended. They are kept aside, for the case that it is withdrawn. */
export async function closeAsMended(transaction: Transaction, keys: string[], tag: string): Promise<void> {
  await transaction.change('sources/keep-mended', keys, { tag });
  await closeRejections(transaction, keys);
}

/**
 * Closes the rejections that only a withdrawn import sent, and reopens the rejections that it mended. An `heir` is
 * another import with the same records. Those rejections then stay closed, as mended by the heir.
 */
export async function withdrawRejections(
  transaction: Transaction,
  source: string,
  tag: string,
  heir: string | undefined,
): Promise<void> {
  const sent = await transaction.change<{ key: string }>('sources/unsend-rejections', [source], { tag });
  await closeRejections(
    transaction,
    sent.map(({ key }) => key),
  );
  type Mended = Omit<NewRejection, 'source' | 'place' | 'code' | 'file'> & {
    facts: string;
    file: string | null;
  };
  const mended = await transaction.change<{ rejection: Mended }>('sources/unmend-rejections', [tag], {
    heir: heir ?? null,
  });
  await saveRejections(
    transaction,
    mended.map(({ rejection: { facts, file, ...rest } }) => ({
      ...rest,
      ...aboutRejection(facts),
      file: file ?? undefined,
    })),
  );
}

function aboutRejection(facts: string): Pick<NewRejection, 'source' | 'place' | 'code'> {
  return (JSON.parse(facts) as Required<Pick<Facts, 'rejection'>>).rejection;
}

/**
 * Dismisses all the rejections, or none if any of them is not open. An interrupted import is dismissed in the same way. The
 * caller writes the reason into the audit log.
 */
export async function dismissRejections(graph: Graph, ids: string[], reason: string): Promise<number> {
  if (reason.trim() === '')
    throw new UserError('BAD_INPUT', 'Give the reason for which the rejection can be dismissed.');
  return graph.write(async (transaction) => {
    const keys = unique(ids.map((id) => id.trim()));
    const imports = keys.filter((key) => key.startsWith('job:import:'));
    const missing =
      keys.length -
      (await closeRejections(transaction, keys, Date.now())) -
      (await closeJobs(transaction, imports));
    if (missing === 0) return keys.length;
    const which =
      keys.length === 1
        ? 'No open rejection has this id.'
        : `${missing} of these are not open, so none was dismissed.`;
    throw new UserError('NOT_FOUND', `${which} An id looks like rejection:0123456789abcdef0123.`);
  });
}

export async function readRejections(
  reader: Reader,
  source: Source,
  { size, after }: PageRequest,
): Promise<Page<OpenRejection>> {
  const rows = await reader.read<{
    rejection: { key: string; at: number; file: string | null; facts: string; message: string };
    names: string[];
  }>('sources/rejections', { source: source.name, after: after?.[1] ?? '', limit: size + 1 });
  const rejections = rows.map(({ rejection: { facts, file, ...rest }, names }) => ({
    ...rest,
    ...aboutRejection(facts),
    file: file ?? undefined,
    units: names.flatMap(unitNamedBy).sort(),
  }));
  return pageOfFetched(
    rejections,
    ({ key }) => [0, key],
    { size, after },
    () => source.openRejections,
  );
}

function unitNamedBy(key: string): string[] {
  if (isIdentifierKey(key)) {
    // Only donation and unit numbers are shown, since an identifier under any other system may be a person's.
    const { system = '', value } = parseIdentifierKey(key);
    return NUMBER_SYSTEMS.includes(system) ? [value] : [];
  }
  return PRODUCT_TYPES.includes(parseKey(key).type) ? [key] : [];
}
