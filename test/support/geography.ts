import type { Service } from './service';
import { allPages } from './traces';

type Point = { latitude: number; longitude: number };

/** By the angle between unit vectors: another formula than the product's. */
export function kmBetween(a: Point, b: Point) {
  const vector = ({ latitude, longitude }: Point) => {
    const [phi, lambda] = [latitude, longitude].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)];
  };
  const [u, v] = [vector(a), vector(b)];
  return (
    6371.0088 *
    2 *
    Math.atan2(Math.hypot(...u.map((x, i) => x - v[i])), Math.hypot(...u.map((x, i) => x + v[i])))
  );
}

/** Compares `nearAny`, paged, with a calculation over every place. Returns how many matched. */
export async function expectNear(
  service: Service,
  places: (Point & { id: string })[],
  circles: (Point & { km?: number })[],
  pageSize: number,
  rest = {},
) {
  const expected = places
    .map((place) => ({
      id: place.id,
      km: Math.min(
        ...circles.map((circle) =>
          kmBetween(place, circle) <= (circle.km ?? Infinity) ? kmBetween(place, circle) : Infinity,
        ),
      ),
    }))
    .filter(({ km }) => km < Infinity);
  const filter = { ...rest, ...(circles.length === 1 ? { near: circles[0] } : { nearAny: circles }) };
  const edges = await allPages(
    service,
    `query ($filter: LocationFilter, $after: String) { locations(filter: $filter, first: ${pageSize}, after: $after) { edges { distanceKm node { id } } pageInfo { hasNextPage endCursor } } }`,
    { filter },
  );
  expect(edges.map(({ node }) => node.id).sort()).toEqual(expected.map(({ id }) => id).sort());
  const sorted = expected.map(({ km }) => km).sort((a, b) => a - b);
  expect(edges.filter(({ distanceKm }, i) => Math.abs(distanceKm - sorted[i]) > 1e-3)).toEqual([]);
  expect(
    (
      await service.get('query ($filter: LocationFilter) { locations(filter: $filter) { totalCount } }', {
        filter,
      })
    ).totalCount,
  ).toBe(expected.length);
  return expected.length;
}

export const boundary = (geoJson: object) => ({
  extension: [
    {
      url: 'http://hl7.org/fhir/StructureDefinition/location-boundary-geojson',
      valueAttachment: {
        contentType: 'application/geo+json',
        data: Buffer.from(JSON.stringify(geoJson)).toString('base64'),
      },
    },
  ],
});
export const square = (west: number, south: number, size: number) => [
  [west, south],
  [west + size, south],
  [west + size, south + size],
  [west, south + size],
  [west, south],
];
export const at = (latitude: number, longitude: number) => ({ position: { latitude, longitude } });
