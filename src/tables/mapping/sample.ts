// The first rows of a table by column, from which a mapping is proposed.
import { valueIn } from '../cells/text';
import type { Row } from '../formats/table';
import { columnAt, type Headings } from './find-headings';
import type { HeadingMeaning } from './heading-words';
import type { Column, Mapping, Role } from './mapping';

export interface SampleColumn {
  index: number;
  heading: string;
  /** As a mapping names it. */
  name: Column;
  /** Those that are not empty. */
  values: string[];
  distinct: Set<string>;
}

export interface Proposal {
  mapping: Mapping;
  /** Why a person has to check it. Empty if the headings leave no doubt. */
  doubts: string[];
  /** Set if the code or the levels were found from what the columns hold. */
  isInferred?: boolean | undefined;
}

export function sampleColumns({ names, row }: Headings, firstRows: Row[]): SampleColumn[] {
  const rows = firstRows.filter(({ number }) => number > row);
  return names.map((heading, index) => {
    const values = rows.map(({ cells }) => valueIn(cells[index] ?? '')).filter(Boolean);
    return { index, heading, name: columnAt(names, index), values, distinct: new Set(values) };
  });
}

/** Whether the column has values, and most of them pass the test. */
export function mostly({ values }: SampleColumn, test: (value: string) => unknown): boolean {
  const some = values.slice(0, 200);
  return some.filter(test).length * 2 > some.length;
}

export type Candidate = SampleColumn & HeadingMeaning;

/** Returns a function that gives the columns whose heading fits a role, the surest first. */
export function candidatesBy(
  columns: SampleColumn[],
  meaningOf: (heading: string) => HeadingMeaning | undefined,
): (role: Role) => Candidate[] {
  const known = columns.flatMap((column) => {
    const meaning = column.heading ? meaningOf(column.heading) : undefined;
    return meaning ? { ...column, ...meaning } : [];
  });
  return (role) => known.filter((column) => column.role === role).sort((a, b) => a.rank - b.rank);
}

/** A doubt, if the two best candidates are as good as each other. */
export function tieIn([first, second]: Candidate[]): string[] {
  return first && first.rank === second?.rank
    ? [`Both "${first.heading}" and "${second.heading}" could be columns.${first.role}.`]
    : [];
}

export function namesOf(chosen: Partial<Record<Role, SampleColumn | undefined>>): Mapping['columns'] {
  return Object.fromEntries(
    Object.entries(chosen).flatMap(([role, column]) => (column ? [[role, column.name]] : [])),
  );
}
