import { graphql } from '../generated';
import type { FindingsQuery } from '../generated/graphql';

export const FINDINGS = graphql(`
  query Findings($source: String, $code: String, $dismissed: Boolean, $first: Int, $after: String) {
    dataQuality(source: $source, code: $code, dismissed: $dismissed, first: $first, after: $after) {
      totalCount
      counts {
        code
        count
      }
      pageInfo {
        ...More
      }
      nodes {
        id
        code
        message
        resourceIds
        conflict {
          element
          lost
          present
          lostBy
        }
        places {
          id
          source
          name
          resolved
          version
          ancestors {
            id
            name
          }
          position {
            latitude
            longitude
            altitude
          }
        }
        organizations {
          id
          resolved
          path
        }
      }
    }
  }
`);

export type Finding = FindingsQuery['dataQuality']['nodes'][number];
