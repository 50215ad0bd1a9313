// The questions for one table: what it lists, and what each column and each status word means.
import type { ReactNode } from 'react';
import { number, sentence } from '../../ui/format';
import { Table } from '../../ui/table';
import { choiceAt, withChoice, withKind, withMeaning } from './edit-mapping';
import type { Mapping, Preview, TablePreview } from './preview';

const ROLE_NAMES: Partial<Record<string, string>> = {
  code: 'Second code',
  level: 'Number of its level',
  closed: 'Closing date',
  position: 'Both coordinates, or a boundary',
  record: 'FHIR record of an export',
  asked: 'Key in a case’s workbook',
  donation: 'Donation number',
  product: 'Product code',
  time: 'Date, with or without time',
  timeOfDay: 'Time of day',
  recipient: 'Patient number',
  recipientName: 'Patient name',
  familyName: 'Family name',
  birthDate: 'Birth date',
  donor: 'Donor number',
};

type Options = [value: string, text: string][];

function Select({
  label,
  value,
  options,
  onChange,
}: {
  label?: string;
  value: string;
  options: Options;
  onChange: (value: string) => void;
}): ReactNode {
  return (
    <select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      {options.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
}

interface MappingFormProps {
  table: TablePreview;
  mapping: Mapping;
  choices: Preview['choices'];
  onChange: (mapping: Mapping) => void;
}

export function MappingForm({ table, mapping, choices, onChange }: MappingFormProps): ReactNode {
  const { headings, examples, statusWords } = table;
  const isOfUnits = mapping.table === 'units';
  const { roles = [], statuses = [] } = choices[mapping.table] ?? {};
  const levels = Array.from(
    { length: isOfUnits ? 0 : (mapping.levels?.length ?? 0) + 1 },
    (_, at): Options[number] => [`level ${at + 1}`, `Level ${at + 1}${at === 0 ? ', the top' : ''}`],
  );
  const meanings: Options = [
    ['', isOfUnits ? 'Not read' : 'Kept as it is'],
    ...levels,
    ...roles.map((role): Options[number] => [role, ROLE_NAMES[role] ?? sentence(role)]),
  ];
  const statusOptions = statuses.map((status): Options[number] => [status, sentence(status)]);
  const nameOf = (index: number): string => headings[index] || `Column ${index + 1}`;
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
        {isOfUnits && !mapping.columns.status && (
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
      <Table
        rows={headings.map((_, index) => index)}
        columns={{
          Column: (index) => <strong>{nameOf(index)}</strong>,
          'First values': (index) => <span className="muted">{examples[index]?.join(' · ')}</span>,
          Means: (index) => (
            <Select
              label={`Meaning of ${nameOf(index)}`}
              value={choiceAt(mapping, headings, index)}
              options={meanings}
              onChange={(choice) => onChange(withChoice(mapping, headings, index, choice))}
            />
          ),
        }}
      />
      {statusWords.length > 0 && (
        <Table
          rows={statusWords}
          columns={{
            'Status word': ({ word }) => <strong>{word}</strong>,
            Rows: ({ count }) => number(count),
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
