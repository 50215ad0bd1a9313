// Plans a stored resource's node anew from its stored text, as if it had just arrived, with its history untouched.
import type { Resource } from '../../fhir/json';
import { mend } from '../../fhir/mend';
import { idInUrn, parseAddress } from '../../model/address';
import { isIndirect, namesAddress, parseKey } from '../../model/keys';
import type { Conventions } from '../../model/numbering';
import type { Scope } from '../../model/references';
import { type Draft, draftOfStored } from '../entries/draft';
import type { Changes } from './changes';
import { edgeChangesOf } from './edge-changes';
import { nodeWritesOf } from './node-writes';
import type { NodePlan } from './plan';
import type { StoredDetail, StoredEdge, StoredSummary } from './stored';

export interface StoredNode {
  summary: StoredSummary;
  held: boolean;
}

export function replan(
  nodes: StoredNode[],
  details: Map<string, StoredDetail>,
  conventions: Conventions,
  now: number,
): Changes {
  const scopes = new Map<Draft, Scope>();
  const plans = nodes.flatMap(({ summary: { key, base, aliases }, held }): NodePlan[] => {
    const stored = details.get(key);
    const current = stored?.current;
    if (!stored || current?.json === undefined) return [];
    const resource = JSON.parse(current.json) as Resource;
    mend(resource, current.json);
    const draft = draftOfStored(key, { resource, json: current.json, hash: current.hash, held }, conventions);
    const edges = [stored, ...stored.contained.flatMap((each) => details.get(each) ?? [])].flatMap(
      (each) => each.edges,
    );
    const address = { base: base ?? undefined, aliases: aliases ?? [] };
    scopes.set(draft, {
      source: draft.source,
      base: address.base,
      conventions,
      ...bundleAsItWas(edges, held),
    });
    return [
      { key, exists: true, stored, current: { ...current, draft }, archived: [], ...address, changed: true },
    ];
  });
  const context = { scopeOf: (draft: Draft) => scopes.get(draft) as Scope, details, now };
  const writes = plans.flatMap((plan) => nodeWritesOf(plan, context));
  return { plan: { decisions: new Map(), nodes: plans }, writes, edges: edgeChangesOf(writes) };
}

/** The bundle is gone, but the stored edges still show what its references meant there. */
function bundleAsItWas(edges: StoredEdge[], hadEdges: boolean): Pick<Scope, 'neighbour' | 'wasSettled'> {
  const [byText, byId] = [new Map<string, StoredEdge>(), new Map<string, StoredEdge>()];
  const foundThroughGraph = new Set<string | undefined>();
  for (const edge of edges) {
    if (edge.endType === null || edge.type === 'WAS_PART_OF') continue;
    if (isIndirect(edge.to) && namesAddress(edge.to)) foundThroughGraph.add(edge.written);
    else if (edge.written !== undefined) byText.set(edge.written, edge);
    else if (!isIndirect(edge.to)) {
      const { type, id } = parseKey(edge.to);
      byId.set(id, edge).set(`${type}/${id}`, edge);
    }
  }
  const neighbour: Scope['neighbour'] = (text) => {
    const address = parseAddress(text);
    const edge =
      byText.get(text) ?? byId.get(address ? `${address.type}/${address.id}` : (idInUrn(text) ?? ''));
    return edge && !foundThroughGraph.has(text) ? { key: edge.to, type: edge.endType ?? '' } : undefined;
  };
  const wasSettled = (text: string): boolean =>
    hadEdges && idInUrn(text) !== undefined && !foundThroughGraph.has(text) && !neighbour(text);
  return { neighbour, wasSettled };
}
