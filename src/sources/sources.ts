// Reading the list of sources.
import { closest } from 'fastest-levenshtein';
import { groupBy } from '../collections';
import { UserError } from '../errors';
import type { Reader } from '../graph/connection/connection';
import type { Graph } from '../graph/graph';
import type { StoredSource } from './settings';

type ListSetting =
  | 'donationSystems'
  | 'unitSystems'
  | 'patterns'
  | 'applicationTerms'
  | 'handlingTerms'
  | 'screeningTerms'
  | 'standsFor';
export type Source = StoredSource & Record<ListSetting, string[]> & { openRejections: number };

export const NO_LISTS: Record<ListSetting, string[]> = {
  donationSystems: [],
  unitSystems: [],
  patterns: [],
  applicationTerms: [],
  handlingTerms: [],
  screeningTerms: [],
  standsFor: [],
};

export interface TypeCount {
  resourceType: string;
  count: number;
}

/** Reads the sources in order of name: all of them, or only those in `names`. */
export async function readSources(reader: Reader, names?: readonly string[]): Promise<Source[]> {
  const rows = await reader.read<{ source: StoredSource; openRejections: number }>('sources/all', {
    names: names ?? null,
  });
  return rows.map(({ source, openRejections }) => ({ ...NO_LISTS, ...source, openRejections }));
}

/** Throws for an unknown source, so that a misspelt name does not look like a source without records. */
export async function requireSource(reader: Reader, name: string, advice = ''): Promise<Source> {
  const [source] = await readSources(reader, [name]);
  if (source) return source;
  const names = (await readSources(reader)).map((each) => each.name);
  const lowered = names.map((each) => each.toLowerCase());
  const hint =
    names.length > 0
      ? `Did you mean "${names[lowered.indexOf(closest(name.toLowerCase(), lowered))]}"?`
      : 'There are no sources yet.';
  throw new UserError('NOT_FOUND', `There is no source "${name}". ${hint}${advice}`);
}

/** Counts each source's resources by type. That reads every resource, so the answer is cached until the next write. */
export function readTypeCounts(graph: Graph): Promise<Map<string, TypeCount[]>> {
  const policy = { rowsIn: ({ size }: Map<string, TypeCount[]>) => size, bytesPerRow: 2000, leastRows: 1 };
  return graph.cache.keep(['type counts'], policy, () =>
    graph.survey(async () => {
      const rows = await graph.read<TypeCount & { source: string }>('sources/count-resources');
      return new Map(
        [...groupBy(rows, ({ source }) => source)].map(([name, own]) => [
          name,
          own.map(({ resourceType, count }) => ({ resourceType, count })),
        ]),
      );
    }),
  );
}
