// Traces a case that hospitals read at their desks. If it joined a hospital's patient to another source's at once, the
// hospital could send a record for a guessed identifier, and tell from its tasks that this is the donor, or a recipient
// elsewhere. So the tasks come from a trace without such joins, and the centre is asked when a join would change them.
import type { Pseudonyms } from '../../access/pseudonyms';
import { unique } from '../../collections';
import { counted } from '../../counted';
import type { Reader } from '../../graph/connection/connection';
import type { Graph } from '../../graph/graph';
import { digest } from '../../model/keys';
import { startsOfQuestion } from '../../trace/answer/question';
import type { Trace } from '../../trace/answer/trace';
import { type TraceForDesks, Tracer } from '../../trace/queries/tracer';
import { sourceOf } from '../../trace/records/node';
import { type Case, peopleOfCase } from '../model/case';
import type { TracedSubject } from '../model/reconcile';
import { JOIN_GAP } from '../model/task';
import { askAgain, isNoAnswer } from './ask-again';
import { differencesOf, type Statement } from './trace-differences';

export interface CaseTrace {
  /** The trace that the tasks come from. */
  trace: Trace;
  /** The same trace with every join. It is missing if none was withheld. */
  joined?: Trace | undefined;
  /** The centre's task, if the two differ in whom to tell or what to stop. */
  joinGap?: TracedSubject | undefined;
}

/** Sets of patients' keys. */
type Joins = string[][];

/**
 * With `opening` or `confirming`, the centre stands behind the joins of this moment, and the case keeps those that it needs.
 * After the opening, someone whom two hospitals each have to tell keeps both tasks, since nobody is missed by that.
 */
export type Occasion = 'opening' | 'confirming' | 'watching';

const ADVICE =
  "A hospital's patient seems to be someone whom another source has too, and that changes this case. The hospital could tell from its tasks who that is, so the case waits for you. Check with the sender. If they are not one person, have the record corrected or withdraw it. Explaining this gap says that they are one: the case then joins them.";
const MOST_TOLD = 10;

/** The sources to which each desk is bound. */
export async function readDesks(reader: Reader): Promise<string[][]> {
  // Desks are stored outside the clock, so no write names them.
  const rows = await reader.read<{ sources: string[] }>('access/read-desks', {}, () => []);
  return rows.map(({ sources }) => sources);
}

export async function traceCase(
  { graph, pseudonyms, reader }: { graph: Graph; pseudonyms: Pseudonyms; reader: Reader },
  theCase: Case,
  desks: string[][],
  occasion: Occasion,
): Promise<CaseTrace> {
  const [{ header }, tracer] = [theCase, new Tracer(graph)];
  if (desks.length === 0)
    return { trace: await askAgain(header, (question) => tracer.askWith(reader, pseudonyms, question)) };
  // People whom the case joined before their hospital had a desk stay joined.
  const people = peopleOfCase(theCase)
    .map(({ records }) => records.map(({ key }) => key))
    .filter(spansSources);
  const ask = (joins: Joins, sources = desks): Promise<TraceForDesks> =>
    askAgain(header, (question) =>
      tracer.askForDesks(reader, pseudonyms, question, { sources, together: [...people, ...joins] }),
    );
  const first = await ask(header.joins ?? []);
  if (first.parted.length === 0) return { trace: first.trace };
  let joined: TraceForDesks;
  try {
    joined = await ask([], []);
  } catch (error) {
    if (!isNoAnswer(error)) throw error;
    return {
      trace: first.trace,
      joinGap: joinGapOf(`With the records joined there is no trace. ${error.message}`),
    };
  }
  const search = new JoinSearch(
    ask,
    joined,
    new Set(desks.flat()),
    occasion === 'opening',
    header.joins ?? [],
    first,
  );
  if (occasion !== 'watching') header.joins = await search.takeNeeded();
  return { trace: search.apart.trace, joined: joined.trace, joinGap: search.gap() };
}

/**
 * Finds the joins that make the case's trace say what the joined one does. It takes as few as it can, since a hospital
 * could use any other to guess later.
 */
