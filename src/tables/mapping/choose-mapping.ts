// Chooses a table's mapping: one that was given, else one that is saved with the source, else a proposal.
import { quoted, squashed } from '../cells/text';
import type { Row, Table } from '../formats/table';
import { columnsOf, findHeadings, type Headings, indexOfColumn } from './find-headings';
import { isKnownHeading, placeHeading, unitHeading } from './heading-words';
import { type Column, lacksOf, type Mapping } from './mapping';
import { proposePlaces } from './propose-places';
import { proposeUnits } from './propose-units';
import { type Proposal, sampleColumns } from './sample';

export interface SavedMapping {
  mapping: Mapping;
  /** The headings of the table that the mapping was used for. Absent for a mapping that was set before any import. */
  headings?: string[] | undefined;
  /** It was read from the headings, and no person has checked it. */
  automatic?: boolean | undefined;
}

export interface Choice extends Proposal {
  basis: 'GIVEN' | 'SAVED' | 'HEADINGS';
  headings: Headings;
  /** Set if the doubts are that the headings are not those of the mapping. */
  isMisfit?: boolean;
  /** Set if a saved mapping was made for a table whose headings differ somewhat. */
  hasOtherHeadings?: boolean;
  /** The headings of the columns that a person has seen under this mapping. */
  checked: string[];
  /** Whether anything shows that the table is meant for fhirtrace. */
  isRelevant: boolean;
}

export const SAMPLE_ROWS = 2000;

export function sameSheet(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.trim().toLowerCase() === b?.trim().toLowerCase();
}

export function chooseMapping(
  table: Table,
  firstRows: Row[],
  given: Mapping[],
  saved: SavedMapping[],
  mayInfer = true,
): Choice {
  const fitOf = (
    mapping: Mapping,
    basis: Choice['basis'],
    earlier?: string[],
  ): Choice & { found: number } => {
    const headings = findHeadings(table, firstRows, mapping);
    const missing = columnsOf(mapping).filter(
      (column) => indexOfColumn(headings.names, column) < 0 && (typeof column === 'string' || table.headings),
    );
    const doubts = [
      ...missing.map(
        (column) => `The column ${typeof column === 'string' ? quoted(column) : column} is missing.`,
      ),
      ...(earlier ? changesSince(earlier, headings.names, mapping) : []),
    ];
    const named = columnsOf(mapping).length;
    return {
      mapping,
      basis,
      headings,
      doubts: [...doubts, ...lacksOf(mapping)],
      isMisfit: doubts.length > 0,
      checked: earlier ?? headings.names,
      isRelevant: true,
      found: (named - missing.length) / named,
    };
  };
  const bestOf = <Fit extends Choice & { found: number }>(fits: Fit[]): Fit | undefined =>
    fits.sort(
      (a, b) =>
        Number(sameSheet(b.mapping.sheet, table.sheet)) - Number(sameSheet(a.mapping.sheet, table.sheet)) ||
        a.doubts.length - b.doubts.length ||
        b.found - a.found,
    )[0];
  const best = bestOf(given.map((mapping) => fitOf(mapping, 'GIVEN')));
  if (best) return best;

  const fits = saved.toReversed().map((each) => ({
    ...fitOf(each.mapping, 'SAVED', each.headings),
    ...(each.automatic && { checked: [] }),
    saved: each,
  }));
  const same = fits.find(
    (fit) => !fit.isMisfit && fit.saved.headings && sameHeadings(fit.saved.headings, fit.headings.names),
  );
  const proposal = propose(table, firstRows, mayInfer);
  // An export or a workbook of our own has nothing to do with how the source's sender lays out a table.
  if (proposal.mapping.columns.record ?? proposal.mapping.columns.asked) return proposal;
  const hasNewUnread = ({ headings = [] }: SavedMapping): boolean =>
    proposal.headings.names.some(
      (name, at) =>
        name &&
        indexOfColumn(headings, name) < 0 &&
        !columnsOf(proposal.mapping).some((column) => indexOfColumn(proposal.headings.names, column) === at),
    );
  // A mapping that no person has checked gives way to a new proposal, unless that would drop a renamed column.
  const near = bestOf(
    fits.filter(
      (fit) =>
        fit.found >= 0.5 &&
        (proposal.mapping.table !== 'units' || fit.mapping.table === 'units') &&
        isAlike(fit.saved.headings ?? fit.headings.names, fit.headings.names) &&
        (!fit.saved.automatic || (fit.found < 1 && hasNewUnread(fit.saved))),
    ),
  );
  const chosen = same ?? (near && { ...near, hasOtherHeadings: true });
  return chosen?.isMisfit
    ? { ...chosen, mapping: mended(chosen.mapping, chosen.headings, proposal.mapping) }
    : (chosen ?? proposal);
}

