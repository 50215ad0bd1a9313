// Decides what each entry of a batch does, in the order of the batch and without touching the graph.
import { groupBy } from '../../../collections';
import { editMarkOf } from '../../../model/edit-mark';
import { parseIdentifierKey, parseKey, resourceKey } from '../../../model/keys';
import type { Draft } from '../../entries/draft';
import { Rejection } from '../../entries/rejection';
import type { StoredState } from '../stored/read-state';
import { addVersion } from './add-version';
import {
  editMetBy,
  isEditOfExport,
  mergeWithExport,
  refuseDeletionOfKept,
  repeatsSource,
} from './edited-places';
import { noteRepeat } from './origins';
import { identifierKeysIn, identifierKeysOf, isLive, noteAddress, PendingNodes } from './pending-nodes';
import type { Decision, NodePlan, Plan } from './plan';

export function planBatch(drafts: Draft[], state: StoredState, now: number): Plan {
  const nodes = new PendingNodes(drafts, state);
  const lastByKey = new Map<string | undefined, Draft>();
  for (const draft of drafts) if (!draft.older) lastByKey.set(draft.key, draft);
  const decisions = new Map<Draft, Decision>();
  for (const draft of drafts) {
    try {
      const decision = decide(draft, nodes, lastByKey.get(draft.key), now);
      if (decision.outcome === 'unchanged' && decision.key && draft.seen)
        decision.repeats = noteRepeat(draft, nodes.at(decision.key));
      decisions.set(draft, decision);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      decisions.set(draft, { outcome: 'rejected', rejection: error });
    }
  }
  return { decisions, nodes: nodes.changed() };
}

function decide(draft: Draft, nodes: PendingNodes, lastOfKey: Draft | undefined, now: number): Decision {
  const match = conditionalMatch(draft, nodes);
  const key = match ?? (draft.action === 'delete' && draft.condition ? undefined : draft.key);
  if (key === undefined) return { outcome: 'skipped' };
  const node = nodes.at(key);
  if (draft.action === 'drop' && !isLive(node)) return { outcome: 'skipped', key };
  if (match && draft.action === 'post') return { key, ...keepExisting(draft, node) };
  if (draft.entry?.fromRow === 'stub' && isLive(node)) return { outcome: 'unchanged', key };
  const exported = isEditOfExport(draft, node) ? mergeWithExport(draft, node, now) : undefined;
  if (isEditOfExport(draft, node) && !exported) return { outcome: 'unchanged', key };
  const edit = exported ? undefined : editMetBy(draft, node);
  if (edit && repeatsSource(draft, lastOfKey, edit)) {
    noteAddress(draft, node, node.base ?? draft.base);
    return { outcome: 'unchanged', key };
  }
  refuseDeletionOfKept(draft, node);
  if (isLive(node)) refuseIdConflict(draft, node);
  const before = node.current;
  const decision = addVersion(exported?.draft ?? draft, node, lastOfKey, now, exported);
  if (node.current !== before) nodes.owners?.replace(key, identifierKeysOf(node));
  return { key, ...decision };
}

// Conditional create, update and delete: https://hl7.org/fhir/http.html#ccreate, #cond-update and #cdelete

/** The key of the one resource that the entry's condition matches, if any. Throws a Rejection if several do. */
function conditionalMatch(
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
function keepExisting(draft: Draft, node: NodePlan): Decision {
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

// Two systems often use the same id for different things. Taking one for a new version of the other would lose a
// record.

/** Throws a Rejection if the entry seems to be about something other than the live resource with its id. */
function refuseIdConflict(draft: Draft, node: NodePlan): void {
  const address = `${draft.type}/${parseKey(node.key).id}`;
  if (draft.base && node.base && draft.base !== node.base) {
    throw new Rejection(
      'BASE_CONFLICT',
      `${address} came from ${node.base} before, and now from ${draft.base}. Import each server's files under a name of its own with --source.`,
    );
  }
  if (
    draft.action !== 'post' ||
    draft.content?.hash === node.current?.hash ||
    draft.origin.bundle?.type === 'history'
  )
    return;
  if (identifiersConflict(identifierKeysOf(node), identifierKeysIn(draft))) {
    throw new Rejection(
      'ID_CONFLICT',
      `This POST would replace ${address}, which has other identifiers. Use PUT if it is the same thing, or another --source if it is not.`,
    );
  }
}

/** True if the two lists have no system in common, or have different values under one system. */
function identifiersConflict(stored: string[], incoming: string[]): boolean {
  if (stored.length === 0 || incoming.length === 0) return false;
  const bySystem = groupBy(stored, (key) => parseIdentifierKey(key).system);
  const shared = [...groupBy(incoming, (key) => parseIdentifierKey(key).system)].filter(([system]) =>
    bySystem.has(system),
  );
  return (
    shared.length === 0 ||
    shared.some(([system, keys]) => !keys.some((key) => bySystem.get(system)?.includes(key)))
  );
}
