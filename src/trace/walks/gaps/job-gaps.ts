// The gaps for unfinished imports, withdrawals, removals and reindexings that could change this trace.
import { isoTime } from '../../../time/time';
import { sharedForms, shortenedForms, withoutInnerZeros } from '../../../labels/near-numbers';
import type { JobFacts, JobKind } from '../../../model/facts';
import { withoutPadding } from '../../../model/families/people';
import { isAmong } from '../../../model/job-reach';
import { BROKEN_PULL } from '../../../sources/feeds';
import { jobKey } from '../../../sources/jobs';
import { sourceOf } from '../../records/node';
import { numberOfEvent } from '../../rules/lineage/orphans';
import type { TraceDraft } from '../draft/trace-draft';

const WORK: Record<JobKind, string> = {
  IMPORT: 'An import into',
  CORRECTION: 'A correction of',
  REMOVAL: 'The removal of',
  REINDEXING: 'A change of the settings of',
};

/** `sources` are those with a record in the trace. */
export function noteJobs(trace: TraceDraft, sources: string[]): void {
  const isTouching = ({ source, reach }: JobFacts): boolean => {
    const { names } = reach;
    // Any row of the place's source may put another unit there, and any other source's reference may.
    const isOfPlace =
      trace.question.start === 'location' && (!names || source === sourceOf({ key: trace.question.text }));
    return Boolean(
      isOfPlace ||
      (reach.source && sources.includes(source)) ||
      (reach.stock && [...trace.nodes.units.values()].some(({ toStop }) => toStop)) ||
      (names && namesIn(trace).some((name) => isAmong(names, name))),
    );
  };
  for (const [key, { kind, source, startedAt }] of trace.joined.subgraph.jobs(isTouching)) {
    const since = `${isoTime(startedAt)?.slice(0, 16).replace('T', ' ')} UTC`;
    const detail =
      key === jobKey({ kind, source, tag: BROKEN_PULL })
        ? `The pull of the source "${source}" has brought only a part since ${since}. Its feed's state says why, and mending that closes this gap.`
        : `${WORK[kind]} the source "${source}" began at ${since}.`;
    trace.gaps.add(kind === 'IMPORT' ? 'UNFINISHED_IMPORT' : 'UNFINISHED_WORK', key, {
      source,
      detail,
      startedAt,
    });
  }
}

/** In the forms in which src/ingest/rows-on-record.ts lists those of a table. */
function namesIn({ joined, nodes }: TraceDraft): string[] {
  const events = [
    ...nodes.events.keys(),
    ...[...nodes.units.keys()].flatMap((unit) => joined.units.eventsOf(unit)),
  ];
  const people = Object.values(nodes.people).flatMap((byPerson) => [...byPerson.keys()]);
  return [
    ...events
      .flatMap((event) => numberOfEvent(event) ?? [])
      .flatMap((number) => [
        number,
        ...sharedForms(number),
        ...withoutInnerZeros(number),
        ...shortenedForms(number),
      ]),
    ...people.flatMap(({ records }) => records.map(({ key }) => withoutPadding(key))),
  ];
}
