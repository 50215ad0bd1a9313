// An import of files, which may be FHIR or tables. The tables' mappings come from the source, and go back to it.
import { DIRECTORY_TYPES } from '../access/scopes';
import type { OtherFormats, ReadEvent } from '../formats/entry';
import type { ReadEvents } from '../formats/read';
import type { Graph } from '../graph/graph';
import { installationTag } from '../graph/installation-tag';
import { editMarkOf } from '../model/edit-mark';
import { DEFAULT_SOURCE, parseKey, resourceKey } from '../model/keys';
import type { ImportReport } from '../sources/import-report';
import { saveMappings } from '../sources/mappings';
import { AllSettings, savedMappingsOf } from '../sources/settings';
import { giveTitle, sourceCalled } from '../sources/source-titles';
import type { Mapping } from '../tables/mapping/mapping';
import { TableReader } from '../tables/table-reader';
import type { TableReport } from '../tables/table-report';
import type { TableSettings } from '../tables/tables-to-events';
import { fitOfAddressee, nameAfterAddressee } from './answers';
import { importEvents, type ImportOptions } from './import';
import { rowsOnRecord } from './rows-on-record';

export async function tableSettingsOf(
  graph: Graph,
  source: string | undefined,
  given: Mapping[] = [],
): Promise<TableSettings> {
  const name = source === undefined ? undefined : (await sourceCalled(graph, source)).name;
  return tableSettingsUnder(graph, await AllSettings.read(graph), name, given);
}

function tableSettingsUnder(
  graph: Graph,
  settings: AllSettings,
  source: string | undefined,
  given: Mapping[] = [],
): TableSettings {
  const name = source ?? DEFAULT_SOURCE;
  const { components } = settings.conventionsOf(name);
  return {
    given,
    saved: savedMappingsOf(settings.of(name)),
    components,
    async hasUncodedPlaces() {
      const prefixes = DIRECTORY_TYPES.map((type) => resourceKey(name, type, ''));
      return (
        (await Promise.all(prefixes.map((prefix) => graph.read('directory/has-uncoded', { prefix })))).flat()
          .length > 0
      );
    },
    async readNamesakes(type) {
      const rows = await graph.read<{ key: string; json: string | null; edit: string | null }>(
        'directory/namesakes',
        { prefix: resourceKey(name, type, '') },
      );
      return new Map(
        rows.map(({ key, json, edit }) => [
          parseKey(key).id,
          editMarkOf({ edit: edit ?? undefined })?.sentJson ?? json ?? '{}',
        ]),
      );
    },
    isOwnExport: async (record) =>
      !record.installation ||
      (record.installation === (await installationTag(graph)) &&
        (source === undefined || record.source === name)),
    fitOf: (addressee) => Promise.resolve(fitOfAddressee(settings, name, addressee)),
    mostRows: graph.settings.FHIRTRACE_MAX_TABLE_ROWS,
  };
}

/** Starts the reader of the input, with the given reader of tables. */
export type ReadInput = (otherFormats: OtherFormats) => AsyncIterable<ReadEvent> | ReadEvents;

export interface TableOptions {
  mappings?: Mapping[] | undefined;
  /** Takes the address of every resource that a row of units gives. */
  addresses?: Set<string> | undefined;
}

export async function importWithTables(
  graph: Graph,
  read: ReadInput,
  given: ImportOptions & TableOptions = {},
): Promise<ImportReport> {
  const { name, title } = given.source === undefined ? {} : await sourceCalled(graph, given.source);
  const options = { ...given, source: name };
  // A display name is for the operator to choose.
  const mayName = !options.dryRun && !options.within;
  if (name && title && mayName) await giveTitle(graph, name, title);
  const tables: TableReport[] = [];
  const report = await importEvents(
    graph,
    (ledger, all) => {
      const settings = tableSettingsUnder(graph, all, name, options.mappings);
      const fitOf: TableSettings['fitOf'] = async (addressee) => {
        if (addressee.source === name && mayName) await nameAfterAddressee(graph, addressee);
        return (await settings.fitOf?.(addressee)) ?? 'same';
      };
      return read(
        new TableReader(
          { ...settings, fitOf, onRecord: rowsOnRecord(graph, ledger), addresses: options.addresses },
          tables,
        ),
      );
    },
    { ...options, tables },
  );
  // Usual headings need no saving, except for units: there the order of dates, and a renamed column, matter.
  // What was found from a list's values may not be found in the next one.
  const used = tables
    .filter(
      ({ outcome, basis, mapping, isInferred }) =>
        outcome === 'READ' &&
        (basis === 'GIVEN' || (basis === 'HEADINGS' && (mapping.table === 'units' || isInferred))),
    )
    .map(({ mapping, headings, basis }) => ({
      mapping,
      headings,
      automatic: basis === 'HEADINGS' || undefined,
    }));
  if (!options.dryRun) await saveMappings(graph, options.source ?? DEFAULT_SOURCE, used);
  return report;
}
