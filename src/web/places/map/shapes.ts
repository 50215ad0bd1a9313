// Reads the positions and boundaries in and below a place.
import type { Feature, FeatureCollection, Geometry } from 'geojson';
import { nextCursor } from '../../api/page';
import { request } from '../../api/request';
import { graphql } from '../../generated';

const SHAPES = graphql(`
  query Shapes($id: ID!, $maxDepth: Int) {
    location(id: $id) {
      geoJson(maxDepth: $maxDepth)
    }
  }
`);

const ROOT_SHAPES = graphql(`
  query RootShapes($source: String, $maxDepth: Int, $after: String) {
    locations(filter: { root: true, source: $source }, first: 1000, after: $after) {
      totalCount
      nodes {
        geoJson(maxDepth: $maxDepth)
      }
      pageInfo {
        ...More
      }
    }
  }
`);
const PLACE_COUNTS = graphql(`
  query PlaceCounts($source: String) {
    all: locations(filter: { source: $source }, first: 0) {
      totalCount
    }
    roots: locations(filter: { root: true, source: $source }, first: 0) {
      totalCount
    }
  }
`);

export interface Point {
  latitude: number;
  longitude: number;
}

export interface ShapeProperties {
  id: string;
  name: string | null;
}
export type Shape = Feature<Geometry, ShapeProperties>;

export async function loadShapes(id: string, maxDepth: number | undefined): Promise<Shape[]> {
  return shapesIn((await request(SHAPES, { id, maxDepth })).location?.geoJson);
}

export async function loadRootShapes(
  source: string | undefined,
  most: number,
): Promise<{ shapes: Shape[]; note?: string }> {
  const { all, roots } = await request(PLACE_COUNTS, { source });
  if (roots.totalCount > most) return { shapes: [] };
  const [shapes, maxDepth] = [[] as Shape[], all.totalCount > most ? 0 : undefined];
  let after: string | undefined;
  do {
    const { locations } = await request(ROOT_SHAPES, { source, maxDepth, after });
    shapes.push(...locations.nodes.flatMap(({ geoJson }) => shapesIn(geoJson)));
    after = nextCursor(locations);
  } while (after);
  return {
    shapes,
    note: maxDepth === 0 ? 'Only the places at the top are drawn. Choose one to see more.' : undefined,
  };
}

/** Many lists write zero twice for a position that they lack. Drawn, it would pull the map out to the ocean. */
function shapesIn(geoJson: unknown): Shape[] {
  const collection = geoJson as FeatureCollection<Geometry | null, ShapeProperties> | undefined;
  return (collection?.features ?? []).filter(
    (feature): feature is Shape =>
      feature.geometry !== null &&
      !(feature.geometry.type === 'Point' && feature.geometry.coordinates.every((degrees) => degrees === 0)),
  );
}
