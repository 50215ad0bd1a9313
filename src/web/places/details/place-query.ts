import { graphql } from '../../generated';
import type { PlaceQuery } from '../../generated/graphql';

export const PLACE = graphql(`
  query Place($id: ID!, $asOf: DateTime, $then: DateTime! = "2000", $past: Boolean! = false) {
    location(id: $id, asOf: $asOf) {
      id
      source
      merged {
        id
        name
      }
      mergedInto {
        id
        name
      }
      name
      resolved
      version
      status
      asItWas(asOf: $then) @include(if: $past) {
        name
        status
      }
      columns {
        heading
        value
      }
      aliases
      description
      childCount
      descendantCount
      identifiers {
        system
        value
      }
      form {
        ...Concept
      }
      types {
        ...Concept
      }
      address {
        text
        lines
        city
        district
        state
        postalCode
        country
      }
      telecom {
        system
        value
      }
      position {
        latitude
        longitude
      }
      hoursOfOperation {
        days
        allDay
        opens
        closes
      }
      closures {
        description
        during {
          start
          end
        }
      }
      responsibleOrganization {
        id
        name
      }
      ancestors(asOf: $asOf) {
        id
        name
        asItWas(asOf: $then) @include(if: $past) {
          name
        }
      }
      moves {
        at
        from {
          id
          name
        }
        to {
          id
          name
        }
      }
    }
  }
  fragment Concept on CodeableConcept {
    text
    codings {
      system
      code
      display
    }
  }
`);

export type Place = NonNullable<PlaceQuery['location']>;
