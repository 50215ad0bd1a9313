// A blood bag has two barcodes that matter: the donation number, and then the product code that says which bag of it this is.

/** Only a product code starts with `=<`. */
export function isProductBarcode(text: string): boolean {
  return /^(?:\]\w\d)?=</.test(text);
}

/** The label that the two make together, if the second may be a product code as scanned or typed. */
export function withSecondBarcode(first: string | undefined, second: string): string | undefined {
  if (!first) return undefined;
  if (isProductBarcode(second)) return `${first} ${second.slice(second.indexOf('=<') + 2)}`;
  return /^[A-Z]\d{4}(?:\w{3})?$/i.test(second) ? `${first} ${second}` : undefined;
}

export const DONATION_FIRST = 'That is a product code. Scan the bag’s donation number first, and then this.';
