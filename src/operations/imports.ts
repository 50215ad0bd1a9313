// Imports, and the ways to take them back. Each ends by checking the cases that it has touched.
import { type CallContext, forWriting } from '../access/call-context';
import { requireScopes } from '../access/scopes';
import { reportOnCases } from '../cases/after-import';
import { UserError } from '../errors';
import { notingTouchedCases } from '../graph/consistency/watches';
import type { ImportOptions } from '../ingest/import';
import {
  importWithTables,
  type ReadInput,
  type TableOptions,
  tableSettingsOf,
} from '../ingest/import-with-tables';
import * as withdrawal from '../ingest/withdraw';
import { countsText, type ImportReport, type WithdrawalPreview } from '../sources/import-report';
import * as marks from '../sources/marks';
import { previewTables } from '../tables/preview';
import type { Operation } from './operation';
import { sourceMeant, sourcesOfIds } from './sources-named';

type Given = string | null | undefined;
type FollowUp = Required<Pick<ImportOptions, 'afterwards'>> & { actor: string };

export type ImportRequest = Omit<ImportOptions, 'afterwards' | 'actor' | 'keepsOut' | 'tables' | 'within'> &
  TableOptions & {
    read: ReadInput;
    /** For a sender who gets no report, and so need not wait for the check of cases. */
    leavesCases?: boolean;
  };

const WRITE = { scopes: ['write'], action: 'WRITE' } as const;
export const SEND = {
  scopes: ['send'],
  sources: ({ source }: { source?: string | undefined }, { caller }: CallContext) => [
    sourceMeant(caller, source),
  ],
} as const;

export function withCaseReport<T>(
  { caller }: CallContext,
  work: (followUp: FollowUp) => Promise<T>,
): Promise<T> {
  return notingTouchedCases((touched) =>
    work({
      actor: caller.actor,
      // A bound caller must not learn that it touched a case, not even by waiting. The worker checks those.
      afterwards: async (graph, report, began) => {
        if (!caller.sources) await reportOnCases(graph, report, began, touched);
      },
    }),
  );
}

export const importRecords: Operation<ImportRequest, ImportReport> = {
  ...WRITE,
  ...SEND,
  arguments: {
    source: 'logged',
    dryRun: 'logged',
    replaces: 'logged',
    reason: 'logged',
    // Some exports name each file after its patient.
    name: 'unlogged',
    read: 'unlogged',
    strict: 'unlogged',
    profiles: 'unlogged',
    mappings: 'unlogged',
    addresses: 'unlogged',
    isOneInput: 'unlogged',
    bytes: 'unlogged',
    received: 'unlogged',
    onApplied: 'unlogged',
    leavesCases: 'unlogged',
  },
  work(context, { read, source, leavesCases, ...options }) {
    if (options.replaces) requireScopes(context.caller, ['write'], 'Replacing an import');
    return withCaseReport(context, (followUp) =>
      importWithTables(forWriting(context).graph, read, {
        ...options,
        ...(leavesCases ? { actor: followUp.actor } : followUp),
        // An entry whose tag names another source than this is rejected.
        source: sourceMeant(context.caller, source),
        within: context.caller.sources,
      }),
    );
  },
  audit: (report) => ({ detail: countsText(report) }),
};

/** Says how the tables in a file would be read. It stores nothing, and shows no stored record. */
export const previewImport: Operation<
  Pick<ImportRequest, 'source' | 'mappings' | 'read'>,
  Awaited<ReturnType<typeof previewTables>>
> = {
  ...SEND,
  action: undefined,
  arguments: { source: 'logged', mappings: 'unlogged', read: 'unlogged' },
  work: async ({ graph, caller }, { source, mappings, read }) =>
    previewTables(read, await tableSettingsOf(graph, sourceMeant(caller, source), mappings)),
};

export const previewWithdrawal: Operation<
  { import?: Given; ids?: string[] | null | undefined },
  WithdrawalPreview
> = {
  ...WRITE,
  action: 'TRACE',
  sources: ({ import: id, ids }, context) => sourcesOfIds(context, [id ?? [], ids ?? []].flat()),
  arguments: { import: 'logged', ids: 'records' },
  work({ graph }, { import: id, ids }) {
    if (id && !ids) return withdrawal.previewWithdrawnImport(graph, id);
    if (ids && !id) return withdrawal.previewWithdrawnRecords(graph, ids);
    throw new UserError('BAD_INPUT', 'Give either "import" or "ids".');
  },
};

export const withdrawImport: Operation<{ id: string; reason: string }, ImportReport> = {
  ...WRITE,
  sources: ({ id }, context) => sourcesOfIds(context, [id]),
  arguments: { id: 'logged', reason: 'logged' },
  work: (context, { id, reason }) =>
    withCaseReport(context, (followUp) =>
      withdrawal.withdrawImport(context.graph, id, { reason, ...followUp }),
    ),
  audit: (report) => ({ detail: countsText(report) }),
};

export const withdrawRecords: Operation<{ ids: string[]; reason: string }, ImportReport[]> = {
  ...WRITE,
  sources: ({ ids }, context) => sourcesOfIds(context, ids),
  // The reason comes first, since a long list is cut short in the log.
  arguments: { reason: 'logged', ids: 'records' },
  work: (context, { ids, reason }) =>
    withCaseReport(context, (followUp) =>
      withdrawal.withdrawRecords(context.graph, ids, { reason, ...followUp }),
    ),
};

export const keepRows: Operation<{ ids: string[]; reason: string }, number> = {
  ...WRITE,
  sources: ({ ids }, context) => sourcesOfIds(context, ids),
  arguments: { reason: 'logged', ids: 'records' },
  work: ({ graph }, { ids, reason }) => marks.keepRows(graph, ids, reason),
};
