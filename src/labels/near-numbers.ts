// The slips by which a sender's number for a donation differs from the bank's own. The next number of a series is never
// near: hospitals have other suppliers.
import { unique } from '../collections';

const STANDARD = /^[A-NP-Z][A-NP-Z\d]{2}\d{10}$/;
/** Codabar's start and stop characters, under both of their names. */
const START_AND_STOP = /^[A-ENT*](.*\d{4}.*)[A-ENT*]$/;
const LETTER_SUFFIX = /^(.*\d{4})[A-Z]{1,4}\d?$/;
/** One zero counts as padding only straight after a year. */
const INNER_ZEROS = /(?<=\d\d)00+(?=[1-9])|(?<=^\D*(?:20)?[12]\d)0(?=[1-9]\d\d)/;
/** A stem with fewer characters is the start of too many other numbers. */
const SHORTEST_STEM = 6;
const SHORTEST_NUMBER = 3;

/** With O as zero, and without padding zeros. An ISBT 128 number has a fixed length, so it keeps them. */
function plain(number: string): string {
  const digits = number.replace(/O+(?=\d)|(?<=\d)O+/g, (letters) => '0'.repeat(letters.length));
  const unpadded = digits.replace(/^0+(?=.)/, '');
  return STANDARD.test(unpadded) ? unpadded : unpadded.replace(/(?<!\d)0+(?=\d)/g, '');
}

function others(number: string, forms: (string | undefined)[]): string[] {
  return unique(
    forms.flatMap((form) => (form && form !== number && form.length >= SHORTEST_NUMBER ? form : [])),
  );
}

/** Two numbers are near if they share one of these forms, or if one number is a form of the other. */
export function sharedForms(number: string): string[] {
  if (STANDARD.test(number)) return [];
  const stems = [number, START_AND_STOP.exec(number)?.[1], LETTER_SUFFIX.exec(number)?.[1]];
  return others(
    number,
    stems.map((stem) => stem && plain(stem)),
  );
}

/** Without the zeros that pad a serial number after its year, as in 26-000123. */
export function withoutInnerZeros(number: string): string[] {
  const short = STANDARD.test(number) ? undefined : plain(number).replace(INNER_ZEROS, '');
  return others(plain(number), [short]);
}

/**
 * What the number may stand for if it fits no donation. These forms lose too much to be compared with each other: any two
 * numbers of a series have the same first digits.
 */
export function formsOfOrphan(number: string): string[] {
  if (STANDARD.test(number)) return [];
  const [, lot] = /^(.*\d.*?)0\d\d?$/.exec(number) ?? [];
  const stems = [/^(.*\d)\d$/.exec(number)?.[1], /^(.*\d)\d\d$/.exec(number)?.[1]].filter(
    (stem = '') => stem.length >= SHORTEST_STEM && !/^[A-Z]\d{7,11}$/.test(stem),
  );
  const padded = /^[A-Z]\d{9,11}$/.test(number)
    ? number.slice(0, 7) + number.slice(7).padStart(6, '0')
    : undefined;
  const pieceOf = lot && (/\D/.test(lot) || lot.length >= SHORTEST_STEM) ? lot : undefined;
  return others(number, [
    ...[...stems, pieceOf].map((stem) => stem && plain(stem)),
    padded,
    ...withoutInnerZeros(number),
  ]);
}

/** Every number from which this one is left when a digit is dropped. */
export function withDigitAdded(number: string): string[] {
  const places = [...Array(number.length + 1).keys()].filter((at) =>
    /\d/.test(number.slice(Math.max(0, at - 1), at + 1)),
  );
  const longer = places.flatMap((at) =>
    [...'0123456789'].map((digit) => number.slice(0, at) + digit + number.slice(at)),
  );
  return others(
    number,
    longer.map((each) => plain(each)),
  );
}

/** An ISBT 128 number may be written without its first letter, or without the code of its facility. */
export const CUTS = [1, 5];

export function shortenedForms(donation: string): string[] {
  return STANDARD.test(donation) ? CUTS.map((cut) => donation.slice(cut)) : [];
}

/** The forms under which a donation is found from an orphan. */
export function ownForms(donation: string): string[] {
  return unique([donation, plain(donation)]);
}

/** `forms` are those that the orphan's records give it, beside its shared ones. */
export function isNear(orphan: string, donation: string, forms: string[] = formsOfOrphan(orphan)): boolean {
  const theirs = [donation, ...sharedForms(donation)];
  return (
    [orphan, ...sharedForms(orphan)].some((form) => theirs.includes(form)) ||
    ownForms(donation).some((form) => forms.includes(form)) ||
    withoutInnerZeros(donation).includes(plain(orphan)) ||
    shortenedForms(donation).includes(orphan)
  );
}
