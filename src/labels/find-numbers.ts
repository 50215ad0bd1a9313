// Finds donation numbers in any text. label.ts reads one label strictly; this is lenient, since a miss can hide a recipient.
import { type Label, parseProductCode } from './label';
import { compactNumber, readingsOf, SPACING } from './plain-text';

export interface FoundNumber extends Pick<Label, 'productCode' | 'division'> {
  donation: string;
}

export interface NumberSearch {
  /** Further forms of number, from `compilePattern`. */
  patterns?: readonly RegExp[];
  /** The text is known to hold a number, so one that is all digits counts too. */
  isNumber?: boolean;
}

const GAP = `[${SPACING}]{0,40}`;
const DONATION = '[A-NP-Z1-9][A-NP-Z0-9]{2}\\d{10}';
const digits = (count: number): string => `(?:${GAP}\\d){${count}}`;
const WORD_START = '(?<![A-Z0-9])';

const TEN_DIGITS = new RegExp(`\\d${digits(9)}`);
/** UUIDs, hashes and dates hold runs of digits that could pass for a number. */
const LOOKALIKES =
  /\b(?:[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}|[\da-f]{24}|[\da-f]{32,}|(?:19|20)\d\d[-./][01]\d[-./][0-3]\d(?![-./]?\d)|[0-3]\d[-./][0-3]\d[-./](?:19|20)\d\d(?![-./]\d))(?=\b|T\d)/g;
/** These abbreviations have the shape of a facility code, and are often followed by ten digits. */
const NO_FACILITY = /^(?:MRN|NHS|NPI|NDC|TEL|FAX|SSN|ACC|ENC|LAB|PAT|REF)/;

/** Structures of fixed length: their first group is the processor or establishment. */
const UNIT_IDENTIFIER = new RegExp(
  `${WORD_START}[A-Z0-9]{5}([A-Z][A-Z0-9]{4})(${DONATION})([A-Z0-9]{6})(?![A-Z0-9])`,
  'g',
);
const EUROPEAN_CODE = new RegExp(
  `(?:${WORD_START}|(?<=&,4|SEC))[A-Z]{2}[A-Z0-9]{6}(${DONATION})(?:\\s*([ABE])([A-Z0-9]{7})([A-Z0-9]{3})\\d{8})?(?![A-Z0-9])`,
  'g',
);
/** A letter and twelve digits, the form of nearly every number. It may follow other text without a space. */
const USUAL_FORM = `[A-NP-Z]\\d${digits(11)}`;
const FORMS = [
  USUAL_FORM,
  // A letter that stands alone. Before ten digits it is more likely to mark a telephone number.
  `${WORD_START}[A-NP-Z](?!${GAP}\\d{10}\\b)${digits(12)}`,
  // A facility code with a letter in second or third place.
  `${WORD_START}[A-NP-Z1-9](?:[A-NP-Z][A-NP-Z0-9]|\\d[A-NP-Z])\\d\\d${digits(8)}(?=\\d{0,3}(?!\\d))`,
  // A scan of a number that is all digits, with its two flags.
  `(?<==)[1-9]\\d{12}(?=\\d\\d(?!\\d))`,
];
const NUMBER = new RegExp(FORMS.join('|'), 'g');
const USUAL_NUMBER = new RegExp(USUAL_FORM, 'g');
const ALL_DIGITS = new RegExp(`^[=\\s]*([1-9]${digits(12)})(?=\\d{0,3}(?!\\d))`);
/** After the number may come its flags, its check character, and the product code as typed or scanned. */
const CODE_AFTER = new RegExp(
  `^(?:${GAP}\\d\\d)?(?:${GAP}[A-Z0-9*](?![A-Z0-9]))?${GAP}(?:=<)?([A-Z]\\d{4}(?:[A-Z0-9]{3})?)(?![A-Z0-9])`,
);

const TIDY_DONATION = /^[A-NP-Z]\d{12}$/;
const TIDY_UNIT = /^[A-Z0-9]{5}([A-Z]\d{4})([A-NP-Z]\d{12})([A-Z0-9]{6})$/;
const PRODUCT_CODE = /(?<![A-Z0-9=/])([A-Z]\d{4})(?:[A-Z0-9][A-Z0][A-Z0])?(?![A-Z0-9])/g;

