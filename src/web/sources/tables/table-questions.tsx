// Asks how a dropped file's tables are to be read, and shows the effect of each answer before anything is imported.
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import { useScope } from '../../api/viewer';
import { count, joined } from '../../ui/format';
import { Failure, Notice } from '../../ui/states';
import { Table } from '../../ui/table';
import { type FollowUp, type ImportOptions, preview } from '../upload';
import type { UploadItem } from '../upload-items';
import { ListChanges } from './list-changes';
import { MappingForm } from './mapping-form';
import type { Mapping, Preview, TablePreview } from './preview';
import { type Classes, ProductClasses, saveClasses } from './product-classes';

interface TableQuestionsProps {
  item: UploadItem;
  options: ImportOptions;
  proposal: Preview;
  onImport: (options: ImportOptions) => void;
}

export function TableQuestions({ item, options, proposal, onImport }: TableQuestionsProps): ReactNode {
  const hasSheets = proposal.tables.length > 1;
  const [answers, setAnswers] = useState<{ isRead: boolean; isEdited: boolean; mapping: Mapping }[]>(
    proposal.tables.map(({ mapping, sheet, outcome }) => ({
      isRead: outcome !== 'SKIPPED',
      isEdited: false,
      mapping: { ...mapping, sheet: (hasSheets && sheet) || undefined },
    })),
  );
  const mappings = answers.flatMap(({ isRead, mapping }) => (isRead ? mapping : []));
  const answered = { ...options, mapping: JSON.stringify(mappings) };
  const {
    data: now = proposal,
    error,
    isFetching,
  } = useQuery({
    queryKey: ['preview', useId(), answered.mapping],
    queryFn: async () => preview(item.name, await item.read(), answered),
    placeholderData: keepPreviousData,
    // The file is sent for each answer, and for nothing else.
    staleTime: 'static',
    gcTime: 0,
  });
  const [followUp, setFollowUp] = useState<FollowUp>();
  const isList =
    useScope('directory') && mappings.every(({ table, columns }) => table !== 'units' && !columns.record);
  const [classes, setClasses] = useState<Classes>(new Map());
  const start = useMutation({
    async mutationFn() {
      if (classes.size > 0 && !options.dryRun) await saveClasses(options.source || 'default', classes);
      onImport({ ...answered, followUp: isList ? followUp : undefined });
    },
  });
  const isReadable =
    !error &&
    !isFetching &&
    mappings.length > 0 &&
    answers.every(({ isRead }, at) => !isRead || now.tables[at]?.outcome === 'READ');
  return (
    <>
      <Notice tone="info">
        Nothing has been imported yet. Check how the file will be read. Your answers are saved with the
        source, for its next file.
      </Notice>
      {answers.map(({ isRead, isEdited, mapping }, at) => {
        const [first, table = first] = [proposal.tables[at], now.tables[at]];
        if (!first || !table) return null;
        const answer = (change: Partial<(typeof answers)[number]>): void =>
          setAnswers(answers.with(at, { isRead, isEdited, mapping, ...change }));
        // The server takes a given mapping at its word. So a doubt about a column stays here until that is chosen.
        // It goes on asking about the columns that the proposal lists as undecided.
        const isOpen = (doubt: string): boolean => {
          const role = /\(columns\.(\w+)\)\.$/.exec(doubt)?.[1];
          if (/would not be read\.$|"ignore"/.test(doubt)) return false;
          return role ? !mapping.columns[role] && mapping.table === first.mapping.table : !isEdited;
        };
        const doubts = [...new Set([...first.doubts.filter(isOpen), ...table.doubts])];
        return (
          <div key={at} className="stack">
            {hasSheets ? (
              <label className="check">
                <input
                  type="checkbox"
                  checked={isRead}
                  onChange={({ target }) => answer({ isRead: target.checked })}
                />
                <strong>Read the sheet “{first.sheet}”</strong> {count(first.rows, 'row')}
              </label>
            ) : (
              <p className="muted">{count(table.rows, 'row')}</p>
            )}
            {isRead && (
              <>
                {doubts.length > 0 && (
                  <Notice tone="warning">
                    {doubts.map((doubt) => (
                      <div key={doubt}>{withoutKeys(doubt)}</div>
                    ))}
                  </Notice>
                )}
                <MappingForm
                  table={table}
                  mapping={mapping}
                  choices={proposal.choices}
                  onChange={(changed) => answer({ mapping: changed, isEdited: true })}
                />
                <ProductClasses products={table.products} classes={classes} onChange={setClasses} />
                <RowsPreview table={table} />
              </>
            )}
          </div>
        );
      })}
      {isReadable && isList && <ListChanges item={item} options={answered} onChoose={setFollowUp} />}
      {now.issues.map(({ isError, entry, message }) => (
        <Notice key={message} tone={isError ? 'danger' : 'warning'}>
          {joined([entry, withoutKeys(message)])}
        </Notice>
      ))}
      {error && <Failure error={error} />}
      {start.error && <Failure error={start.error} />}
      <div>
        <button className="primary" disabled={!isReadable || start.isPending} onClick={() => start.mutate()}>
          {options.dryRun ? 'Try the import' : 'Import'}
        </button>
      </div>
    </>
  );
}

/** The server names the keys of a mapping file, which this form does not show. */
function withoutKeys(doubt: string): string {
  return doubt
    .replace(/ \((?:columns\.\w+|table|levels|only)\)/g, '')
    .replace(/ Add "dates.*/, ' Choose under “Dates”.')
    .replace('list it under "ignore"', 'choose “Does not matter”')
    .replace(/say so with "fillDown.*/, 'tick the box under the columns.')
    .replace(/ Give its meaning under "statuses".*/, ' Choose its meaning above.');
}

// A table's first rows as they would be read: a tree of places, or a list of events.

function RowsPreview({ table: { places, events } }: { table: TablePreview }): ReactNode {
  if (places.length + events.length === 0) return null;
  return (
    <>
      <h3>The first rows, as they will be read</h3>
      {events.length > 0 ? (
        <Table
          rows={events}
          columns={{
            Unit: ({ unit }) => <code>{unit}</code>,
            'What happened': ({ event }) => event,
            When: ({ time }) => time.replace('T', ' '),
            Who: ({ patient }) => patient,
            Where: ({ place }) => place,
          }}
        />
      ) : (
        <Branches places={places} depth={0} />
      )}
    </>
  );
}

function Branches({ places, depth }: { places: TablePreview['places']; depth: number }): ReactNode {
  const below = places.filter(({ path }) => path.length > depth);
  if (below.length === 0) return null;
  return (
    <ul className="branches">
      {[...Map.groupBy(below, ({ path }) => path[depth])].map(([name, own]) => (
        <li key={name}>
          {name}{' '}
          <span className="muted">
            {own
              .flatMap(({ path, code, type, position }) =>
                path.length === depth + 1 ? joined([code, type, position]) : [],
              )
              .join('; ')}
          </span>
          <Branches places={own} depth={depth + 1} />
        </li>
      ))}
    </ul>
  );
}
