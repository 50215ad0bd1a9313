// Reads which bag a row is about.
import { UserError } from '../../errors';
import { findNumbers } from '../../labels/find-numbers';
import { type Label, parseLabel, parseProductCode } from '../../labels/label';
import { compactNumber } from '../../labels/plain-text';
import { printedDivision } from '../../labels/printed';
import { plainDivision } from '../../labels/product-codes';
import { isDamagedNumber, narrow, plainWords, valueIn } from '../cells/text';

/** Without a product code or `sameAs` it names a donation, and no single bag. */
export interface BagLabel {
  donation: string;
  productCode: string | undefined;
  /** Empty for an undivided bag. */
  division: string;
  /** The key of a stored record of the bag. With it, `donation` may be empty. */
  sameAs?: string | undefined;
}

/** Thrown for a row that cannot be imported. */
export class BadRow extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

const ISBT_PRODUCT_CODE = /(?<![A-Z0-9])(?:[A-Z]\d|Y[A-Z])\d{3}(?:[A-Z0-9]{3})?(?![A-Z0-9])/i;
const LONGEST_NUMBER = 40;

export function isSingleBag({ productCode, sameAs }: BagLabel): boolean {
  return Boolean(productCode ?? sameAs);
}

export function isIsbtProductCode(code: string): boolean {
  return code.length === 5 && ISBT_PRODUCT_CODE.test(code);
}

export function refuseDamaged(cell: string, what: string): void {
  if (isDamagedNumber(cell))
    throw new BadRow(
      'DAMAGED_NUMBER',
      `A spreadsheet has rounded the ${what} to a form like 1.23E+12, and its other digits are lost. Export it again, with that column formatted as text.`,
    );
}

/** The bags in a cell for the donation number. It may hold a whole label, or several. */
export function bagsIn(numberCell: string, productCell: string, divisionCell: string): BagLabel[] {
  const codes = productCell.match(new RegExp(ISBT_PRODUCT_CODE, 'gi')) ?? [];
  if (codes.length > 1) return codes.flatMap((code) => bagsIn(numberCell, code, divisionCell));
  const written = ISBT_PRODUCT_CODE.exec(narrow(productCell).replace(/^=</, ''))?.[0];
  const product: Pick<Label, 'productCode' | 'division'> = written
    ? parseProductCode(written.toUpperCase())
    : { productCode: plainWords(productCell).join(' ').toUpperCase().slice(0, 100) };
  return labelsIn(narrow(numberCell)).map((label) => {
    // A description beside a whole label says less than the label's own code.
    const own = label.productCode && !written ? label : product;
    const divisions = [narrow(divisionCell), label.division, own.division].map((each) =>
      plainDivision(each ?? '').slice(0, LONGEST_NUMBER),
    );
    return {
      donation: label.donation,
      productCode: own.productCode || label.productCode,
      division: divisions.find(Boolean) ?? '',
    };
  });
}

/** The bags in a `parent` cell. A product code alone means that product of the child's own donation. */
export function parentsIn(cell: string, child: BagLabel): BagLabel[] {
  return cell
    .split(/[;,|]/)
    .map((part) => valueIn(part.trim()))
    .filter(Boolean)
    .flatMap((part) =>
      !/\d/.test(part) || ISBT_PRODUCT_CODE.exec(part)?.[0] === part
        ? bagsIn(child.donation, part, '')
        : bagsIn(part, '', ''),
    );
}

export function labelText({ donation, productCode, division }: BagLabel): string {
  return productCode
    ? `${donation} ${productCode} ${printedDivision(division)}`.trimEnd()
    : `${donation} (no product code)`;
}

function labelsIn(cell: string): (Label & { donation: string })[] {
  refuseDamaged(cell, 'donation number');
  if (!/\d/.test(cell)) throw new BadRow('BAD_ROW', 'The row has no donation number.');
  // In a scan, a comma is part of the label.
  const parts = /^[=&\]]/.test(cell) ? [cell] : cell.split(/[;,&]/).filter((part) => /\d/.test(part));
  const isShortened = (part: string, at: number): boolean =>
    at > 0 && /^\d{1,6}$/.test(part.trim()) && findNumbers(cell, {}).length > 0;
  if (parts.some(isShortened) || parts.some(endsInRange)) throw severalNumbers();
  return parts.flatMap((part) => {
    const label = standardLabel(part.trim());
    if (label?.donation) return { ...label, donation: label.donation };
    const found = findNumbers(part, {});
    return found.length > 0 ? found : ownNumber(part.trim());
  });
}

/** As in `A9999 26 000108-10` or `…108/109`. The flags after a number, which are mostly 00, are not taken for that. */
function endsInRange(text: string): boolean {
  const [, last = '', end = ''] = /[A-Z]\d{4} ?\d\d ?(\d{6}) ?[/+-] ?(\d{1,6})\b/i.exec(text) ?? [];
  return Number(end) > Number(last.slice(-end.length));
}

function severalNumbers(): BadRow {
  return new BadRow(
    'BAD_ROW',
    'The cell seems to hold several donation numbers. Write each in full, separated by ";".',
  );
}

/** A number of a bank's own form. */
function ownNumber(text: string): Label & { donation: string } {
  // Some banks write the parts of a split bag as .S1, .S2 and so on.
  const [, number = text, division] = /^(.+)\.(S\d+)$/i.exec(text) ?? [];
  const donation = compactNumber(number.replace(/^(\d+)\.0+$/, '$1'));
  if (donation.length > LONGEST_NUMBER || /\p{L}{4} \p{L}|^\d{4}-\d\d-\d\d/u.test(text))
    throw new BadRow('BAD_ROW', 'The cell for the donation number holds something else.');
  const [first = '', second = ''] = number.split(/[ /+]+/);
  if (first.length > 3 && first.length === second.length && first.slice(0, -2) === second.slice(0, -2))
    throw severalNumbers();
  return { donation, division };
}

function standardLabel(cell: string): Label | undefined {
  // A long run of digits may be a bank's own number, which has no check character.
  if (/^\d{14,}$/.test(cell)) return undefined;
  try {
    return parseLabel(cell);
  } catch (error) {
    throw error instanceof UserError ? new BadRow('BAD_ROW', error.message) : error;
  }
}
