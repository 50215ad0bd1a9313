// Gives each version of a resource the id and the times by which FHIR's history knows it.
import type { HeldVersion, Version } from '../../model/versions';

export interface NumberedVersion extends Version {
  id: string;
  /** Its place among the resource's versions, oldest first. */
  index: number;
  /** The sender's date, or else `arrived`. */
  changed: number;
  arrived: number;
}

/**
 * Neither time is later than that of the next version. So an old version that arrives late is never news to someone
 * who has seen the present one.
 */
export function numbered(held: HeldVersion[]): NumberedVersion[] {
  const versions = held.map(({ version }, index) => ({ ...version, id: '', index, changed: 0, arrived: 0 }));
  let [changed, arrived] = [Infinity, Infinity];
  for (const version of versions.toReversed()) {
    version.arrived = arrived = Math.min(arrived, version.importedAt);
    version.changed = changed = Math.min(changed, version.lastUpdated ?? arrived);
  }
  // Ids are given in the order of arrival, so that none changes later. A version whose sender states no id, or one that
  // is taken, gets its count. Once a sender has stated ids, the count gets a prefix, to stay clear of those to come.
  const taken = new Set<string>();
  let prefix = '';
  for (const version of versions.toSorted((a, b) => a.importedAt - b.importedAt)) {
    const stated = /^[A-Za-z0-9.-]{1,64}$/.exec(version.versionId ?? '')?.[0];
    if (stated) prefix = 'n';
    version.id = stated && !taken.has(stated) ? stated : `${prefix}${taken.size + 1}`;
    while (taken.has(version.id)) version.id = `n${version.id}`;
    taken.add(version.id);
  }
  return versions;
}
