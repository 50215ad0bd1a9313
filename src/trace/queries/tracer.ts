import type { CallContext } from '../../access/call-context';
import type { Pseudonyms } from '../../access/pseudonyms';
import { UserError } from '../../errors';
import type { Reader } from '../../graph/connection/connection';
import type { CachePolicy } from '../../graph/consistency/result-cache';
import { JOBS } from '../../graph/consistency/topics';
import type { Graph } from '../../graph/graph';
import { followMerge } from '../../graph/resources';
import { EVERY_UNIT_KEY } from '../../model/keys';
import { originsOf, readOrigins } from '../../sources/origins';
import { AllSettings } from '../../sources/settings';
import { cachedRead } from '../../threads/movable';
import { checkPeriod, type Period } from '../../time/time';
import { recordsOfGap } from '../answer/gap-text';
import { isPersonStart, type Question } from '../answer/question';
import type { Gap, Trace } from '../answer/trace';
import type { Person } from '../records/join-people';
import { JoinedRecords } from '../records/joined-records';
import type { Unit } from '../records/material';
import type { Node } from '../records/node';
import { Subgraph } from '../records/subgraph';
import { type Desks, isOwnPlace, joinRecords } from '../rules/custody/own-records';
import { collectionsOf } from '../rules/lineage/collection';
import { commonSources, type CommonSources } from '../walks/common-sources';
import { TraceDraft } from '../walks/draft/trace-draft';
import { noteRejections } from '../walks/gaps/rejection-gaps';
import { incident } from '../walks/incident';
import { relatedExposures } from '../walks/related-exposures';
import { tracebackFromRecipient, tracebackFromUnits } from '../walks/traceback';
import { readVisitors } from '../walks/units-in-place';
import { type Finder, NOT_OWN_PLACE, onlyOwn } from './find-helpers';
import { productFinder, unitFinder } from './find-material';
import { personFinder } from './find-person';
import { lookbackRules } from './find-starts';

/** The part of a trace that runs on the fetched records, after its start has been looked up. */
type Rules<T> = (trace: TraceDraft) => T;

export interface TraceForDesks {
  trace: Trace;
  /** The keys of `People.parted`. If it is empty, no join was withheld. */
  parted: string[][];
  /** For each record of its units and donations, the keys that the record points at, such as its patient's. */
  named: Map<string, string[]>;
}

const CACHE_POLICY: CachePolicy<{ trace: Trace }> = {
  rowsIn: ({ trace }) =>
    trace.units.length + trace.recipients.length + trace.donors.length + trace.gaps.length,
  bytesPerRow: 1200,
  endsWith: JOBS,
  isUsable: ({ trace }) => Date.now() < trace.holdsUntil,
};
const MOST_RECIPIENTS_COMPARED = 1000;

type Asker = Omit<CallContext, 'caller'>;
type Compared = [recipients: string[], applied: Period | undefined, within: readonly string[] | undefined];

const cachedTrace = cachedRead(
  'trace',
  CACHE_POLICY,
  async (reader, { graph, pseudonyms }: Asker, question: Question) => ({
    trace: await new Tracer(graph).askWith(reader, pseudonyms, question),
  }),
);
const cachedCommonSources = cachedRead<Asker, Compared, CommonSources>(
  'common sources',
  CACHE_POLICY,
  (reader, { graph, pseudonyms }, ...compared) =>
    new Tracer(graph).commonSourcesWith(reader, pseudonyms, ...compared),
);

/** The entry point for traces. Each is answered from one state of the graph, and long answers are cached. */
export class Tracer {
  constructor(private readonly graph: Graph) {}

  async ask(pseudonyms: Pseudonyms, question: Question): Promise<Trace> {
    return (await cachedTrace({ graph: this.graph, pseudonyms }, question)).trace;
  }

  /** Answers without the cache. The reader must see one state of the graph, as a snapshot or a write does. */
  async askWith(reader: Reader, pseudonyms: Pseudonyms, question: Question): Promise<Trace> {
    const rules = await rulesFor(reader, pseudonyms, question);
    return (await this.run(reader, pseudonyms, question, (draft) => ({ trace: rules(draft) }))).trace;
  }

  /** Like `askWith`, but the patients of each desk are kept apart. */
  async askForDesks(
    reader: Reader,
    pseudonyms: Pseudonyms,
    question: Question,
    desks: Desks,
  ): Promise<TraceForDesks> {
    const rules = await rulesFor(reader, pseudonyms, question);
    const answer: Rules<TraceForDesks> = (draft) => ({
      trace: rules(draft),
      parted: draft.joined.people.parted.map((records) => records.map(({ key }) => key)),
      named: namedIn(draft),
    });
    return this.run(reader, pseudonyms, question, answer, desks);
  }

