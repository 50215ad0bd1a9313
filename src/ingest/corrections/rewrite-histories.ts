// Writes resources anew from the versions that a withdrawal or an erasure leaves of them, as if the others had never come.
import { isPersonOfRow, PERSON_DETAILS } from '../../fhir/content/made-from-rows';
import type { Resource } from '../../fhir/json';
import { fingerprint } from '../../fhir/json-text';
import { mend } from '../../fhir/mend';
import type { Transaction } from '../../graph/connection/transaction';
import type { Conventions } from '../../model/conventions';
import { editMarkOf } from '../../model/edit-mark';
import { fhirTypeOf, recordTypeNamed } from '../../model/families/all-types';
import { heldInside } from '../../model/mapping/names-unit';
import type { ReferenceContext } from '../../model/mapping/references';
import { placeholderFor } from '../../model/node-data';
import type { Version } from '../../model/versions';
import type { Claims } from '../../sources/batches';
import { AllSettings } from '../../sources/settings';
import type { Draft } from '../entries/draft';
import { draftOfDeleted, draftOfStored } from '../entries/stored-to-draft';
import type { NodePlan } from '../plan/decide/plan';
import { edgeChangesOf } from '../plan/edge-changes';
import { type NodeWrite, nodeWritesOf } from '../plan/node-writes';
import { bundleAsItWas } from '../plan/recover-bundle-references';
import { readDetails, readSummaries, type StoredDetail } from '../plan/stored/read-nodes';
import { writeChanges } from '../write/write-changes';
import { replayEdits } from './replay-edits';
import { carriedBy, type Remaining } from './versions-without-import';

/** `withdrawn` is the import's tag. Throws LoopsFound. */
export async function rewriteHistories(
  transaction: Transaction,
  source: string,
  remaining: Pick<Remaining, 'stored' | 'versions' | 'toReplay'>[],
  withdrawn: string,
  claims: Claims,
): Promise<void> {
  if (remaining.length === 0) return;
  const [keys, now] = [remaining.map(({ stored }) => stored.key), Date.now()];
  const write = (writes: NodeWrite[], nodes: NodePlan[] = []): Promise<unknown> =>
    writeChanges(
      transaction,
      nodes.flatMap(({ current }) => current?.draft ?? []),
      { plan: { decisions: new Map(), nodes }, writes, edges: edgeChangesOf(writes) },
      now,
    );
  const texts = await readTexts(transaction, remaining);
  const deleted = await transaction.change<{ earlier: string[] }>('corrections/delete-versions', keys);
  const earlier = await readDetails(
    transaction,
    deleted.flatMap((row) => row.earlier),
  );
  if (earlier.size > 0) await write([...earlier.values()].map((stored) => emptied(stored, now)));

  const conventions = (await AllSettings.read(transaction)).conventionsOf(source);
  const [summaries, details] = [await readSummaries(transaction, keys), await readDetails(transaction, keys)];
  const [writes, plans] = [[] as NodeWrite[], [] as NodePlan[]];
  for (const { stored, versions: known, toReplay } of remaining) {
    const { key, contained } = stored;
    const withText = (version: Version): Version => ({
      ...version,
      json: version.json ?? texts.get(key + version.hash),
    });
    const versions = toReplay
      ? replayEdits(
          toReplay.all.map(withText),
          toReplay.staying.map((each) => each && withText(each)),
        )
      : known.map(withText);
    const last = versions.pop();
    if (!last) {
      for (const each of [key, ...contained])
        writes.push(...[details.get(each) ?? []].flat().map((own) => emptied(own, now)));
      continue;
    }
    const current = isPersonOfRow(key)
      ? withOwnDetails(last, versions, (each) => carriedBy(each, claims, withdrawn))
      : last;
    const { base, aliases } = summaries.get(key) ?? {};
    const plan: NodePlan = {
      key,
      exists: true,
      stored: { ...stored, history: [] },
      current: { ...current, draft: draftOfVersion(key, current, conventions) },
      archived: versions,
      base: base ?? undefined,
      aliases: aliases ?? [],
      changed: true,
    };
    const context: ReferenceContext = {
      source,
      base: plan.base,
      conventions,
      ...bundleAsItWas(stored.edges, false),
    };
    plans.push(plan);
    writes.push(...nodeWritesOf(plan, { contextOf: () => context, details, now }));
  }
  await write(writes, plans);
}

/** The text of each version in the histories, by key and hash. */
async function readTexts(
  transaction: Transaction,
  remaining: Pick<Remaining, 'stored' | 'versions' | 'toReplay'>[],
): Promise<Map<string, string>> {
  const rows = remaining.flatMap(({ stored, versions, toReplay }) =>
    versions.length > 0 ? [[stored.key, (toReplay?.all ?? versions).map(({ hash }) => hash)]] : [],
  );
  const found = await transaction.read<{ id: string; json: string }>('ingest/read-earlier', { rows });
  return new Map(found.map(({ id, json }) => [id, json]));
}

/** A placeholder, which goes too unless something refers to it. */
function emptied(stored: StoredDetail, now: number): NodeWrite {
  const { key, firstSeen = now } = stored;
  return {
    key,
    mode: 'replace',
    ...placeholderFor(key, firstSeen),
    links: [],
    stored,
    draft: undefined,
    warnings: [],
  };
}

function draftOfVersion(key: string, version: Version, conventions: Conventions): Draft {
  const { json, hash, superseded } = version;
  const edit = editMarkOf(version);
  if (json === undefined)
    return { ...draftOfDeleted(key, conventions), action: superseded ? 'drop' : 'delete', edit };
  const resource = JSON.parse(json) as Resource;
  mend(resource, json);
  // Only these two kinds are stored without being held.
  const held =
    !recordTypeNamed(fhirTypeOf(resource))?.remembered && heldInside(resource, conventions).length === 0;
  return { ...draftOfStored(key, { resource, json, hash, held }, conventions), edit };
}

/**
 * A table's patient keeps the details that later tables leave out. Any that only the withdrawn import gave goes back to what
 * another import said, if one did.
 */
function withOwnDetails(
  current: Version,
  history: Version[],
  carried: (version: Version) => number,
): Version {
  if (current.json === undefined || carried(current) === 0) return current;
  const patient = JSON.parse(current.json) as Resource;
  PERSON_DETAILS.forEach((name, bit) => {
    const gives = (version: Version): boolean => (carried(version) & (1 << bit)) === 0;
    if (gives(current)) return;
    const values = history.filter(gives).map(({ json = '{}' }) => (JSON.parse(json) as Resource)[name]);
    patient[name] = values.findLast((value) => value !== undefined);
  });
  const json = JSON.stringify(patient);
  return { ...current, json, hash: fingerprint(json, JSON.parse(json) as Resource) };
}
