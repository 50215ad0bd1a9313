import { compareList, type ListComparison } from '../directory/compare-list';
import { restoreLostValue } from '../directory/conflicts';
import { type Edit, editLocation } from '../directory/edit-location';
import { exportTable, type TableExportOptions } from '../directory/export-table';
import { followList, type Rename } from '../directory/follow-list';
import { mergeLocations, unmergeLocation } from '../directory/merge-locations';
import * as quality from '../directory/quality';
import type { DirectoryType, EditResult } from '../directory/write-edit';
import { directoryJsonFor } from '../disclosure/resources';
import { tableSettingsOf } from '../ingest/import-with-tables';
import { DEFAULT_SOURCE, keyOfId } from '../model/keys';
import { sourceCalled } from '../sources/source-titles';
import { requireSource } from '../sources/sources';
import { TableReader } from '../tables/table-reader';
import { type ImportRequest, SEND } from './imports';
import type { Operation } from './operation';
import { sourceMeant, sourceOfPlace } from './sources-named';

const EDIT = {
  scopes: ['write'],
  action: 'WRITE',
  audit: ({ key, userErrors }: EditResult): { detail: string | undefined; outcome: string | undefined } => ({
    detail: key,
    outcome: userErrors[0]?.code,
  }),
} as const;

export const editPlace: Operation<Omit<Edit, 'actor'>, EditResult> = {
  ...EDIT,
  sources: ({ action, id = '', source }, { caller }) => [
    action === 'create' ? (sourceMeant(caller, source) ?? DEFAULT_SOURCE) : sourceOfPlace(id),
  ],
  arguments: {
    id: 'logged',
    source: 'logged',
    ifVersion: 'logged',
    links: 'logged',
    type: 'logged',
    action: 'unlogged',
    elements: 'unlogged',
    fields: 'unlogged',
  },
  work: ({ graph, caller }, edit) =>
    editLocation(graph, { ...edit, source: sourceMeant(caller, edit.source), actor: caller.actor }),
};

export const mergePlaces: Operation<{ keep: string; remove: string; type?: DirectoryType }, EditResult> = {
  ...EDIT,
  sources: ({ keep, remove }) => [keep, remove].map(sourceOfPlace),
  arguments: { keep: 'logged', remove: 'logged', type: 'logged' },
  work: ({ graph, caller }, { keep, remove, type }) =>
    mergeLocations(graph, caller.actor, keep, remove, type),
};

export const unmergePlace: Operation<{ id: string; type?: DirectoryType }, EditResult> = {
  ...EDIT,
  sources: ({ id }) => [sourceOfPlace(id)],
  arguments: { id: 'logged', type: 'logged' },
  work: ({ graph, caller }, { id, type }) => unmergeLocation(graph, caller.actor, id, type),
};

export const restoreValue: Operation<{ id: string; finding: string }, EditResult> = {
  ...EDIT,
  sources: ({ id }) => [sourceOfPlace(id)],
  arguments: { id: 'logged', finding: 'logged' },
  work: ({ graph, caller }, { id, finding }) =>
    restoreLostValue(graph, caller.actor, keyOfId(id, 'Location'), finding),
};

export const compareWithList: Operation<
  Pick<ImportRequest, 'source' | 'mappings' | 'read'>,
  ListComparison
> = {
  ...SEND,
  scopes: ['send', 'directory'],
  action: undefined,
  arguments: { source: 'logged', mappings: 'unlogged', read: 'unlogged' },
  async work({ graph, caller }, { source, mappings, read }) {
    const { name } = await sourceCalled(graph, sourceMeant(caller, source) ?? DEFAULT_SOURCE);
    return compareList(graph, name, read(new TableReader(await tableSettingsOf(graph, name, mappings))));
  },
};

export const followWholeList: Operation<{ close: string[]; rename: Rename[] }, EditResult['userErrors']> = {
  scopes: ['write'],
  action: 'WRITE',
  sources: ({ close, rename }) => [...close, ...rename.flatMap(({ id, to }) => [id, to])].map(sourceOfPlace),
  arguments: { rename: { id: 'logged', to: 'logged', isLevel: 'unlogged' }, close: 'logged' },
  work: ({ graph, caller }, { close, rename }) => followList(graph, caller.actor, close, rename),
};

export const dismissFindings: Operation<{ ids: string[]; undo?: boolean | null }, number> = {
  scopes: ['write'],
  action: 'WRITE',
  sources: 'all',
  arguments: { ids: 'logged', undo: 'logged' },
  work: ({ graph }, { ids, undo }) => quality.dismissFindings(graph, ids, !undo),
};

export const exportDirectory: Operation<
  Omit<TableExportOptions, 'redact'> & { write: (piece: string | Buffer) => Promise<void> },
  number
> = {
  scopes: ['directory'],
  sources: () => [],
  action: 'EXPORT',
  arguments: { source: 'logged', format: 'logged', table: 'logged', write: 'unlogged' },
  async work({ graph, caller }, { write, ...options }) {
    if (options.source !== undefined) await requireSource(graph, options.source);
    return exportTable(graph, { ...options, redact: (json) => directoryJsonFor(caller, json) }, write);
  },
};

/** The gate of the FHIR interface, which only reads. */
export const readDirectory: Operation<object, void> = {
  scopes: ['directory'],
  sources: () => [],
  action: undefined,
  arguments: {},
  work: () => Promise.resolve(),
};
