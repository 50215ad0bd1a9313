// Asks what each column of a table means.
import type { ReactNode } from 'react';
import { sentence } from '../../ui/format';
import { Table } from '../../ui/table';
import { type Choice, choiceAt, indexOf, withChoice } from './edit-mapping';
import type { Choices, Mapping } from './preview';
import { type Options, Select } from './select';

const ROLE_NAMES: Partial<Record<string, string>> = {
  code: 'Second code',
  level: 'Number of its level',
  closed: 'Closing date, or a mark for closed',
  position: 'Both coordinates, or a boundary',
  record: 'FHIR record of an export',
  aliases: 'Other names',
  city: 'Town',
  asked: 'Key in a case’s workbook',
  donation: 'Donation number',
  lot: 'Lot number of the product',
  serial: 'Serial number within its lot',
  product: 'Product code',
  division: 'Division, part or pack',
  quantity: 'Number of pieces',
  time: 'Date, with or without time',
  timeOfDay: 'Time of day',
  recipient: 'Patient number',
  recipientName: 'Patient name',
  familyName: 'Family name',
  birthDate: 'Birth date',
  donor: 'Donor number',
  donorName: 'Donor name',
  pooledInto: 'Pool that it went into',
};

interface ColumnMeaningsProps {
  headings: string[];
  /** The first values of each column. A saved mapping has none. */
  examples: string[][] | undefined;
  mapping: Mapping;
  choices: Choices;
  onChange: (mapping: Mapping) => void;
}

export function ColumnMeanings({
  headings,
  examples,
  mapping,
  choices,
  onChange,
}: ColumnMeaningsProps): ReactNode {
  const { roles, statuses } = choices;
  const isOfUnits = mapping.table === 'units';
  const nameOf = (index: number): string => headings[index] || `Column ${index + 1}`;
  const levels = Array.from({ length: (mapping.levels?.length ?? 0) + 1 }, (_, at): Options[number] => [
    `level ${at + 1}`,
    `Level ${at + 1}${at === 0 ? ', the top' : ''}`,
  ]);
  const named = roles.map((role): Options[number] => [role, ROLE_NAMES[role] ?? sentence(role)]);
  const only: Options[number] = ['only', 'Picks the rows to read'];
  const options: Options = isOfUnits
    ? [['', 'Not read'], ['ignore', 'Does not matter'], ...named, only]
    : [['', 'Kept as it is'], ...levels, ...named, only];
  const groups: Record<string, Options> = isOfUnits
    ? {
        'One row for a bag': statuses.map((status) => [`event ${status}`, `Date when it was ${status}`]),
        'Freezer, rack and box': levels,
      }
    : {};
  const events: Options = (mapping.events ?? []).map(({ time }, at) => [
    String(at),
    `Only for “${nameOf(indexOf(headings, time))}”`,
  ]);

  function meaningOf(index: number): ReactNode {
    const choice = choiceAt(mapping, headings, index);
    const choose = (change: Choice): void => onChange(withChoice(mapping, headings, index, change));
    const picked = Object.keys(mapping.only ?? {}).find((name) => indexOf(headings, name) === index);
    return (
      <div className="row">
        <Select
          label={`Meaning of ${nameOf(index)}`}
          value={choice.meaning}
          options={options}
          groups={groups}
          onChange={(meaning) => {
            // A role that another column has is most likely meant for one event, so that column keeps it.
            const isTaken =
              meaning in mapping.columns &&
              events.length > 0 &&
              meaning !== 'donation' &&
              meaning !== 'parent';
            choose({ meaning, event: choice.event ?? (isTaken ? events.length - 1 : undefined) });
          }}
        />
        {events.length > 0 &&
          roles.includes(choice.meaning) &&
          !['status', 'time', 'asked'].includes(choice.meaning) && (
            <Select
              label={`Event of ${nameOf(index)}`}
              value={String(choice.event ?? '')}
              options={[['', 'For the whole row'], ...events]}
              onChange={(event) => choose({ ...choice, event: event ? Number(event) : undefined })}
            />
          )}
        {picked !== undefined && (
          <input
            aria-label={`Values to read in ${nameOf(index)}`}
            placeholder="Values, with commas"
            defaultValue={mapping.only?.[picked]?.join(', ')}
            onBlur={({ target }) =>
              onChange({
                ...mapping,
                only: { ...mapping.only, [picked]: target.value.split(/ *, */).filter(Boolean) },
              })
            }
          />
        )}
      </div>
    );
  }

  return (
    <Table
      rows={headings.map((_, index) => index)}
      columns={{
        Column: (index) => <strong>{nameOf(index)}</strong>,
        'First values':
          examples !== undefined &&
          ((index) => <span className="muted">{examples[index]?.join(' · ')}</span>),
        Means: meaningOf,
      }}
    />
  );
}
