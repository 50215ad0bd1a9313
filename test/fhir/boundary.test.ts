import { readBoundary } from '../../src/fhir/boundary';

const url = 'http://hl7.org/fhir/StructureDefinition/location-boundary-geojson';
const withData = (text) => ({
  extension: [{ url, valueAttachment: { data: Buffer.from(text).toString('base64') } }],
});
const boundaryOf = (value) =>
  readBoundary(withData(typeof value === 'string' ? value : JSON.stringify(value)));

// prettier-ignore
const ring = [[0, 0], [4, 0], [4, 4], [0, 0]];
const polygon = { type: 'Polygon', coordinates: [ring] };

test.each([
  [polygon, 1],
  [{ type: 'MultiPolygon', coordinates: [[ring], [ring]] }, 2],
  [{ type: 'Feature', geometry: polygon }, 1],
  [
    {
      type: 'FeatureCollection',
      features: [
        {
          type: 'Feature',
          geometry: { type: 'GeometryCollection', geometries: [polygon, { type: 'Point' }] },
        },
      ],
    },
    1,
  ],
])('sound GeoJSON %#', (geoJson, count) => {
  expect(boundaryOf(geoJson)).toEqual({ polygons: Array(count).fill([ring]), problem: undefined });
});

test.each([
  [`Map:\n${JSON.stringify(polygon)}`, [[ring]], 'text before the JSON'],
  [{ type: 'Polygon', coordinates: [ring.slice(0, 3)] }, [[ring]], 'open ring was closed'],
  ['{"type":', [], 'not valid JSON'],
  [{ type: 'Point', coordinates: [1, 2] }, [], 'no usable polygon'],
  [{ type: 'Polygon', coordinates: [ring, ring.slice(0, 2)] }, [], 'under three corners'],
  [{ type: 'Polygon', coordinates: [ring.with(1, [4, 91])] }, [], 'in range'],
])('doubtful GeoJSON %#', (geoJson, polygons, words) => {
  expect(boundaryOf(geoJson)).toEqual({ polygons, problem: expect.stringContaining(words) });
});

test('no boundary is no problem, but one given only by URL is', () => {
  expect(readBoundary({})).toEqual({ polygons: [], problem: undefined });
  expect(
    readBoundary({ extension: [{ url, valueAttachment: { url: 'http://example.org/a' } }] }).problem,
  ).toContain('never fetched');
});
