// What `POST /map` answers. docs/tables.md describes it.
import type { Component } from '../../generated/graphql';

export type Column = string | number;
export type Columns = Record<string, Column | Column[]>;

export interface Mapping {
  table: string;
  sheet?: string | undefined;
  headingRow?: number | undefined;
  levels?: Column[] | undefined;
  columns: Columns;
  events?: (Columns & { status: string; time: Column })[] | undefined;
  ignore?: Column[] | undefined;
  undecided?: Column[] | undefined;
  only?: Record<string, string[]> | undefined;
  fillDown?: boolean | undefined;
  statuses?: Record<string, string[]> | undefined;
  status?: string | undefined;
  dates?: string | undefined;
  zone?: string | undefined;
}

export interface TablePreview {
  sheet: string | null;
  outcome: 'READ' | 'REJECTED' | 'SKIPPED';
  basis: 'GIVEN' | 'SAVED' | 'HEADINGS';
  mapping: Mapping;
  doubts: string[];
  headings: string[];
  examples: string[][];
  rows: number;
  madeFor?: string;
  statusWords: { word: string; meaning: string | null; count: number }[];
  products: { product: string; component: Component | null; count: number }[];
  places: { path: string[]; code: string; type: string; position: string }[];
  events: { row: string; unit: string; event: string; time: string; patient: string; place: string }[];
}

/** What the columns and the status words of one kind of table can mean. */
export interface Choices {
  roles: string[];
  statuses: string[];
}

export interface Preview {
  tables: TablePreview[];
  issues: { isError: boolean; entry: string | null; message: string }[];
  choices: Record<string, Choices>;
}

/** Whether a person has to look before the import. Not if the source's saved mapping fits, and all its words are known. */
export function needsQuestions({ tables, issues }: Preview): boolean {
  const isSettled = ({ outcome, basis, mapping, statusWords, products }: TablePreview): boolean =>
    outcome === 'SKIPPED' ||
    (outcome === 'READ' &&
      basis === 'SAVED' &&
      (mapping.table !== 'units' ||
        (statusWords.every(({ meaning }) => meaning) && products.every(({ component }) => component))));
  return !tables.every(isSettled) || issues.some(({ message }) => message.includes('fillDown'));
}
