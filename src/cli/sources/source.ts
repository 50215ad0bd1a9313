import { counted } from '../../counted';
import { UserError } from '../../errors';
import type { Graph } from '../../graph/graph';
import { type Component, COMPONENTS } from '../../labels/components';
import { changeFeeds } from '../../operations/feeds';
import { perform } from '../../operations/operation';
import { changeSource, dismissRejections, removeSource } from '../../operations/sources';
import { type Feed, readFeeds } from '../../sources/feeds';
import { countsText, typeCountsText } from '../../sources/import-report';
import { readImports } from '../../sources/imports';
import { readRejections } from '../../sources/rejections';
import {
  AllSettings,
  changedSettings,
  componentsOf,
  savedMappingsOf,
  type SettingsChange,
  type TermsOfComponent,
} from '../../sources/settings';
import { sourceCalled } from '../../sources/source-titles';
import { readSources, readTypeCounts, requireSource, type Source } from '../../sources/sources';
import { formatMappings } from '../../tables/mapping/mapping';
import { isoTime } from '../../time/time';
import { doubtOnTimeZone } from '../../time/time-zone';
import { printReport } from '../files/import';
import { mappingText } from '../files/mapping-file';
import { type GraphOptions, performCommand, withSession } from '../session';
import { confirmByTyping, print, printJson, printTable, tell } from '../terminal';
import { reindexProgress } from '../unfinished-work';
import { feedChangeIn, type FeedOptions, feedRows, feedToJson } from './feed-options';

interface SetOptions extends GraphOptions, FeedOptions {
  screening?: string[];
  expectEvery?: string;
  displayName?: string;
  contact?: string;
  timeZone?: string;
  donationSystem?: string[];
  unitSystem?: string[];
  pattern?: string[];
  application?: string[];
  handling?: string[];
  component?: string[];
  standsFor?: string[];
  mapping?: string;
  create?: boolean;
}

const [IMPORTS_SHOWN, REJECTIONS_SHOWN, UNITS_SHOWN] = [10, 20, 5];
const EVERYTHING = Number.MAX_SAFE_INTEGER - 1;

function described(source: Source): object {
  const { name, displayName = null, contact = null, timeZone = null, openRejections } = source;
  const { donationSystems, unitSystems, patterns, applicationTerms, handlingTerms } = source;
  return {
    name,
    displayName,
    contact,
    timeZone,
    donationSystems,
    unitSystems,
    patterns,
    applicationTerms,
    handlingTerms,
    components: componentsOf(source),
    mappings: savedMappingsOf(source).map(({ mapping }) => mapping),
    standsFor: source.standsFor,
    screeningTerms: source.screeningTerms,
    expectEvery: source.expectEvery ?? null,
    lastImportAt: isoTime(source.lastImportAt),
    lastEventAt: isoTime(source.lastEventAt),
    openRejections,
  };
}

export function list(options: GraphOptions & { json?: boolean }): Promise<void> {
  return withSession(options, async ({ graph }) => {
    const [sources, counts] = [await readSources(graph), await readTypeCounts(graph)];
    const rows = sources.map(({ name, displayName = '', lastImportAt, openRejections }) => [
      name,
      displayName,
      String(totalOf(counts.get(name))),
      isoTime(lastImportAt) ?? 'never',
      String(openRejections),
    ]);
    if (options.json)
      printJson(sources.map((source) => ({ ...described(source), counts: counts.get(source.name) ?? [] })));
    else if (sources.length === 0) tell('There are no sources. An import adds one.');
    else printTable([['NAME', 'DISPLAY NAME', 'RESOURCES', 'LAST SENT', 'OPEN REJECTIONS'], ...rows], '');
  });
}

function totalOf(counts: { count: number }[] = []): number {
  return counts.reduce((sum, { count }) => sum + count, 0);
}

export function show(name: string, options: GraphOptions & { json?: boolean; all?: boolean }): Promise<void> {
  return withSession(options, async ({ graph }) => {
    const source = await requireSource(graph, name);
    const page = (size: number): { size: number; after: undefined } => ({
      size: options.json || options.all ? EVERYTHING : size,
      after: undefined,
    });
    const [counts, feeds] = [(await readTypeCounts(graph)).get(name) ?? [], await readFeeds(graph, name)];
    const [imports, rejections] = [
      await readImports(graph, name, page(IMPORTS_SHOWN)),
      await readRejections(graph, source, page(REJECTIONS_SHOWN)),
    ];
    if (options.json) {
      printJson({
        ...described(source),
        counts,
        feeds: feeds.map(feedToJson),
        imports: imports.rows.map(
          ({ id, at, actor = null, name: what = null, report, state, reason, withdrawnAt, withdrawnBy }) => ({
            id,
            at: isoTime(at),
            actor,
            name: what,
            state,
            reason,
            withdrawnAt: isoTime(withdrawnAt ?? undefined),
            withdrawnBy,
            report,
          }),
        ),
        rejections: rejections.rows.map(({ key, at, code, message, file = null, place = null, units }) => ({
          id: key,
          at: isoTime(at),
          code,
          message,
          file,
          place,
          units,
        })),
      });
      return;
    }
    printSettings(source, feeds);
    print();
    print(`Resources: ${typeCountsText(counts) || 'none'}`);
    print();
    const rest = (shown: number, total: number): string =>
      shown < total ? ` (${shown} of ${total}; --all shows every one)` : '';
    print(
      imports.rows.length > 0
        ? `Imports, newest first${rest(imports.rows.length, await imports.count())}`
        : 'Imports: none on record',
    );
    for (const { id, name: what, report, state, reason } of imports.rows) {
      const parts = [id, what, state !== 'FINISHED' && state, options.all ? '' : countsText(report)];
      print(`  ${parts.filter(Boolean).join('  ')}`);
      if (reason) print(`    Reason: ${reason}`);
      if (options.all) printReport(report, { indent: '    ' });
    }
    print();
    print(
      source.openRejections > 0
        ? `Open rejections${rest(rejections.rows.length, source.openRejections)}`
        : 'Open rejections: none',
    );
    for (const { key, code, file, place, message, units } of rejections.rows) {
      const shown = options.all ? units : units.slice(0, UNITS_SHOWN);
      print(`  ${key}  ${code}  ${[file, place].filter(Boolean).join(', ')}`.trimEnd());
      print(`    ${message}`);
      if (units.length > 0) print(`    It names ${shown.join(', ')}${rest(shown.length, units.length)}`);
    }
  });
}

