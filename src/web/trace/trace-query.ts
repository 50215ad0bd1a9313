import { graphql } from '../generated';
import type { TracePagesFragment, TraceQueryVariables } from '../generated/graphql';

/**
 * One GraphQL document for every kind of trace. Each request adds an entry to the audit log, so one request fetches the
 * next page of all the lists, each with its own cursor.
 */
export const TRACE = graphql(`
  query Trace(
    $lookback: Boolean! = false
    $many: Boolean! = false
    $starts: [LookbackStart!]! = []
    $traceback: Boolean! = false
    $related: Boolean! = false
    $incident: Boolean! = false
    $forwardFrom: LookbackStart! = {}
    $backFrom: TracebackStart! = {}
    $id: ID! = ""
    $period: PeriodInput
    $during: PeriodInput! = {}
    $coComponents: Boolean! = true
    $csv: Boolean! = false
    $places: Boolean! = false
    $gaps: String
    $units: String
    $recipients: String
    $donors: String
    $joins: String
    $nodes: String
    $edges: String
    $recall: String
  ) {
    lookback(from: $forwardFrom, collected: $period, coComponents: $coComponents) @include(if: $lookback) {
      ...Answer
    }
    lookbackFromAll(starts: $starts, collected: $period, coComponents: $coComponents) @include(if: $many) {
      ...Answer
    }
    traceback(from: $backFrom, applied: $period) @include(if: $traceback) {
      ...Answer
    }
    relatedExposures(recipient: $id, applied: $period) @include(if: $related) {
      ...Answer
    }
    locationIncident(location: $id, during: $during) @include(if: $incident) {
      ...Answer
    }
  }
  fragment Answer on Trace {
    csv @include(if: $csv)
    ...TracePages @skip(if: $csv)
  }
  fragment TracePages on Trace {
    sources {
      ...SourceSummary
    }
    widerTraces {
      donor {
        pseudonym
      }
      otherDonations
    }
    gaps(first: 1000, after: $gaps) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        code
        advice
        particulars
        resourceId
        recordIds
        origins {
          text
        }
        person {
          ...Person
        }
      }
    }
    units(first: 1000, after: $units) {
      totalCount
      pageInfo {
        ...More
      }
      edges {
        node {
          id
          printedLabel
          description
          component
          fate
          expirationDate
          lastLocation @include(if: $places) {
            id
            path
          }
        }
        inside {
          from
          until
          seconds
          certain
        }
        starts @include(if: $many) {
          ...Start
        }
      }
    }
    recipients(first: 1000, after: $recipients) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        person {
          ...Person
        }
        exposure
        starts @include(if: $many) {
          ...Start
        }
        units {
          id
        }
        bags {
          exposure
          hospital {
            name
            contact
          }
          ward
          origins {
            text
          }
          unit {
            id
          }
          sourceEvent {
            value
            printed
          }
          when {
            start
            end
          }
        }
      }
    }
    donors(first: 1000, after: $donors) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        ...Person
        results {
          test
          finding
          at
        }
      }
    }
    joins(first: 1000, after: $joins) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        kind
        sources
        identifier {
          system
          value
        }
        person {
          pseudonym
        }
      }
    }
    nodes(first: 1000, after: $nodes) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        id
        kind
        unit {
          description
          printedLabel
          fate
          product {
            resolved
          }
        }
        sourceEvent {
          value
          printed
        }
      }
    }
    edges(first: 1000, after: $edges) {
      totalCount
      pageInfo {
        ...More
      }
      nodes {
        from {
          id
        }
        to {
          id
        }
        certain
      }
    }
    recall {
      holder @include(if: $places) {
        name
        contact
      }
      units(first: 1000, after: $recall) {
        totalCount
        pageInfo {
          ...More
        }
        nodes {
          id
        }
      }
    }
  }
  fragment Start on TraceStart {
    kind
    value
    label
  }
  fragment More on PageInfo {
    hasNextPage
    endCursor
  }
  fragment Person on Person {
    pseudonym
    records {
      id
    }
    details {
      name
      birthDate
      numbers
      telecom
      address
      nextOfKin
      died
    }
  }
`);

export type Question = TraceQueryVariables;
type UnitEdge = TracePagesFragment['units']['edges'][number];
export type Unit = UnitEdge['node'] & Omit<UnitEdge, 'node'>;
export type Recipient = TracePagesFragment['recipients']['nodes'][number];
export type LineageNode = TracePagesFragment['nodes']['nodes'][number];
