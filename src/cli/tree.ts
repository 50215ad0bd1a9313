import { stringify } from 'csv-stringify/sync';
import { groupBy } from '../collections';
import { CSV_OPTIONS } from '../csv-options';
import { UserError } from '../errors';
import type { Graph } from '../graph/graph';
import { momentOf } from '../graph/hierarchy';
import { readRefs, type Ref } from '../graph/resources';
import { Directory } from '../locations/directory';
import type { LocationRow } from '../locations/lists';
import { keyOfId } from '../model/keys';
import { requireSource } from '../sources/sources';
import { type GraphOptions, withSession } from './session';
import { print, printJson, tell, write } from './terminal';

interface TreeOptions extends GraphOptions {
  source?: string;
  depth?: number;
  asOf?: string;
  format: string;
}

interface Place {
  id: string;
  name: string | null;
  parent: string | null;
  depth: number;
}

const ALL = { size: Infinity, after: undefined };

export function tree(location: string | undefined, options: TreeOptions): Promise<number> {
  return withSession(options, async ({ graph }) => {
    if (options.source !== undefined) await requireSource(graph, options.source);
    const places = await readTree(graph, location, options);
    if (places.length === 0) tell('No locations are on record. Add some with "fhirtrace import".');
    if (options.format === 'json') printJson(places.map(([place]) => place));
    else if (options.format === 'csv')
      await write(
        stringify(
          places.map(([place]) => place),
          { ...CSV_OPTIONS, columns: ['id', 'name', 'parent', 'depth'] },
        ),
      );
    else for (const [{ id, name }, branches] of places) print(`${branches}${name ?? '(no name)'}  [${id}]`);
    return 0;
  });
}

/** Lists the places depth first, each with the branch characters to print before its name. */
async function readTree(
  graph: Graph,
  location: string | undefined,
  { source, depth, asOf }: TreeOptions,
): Promise<[Place, string][]> {
  const directory = new Directory(graph);
  const [named] =
    location === undefined
      ? []
      : await readRefs(graph, [
          keyOfId(
            source && !location.includes('/') ? `${source}/Location/${location}` : location,
            'Location',
          ),
        ]);
  if (location !== undefined && named?.type !== 'Location')
    throw new UserError('NOT_FOUND', `No location has the id "${location}".`);
  const roots = named
    ? [named]
    : (await directory.search({ filter: { root: true, source }, byName: true, page: ALL })).rows;
  const pages = await directory.descendants(
    roots.map(({ key }) => key),
    { filter: {}, maxDepth: depth, at: momentOf(asOf), byName: true, page: ALL },
  );
  const children = groupBy(
    pages.flatMap(({ rows }) => rows),
    ({ parent }) => parent,
  );
  const places: [Place, string][] = [];
  const pending: { row: Ref & Partial<LocationRow>; indent: string; branch: string }[] = roots
    .map((row) => ({ row, indent: '', branch: '' }))
    .reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { row, indent, branch } = next;
    places.push([
      { id: row.key, name: row.name ?? null, parent: row.parent ?? null, depth: row.depth ?? 0 },
      indent + branch,
    ]);
    const below = indent + (branch === '' ? '' : branch === '└─ ' ? '   ' : '│  ');
    for (const [index, child] of (children.get(row.key) ?? []).toReversed().entries())
      pending.push({ row: child, indent: below, branch: index === 0 ? '└─ ' : '├─ ' });
  }
  return places;
}
