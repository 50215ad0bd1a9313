// Looks up the starts of a lookback, and returns the walk from them.
import type { Pseudonyms } from '../../access/pseudonyms';
import { lazy } from '../../collections';
import { type ErrorCode, UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import { printedLabel, printedNumber } from '../../labels/printed';
import type { Question, Start } from '../answer/question';
import type { Trace, TraceStart } from '../answer/trace';
import type { Material } from '../records/material';
import type { TraceDraft } from '../walks/draft/trace-draft';
import { type AskedStart, lookback, lookbackFromMany } from '../walks/lookback';
import { outsetOfLot } from '../walks/outset-of-lot';
import { type Outset, outsetOfDonor, outsetOfMaterial } from '../walks/outsets';
import { isInRole } from '../rules/uses/uses-of-person';
import { type Finder, type IdentifierLookUp, identifierLookUp, notFound, onlyOwn } from './find-helpers';
import { lotFinder } from './find-lot';
import { eventFinder, labelFinder, productFinder, unitFinder } from './find-material';
import { noSuchPatient, personFinder } from './find-person';
import { readSupplyDoubts, type SupplyDoubts } from './read-supply-doubts';

interface Asking {
  reader: Reader;
  pseudonyms: Pseudonyms;
  lookUp: IdentifierLookUp;
  supplyDoubts: () => Promise<SupplyDoubts>;
  /** The sources whose own the starts have to be. */
  within: readonly string[] | undefined;
}

/** `startNumber` is given for one of many. */
type FindOutset = (trace: TraceDraft, startNumber?: number) => Outset;

/** With one of these, a start among many is a gap. */
const NOT_ON_RECORD: ErrorCode[] = ['NOT_FOUND', 'AMBIGUOUS', 'BAD_INPUT'];
const RANGE = /\d{6}(?: +(?:to|through|thru|-) +| *– *)\w*\d{3}/i;
const LONGEST_TOLD = 80;

export async function lookbackRules(
  reader: Reader,
  pseudonyms: Pseudonyms,
  question: Question,
  within: readonly string[] | undefined,
): Promise<(trace: TraceDraft) => Trace> {
  const asking = {
    reader,
    pseudonyms,
    within,
    lookUp: identifierLookUp(reader),
    supplyDoubts: lazy(() => readSupplyDoubts(reader)),
  };
  const { starts } = question;
  if (!starts) {
    const find = await outsetFinder(asking, question);
    return (trace) => lookback(trace, find(trace));
  }
  // Labels are looked up together. Each of the others takes queries of its own, so they go one by one.
  let turn: Promise<unknown> = Promise.resolve();
  const finders = await Promise.all(
    starts.map((start) => {
      const find = async (): Promise<FindOutset> =>
        firstFound(
          await Promise.all(
            [start, ...(start.fallbacks ?? [])].map((each) => outsetFinder(asking, each).catch(failingLater)),
          ),
        );
      return start.start === 'donor' || start.start === 'lot' ? (turn = turn.then(find)) : find();
    }),
  );
  return (trace) =>
    lookbackFromMany(
      trace,
      starts.map((start, at) => askedStart(trace, start, finders[at] as FindOutset, at + 1)),
    );
}

async function outsetFinder(
  { reader, pseudonyms, lookUp, supplyDoubts, within }: Asking,
  { start, text, period, coComponents = true, isLost }: Start,
): Promise<FindOutset> {
  if (isLost)
    throw notFound('It was not on record when the case took it. If it is now, add it to the case again.');
  if (start === 'donor') {
    const find = await personFinder(reader, pseudonyms, text, 'donor', within);
    return (trace, startNumber) => {
      const [{ joined }, donor] = [trace, find(trace.joined)];
      // A gap is the same for every reader, and must not tell one who may know only donors that this is a recipient.
      if (startNumber && !isInRole(joined, donor, 'donor') && isInRole(joined, donor, 'recipient'))
        throw noSuchPatient();
      return outsetOfDonor(trace, donor, period);
    };
  }
  if (start === 'lot') {
    const find = await lotFinder(reader, text, within !== undefined, lookUp, await supplyDoubts());
    return (trace) => outsetOfLot(trace, find(trace.joined), period, within !== undefined);
  }
  // The end of a range could be read as a product code, and only its first number be traced.
  if (start === 'label' && RANGE.test(text))
    throw new UserError('BAD_INPUT', 'This is a range. Give each of its numbers.');
  const finder = { sourceEvent: eventFinder, label: labelFinder }[start as string] ?? unitFinder;
  const findAny: Finder<Material[]> =
    start === 'product' ? (joined) => [productFinder(text)(joined)] : await finder(reader, text, lookUp);
  const find = within ? onlyOwn(findAny) : findAny;
  return (trace, startNumber) => {
    const found = find(trace.joined);
    if (found.length > 1 && found[0]?.kind === 'unit')
      trace.gaps.add('AMBIGUOUS_START', undefined, {
        startNumber,
        detail: `${startNumber ? `"${text}"` : 'The start'} matches ${found.length} units.`,
      });
    return outsetOfMaterial(trace, found, coComponents);
  };
}

function isNotOnRecord(error: unknown): error is UserError {
  return error instanceof UserError && NOT_ON_RECORD.includes(error.code);
}

function failingLater(error: unknown): FindOutset {
  if (!isNotOnRecord(error)) throw error;
  return () => {
    throw error;
  };
}

function firstFound(finders: FindOutset[]): FindOutset {
  return (trace, startNumber) => {
    let failure: unknown;
    for (const find of finders) {
      try {
        return find(trace, startNumber);
      } catch (error) {
        if (!isNotOnRecord(error)) throw error;
        failure ??= error;
      }
    }
    throw failure;
  };
}

function askedStart(trace: TraceDraft, start: Start, find: FindOutset, startNumber: number): AskedStart {
  try {
    const outset = find(trace, startNumber);
    return { told: toldStart(start, outset), outset };
  } catch (error) {
    if (!isNotOnRecord(error)) throw error;
    const value = showableText(start);
    const label = `Start ${startNumber}${value && ` (${value})`}`;
    const cause =
      value || start.start === 'donor' || start.isLost
        ? error.message
        : 'It is no number, or none that is on record.';
    trace.gaps.add('START_NOT_FOUND', undefined, { startNumber, detail: `${label}: ${cause}` });
    return { told: { kind: kindOf(start), value, label, isMissing: true }, outset: undefined };
  }
}

/** A list may hold a stray name, and a gap is shown to those who may know none. */
export function showableText({ start, text }: Start): string {
  // A system, a maker, or the source and type of an id, is no name.
  const prefix =
    start === 'lot'
      ? /^[^|]*\|(?!.*\|)/
      : /^\w+:[^|\s]*\||^(?:[^/]+\/)?(?:Biologically\w+|Device|NutritionProduct)\//;
  const value = text.replace(prefix, '');
  const words = value.split(/[^\p{L}\p{N}]+/u).filter((word) => /^\p{L}{2,}$/u.test(word));
  const mayBeName = words.length > (/[\s,]/.test(value) ? 0 : 1) || /Patient[/?]/.test(text);
  return start !== 'donor' && /\d/.test(value) && !mayBeName && text.length <= LONGEST_TOLD ? text : '';
}

function kindOf({ start }: Start): TraceStart['kind'] {
  const kinds = { donor: 'DONOR', product: 'PRODUCT', unit: 'UNIT', lot: 'LOT' } as const;
  return kinds[start as keyof typeof kinds] ?? 'SOURCE_EVENT';
}

function toldStart(start: Start, { nodes: [node] }: Outset): TraceStart {
  const { text } = start;
  if (start.start === 'lot') return { kind: 'LOT', value: text, label: `Lot ${text}` };
  if (node?.kind === 'person')
    return { kind: 'DONOR', value: node.pseudonym, label: 'A donor', person: node };
  if (node?.kind === 'event')
    return { kind: 'SOURCE_EVENT', value: text, label: `Donation ${printedNumber(node.value)}` };
  return {
    kind: start.start === 'product' ? 'PRODUCT' : 'UNIT',
    value: text,
    label: `Unit ${printedLabel(text)}`,
  };
}
