import { statSync } from 'node:fs';
import { SingleBar } from 'cli-progress';
import { counted } from '../../counted';
import { readPaths } from '../../formats/read';
import { DEFAULT_SOURCE } from '../../model/keys';
import { compareWithList } from '../../operations/directory';
import { importRecords } from '../../operations/imports';
import { perform } from '../../operations/operation';
import { fileLimits } from '../../settings';
import { countsText, type ImportReport, typeCountsText } from '../../sources/import-report';
import { sourceCalled } from '../../sources/source-titles';
import { formatMappings } from '../../tables/mapping/mapping';
import { type GraphOptions, withSession } from '../session';
import { printPreview } from '../sources/withdrawal-preview';
import { confirmByTyping, print, printJson } from '../terminal';
import { deleteOutdatedRows } from './import-afresh';
import { readMappings } from './mapping-file';
import { followComparison, tellComparison } from './whole-list';

interface ImportOptions extends GraphOptions {
  source?: string;
  json?: boolean;
  dryRun?: boolean;
  strict?: boolean;
  profile?: string[];
  encoding?: string;
  mapping?: string;
  replaces?: string;
  reason?: string;
  afresh?: boolean;
  whole?: boolean;
  yes?: boolean;
}

const MEGABYTE = 1e6;
const NAMED_PATHS = 3;

export function importFiles(paths: string[], options: ImportOptions): Promise<number> {
  const { source, strict, dryRun, profile: profiles, encoding, replaces, reason } = options;
  const mappings = readMappings(options.mapping);
  const given = options.afresh ? new Set<string>() : undefined;
  return withSession(options, async (session) => {
    const { graph } = session;
    const bar = new SingleBar({
      format: 'Importing {bar} {percentage}% | {read} MB',
      stream: process.stderr,
      clearOnComplete: true,
    });
    const onProgress = (done: number, total: number | undefined): void => {
      bar.setTotal(total ?? Infinity);
      bar.update(done, { read: (done / MEGABYTE).toFixed(1) });
    };
    const name = paths.length > NAMED_PATHS ? `${paths[0]} and ${paths.length - 1} more` : paths.join(', ');
    const first = statSync(paths[0] ?? '', { throwIfNoEntry: false });
    const comparison =
      options.whole &&
      (await perform(session, 'import --whole', compareWithList, {
        source,
        mappings,
        read: (otherFormats) =>
          readPaths(paths, { otherFormats, limits: fileLimits(graph.settings), encoding }),
      }));
    if (comparison) tellComparison(comparison);
    if (comparison && comparison.gone.length + comparison.renamed.length > 0 && !dryRun && !options.yes)
      await confirmByTyping(source ?? DEFAULT_SOURCE, 'Nothing was imported.');
    bar.start(1, 0, { read: 0 });
    const report = await perform(session, 'import', importRecords, {
      read: (otherFormats) =>
        readPaths(paths, {
          otherFormats,
          limits: fileLimits(graph.settings),
          encoding,
          onProgress: process.stderr.isTTY ? onProgress : undefined,
        }),
      mappings,
      addresses: given,
      source,
      strict,
      dryRun,
      profiles,
      replaces,
      reason,
      isOneInput: paths.length === 1 && !first?.isDirectory(),
      bytes: paths.length === 1 && first?.isFile() ? first.size : undefined,
      name,
    }).finally(() => bar.stop());
    if (options.json) printJson(report);
    else printReport(report, { dryRun });
    if (report.withdrawal && !options.json) await printPreview(session, report.withdrawal);
    const afresh = { source: (await sourceCalled(graph, source ?? DEFAULT_SOURCE)).name, yes: options.yes };
    const deletion = given && (await deleteOutdatedRows(session, afresh, report, given));
    if (deletion && !options.json) printReport(deletion, {});
    if (report.rejected > 0) return 1;
    return comparison && !dryRun && !(await followComparison(session, comparison)) ? 1 : 0;
  });
}

export function printReport(report: ImportReport, { dryRun = false, indent = '' }): void {
  for (const severity of ['WARNING', 'ERROR']) {
    for (const { code, message, file, entry, count } of report.issues.filter(
      (issue) => issue.severity === severity,
    )) {
      const place = [file, entry].filter(Boolean).join(', ');
      print(
        `${indent}${severity.toLowerCase()} ${code}${count > 1 ? ` (${count} times, first at ${place})` : place && ` (${place})`}: ${message}`,
      );
    }
  }
  for (const { file, sheet, outcome, basis, mapping } of report.tables ?? []) {
    const name = [file, sheet].filter(Boolean).join(', sheet ');
    if (outcome === 'READ' && basis === 'SAVED')
      print(
        `${indent}Read ${name} with the source's saved mapping${mapping.status ? `, by which every row is ${mapping.status}` : ''}.`,
      );
    if (outcome !== 'REJECTED') continue;
    print(
      `${indent}Proposed mapping for ${name}. Correct it, and give it as --mapping FILE. "fhirtrace map" shows more.`,
    );
    for (const line of formatMappings([mapping]).trimEnd().split('\n')) print(`${indent}  ${line}`);
  }
  if (report.skippedTypes.length > 0)
    print(`${indent}Skipped, since they name no unit: ${typeCountsText(report.skippedTypes)}`);
  print(`${indent}${dryRun ? 'Dry run, nothing written: ' : ''}${countsText(report)}`);
  for (const { id, status, newTasks, reopenedTasks, closedTasks, withdrawnTasks } of report.investigations ??
    []) {
    const parts = Object.entries({
      new: newTasks,
      reopened: reopenedTasks,
      closed: closedTasks,
      'no longer in the trace': withdrawnTasks,
    }).flatMap(([what, count]) => (count > 0 ? `${counted(count, 'task')} ${what}` : []));
    print(
      `${indent}${id} ${status === 'NEEDS_REVIEW' ? 'NEEDS REVIEW' : 'has changed'}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}.`,
    );
  }
}
