// Reads the polygons in a Location's GeoJSON boundary extension.
import type { Position } from 'geojson';
import { extensionsOf, textAt } from './elements';
import { isObject, type Json, type JsonObject, listOf } from './json';

export const BOUNDARY_URL = 'http://hl7.org/fhir/StructureDefinition/location-boundary-geojson';
const MAX_COLLECTION_DEPTH = 8;

export interface Boundary {
  /** Each polygon is an outer ring and its holes. Rings are closed; a position is longitude, then latitude. */
  polygons: Position[][][];
  /** What was wrong or was assumed, as clauses in lower case. A boundary with a problem may still have polygons. */
  problem: string | undefined;
}

export function readBoundary(location: JsonObject): Boundary {
  const problems = new Set<string>();
  const polygons = extensionsOf(location)
    .filter(({ url }) => url === BOUNDARY_URL)
    .flatMap((extension) => {
      const geoJson = decode(textAt(extension, 'valueAttachment.data'), problems);
      if (geoJson === undefined) return [];
      const found = polygonsIn(geoJson, problems, 0);
      if (found.length === 0) problems.add('the GeoJSON holds no usable polygon');
      return found;
    });
  return {
    polygons: polygons.map(rewound),
    problem: problems.size > 0 ? [...problems].join('; ') : undefined,
  };
}

/** RFC 7946 has an outer ring run counterclockwise, and its holes clockwise. */
function rewound(rings: Position[][]): Position[][] {
  return rings.map((points, at) => {
    const area = points.reduce((sum, [x = 0, y = 0], index) => {
      const [nextX = x, nextY = y] = points[index + 1] ?? [];
      return sum + (x - nextX) * (y + nextY);
    }, 0);
    return (at === 0 ? area < 0 : area > 0) ? points.toReversed() : points;
  });
}

function decode(data: string | undefined, problems: Set<string>): Json | undefined {
  if (data === undefined) return void problems.add('the attachment has no data, and a URL is never fetched');
  const isPlain = data.trimStart().startsWith('{');
  if (isPlain) problems.add('the data is not base64, and was read as it stands');
  const text = (isPlain ? data : Buffer.from(data, 'base64').toString()).trim();
  const start = text.indexOf('{');
  try {
    const geoJson = JSON.parse(text.slice(Math.max(start, 0))) as Json;
    if (start > 0) problems.add('text before the JSON was ignored');
    return geoJson;
  } catch {
    return void problems.add('the data is not valid JSON');
  }
}

function polygonsIn(geoJson: Json, problems: Set<string>, depth: number): Position[][][] {
  if (!isObject(geoJson)) return [];
  if (geoJson.type === 'Polygon') return polygon(geoJson.coordinates, problems);
  if (geoJson.type === 'MultiPolygon')
    return listOf(geoJson.coordinates).flatMap((rings) => polygon(rings, problems));
  if (depth === MAX_COLLECTION_DEPTH) {
    problems.add('collections nested too deep were left out');
    return [];
  }
  const parts = listOf(geoJson.features ?? geoJson.geometries ?? geoJson.geometry);
  return parts.flatMap((part) => polygonsIn(part, problems, depth + 1));
}

/** One bad ring drops the whole polygon, because without one of its holes a polygon would cover too much. */
function polygon(coordinates: Json | undefined, problems: Set<string>): Position[][][] {
  const rings = listOf(coordinates).map((positions) => ring(listOf(positions), problems));
  return rings.length > 0 && rings.every((positions) => positions !== undefined) ? [rings] : [];
}

function ring(positions: Json[], problems: Set<string>): Position[] | undefined {
  if (!positions.every(isPosition)) {
    return void problems.add(
      'a polygon was left out, since a position is not a longitude and a latitude in range',
    );
  }
  const [first] = positions;
  const last = positions.at(-1);
  const isClosed = first?.[0] === last?.[0] && first?.[1] === last?.[1];
  if (!first || positions.length < (isClosed ? 4 : 3))
    return void problems.add('a polygon was left out, since a ring has under three corners');
  if (isClosed) return positions;
  problems.add('an open ring was closed');
  return [...positions, first];
}

function isPosition(value: Json): value is Position {
  if (!Array.isArray(value) || !value.every((number) => typeof number === 'number')) return false;
  return Math.abs(value[0] ?? NaN) <= 180 && Math.abs(value[1] ?? NaN) <= 90;
}
