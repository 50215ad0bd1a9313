import type { Facts } from '../../model/facts';

/** An eight-character ISBT 128 product code starts with the five that describe the product. */
export function descriptionCode(code: string): string {
  return (/^[A-Z]\w{3}\d[A-Za-z0-9]{3}$/.test(code) ? code.slice(0, 5) : code).toUpperCase();
}

/** `A0` and `A00000` are one division, and so are `12` and `000012`. */
export function plainDivision(division: string): string {
  const text = division.trim().toUpperCase();
  return /^\d+$/.test(text) ? text.replace(/^0+/, '') : text.replace(/^([A-Z]{1,2})0+$/, '$1');
}

/** Codes of two different systems cannot be compared, and so do not disagree. */
function codesDisagree(a: Facts, b: Facts): boolean {
  const pairs = (a.codes ?? []).flatMap(([system, code]) =>
    (b.codes ?? []).flatMap(([otherSystem, other]) =>
      !system || !otherSystem || system === otherSystem
        ? descriptionCode(code) === descriptionCode(other)
        : [],
    ),
  );
  return pairs.length > 0 && !pairs.includes(true);
}

export function describeSameProduct(records: Facts[]): boolean {
  if (records.length < 2) return true;
  const divisions = new Set(
    records.flatMap(({ division }) => (division === undefined ? [] : plainDivision(division))),
  );
  const distinct = [...new Map(records.map((facts) => [JSON.stringify(facts.codes), facts])).values()];
  return (
    divisions.size < 2 && distinct.every((a, i) => distinct.slice(0, i).every((b) => !codesDisagree(a, b)))
  );
}
