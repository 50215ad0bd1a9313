// How one table was read, or why it was not. An import's report and `fhirtrace map` show it.
import { ensure } from '../collections';
import { counted } from '../counted';
import { type Component, componentOf, type ComponentTerms } from '../labels/components';
import { isStandardCode } from '../labels/product-codes';
import { quoted } from './cells/text';
import type { Choice } from './mapping/choose-mapping';
import type { MappedTable } from './mapping/mapped-table';
import type { Mapping, Role } from './mapping/mapping';
import type { StatusCount, Survey } from './mapping/survey';
import { productsIn } from './units/numbers/read-bags';

export interface TableReport {
  file: string;
  sheet: string | null;
  /** `SKIPPED`: a sheet that the mapping does not name, or a table that does not seem to be meant for fhirtrace. */
  outcome: 'READ' | 'REJECTED' | 'SKIPPED';
  basis: Choice['basis'];
  /** For a table that was not read, a proposal to correct. */
  mapping: Mapping;
  doubts: string[];
  headings: string[];
  rows: number;
  statusWords: StatusCount[];
  /** The products that its rows name. Only a table of units has any. */
  products: ProductCount[];
  /** Its code or its levels were found from what the columns hold. */
  isInferred?: boolean | undefined;
  /** For a case's workbook that may be another hospital's: the source for which it was made. */
  madeFor?: string | undefined;
}

export interface ProductCount {
  /** Its code, or else its name. */
  product: string;
  /** Null if neither the source's settings nor its name say. */
  component: Component | null;
  count: number;
}

const MOST_NAMED = 15;

/** `cells` has the number of rows with each text in the product's column. */
export function countProducts(cells: Map<string, number>, terms: ComponentTerms): ProductCount[] {
  const products = new Map<string, ProductCount>();
  for (const [cell, count] of cells) {
    for (const { productCode, description = '' } of productsIn(cell)) {
      if (!productCode) continue;
      const product = isStandardCode(productCode) ? productCode : description;
      const found = ensure(products, productCode, () => ({ product, component: null, count: 0 }));
      found.component ??= componentOf([productCode, description], terms) ?? null;
      found.count += count;
    }
  }
  return [...products.values()];
}

export function describeReading(
  table: MappedTable,
  { rows, leftOut, dates }: Survey,
  products: ProductCount[],
): string {
  const { mapping, headings } = table;
  const heading = (index: number): string => quoted(table.headingAt(index));
  const list = (texts: string[], count = texts.length): string => {
    const shown = texts.slice(0, MOST_NAMED);
    return shown.join(', ') + (count > shown.length ? ` and ${count - shown.length} more` : '');
  };
  const rowsOf = ({ count, first }: Survey['leftOut']['aside']): string =>
    `${count > 1 ? 'rows' : 'row'} ${list(first.map(String), count)}`;
  const roles = Object.keys(mapping.columns) as Role[];
  const columns = [
    ...(table.levels.length > 0 ? [`levels ${table.levels.map(heading).join(' > ')}`] : []),
    ...roles.map((role) => `${role} ${table.indexesOf(role).map(heading).join(' and ')}`),
    ...table.events.map((event) => `${event.mapping.status} on ${heading(event.indexOf('time'))}`),
  ];
  const unclassed = products.flatMap(({ product, component }) => (component ? [] : quoted(product)));
  return [
    `${counted(rows, 'row')} of ${mapping.table}${headings.row > 1 ? `, below the headings in row ${headings.row}` : ''}: ${columns.join(', ')}.`,
    mapping.status && `Every unit counts as ${mapping.status}.`,
    dates && `Dates are ${dates}.`,
    table.unmapped.length > 0 &&
      `${mapping.table === 'units' ? 'Searched for donation numbers only' : 'Kept as they are'}: ${list(table.unmapped.map(heading))}.`,
    leftOut.aside.count > 0 && `Left out as totals, notes or repeated headings: ${rowsOf(leftOut.aside)}.`,
    leftOut.only.count > 0 &&
      `Left out by "only": ${counted(leftOut.only.count, 'row')} (${rowsOf(leftOut.only)}).`,
    unclassed.length > 0 &&
      `No component is known for ${list(unclassed)}. Give each one in the source's settings, so that these bags join other senders' words for them. What is not blood is "other".`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function describeDoubts({ basis, isMisfit }: Choice, doubts: string[]): string {
  const lead =
    basis === 'HEADINGS' || !isMisfit
      ? 'The table was not imported.'
      : basis === 'SAVED'
        ? "The table was not imported, since its headings have changed from those of the source's mapping."
        : 'The table was not imported, since it does not fit the mapping.';
  return `${lead} ${doubts.join(' ')} Correct the proposed mapping, and import again with it.`;
}
