// Places and the organizations that manage them.
import { readBoundary } from '../../fhir/boundary';
import { isOnGlobe, readLocation } from '../../fhir/content/location';
import { openSeconds } from '../../fhir/content/opening-hours';
import { textAt, textsAt } from '../../fhir/elements';
import type { Resource } from '../../fhir/json';
import {
  boundaryTerms,
  directoryTerms,
  HOURS_TERM,
  locationTerms,
  WORD_FIELDS,
} from '../search/location-terms';
import { toPoint } from '../search/point';
import { joinTerms, wordTerms } from '../search/terms';
import { type NodeProperties, placeLink, type RecordType } from './record-type';

export const PLACES: Record<string, RecordType> = {
  Location: {
    held: 'always',
    links: [
      placeLink('PART_OF', 'partOf'),
      { edge: 'MANAGING_ORGANIZATION', from: ['managingOrganization'], to: ['Organization'] },
    ],
    read: (resource, { source }) => ({ properties: locationProperties(resource, source) }),
  },
  Organization: {
    held: 'always',
    links: [{ edge: 'PART_OF', from: ['partOf'], to: ['Organization'] }],
    read: (resource, { source }) => ({
      properties: {
        name: textAt(resource, 'name'),
        terms: joinTerms([
          ...directoryTerms(resource, source),
          ...textsAt(resource, 'address.city', 'contact.address.city').flatMap((city) =>
            wordTerms(WORD_FIELDS.address, city),
          ),
        ]),
      },
    }),
  },
};

function locationProperties(resource: Resource, source: string): NodeProperties {
  const location = readLocation(resource);
  const { name, position } = location;
  const hours = openSeconds(location.hoursOfOperation);
  const terms = joinTerms([
    ...directoryTerms(resource, source),
    ...locationTerms(location),
    ...(resource.extension ? boundaryTerms(readBoundary(resource).polygons) : []),
    ...(hours.length > 0 ? [HOURS_TERM] : []),
  ]);
  const properties: NodeProperties = { name, terms };
  if (hours.length > 0) properties.hours = hours;
  if (position && isOnGlobe(position)) properties.position = toPoint(position);
  return properties;
}
