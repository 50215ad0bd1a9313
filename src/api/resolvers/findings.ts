import { ownsSource } from '../../access/scopes';
import { groupBy, present } from '../../collections';
import { cachedFindings, findingSortKey, type QualityFinding } from '../../directory/quality';
import type { Ref } from '../../graph/resources';
import { dismissFindings } from '../../operations/directory';
import { paged } from '../connection';
import type { Session } from '../context';
import type { Resolvers } from '../generated/resolvers';
import { operationField } from '../guard';
import { loadRef } from '../loaders';

const MOST_SHOWN = 20;

async function resourcesOf(session: Session, { resourceIds }: QualityFinding, type: string): Promise<Ref[]> {
  const refs = await Promise.all(resourceIds.slice(0, MOST_SHOWN).map((key) => loadRef(session, key)));
  return refs.filter(present).filter((ref) => ref.type === type);
}

export const findingResolvers: Resolvers = {
  Query: {
    async dataQuality(_, { source = null, code, dismissed, ...page }, { session }) {
      const clinical = session.caller.scopes.has('trace') && ownsSource(session.caller, source ?? undefined);
      const findings = await cachedFindings(session, source, clinical, dismissed ?? false);
      const byCode = groupBy(findings, (finding): string => finding.code);
      return {
        ...paged(code ? (byCode.get(code) ?? []) : findings, findingSortKey, page),
        counts: [...byCode].map(([own, { length }]) => ({ code: own, count: length })),
      };
    },
  },
  Mutation: {
    dismissFindings: operationField(dismissFindings),
  },
  Finding: {
    places: (finding, _, { session }) => resourcesOf(session, finding, 'Location'),
    organizations: (finding, _, { session }) => resourcesOf(session, finding, 'Organization'),
  },
};