  async commonSources(
    pseudonyms: Pseudonyms,
    texts: string[],
    applied?: Period,
    within?: readonly string[],
  ): Promise<CommonSources> {
    checkPeriod(applied);
    if (texts.length < 2 || texts.length > MOST_RECIPIENTS_COMPARED) {
      throw new UserError(
        'BAD_INPUT',
        `Give from 2 to ${MOST_RECIPIENTS_COMPARED} recipients, not ${texts.length}.`,
      );
    }
    return cachedCommonSources({ graph: this.graph, pseudonyms }, texts, applied, within);
  }

  async commonSourcesWith(
    reader: Reader,
    pseudonyms: Pseudonyms,
    ...[texts, applied, within]: Compared
  ): Promise<CommonSources> {
    const question: Question = {
      kind: 'common',
      start: 'recipient',
      text: JSON.stringify(texts),
      period: applied,
      within,
    };
    const finders: Finder<Person>[] = [];
    for (const text of texts) finders.push(await personFinder(reader, pseudonyms, text, 'recipient', within));
    return this.run(reader, pseudonyms, question, (draft) =>
      commonSources(draft, findEach(finders, draft.joined), applied),
    );
  }

  private async run<Found extends { trace: Trace }>(
    reader: Reader,
    pseudonyms: Pseudonyms,
    question: Question,
    rules: Rules<Found>,
    desks?: Desks,
  ): Promise<Found> {
    const found = await Subgraph.run(
      reader,
      this.graph,
      (records) => {
        const draft = new TraceDraft(joinRecords(records, question.within, desks), pseudonyms, question);
        noteRejections(draft, [records.node(EVERY_UNIT_KEY, 'row')]);
        return rules(draft);
      },
      { withJobs: true },
    );
    const { gaps } = found.trace;
    if (gaps.length > 0) nameSenders(gaps, await AllSettings.read(reader));
    const origins = await readOrigins(reader, gaps.flatMap(recordsOfGap));
    for (const gap of gaps) gap.origins = originsOf(recordsOfGap(gap), origins);
    return found;
  }
}

/** Looks the question's start up, and returns the walk from it. */
async function rulesFor(reader: Reader, pseudonyms: Pseudonyms, question: Question): Promise<Rules<Trace>> {
  const { kind, start, text, period } = question;
  const within = question.isOfCase ? undefined : question.within;
  if (kind === 'lookback') return lookbackRules(reader, pseudonyms, question, within);
  if (start === 'location') {
    const place = await followMerge(reader, text);
    const visitors = await readVisitors(reader, place, period ?? {});
    return (trace) => {
      const node = locationNode(trace.joined, place);
      if (within && !isOwnPlace(trace.joined, node)) throw new UserError('FORBIDDEN', NOT_OWN_PLACE);
      return incident(trace, node, visitors, period ?? {});
    };
  }
  if (isPersonStart(start)) {
    const person = await personFinder(reader, pseudonyms, text, start, within);
    const walk = kind === 'related' ? relatedExposures : tracebackFromRecipient;
    return (trace) => walk(trace, person(trace.joined), period);
  }
  const findAny: Finder<Unit[]> =
    start === 'product' ? (joined) => [productFinder(text)(joined)] : await unitFinder(reader, text);
  const find = within ? onlyOwn(findAny) : findAny;
  return (trace) => {
    const units = find(trace.joined);
    if (units.length > 1)
      trace.gaps.add('AMBIGUOUS_START', undefined, { detail: `The start matches ${units.length} units.` });
    return tracebackFromUnits(trace, units);
  };
}

function namedIn({ joined, nodes }: TraceDraft): Map<string, string[]> {
  const endsOf = (records: Node[]): string[] => records.flatMap(({ out }) => out.map(({ node }) => node.key));
  const named = new Map<string, string[]>();
  for (const material of [...nodes.units.keys(), ...nodes.events.keys()]) {
    for (const { edge } of joined.references.referrers(material))
      named.set(edge.node.key, endsOf([edge.node]));
  }
  for (const unit of nodes.units.keys())
    named.set(unit.records[0].key, endsOf([...unit.records, ...collectionsOf(joined, unit)]));
  return named;
}

export function nameSenders(gaps: Pick<Gap, 'source' | 'sender'>[], settings: AllSettings): void {
  const senders = new Map(
    settings.sources.map(({ name, displayName = name, contact }) => [
      name,
      contact ? `${displayName} (${contact})` : displayName,
    ]),
  );
  for (const gap of gaps) gap.sender = senders.get(gap.source ?? '');
}

function locationNode({ subgraph }: JoinedRecords, key: string): Node {
  const place = subgraph.node(key, 'up');
  if (place.type !== 'Location') throw new UserError('NOT_FOUND', `No location has the id "${key}".`);
  return place;
}

/** Runs every finder before it lets one fail, so that all their records are fetched in one round. */
function findEach<T>(finders: Finder<T>[], joined: JoinedRecords): T[] {
  const failures: UserError[] = [];
  const found = finders.flatMap((finder, index) => {
    try {
      return [finder(joined)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failures.push(new UserError(error.code, `Recipient ${index + 1}: ${error.message}`));
      return [];
    }
  });
  if (failures[0]) throw failures[0];
  return found;
}
