/** An eight-character ISBT 128 product code starts with the five that describe the product. */
export function descriptionCode(code: string): string {
  return (/^[A-Z]\w{3}\d[A-Za-z0-9]{3}$/.test(code) ? code.slice(0, 5) : code).toUpperCase();
}

/** `A0` and `A00000` are one division, and so are `12` and `000012`. */
export function plainDivision(division: string): string {
  const text = division.trim().toUpperCase();
  return /^\d+$/.test(text) ? text.replace(/^0+/, '') : text.replace(/^([A-Z]{1,2})0+$/, '$1');
}
