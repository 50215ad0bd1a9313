// The terms by which a patient is found from a number or a name, in any case and spacing.
import { textsAt } from '../../fhir/elements';
import type { Resource } from '../../fhir/json';
import { exactTerm, joinTerms, type TermQuery, whole, wholeWordQuery, wordsOf, wordTerms } from './terms';

const BIRTH_DATE = /(?<![\w-])\d{4}-\d\d-\d\d(?![\w-])/;

export function personTerms(patient: Resource): string {
  // A table's donor numbers are stored with "donor " before them, which nobody types.
  const numbers = textsAt(patient, 'identifier.value').flatMap((value) => [
    value,
    value.replace(/^donor /, ''),
  ]);
  return joinTerms([
    ...numbers.map(numberTerm),
    ...textsAt(patient, 'name.text', 'name.given', 'name.family').flatMap((text) => wordTerms('n', text)),
    ...textsAt(patient, 'birthDate').map((date) => exactTerm('born', date.slice(0, 10))),
  ]);
}

export function numberQuery(text: string): TermQuery | undefined {
  return wordsOf(text).length > 0 ? [[whole(numberTerm(text))]] : undefined;
}

/** Each word must be a whole word of a name, in any order. A birth date may stand among them. */
export function nameQuery(text: string): TermQuery | undefined {
  const [born] = BIRTH_DATE.exec(text) ?? [];
  const name = text.replace(BIRTH_DATE, '');
  if (!/\p{L}/u.test(name)) return undefined;
  return [...wholeWordQuery('n', name), ...(born ? [[whole(exactTerm('born', born))]] : [])];
}

function numberTerm(value: string): string {
  return exactTerm('number', wordsOf(value).join(''));
}
