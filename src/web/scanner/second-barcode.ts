// A blood bag has two barcodes that matter: the donation number, and then the product code that says which bag of it this is.

/** Only a product code starts with `=<`. */
export function isProductBarcode(text: string): boolean {
  return /^(?:\]\w\d)?=</.test(text);
}

/** The label that the two make together, if the first is a donation number alone and the second may be a product code. */
export function withSecondBarcode(first: string | undefined, second: string): string | undefined {
  const [, donation] = /^(?:\]\w\d)?=?(\w{13}\d{0,2}[\w*]?)$/.exec(first?.replace(/[\s.-]/g, '') ?? '') ?? [];
  const [, code] = /^(?:(?:\]\w\d)?=<)?([A-Z]\w\d{3}(?:\w{3})?)$/i.exec(second) ?? [];
  return donation && code ? `${donation} ${code}` : undefined;
}

export const DONATION_FIRST = 'That is a product code. Scan the bag’s donation number first, and then this.';
