import type { CallContext } from '../access/call-context';
import { knownRoles } from '../disclosure/redact';
import { MINUTE_MS, type Period } from '../time/time';
import type { Question } from '../trace/answer/question';
import type { Trace, TracedPerson, TraceStart } from '../trace/answer/trace';
import { cachedLedger, type Ledger, type LedgerQuestion } from '../trace/queries/fate-ledger';
import { checkStarts } from '../trace/queries/find-person';
import {
  incidentQuestion,
  lookbackQuestion,
  type LookbackStart,
  manyStartsQuestion,
  relatedQuestion,
  tracebackQuestion,
  type TracebackStart,
} from '../trace/queries/questions';
import { readDonors } from '../trace/queries/read-units';
import { suggestStarts } from '../trace/queries/suggest-starts';
import { Tracer } from '../trace/queries/tracer';
import type { CommonSources } from '../trace/walks/common-sources';
import type { ArgumentKinds } from './arguments';
import type { Operation } from './operation';

type Narrowing = Period | null | undefined;

export const LOOKBACK_START: ArgumentKinds<LookbackStart> = {
  donor: 'donor',
  sourceEvent: 'logged',
  product: 'logged',
  unit: 'logged',
  label: 'label',
  lot: 'logged',
};
export const TRACEBACK_START: ArgumentKinds<TracebackStart> = {
  recipient: 'recipient',
  product: 'logged',
  unit: 'logged',
};
const TRACE = { scopes: ['trace'], sources: 'own', action: 'TRACE' } as const;

export function startsOf({ subjects }: Trace): { subjects: string[] } {
  return { subjects: subjects.map(({ pseudonym }) => pseudonym) };
}

async function ask({ graph, pseudonyms, caller }: CallContext, question: Question): Promise<Trace> {
  const trace = await new Tracer(graph).ask(pseudonyms, { ...question, within: caller.sources });
  checkStarts(caller, trace);
  return trace;
}

export const lookback: Operation<
  { from: LookbackStart; collected?: Narrowing; coComponents: boolean },
  Trace
> = {
  ...TRACE,
  arguments: { from: LOOKBACK_START, collected: 'logged', coComponents: 'logged' },
  work: (context, { from, collected, coComponents }) =>
    ask(context, lookbackQuestion(from, collected ?? undefined, coComponents)),
  audit: startsOf,
};

export const lookbackFromAll: Operation<
  { starts: LookbackStart[]; collected?: Narrowing; coComponents: boolean },
  Trace
> = {
  ...TRACE,
  // The starts come last, since a long list is cut short in the log.
  arguments: { collected: 'logged', coComponents: 'logged', starts: LOOKBACK_START },
  work: (context, { starts, collected, coComponents }) =>
    ask(context, manyStartsQuestion(starts, collected ?? undefined, coComponents)),
  audit: startsOf,
};

export const traceback: Operation<{ from: TracebackStart; applied?: Narrowing }, Trace> = {
  ...TRACE,
  arguments: { from: TRACEBACK_START, applied: 'logged' },
  work: (context, { from, applied }) => ask(context, tracebackQuestion(from, applied ?? undefined)),
  audit: startsOf,
};

export const relatedExposures: Operation<{ recipient: string; applied?: Narrowing }, Trace> = {
  ...TRACE,
  // It goes on to the donors' other donations, which are not a bound caller's to trace.
  sources: 'all',
  arguments: { recipient: 'recipient', applied: 'logged' },
  work: (context, { recipient, applied }) => ask(context, relatedQuestion(recipient, applied ?? undefined)),
  audit: (trace) => ({ ...startsOf(trace), detail: 'related' }),
};

export const incident: Operation<{ location: string; during: Period }, Trace> = {
  ...TRACE,
  arguments: { location: 'logged', during: 'logged' },
  work: (context, { location, during }) => ask(context, incidentQuestion(location, during)),
};

export const commonSources: Operation<{ recipients: string[]; applied?: Narrowing }, CommonSources> = {
  ...TRACE,
  arguments: { recipients: 'recipient', applied: 'logged' },
  async work({ graph, pseudonyms, caller }, { recipients, applied }) {
    const found = await new Tracer(graph).commonSources(
      pseudonyms,
      recipients,
      applied ?? undefined,
      caller.sources,
    );
    checkStarts(caller, found.trace, recipients);
    return found;
  },
  audit: ({ trace }) => startsOf(trace),
};

export const traceStarts: Operation<{ text: string }, TraceStart[]> = {
  ...TRACE,
  action: 'IDENTITY',
  arguments: { text: 'unlogged' },
  work: (context, { text }) => suggestStarts(context, text, knownRoles(context.caller)),
  audit: (starts) => ({ subjects: starts.flatMap(({ person }) => person?.pseudonym ?? []) }),
};

export const donorsOfProducts: Operation<{ products: readonly string[] }, TracedPerson[][]> = {
  ...TRACE,
  arguments: { products: 'logged' },
  work: ({ graph, pseudonyms, caller }, { products }) =>
    readDonors(graph, pseudonyms, products, caller.sources),
};

export const fateLedger: Operation<
  { afterDays: number; filter?: LedgerQuestion['filter'] | null; collected?: Narrowing },
  Ledger
> = {
  ...TRACE,
  arguments: { afterDays: 'logged', filter: 'logged', collected: 'logged' },
  work(context, { afterDays, filter, collected }) {
    // The time is rounded up to the minute, so that the later pages of a ledger find it in the cache.
    const now = Math.ceil(Date.now() / MINUTE_MS) * MINUTE_MS;
    const question = {
      afterDays,
      filter: filter ?? {},
      collected: collected ?? undefined,
      now,
      within: context.caller.sources,
    };
    return cachedLedger(context, question);
  },
};
