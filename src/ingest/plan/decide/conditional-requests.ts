// Conditional create, update and delete: https://hl7.org/fhir/http.html#ccreate, #cond-update and #cdelete
import { editMarkOf } from '../../../model/edit-mark';
import { parseKey, resourceKey } from '../../../model/keys';
import type { Draft } from '../../entries/draft';
import { Rejection } from '../../entries/rejection';
import { isLive, noteAddress, type PendingNodes } from './pending-nodes';
import type { Decision, NodePlan } from './plan';

/** The key of the one resource that the entry's condition matches, if any. Throws a Rejection if several do. */
export function conditionalMatch(
  { condition, source, type, action, ownId }: Draft,
  nodes: PendingNodes,
): string | undefined {
  if (!condition) return undefined;
  const byId = condition.id === undefined ? undefined : resourceKey(source, type, condition.id);
  const found =
    condition.identifiers.length > 0
      ? (nodes.owners?.matching(condition.identifiers, source, [type]) ?? [])
      : [byId ?? ''];
  const matches = found.filter((key) => (byId ?? key) === key && canMatch(nodes.at(key)));
  if (matches.length > 1) {
    throw new Rejection(
      'AMBIGUOUS_CONDITION',
      `The condition matches ${matches.length} resources of type ${type}, and must match at most one.`,
    );
  }
  const [match] = matches;
  if (match && action === 'put' && ownId !== undefined && parseKey(match).id !== ownId) {
    throw new Rejection('ID_MISMATCH', `The condition matches a ${type} whose id is not "${ownId}".`);
  }
  return match;
}

/** A conditional create that finds a match leaves that resource as it is. */
export function keepExisting(draft: Draft, node: NodePlan): Decision {
  noteAddress(draft, node, undefined);
  const differs = node.current?.hash !== draft.content?.hash;
  const message = `ifNoneExist matched a ${draft.type} that exists, so this entry's different content was dropped. Use PUT to update.`;
  return {
    outcome: 'unchanged',
    warning: differs ? { code: 'CONDITIONAL_CREATE_DROPPED', message } : undefined,
  };
}

/** A merged place still matches. Otherwise the entry would bring it back as a new duplicate. */
function canMatch(node: NodePlan): boolean {
  return isLive(node) || editMarkOf(node.current)?.merge !== undefined;
}
