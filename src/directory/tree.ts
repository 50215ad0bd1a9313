// Questions about the hierarchy of places: counts, changes of parent, common ancestors, and a subtree as GeoJSON.
import type { Feature, FeatureCollection, Geometry } from 'geojson';
import { chunks, groupBy, unique } from '../collections';
import { UserError } from '../errors';
import { readBoundary } from '../fhir/boundary';
import { isOnGlobe, readLocation } from '../fhir/content/location';
import type { Reader } from '../graph/connection/connection';
import { followMerges, readContents, type Ref } from '../graph/resources';
import type { Directory } from './directory';

export interface Move {
  at: number;
  from: Ref | undefined;
  to: Ref | undefined;
}

const MOST_FEATURES = 20_000;

export async function readCounts(
  reader: Reader,
  what: 'children' | 'descendants',
  keys: readonly string[],
): Promise<number[]> {
  const counts = new Map(
    (await reader.read<{ key: string; count: number }>(`directory/count-${what}`, { keys })).map(
      ({ key, count }) => [key, count],
    ),
  );
  return keys.map((key) => counts.get(key) ?? 0);
}

/** For each location, the changes of its parent, oldest first. */
export async function readMoves(reader: Reader, keys: readonly string[]): Promise<Move[][]> {
  type Row = { key: string; from: number | null; until: number | null; parent: Ref };
  const spans = groupBy(await reader.read<Row>('directory/parents-over-time', { keys }), ({ key }) => key);
  const parents = unique([...spans.values()].flat().map(({ parent }) => parent.key));
  const kept = new Map((await followMerges(reader, parents)).map((key, at) => [parents[at], key]));
  // A list that spells a level anew puts its parts into a second record, until that is merged into the first.
  const isDetour = (out: Move | undefined, back: Move | undefined): boolean =>
    out?.from !== undefined && out.from.key === back?.to?.key && kept.get(out.to?.key) === out.from.key;
  return keys.map((key) => {
    const own = spans.get(key) ?? [];
    const moments = [...new Set(own.flatMap(({ from, until }) => [from ?? [], until ?? []].flat()))].sort(
      (a, b) => a - b,
    );
    return moments
      .map((at) => ({
        at,
        from: own.find(({ until }) => until === at)?.parent,
        to: own.find(({ from }) => from === at)?.parent,
      }))
      .filter(({ from, to }) => from?.key !== to?.key)
      .filter((move, at, moves) => !isDetour(move, moves[at + 1]) && !isDetour(moves[at - 1], move));
  });
}

/**
 * The lowest ancestor that several places share. Each list is a place and then its ancestors, so a place counts as its
 * own ancestor.
 */
export function lowestCommonAncestor([first = [], ...others]: Ref[][]): Ref | undefined {
  const keys = others.map((line) => new Set(line.map(({ key }) => key)));
  return first.find(({ key }) => keys.every((line) => line.has(key)));
}

/** A place and everything below it, as GeoJSON. A feature's geometry is its boundary, else its position, else null. */
export async function subtreeAsGeoJson(
  reader: Reader,
  directory: Directory,
  root: Ref,
  maxDepth: number | null | undefined,
): Promise<FeatureCollection<Geometry | null>> {
  const [page] = await directory.descendants([root.key], {
    filter: {},
    maxDepth,
    page: { size: MOST_FEATURES, after: undefined },
  });
  if (page?.hasNextPage)
    throw new UserError(
      'LIMIT_EXCEEDED',
      `The subtree is over the limit of ${MOST_FEATURES} features. Give a maxDepth.`,
    );
  const features: Feature<Geometry | null>[] = [];
  for (const rows of chunks([{ key: root.key, depth: 0 }, ...(page?.rows ?? [])], 2000)) {
    const contents = await readContents(
      reader,
      rows.map(({ key }) => key),
    );
    for (const [index, { key, depth }] of rows.entries()) {
      const resource = contents[index]?.resource ?? {};
      const { name = null, status = null, position } = readLocation(resource);
      const { polygons } = readBoundary(resource);
      const point = position && isOnGlobe(position) ? [position.longitude, position.latitude] : null;
      const geometry: Geometry | null =
        polygons.length > 0
          ? { type: 'MultiPolygon', coordinates: polygons }
          : point && { type: 'Point', coordinates: point };
      features.push({
        type: 'Feature',
        id: key,
        geometry,
        properties: { id: key, name, status, depth, position: point },
      });
    }
  }
  return { type: 'FeatureCollection', features };
}
