import { DONATION_NUMBER } from './label';

/** Spaces an ISBT 128 donation number as a bag shows it: facility, year, sequence. Any other number stays as it is. */
export function printedNumber(donation: string): string {
  const isStandard = donation.length === 13 && DONATION_NUMBER.test(donation);
  return isStandard ? `${donation.slice(0, 5)} ${donation.slice(5, 7)} ${donation.slice(7)}` : donation;
}

/** Divisions are compared without their trailing zero, and a label prints it. */
export function printedDivision(division: string): string {
  return /^[A-Z]$/.test(division) ? `${division}0` : division;
}
