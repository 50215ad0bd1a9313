import { DONATION_NUMBER, parseLabel } from './label';
import { plainDivision } from './product-codes';

/** Spaces an ISBT 128 donation number as a bag shows it: facility, year, sequence. Any other number stays as it is. */
export function printedNumber(donation: string): string {
  const isStandard = donation.length === 13 && DONATION_NUMBER.test(donation);
  return isStandard ? `${donation.slice(0, 5)} ${donation.slice(5, 7)} ${donation.slice(7)}` : donation;
}

/** Divisions are compared without their trailing zero, and a label prints it. */
export function printedDivision(division: string): string {
  return /^[A-Z]$/.test(division) ? `${division}0` : division;
}

/**
 * A unit's label as it can be read out, such as `A9999 26 000101 E0336 A0`. A table's label has the product's name after the
 * number, which is left out. A label in no standard form stays as it is.
 */
export function printedLabel(label: string): string {
  const whole = label.replace(/^[^|\s]+:[^|\s]*\|(?=\w{13}$|\w{29}$)/, '');
  const { donation, productCode, division = '' } = (/^\w{29}$/.test(whole) && parseLabel(whole)) || {};
  if (donation)
    return [printedNumber(donation), productCode, printedDivision(plainDivision(division))].join(' ').trim();
  const [number = '', ...rest] = whole.split(' ');
  if (printedNumber(number) === number) return label;
  return [
    printedNumber(number),
    ...rest.filter(
      (word) => /\d/.test(word) || (/^[A-Z][a-z]?$/i.test(word) && word === rest.at(-1) && rest.length > 1),
    ),
  ].join(' ');
}
