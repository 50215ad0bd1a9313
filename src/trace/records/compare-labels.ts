// Compares the product code and division of a label with what the records of a unit say.
import { unique } from '../../collections';
import { type Label, parseLabel, parseProductCode } from '../../labels/label';
import { descriptionCode, isStandardCode, plainDivision } from '../../labels/product-codes';
import type { Node } from './node';

export type ProductLabel = Pick<Label, 'productCode' | 'division'>;
/** `maybe`: the records do not say. */
export type Fit = 'yes' | 'maybe' | 'no';

export interface LabelCodes {
  codes: string[];
  divisions: string[];
}

/** Every product code and division that the records give, in the form in which they are compared. With `systems`, only codes of those count. */
export function labelCodesOf(records: Pick<Node, 'facts'>[], systems?: RegExp): LabelCodes {
  const found: LabelCodes = { codes: [], divisions: [] };
  const take = ({ productCode, division }: ProductLabel = {}): void => {
    if (productCode !== undefined) found.codes.push(descriptionCode(productCode));
    if (division !== undefined) found.divisions.push(plainDivision(division));
  };
  for (const { facts } of records) {
    take({ division: facts.division });
    for (const [system, code] of facts.codes ?? []) if (systems?.test(system) ?? true) take(labelIn(code));
    take(facts.printed);
    take(unitIdentifierIn(facts.label));
  }
  return found;
}

/** The eight-character form of an ISBT 128 product code holds the division too. */
function labelIn(code: string): ProductLabel {
  return code.length > descriptionCode(code).length ? parseProductCode(code) : { productCode: code };
}

function unitIdentifierIn(label: string | undefined): Label | undefined {
  return label && /^\w{29}$/.test(label) ? parseLabel(label) : undefined;
}

export function fitOf(
  { codes, divisions }: LabelCodes,
  { productCode, division }: ProductLabel,
): [code: Fit, division: Fit] {
  const fit = (wanted: string | undefined, known: string[]): Fit =>
    wanted === undefined || known.includes(wanted) ? 'yes' : known.length === 0 ? 'maybe' : 'no';
  return [
    fit(productCode && descriptionCode(productCode), codes),
    fit(division && plainDivision(division), divisions),
  ];
}

/** Nothing in their codes and divisions shows that they are of different bags. */
export function mayBeSameBag(a: LabelCodes, b: LabelCodes): boolean {
  const agree = (ours: string[], theirs: string[]): boolean =>
    ours.length === 0 || theirs.length === 0 || ours.some((value) => theirs.includes(value));
  return agree(a.codes, b.codes) && agree(a.divisions, b.divisions);
}

/** The keys under which a unit with these codes and divisions is found. One that states no division is undivided. */
export function keysOfLabelCodes({ codes, divisions }: LabelCodes): string[] {
  return codes.flatMap((code) => [
    code,
    ...(divisions.length > 0 ? divisions : ['']).map((each) => `${code} ${each}`),
  ]);
}

export function keyOfLabel(productCode: string, division: string | undefined): string {
  const code = descriptionCode(productCode);
  return division === undefined ? code : `${code} ${plainDivision(division)}`;
}

/** The ISBT 128 description code of these records, if they give one. A local code can look like one. */
export function standardCodeOf(records: Node[]): string | undefined {
  return labelCodesOf(records, /^$|isbt128|113883\.6\.18\./).codes.find(isStandardCode);
}

/**
 * The product code and division that tell a record's bag from the others of its donation. Undefined if it gives no
 * code, or two.
 */
export function bagKeyOf(record: Node): string | undefined {
  const { codes, divisions } = labelCodesOf([record]);
  const standard = unique(codes.filter(isStandardCode));
  const [code, otherCode] = standard.length > 0 ? standard : unique(codes).sort().slice(0, 1);
  const [division = '', otherDivision] = unique(divisions.filter(Boolean));
  return code && !otherCode && !otherDivision ? `${code} ${division}` : undefined;
}
