import { setImmediate } from 'node:timers/promises';
import type { ReadEvent } from '../formats/entry';
import type { ReadEvents } from '../formats/read';
import { createValidator } from '../formats/validate';
import type { Graph } from '../graph/graph';
import { UserError } from '../errors';
import { checkSource, DEFAULT_SOURCE, STEP_SOURCE } from '../model/keys';
import { type ImportReport, warnIn } from '../sources/import-report';
import { readKeptOut } from '../sources/imports';
import { type Job, readJobs } from '../sources/jobs';
import { finishRemoval } from '../sources/remove';
import { AllSettings } from '../sources/settings';
import type { TableReport } from '../tables/table-report';
import { doubtOnTimeZone } from '../time/time-zone';
import { ReturningPeople } from './write/returning-people';
import { finishImport, type Finishing, replacedImport } from './finish-import';
import type { ReceivedBytes } from './rejections/received-bytes';
import { readWaiting, type Waiting } from './rejections/close-when-resent';
import { ImportOutcomes, type OnApplied } from './rejections/record-entry-outcomes';
import { Batcher } from './write/batch-entries';
import { ImportLedger } from './write/import-ledger';
import { progressOf } from './write/input-progress';
import { reindexPending, requestReindex } from './write/reindex';

export interface ImportOptions extends Pick<Finishing, 'afterwards' | 'keepsOut' | 'tables'> {
  source?: string | undefined;
  strict?: boolean | undefined;
  dryRun?: boolean | undefined;
  /** Profiles to hold every resource of their type to, by URL or file. */
  profiles?: string[] | undefined;
  /** For the source's list of imports: who imports, and what. */
  actor?: string | undefined;
  name?: string | undefined;
  /** The id of an import to withdraw once this one is in, and why. */
  replaces?: string | undefined;
  reason?: string | undefined;
  /** It is of one file or upload. */
  isOneInput?: boolean | undefined;
  /** The size of that one, if it is known. */
  bytes?: number | undefined;
  received?: ReceivedBytes | undefined;
  onApplied?: OnApplied | undefined;
  /** The sources to which the importer is bound. */
  within?: readonly string[] | undefined;
}

type Events = AsyncIterable<ReadEvent> | ReadEvents;

const ENTRIES_PER_TURN = 25;
const TABLES_LISTED = 200;

/**
 * Imports the events of a reader. The command, the route and the mutation all call this. Whatever the report counts
 * is committed. A reader that needs the import's ledger is given as a function that starts it.
 */
export async function importEvents(
  graph: Graph,
  events: Events | ((ledger: ImportLedger, settings: AllSettings) => Events | Promise<Events>),
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { strict = false, dryRun = false, actor = null, name = null, isOneInput = false } = options;
  const source = checkSource(options.source ?? DEFAULT_SOURCE);
  if (source === STEP_SOURCE)
    throw new UserError(
      'BAD_INPUT',
      `The source "${source}" is kept for the steps of cases. Choose another.`,
    );
  const checks = {
    validator: await createValidator(options.profiles ?? []),
    strict,
    checksRows: strict || Boolean(options.profiles?.length),
    settings: graph.settings,
    within: options.within,
  };
  const replaced = await replacedImport(graph, source, options.replaces);
  const { interrupted, settings, keptOut, waiting } = await readOutset(graph, options.source, replaced?.tag);
  const { conventionsOf } = settings;
  const reason = replaced ? null : (options.reason ?? null);
  const ledger = new ImportLedger(graph, {
    source,
    namesSource: options.source !== undefined,
    actor,
    name,
    reason,
    dryRun,
    isOneInput,
    bytes: options.bytes,
    keptOut,
    sendsUnits: settings.of(source)?.lastEventAt !== undefined,
    replaced: replaced?.tag,
  });
  ledger.progress.watchFor(interrupted.map(progressOf));
  const sending = { source, conventions: conventionsOf(source), tag: ledger.tag, replaced: replaced?.tag };
  const outcomes = new ImportOutcomes(graph, waiting, sending, dryRun);
  outcomes.onApplied = options.onApplied;
  const batcher = new Batcher(
    graph,
    outcomes,
    ledger,
    { source: options.source, conventionsOf, dryRun },
    checks,
    new ReturningPeople(graph, settings),
  );
  try {
    ledger.start();
    await writeAll(typeof events === 'function' ? await events(ledger, settings) : events, batcher, ledger);
    await outcomes.close(options.received);
    for (const profile of checks.validator.unusedProfiles()) {
      const message = `No resource was of the type of the profile ${profile}.`;
      outcomes.report.warn(undefined, { code: 'NOT_CHECKED', group: profile, message });
    }
    const zoneDoubt = doubtOnTimeZone(conventionsOf(source).timeZone);
    if (zoneDoubt) outcomes.report.warn(undefined, { code: 'DOUBTFUL_TIME_ZONE', message: zoneDoubt });
    const report = withTables(outcomes.report.finish(), options.tables);
    if (!outcomes.anythingSent && ledger.stored.size === 0) return report;

    // An export of several sources names each resource's own.
    const sources = [...new Set([...batcher.sources, ...ledger.stored])];
    if (sources.length === 0) sources.push(source);
    await finishImport(graph, report, { ...options, ledger, outcomes, sources, replaced, interrupted });
    if (!dryRun) await catchUpWithSettings(graph, settings, sources);
    return report;
  } finally {
    await ledger.stop();
    await ledger.release();
  }
}

