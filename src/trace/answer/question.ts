// What a trace was asked, as data and in words.
import { counted } from '../../counted';
import { printedLabel } from '../../labels/printed';
import { type Period, plainDate } from '../../time/time';

/** A `label` is a donation's, a unit's or a supply's, whichever it turns out to be. `many` stands for the question's `starts`. */
export type StartMember =
  'donor' | 'recipient' | 'sourceEvent' | 'product' | 'unit' | 'label' | 'lot' | 'location' | 'many';

/** One start of a lookback. */
export interface Start extends Pick<Question, 'start' | 'text' | 'period' | 'coComponents'> {
  /** It was not found when its case took it, and must not be looked up again. It stays a gap. */
  isLost?: true | undefined;
  /** Other ways to find it, for when its records have changed. */
  fallbacks?: Start[] | undefined;
}

export interface Question {
  kind: 'lookback' | 'traceback' | 'related' | 'common' | 'incident';
  start: StartMember;
  /** The start as the caller wrote it. For a person it may be a name, so it is never shown. */
  text: string;
  period?: Period | undefined;
  coComponents?: boolean | undefined;
  starts?: Start[] | undefined;
  /** The sources of a bound caller. The start has to be theirs. */
  within?: readonly string[] | undefined;
  /** It is the question of a case that concerns them, which may start anywhere. */
  isOfCase?: boolean | undefined;
}

const OPENINGS: Record<Question['kind'], string> = {
  lookback: 'Lookback from',
  traceback: 'Traceback from',
  related: 'Exposures related to',
  common: 'Common sources of',
  incident: 'Incident in',
};
const START_WORDS: Record<StartMember, string> = {
  donor: 'donor ',
  recipient: 'recipient ',
  sourceEvent: 'donation ',
  product: 'product ',
  unit: 'unit ',
  label: '',
  lot: 'lot ',
  location: '',
  many: '',
};
const PERIOD_WORDS: Partial<Record<StartMember, string>> = {
  donor: 'collected ',
  recipient: 'given ',
  lot: 'used ',
};

export function isPersonStart(start: StartMember): start is 'donor' | 'recipient' {
  return start === 'donor' || start === 'recipient';
}

export function startsOfQuestion(question: Question): Start[] {
  return question.starts ?? [question];
}

/** `name` is what the reader may be told of the person or the place from which the trace starts. */
export function questionText(
  { kind, start, text, period, coComponents, starts }: Question,
  name: string | undefined,
): string {
  const times = [
    period?.start && `from ${plainDate(period.start)}`,
    period?.end && `until ${plainDate(period.end)}`,
  ]
    .filter(Boolean)
    .join(' ');
  return [
    `${OPENINGS[kind]} ${START_WORDS[start]}${starts ? counted(starts.length, 'start') : (name ?? (isPersonStart(start) ? '(withheld)' : start === 'lot' ? text : printedLabel(text)))}`,
    times && `${PERIOD_WORDS[start] ?? ''}${times}`,
    coComponents === false &&
      ['unit', 'product', 'label', 'many'].includes(start) &&
      'without the other components of its donations',
  ]
    .filter(Boolean)
    .join(', ');
}