function printSettings(source: Source, feeds: Feed[]): void {
  const rows: [string, string | string[] | null | undefined][] = [
    ['Source', source.name],
    ['Display name', source.displayName],
    ['Contact', source.contact],
    ['Time zone', source.timeZone],
    ['Donation systems', source.donationSystems],
    ['Unit systems', source.unitSystems],
    ['Patterns', source.patterns],
    ['Applications', source.applicationTerms.join(', ')],
    ['Handling', source.handlingTerms.join(', ')],
    [
      'Components',
      source.components &&
        componentsOf(source).map(({ component, terms }) => `${flagOf(component)}=${terms.join(',')}`),
    ],
    ['Screening', source.screeningTerms.join(', ')],
    ['Stands for', source.standsFor],
    ['Expected every', source.expectEvery],
    ...feeds.flatMap(feedRows),
    ['Last sent', isoTime(source.lastImportAt) ?? 'never'],
    ['Newest event', isoTime(source.lastEventAt)],
  ];
  printTable(
    rows.map(([term, value]) => [term, [value].flat().join('  ') || '-']),
    '',
  );
  const mappings = savedMappingsOf(source).map(({ mapping }) => mapping);
  if (mappings.length > 0) print('Mapping');
  for (const line of mappings.length > 0 ? formatMappings(mappings).trimEnd().split('\n') : [])
    print(`  ${line}`);
  for (const zone of [source.timeZone, ...mappings.map((mapping) => mapping.zone)]) {
    const doubt = doubtOnTimeZone(zone);
    if (doubt) tell(`warning: ${doubt}`);
  }
}

function flagOf(component: Component): string {
  return component.toLowerCase().replace('_', '-');
}

/** Reads `red-cells=E0336,PRBC`. */
function termsIn(option: string): TermsOfComponent {
  const [name = '', ...terms] = option.split('=');
  const component = COMPONENTS.find(
    (each) => flagOf(each) === name.trim().toLowerCase().replace(/[_ ]/, '-'),
  );
  if (!component || terms.length === 0)
    throw new UserError(
      'BAD_INPUT',
      `--component takes a component and its terms, as in red-cells=E0336,PRBC. The components are ${COMPONENTS.map(flagOf).join(', ')}.`,
    );
  return { component, terms: terms.join('=').split(',') };
}

export function set(called: string, options: SetOptions): Promise<void> {
  const { displayName, contact, timeZone, donationSystem, unitSystem, pattern, create } = options;
  const settings: SettingsChange = {
    displayName,
    contact,
    timeZone,
    donationSystems: donationSystem,
    unitSystems: unitSystem,
    patterns: pattern,
    applicationTerms: options.application,
    handlingTerms: options.handling,
    components: options.component?.filter(Boolean).map(termsIn),
    standsFor: options.standsFor,
    screeningTerms: options.screening,
    expectEvery: options.expectEvery,
    mappings: options.mapping && mappingText(options.mapping),
  };
  return withSession(options, async (context) => {
    const [change, { name }] = [feedChangeIn(options), await sourceCalled(context.graph, called)];
    // Checked first, so that a bad setting leaves the feeds as they are too.
    changedSettings((await AllSettings.read(context.graph)).of(name) ?? {}, settings);
    if (change && !create && !change.folder && !change.pull) await requireSource(context.graph, name);
    if (change) await perform(context, 'source set', changeFeeds, { name, change });
    const source = await perform(context, 'source set', changeSource, {
      name: called,
      settings,
      create,
      onProgress: reindexProgress(),
    });
    printSettings(source, await readFeeds(context.graph, name));
    if (
      source.lastImportAt !== undefined &&
      [donationSystem, unitSystem, pattern, options.screening].flat().some(Boolean)
    )
      tell(
        'Stored records are read under these settings now. Those that were skipped are not: import its files again, or give a feed --start-over.',
      );
  });
}

export function remove(name: string, options: GraphOptions & { yes?: boolean }): Promise<void> {
  return withSession(options, async (context) => {
    await requireSource(context.graph, name);
    if (!options.yes) await confirmRemoval(context.graph, name);
    await perform(context, 'source remove', removeSource, { name, confirm: name });
    print(`Removed the source "${name}".`);
  });
}

async function confirmRemoval(graph: Graph, name: string): Promise<void> {
  const resources = counted(totalOf((await readTypeCounts(graph)).get(name)), 'resource');
  tell(
    `This deletes the source "${name}" for good, with its ${resources} and their history. Traces will no longer find its recipients.`,
  );
  await confirmByTyping(name, 'Nothing was removed.');
}

export async function dismiss(ids: string[], options: GraphOptions & { reason: string }): Promise<void> {
  const count = await performCommand(options, 'source dismiss', dismissRejections, {
    ids,
    reason: options.reason,
  });
  print(`Dismissed ${counted(count, 'rejection')}.`);
}