/** Every donation number in the text, with the product code and division that stand with it. */
export function findNumbers(
  text: string,
  { patterns = [], isNumber = false }: NumberSearch = {},
): FoundNumber[] {
  const tidy = patterns.length === 0 ? tidyNumber(text) : undefined;
  if (tidy) return [tidy];
  const found = new Map<string, FoundNumber>();
  for (const reading of readingsOf(text)) {
    const mayHoldOne = TEN_DIGITS.test(reading);
    if (!mayHoldOne && patterns.length === 0) continue;
    const upper = reading.replace(LOOKALIKES, '|').toUpperCase();
    const standard = mayHoldOne && TEN_DIGITS.test(upper) ? standardNumbersIn(upper, isNumber) : [];
    for (const number of [...standard, ...patterns.flatMap((pattern) => matchesOf(pattern, upper))])
      found.set(`${number.donation} ${number.productCode} ${number.division}`, number);
  }
  return [...found.values()];
}

/** Most numbers come alone and as the standard writes them, and need no search. */
function tidyNumber(text: string): FoundNumber | undefined {
  if (text.length === 13) return TIDY_DONATION.test(text) ? { donation: text } : undefined;
  const [, productCode, donation, division] = (text.length === 29 && TIDY_UNIT.exec(text)) || [];
  return donation ? { donation, productCode, division } : undefined;
}

function standardNumbersIn(text: string, isNumber: boolean): FoundNumber[] {
  const found: FoundNumber[] = [];
  const take = (whole: string, number: FoundNumber, isScanned = false): string => {
    if (!isNumber && !isScanned && !/[A-Z]/.test(number.donation)) return whole;
    found.push(number);
    return '|';
  };
  const rest = text
    .replace(UNIT_IDENTIFIER, (whole, productCode: string, donation: string, division: string) =>
      take(whole, { donation, productCode, division }),
    )
    .replace(
      EUROPEAN_CODE,
      (whole, donation: string, system?: string, product?: string, split?: string, at = 0) =>
        take(
          whole,
          { donation, productCode: system === 'A' ? product?.slice(2) : undefined, division: split },
          text.slice(0, at as number).endsWith('&,4'),
        ),
    );
  const plain = [...rest.matchAll(NUMBER)];
  const leading = isNumber && plain.length === 0 ? ALL_DIGITS.exec(rest) : null;
  // Text that is glued to a number's front can make it look like a rarer form. Then both readings count.
  const glued = isNumber ? [] : [...rest.matchAll(USUAL_NUMBER)];
  for (const match of leading ? [leading] : [...plain, ...glued]) {
    const donation = compactNumber(match[1] ?? match[0]);
    if (!isNumber && NO_FACILITY.test(donation)) continue;
    const end = match.index + match[0].length;
    const code = CODE_AFTER.exec(rest.slice(end, end + 200))?.[1];
    const scanned = plain.length === 1 ? scannedProductIn(rest) : undefined;
    found.push({ donation, ...(code ? parseProductCode(code) : undefined), ...scanned });
  }
  // In "… E0336 and E0701" the second code may be another bag of the donation, so the number counts by itself too.
  const codes = new Set(found.map(({ productCode }) => productCode));
  const hasLooseCode = [...rest.matchAll(PRODUCT_CODE)].some(
    ([, code = '']) => !codes.has(code) && !found.some(({ donation }) => donation.startsWith(code)),
  );
  return hasLooseCode ? [...found, ...found.map(({ donation }) => ({ donation }))] : found;
}

/** A device's barcode gives the product and the division in structures of their own, before or after the number. */
function scannedProductIn(text: string): Partial<FoundNumber> | undefined {
  if (!text.includes('=')) return undefined;
  const [productCode, division] = [/=\/[A-Z0-9]{11}([A-Z0-9]{5})/, /=,([A-Z0-9]{6})/].map(
    (structure) => structure.exec(text)?.[1],
  );
  return { ...(productCode && { productCode }), ...(division && { division }) };
}

function matchesOf(pattern: RegExp, text: string): FoundNumber[] {
  return [...text.matchAll(pattern)].map(([, number = '']) => ({ donation: compactNumber(number) }));
}