async function writeAll(events: Events, batcher: Batcher, ledger: ImportLedger): Promise<void> {
  let taken = 0;
  try {
    for await (const event of 'withUnread' in events ? events.withUnread : events) {
      batcher.take(event);
      // The write of the previous batch sets an import's pace. Yielding here lets its replies from Neo4j be handled
      // without delay.
      if (++taken % ENTRIES_PER_TURN === 0) await setImmediate();
      if (batcher.isDue(event)) await batcher.flush();
    }
    await ledger.stop();
    await batcher.flush(true);
  } finally {
    await batcher.written;
  }
}

/** What an import has to know before its first entry. */
interface Outset {
  /** The unfinished imports. */
  interrupted: Job[];
  settings: AllSettings;
  keptOut: Set<string>;
  waiting: Waiting[];
}

async function readOutset(
  graph: Graph,
  named: string | undefined,
  replaced: string | undefined,
): Promise<Outset> {
  const [{ sharing }, source] = [graph, named ?? DEFAULT_SOURCE];
  const read = async (): Promise<Outset & { removals: Job[] }> => {
    const [all, settings, keptOut, waiting] = await Promise.all([
      readJobs(sharing),
      AllSettings.read(sharing),
      readKeptOut(sharing, source),
      readWaiting(sharing, source, replaced),
    ]);
    const jobs = (kind: Job['kind']): Job[] =>
      all.filter((job) => job.kind === kind && (named ?? job.source) === job.source);
    return { removals: jobs('REMOVAL'), interrupted: jobs('IMPORT'), settings, keptOut, waiting };
  };
  const outset = await read();
  // What is left of a half-removed source would pass for records that need no import.
  for (const job of outset.removals) await finishRemoval(graph, job.source);
  return outset.removals.length > 0 ? read() : outset;
}

function withTables(report: ImportReport, tables: TableReport[] = []): ImportReport {
  if (tables.length > TABLES_LISTED)
    warnIn(
      report,
      'LIMIT_EXCEEDED',
      `The report lists the mappings of ${TABLES_LISTED} tables, of ${tables.length}.`,
    );
  return tables.length > 0 ? { ...report, tables: tables.slice(0, TABLES_LISTED) } : report;
}

/** An import reads under the settings with which it began, and someone may have changed them since. */
async function catchUpWithSettings(graph: Graph, earlier: AllSettings, sources: string[]): Promise<void> {
  const present = await AllSettings.read(graph.sharing);
  if (!sources.some((name) => present.affectedSince(earlier, name))) return;
  await graph.write((transaction) => requestReindex(transaction, earlier, sources));
  await reindexPending(graph);
}