function propose(table: Table, firstRows: Row[], mayInfer: boolean): Choice {
  const headings = findHeadings(table, firstRows);
  const columns = sampleColumns(headings, firstRows);
  const units = proposeUnits(columns);
  const { mapping, doubts, isInferred } = units ?? proposePlaces(columns, mayInfer);
  const hasNoHeadings = headings.names.every((name) => !name);
  return {
    mapping: { ...mapping, headingRow: hasNoHeadings ? 0 : undefined },
    basis: 'HEADINGS',
    isInferred,
    headings,
    checked: [],
    doubts: [
      ...new Set([
        ...(hasNoHeadings ? ['It has no headings, so name its columns by number.'] : []),
        ...doubts,
        ...lacksOf(mapping),
      ]),
    ],
    isRelevant:
      units !== undefined ||
      table.headings !== undefined ||
      columnsOf(mapping).length > 1 ||
      headings.names.filter(isKnownHeading).length * 2 > headings.names.length,
  };
}

export function sameHeadings(a: string[], b: string[]): boolean {
  const key = (names: string[]): string => names.map(squashed).join('|').replace(/\|+$/, '');
  return key(a) === key(b) && (key(a) !== '' || a.length === b.length);
}

/** Whether at least half of the earlier headings are still there. */
function isAlike(earlier: string[], names: string[]): boolean {
  const named = earlier.filter(Boolean);
  return named.length > 0
    ? named.filter((name) => indexOfColumn(names, name) >= 0).length * 2 >= named.length
    : !names.some(Boolean);
}

/** The changes, other than a missing column, after which a saved mapping would misread the table. */
function changesSince(earlier: string[], names: string[], mapping: Mapping): string[] {
  const moved = columnsOf(mapping).flatMap((column) => {
    if (typeof column !== 'number') return [];
    const [before = '', now = ''] = [earlier[column - 1], names[column - 1]];
    return squashed(before) === squashed(now)
      ? []
      : `Column ${column} was ${quoted(before)}, and is now ${quoted(now)}.`;
  });
  const added = names.flatMap((name) => {
    const role =
      name && indexOfColumn(earlier, name) < 0
        ? (mapping.table === 'units' ? unitHeading : placeHeading)(name)?.role
        : undefined;
    // One status for all rows was chosen for one kind of register. With any other column, this may be another kind.
    if (name && mapping.status && mapping.table === 'units' && indexOfColumn(earlier, name) < 0)
      return `The column ${quoted(name)} is new, and the mapping counts every unit as ${mapping.status}.`;
    // Remarks are searched whether or not the mapping names them.
    return role && role !== 'remark' && !mapping.columns[role]
      ? `The column ${quoted(name)} is new, and could be columns.${role}.`
      : [];
  });
  return [...moved, ...added];
}

/** The saved mapping without its missing columns, and with what the headings suggest in their place. */
function mended(saved: Mapping, { names }: Headings, proposed: Mapping): Mapping {
  const placesOf = (columns: Column | Column[]): number[] =>
    [columns].flat().map((column) => indexOfColumn(names, column));
  const isThere = (columns: Column | Column[]): boolean => !placesOf(columns).includes(-1);
  const kept = Object.entries(saved.columns).filter(([, columns]) => isThere(columns));
  const taken = columnsOf(saved).flatMap(placesOf);
  const suggested = proposed.table === saved.table ? Object.entries(proposed.columns) : [];
  const unused = suggested.filter(([, columns]) => !placesOf(columns).some((at) => taken.includes(at)));
  return {
    ...saved,
    levels: saved.levels?.filter(isThere),
    columns: Object.fromEntries([...unused, ...kept]),
    events: saved.events?.filter(({ time }) => isThere(time)),
  };
}
