// The questions for one table: what it lists, and what each column and each status word means.
import type { ReactNode } from 'react';
import { number, sentence } from '../../ui/format';
import { Table } from '../../ui/table';
import { ColumnMeanings } from './column-meanings';
import { withKind, withMeaning } from './edit-mapping';
import type { Mapping, Preview } from './preview';
import { type Options, Select } from './select';

interface MappingFormProps {
  /** A saved mapping has no rows to give examples and counts. */
  table: {
    headings: string[];
    examples?: string[][];
    statusWords: { word: string; meaning: string | null; count?: number }[];
  };
  mapping: Mapping;
  choices: Preview['choices'];
  onChange: (mapping: Mapping) => void;
}

export function MappingForm({ table, mapping, choices, onChange }: MappingFormProps): ReactNode {
  const { headings, examples, statusWords } = table;
  const isOfUnits = mapping.table === 'units';
  const { roles = [], statuses = [] } = choices[mapping.table] ?? {};
  const statusOptions = statuses.map((status): Options[number] => [status, sentence(status)]);
  const ownMeaning = (word: string): string | undefined =>
    Object.keys(mapping.statuses ?? {}).find((status) => mapping.statuses?.[status]?.includes(word));
  return (
    <>
      <div className="row">
        <label>
          It lists
          <Select
            value={mapping.table}
            options={Object.keys(choices).map((kind) => [kind, sentence(kind)])}
            onChange={(kind) => onChange(withKind(mapping, kind, choices[kind]?.roles ?? []))}
          />
        </label>
        {isOfUnits && (
          <label>
            Dates
            <Select
              value={mapping.dates ?? ''}
              options={[
                ['', 'As the rows show'],
                ['day-first', 'Day first: 31/01/2026'],
                ['month-first', 'Month first: 01/31/2026'],
                ['year-first', 'Year first: 26/01/31'],
              ]}
              onChange={(dates) => onChange({ ...mapping, dates: dates || undefined })}
            />
          </label>
        )}
        {isOfUnits && (
          <label>
            Time zone
            <Select
              value={mapping.zone ?? ''}
              options={[
                ['', 'That of the source'],
                ...[...new Set([mapping.zone ?? 'UTC', ...Intl.supportedValuesOf('timeZone')])].map(
                  (zone): Options[number] => [zone, zone],
                ),
              ]}
              onChange={(zone) => onChange({ ...mapping, zone: zone || undefined })}
            />
          </label>
        )}
        {isOfUnits && !mapping.columns.status && !mapping.events && (
          <label>
            Every unit was
            <Select
              value={mapping.status ?? ''}
              options={[['', 'Choose…'], ...statusOptions]}
              onChange={(status) => onChange({ ...mapping, status: status || undefined })}
            />
          </label>
        )}
      </div>
      {/* The columns of a case's own workbook need no answer. */}
      {!mapping.columns.asked && (
        <ColumnMeanings
          headings={headings}
          examples={examples}
          mapping={mapping}
          choices={{ roles, statuses }}
          onChange={onChange}
        />
      )}
      {isOfUnits && (
        <label className="check">
          <input
            type="checkbox"
            checked={mapping.fillDown ?? false}
            onChange={({ target }) => onChange({ ...mapping, fillDown: target.checked || undefined })}
          />
          A row without a number is about the bag above it
        </label>
      )}
      {statusWords.length > 0 && (
        <Table
          rows={statusWords}
          columns={{
            'Status word': ({ word }) => <strong>{word}</strong>,
            Rows: examples !== undefined && (({ count = 0 }) => number(count)),
            Means: ({ word, meaning }) => (
              <Select
                label={`Meaning of the status ${word}`}
                value={ownMeaning(word) ?? meaning ?? ''}
                options={[
                  ['', isOfUnits ? 'Not known: possible exposure' : 'Kept as it is'],
                  ...statusOptions,
                ]}
                onChange={(chosen) => onChange(withMeaning(mapping, word, chosen))}
              />
            ),
          }}
        />
      )}
    </>
  );
}
