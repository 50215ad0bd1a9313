// How well a typed word fits a stored one, from 0 to 1.
import { distance } from 'fastest-levenshtein';
import { isTransposition, spellingsOf } from './similarity';

/** Shorter words are too like each other to allow a slip, or to be looked for inside others. */
export const SHORTEST = { slip: 4, inside: 5, clipped: 4 };
const FIT = { same: 1, start: 0.8, slip: 0.7, inside: 0.65, twoSlips: 0.5, clipped: 0.45 };

export function slipsAllowed(word: string): number {
  return word.length >= 7 ? 2 : 1;
}

/** That of the word which fits least. */
export function fitOfWords(typed: string[], stored: string[]): number {
  return Math.min(
    ...typed.map((word) => stored.reduce((most, other) => Math.max(most, fitOfWord(word, other)), 0)),
  );
}

export function fitOfWord(typed: string, stored: string): number {
  if (spellingsOf(typed).includes(stored)) return FIT.same;
  if (stored.startsWith(typed)) return FIT.start;
  // Ward 1 is no slip for Ward 2.
  if (/\d/.test(typed)) return 0;
  if (typed.length >= SHORTEST.inside && stored.includes(typed)) return FIT.inside;
  const slips =
    typed.length < SHORTEST.slip ? Infinity : isTransposition(typed, stored) ? 1 : distance(typed, stored);
  if (slips <= slipsAllowed(typed)) return slips === 1 ? FIT.slip : FIT.twoSlips;
  return stored.length >= SHORTEST.clipped && typed.startsWith(stored) ? FIT.clipped : 0;
}
