// Finds the code and the levels of a list of places from what its columns hold, where no known heading names them.
import type { SampleColumn } from './sample';

export interface Inferred {
  id: SampleColumn | undefined;
  /** From the top down. */
  levels: SampleColumn[];
  doubts: string[];
}

/** In fewer rows, columns differ or nest by chance. */
const ROWS_THAT_PROVE = { id: 10, levels: 30 };
const CODE =
  /^(?!-?\d+[.,]\d{3,}$|\d{1,4}([-/.])\d\d?\1\d{1,4}$)(?=.*\d)[\p{L}\p{N}][\p{L}\p{N}_./-]{0,39}$/u;
const WORD_FOR_CODE =
  /(?:^|[^a-z])(?:id|uid|code|codigo|código|cod|co|no|nr|num|number|numero|número|ref)(?![a-z])|^no(?=[a-z]{5})/i;
const ACRONYM = /^[A-Z]{3,6}$/;
const OF_SOMETHING_ELSE =
  /zip|post|cep\b|phone|tel|fax|popul|count\b|beds|year|date|object|^fid$|row|serial|\bof\b|^s[lr]?\W*no?\W?$/i;
const NO_LEVEL = /typ|tipo|categ|class|kind|owner|status|natur|level|service|gest/i;

/** `unread` are the columns that no role has, and `rows` is how many rows the sample has. */
export function inferFromValues(unread: SampleColumn[], rows: number): Inferred {
  const codes = unread.filter((column) => isCode(column, rows));
  const [named, acronyms] = [WORD_FOR_CODE, ACRONYM].map((pattern) =>
    codes.filter(({ heading }) => pattern.test(spaced(heading))),
  );
  const [id, rival] =
    [named, acronyms, rows >= ROWS_THAT_PROVE.id ? codes : []].find((some) => some?.length) ?? [];
  const isSure = id && !rival && [...(named ?? []), ...(acronyms ?? [])].includes(id);
  return {
    id,
    levels:
      rows >= ROWS_THAT_PROVE.levels
        ? longestNesting(unread.filter((column) => mayBeLevel(column, rows)))
        : [],
    doubts:
      !id || isSure
        ? []
        : [
            `${rival ? `Both "${id.heading}" and "${rival.heading}" differ` : `"${id.heading}" differs`} in every row. Check which column has the code that a place keeps from one list to the next.`,
          ],
  };
}

function spaced(heading: string): string {
  return heading.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
}

function isCode({ heading, values, distinct }: SampleColumn, rows: number): boolean {
  // A column that counts the rows would give a place another's id when the rows are put in another order.
  const countsRows = values.every((value) => /^[1-9]\d*$/.test(value) && Number(value) <= rows * 2 + 2);
  return (
    rows > 1 &&
    distinct.size === rows &&
    !countsRows &&
    !OF_SOMETHING_ELSE.test(heading) &&
    !/^(?:n[or°º]?|num|number|#)\W*$/i.test(heading) &&
    values.every((value) => CODE.test(value))
  );
}

function mayBeLevel({ heading, values, distinct }: SampleColumn, rows: number): boolean {
  return (
    values.length === rows &&
    distinct.size > 1 &&
    distinct.size * 2 <= rows &&
    !NO_LEVEL.test(heading) &&
    values.every((value) => /^\p{L}\D+/u.test(value))
  );
}

/** Empty unless at least two nest. A few names may stand under two parents, as namesakes do. */
function longestNesting(columns: SampleColumn[]): SampleColumn[] {
  const nests = (inner: SampleColumn, outer: SampleColumn): boolean =>
    inner.distinct.size >= outer.distinct.size * 1.5 &&
    inner.distinct.size >= 4 &&
    new Set(inner.values.map((value, at) => `${value}\n${outer.values[at]}`)).size <=
      inner.distinct.size * 1.05;
  const chains: SampleColumn[][] = [];
  const longest = (some: SampleColumn[][]): SampleColumn[] =>
    some.toSorted((a, b) => b.length - a.length)[0] ?? [];
  for (const column of columns.toSorted((a, b) => a.distinct.size - b.distinct.size))
    chains.push([...longest(chains.filter((chain) => nests(column, chain.at(-1) as SampleColumn))), column]);
  return longest(chains.filter(({ length }) => length > 1));
}