class JoinSearch {
  constructor(
    private readonly ask: (joins: Joins) => Promise<TraceForDesks>,
    private readonly joined: TraceForDesks,
    private readonly deskSources: Set<string>,
    private readonly byPerson: boolean,
    private joins: Joins,
    public apart: TraceForDesks,
  ) {}

  async takeNeeded(): Promise<Joins> {
    while (this.differencesFrom(this.joined).length > 0) {
      const [likely, all, before] = [this.untaken(this.isInvolved()), this.untaken(() => true), this.joins];
      if (all.length === 0) break;
      await (likely.length > 0 ? this.take(likely) : this.takeThoseThatMatter(all));
      // A join may matter only together with one that the trace has not come to yet.
      if (this.joins === before) await this.take(all);
    }
    return this.joins;
  }

  gap(): TracedSubject | undefined {
    const differences = this.differencesFrom(this.joined);
    if (differences.length === 0) return undefined;
    const likely = this.untaken(this.isInvolved());
    const joins = likely.length > 0 ? likely : this.untaken(() => true);
    const senders = unique(
      joins
        .flat()
        .filter((key) => this.isOfDesk(key))
        .map((key) => sourceOf({ key })),
    ).sort();
    const [now, then] = [this.apart, this.joined].map(
      ({ trace: { recipients, units, gaps } }) =>
        `${counted(recipients.length, 'recipient')}, ${counted(units.length, 'unit')} and ${counted(gaps.length, 'gap')}`,
    );
    return joinGapOf(
      `It concerns patients of ${senders.join(', ')}. The tasks stand for ${now}. With the records joined, the trace has ${then}.`,
      joins.slice(0, MOST_TOLD),
      String(differences.map(({ text }) => text).sort()),
    );
  }

  /** A hospital's patient is involved if it is the start, or if one of the records that make a difference names it. */
  private isInvolved(): (key: string) => boolean {
    const { apart, joined } = this;
    const named = new Set(
      this.differencesFrom(joined)
        .flatMap(({ records }) => records)
        .flatMap((record) => joined.named.get(record) ?? apart.named.get(record) ?? []),
    );
    for (const { text } of startsOfQuestion(joined.trace.question)) named.add(text);
    return (key) => named.has(key) || !this.isOfDesk(key);
  }

  private differencesFrom({ trace }: TraceForDesks): Statement[] {
    return differencesOf(this.apart.trace, trace, this.byPerson);
  }

  private isOfDesk(key: string): boolean {
    return this.deskSources.has(sourceOf({ key }));
  }

  private untaken(includes: (key: string) => boolean): Joins {
    const sets = this.apart.parted.map((keys) => unique(keys.filter(includes)).sort()).filter(spansSources);
    const byText = new Map(sets.map((keys) => [String(keys), keys]));
    for (const keys of this.joins) byText.delete(String(keys));
    return [...byText.values()];
  }

  private async take(more: Joins): Promise<void> {
    this.joins = [...this.joins, ...more];
    this.apart = await this.ask(this.joins);
  }

  /** It halves the candidates, so that one among thousands takes few traces to find. */
  private async takeThoseThatMatter(candidates: Joins): Promise<void> {
    const trial = await this.ask([...this.joins, ...candidates]);
    if (this.differencesFrom(trial).length === 0) return;
    if (candidates.length === 1) return this.take(candidates);
    await this.takeThoseThatMatter(candidates.slice(0, candidates.length / 2));
    await this.takeThoseThatMatter(candidates.slice(candidates.length / 2));
  }
}

function spansSources(keys: string[]): boolean {
  return new Set(keys.map((key) => sourceOf({ key }))).size > 1;
}

/** The task changes whenever `about` does. */
function joinGapOf(detail: string, joins: Joins = [], about = detail): TracedSubject {
  const gap = { code: JOIN_GAP, advice: ADVICE, joins, told: { detail } };
  return { kind: 'RESOLVE_GAP', subject: { keys: [JOIN_GAP, digest(about, 12)], bags: [], gap } };
}
