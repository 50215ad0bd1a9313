// Works out what is left of one resource when an import is withdrawn. A version stays if another import said it too.
import { isPersonOfRow } from '../../fhir/content/made-from-rows';
import { formatStamp, parseStamp, tagOfBatch } from '../../model/origin-stamp';
import { DELETED, type Version, versionsOverTime } from '../../model/versions';
import type { Claims } from '../../sources/batches';
import type { StoredDetail } from '../plan/stored/read-nodes';

export interface Remaining {
  stored: StoredDetail;
  /** Oldest first. The last is the present one. */
  versions: Version[];
  /** Set if an edit outlasts an earlier version: all that there were, and which of them stay. */
  toReplay?: { all: Version[]; staying: (Version | undefined)[] } | undefined;
  /** What becomes of the present version. */
  effect: 'deleted' | 'restored' | 'kept';
  /** The origins that change, each as it was and as it will be. */
  passedOn: [from: string, to: string | null][];
  /** Its node and its history have to be written anew. */
  isRewritten: boolean;
}

export function withoutImport(stored: StoredDetail, tag: string, claims: Claims): Remaining | undefined {
  const { current, history, key } = stored;
  if (!current) return undefined;
  const passedOn: Remaining['passedOn'] = [];
  const before = versionsOverTime(history, current).map(({ version }) => version);
  const after = before.map((version): Version | undefined => {
    const stamp = version.origin === undefined ? undefined : parseStamp(version.origin);
    if (!version.origin || !stamp || tagOfBatch(stamp.seen.batch) !== tag) return version;
    const heir = claims.of(stamp).find(({ batch }) => tagOfBatch(batch) !== tag);
    if (!heir && !stamp.isOlder) return undefined;
    const origin = heir && formatStamp({ ...stamp, seen: heir });
    passedOn.push([version.origin, origin ?? null]);
    return { ...version, origin };
  });
  const versions = after.filter((version) => version !== undefined);
  const isLive = (version: Version | undefined): boolean => version !== undefined && version.hash !== DELETED;
  const last = versions.at(-1);
  const firstGone = after.indexOf(undefined);
  const isReplayed = firstGone > 0 && after.slice(firstGone).some((version) => version?.edit);
  return {
    stored,
    versions,
    toReplay: isReplayed ? { all: before, staying: after } : undefined,
    effect:
      last?.hash === current.hash && !(isReplayed && last.edit)
        ? 'kept'
        : isLive(last)
          ? 'restored'
          : isLive(current)
            ? 'deleted'
            : 'kept',
    passedOn,
    isRewritten:
      versions.length < before.length || (isPersonOfRow(key) && carriedBy(last, claims, tag) !== 0),
  };
}

/** The details of a table's patient that no standing import gave in this version, as bits. */
export function carriedBy(version: Version | undefined, claims: Claims, withdrawn: string): number {
  const stamp = version?.origin === undefined ? undefined : parseStamp(version.origin);
  if (!stamp || stamp.isOlder) return 0;
  return claims
    .of(stamp)
    .reduce((bits, { batch, carried }) => (tagOfBatch(batch) === withdrawn ? bits : bits & carried), ~0);
}
