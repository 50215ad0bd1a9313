// An edit of a place holds the whole record. When an earlier version is withdrawn, its values have to leave the later edits too.
import type { Resource } from '../../fhir/json';
import { fingerprint } from '../../fhir/json-text';
import { editMarkOf, sentMark } from '../../model/edit-mark';
import { changedParts, mergeThreeWays } from '../../model/three-way';
import type { Version } from '../../model/versions';

/** `all` are the versions as they were, oldest first, with those that go as `undefined` in `staying`. */
export function replayEdits(all: Version[], staying: (Version | undefined)[]): Version[] {
  const replayed: Version[] = [];
  let sent: { json: string | undefined; at: number | undefined } | undefined;
  staying.forEach((version, at) => {
    if (!version) return;
    const [mark, previous, was] = [editMarkOf(version), replayed.at(-1), all[at - 1]?.json];
    const [base, theirs] = mark?.isCarried ? [sent?.json, mark.sentJson] : [was, version.json];
    if (!mark || mark.isCarried)
      sent = { json: mark ? mark.sentJson : version.json, at: version.lastUpdated };
    if (!mark || !base || !theirs || !version.json || !previous?.json || previous.json === was) {
      replayed.push(version);
      return;
    }
    const { json } = mergeThreeWays(base, previous.json, theirs);
    const ofSource = sent?.json && { sent: sentMark(sent.json), sentJson: sent.json, sentAt: sent.at };
    replayed.push({
      ...version,
      json,
      hash: fingerprint(json, JSON.parse(json) as Resource),
      parent: changedParts(version.json, json).includes('partOf') ? previous.parent : version.parent,
      edit: JSON.stringify({ ...mark, ...ofSource, elements: changedParts(sent?.json ?? '{}', json) }),
    });
  });
  return replayed;
}
