import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useScope, useViewer } from '../api/viewer';
import { graphql } from '../generated';
import type { UnitEventInput, UnitEventKind } from '../generated/graphql';
import { type FoundPlace, PlaceSearch } from '../places/place-search';
import { useSourceNames } from '../places/source-choice';
import { sentence } from '../ui/format';
import { instantOf } from '../ui/local-time';
import { Section } from '../ui/section';
import { Failure, Notice } from '../ui/states';

const RECORD_EVENT = graphql(`
  mutation RecordUnitEvent($input: UnitEventInput!) {
    recordUnitEvent(input: $input) {
      warnings {
        code
        message
      }
      userErrors {
        message
      }
    }
  }
`);

const KINDS: UnitEventKind[] = [
  'RECEIVED',
  'MOVED',
  'RESERVED',
  'ISSUED',
  'RETURNED',
  'TRANSFUSED',
  'DISCARDED',
  'SHIPPED',
  'PROCESSED',
  'FRACTIONATED',
  'COLLECTED',
];
const WITH_PATIENT: UnitEventKind[] = ['RESERVED', 'ISSUED', 'RETURNED', 'TRANSFUSED'];
/** Its records are made by cases alone. */
const STEP_SOURCE = 'case-steps';
const LAST_SOURCE = 'fhirtrace event source';

export function UnitEventForm({ unit }: { unit: string }): ReactNode {
  const [{ sources: own }, all, maySend, places] = [
    useViewer(),
    useSourceNames(),
    useScope('send'),
    useScope('directory'),
  ];
  const sources = own ?? all.map(({ name }) => name).filter((name) => name !== STEP_SOURCE);
  const [kind, setKind] = useState<UnitEventKind | ''>('');
  const [place, setPlace] = useState<FoundPlace>();
  // The key stays the same until the event is recorded, so that trying again after a lost answer records it once.
  const [key, setKey] = useState(newKey);
  const record = useMutation({
    async mutationFn(input: UnitEventInput) {
      const { warnings, userErrors } = (await request(RECORD_EVENT, { input })).recordUnitEvent;
      setKey(newKey);
      if (userErrors[0]) throw new Error(userErrors[0].message);
      return warnings;
    },
    async onSuccess(_, { source }) {
      localStorage.setItem(LAST_SOURCE, source);
      setKind('');
      await queryClient.invalidateQueries({ queryKey: ['unit'] });
    },
  });
  if (!maySend) return null;
  const person = kind === 'COLLECTED' ? 'Donor' : kind && WITH_PATIENT.includes(kind) && 'Patient';
  return (
    <div className="screen-only">
      <Section title="Record the next event">
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            const {
              source = '',
              at = '',
              ...patient
            } = Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>;
            if (kind && !record.isPending)
              record.mutate({
                ...patient,
                source,
                unit,
                kind,
                key,
                place: place?.id,
                at: instantOf(at || new Date().toISOString()) ?? '',
              });
          }}
        >
          <div className="row">
            <label>
              What happened
              <select required value={kind} onChange={({ target }) => setKind(target.value as UnitEventKind)}>
                <option value="" disabled>
                  Choose
                </option>
                {KINDS.map((each) => (
                  <option key={each} value={each}>
                    {sentence(each)}
                  </option>
                ))}
              </select>
            </label>
            <label>
              When (empty for now)
              <input name="at" type="datetime-local" max="9999-12-31T23:59" />
            </label>
            <label>
              In the records of
              <select
                key={sources.length}
                name="source"
                required
                defaultValue={sources.length === 1 ? sources[0] : (localStorage.getItem(LAST_SOURCE) ?? '')}
              >
                <option value="">Choose</option>
                {sources.map((name) => (
                  <option key={name} value={name}>
                    {all.find((each) => each.name === name)?.displayName ?? name}
                  </option>
                ))}
              </select>
            </label>
            {person && (
              <>
                <label>
                  {person}’s number
                  <input name="patientNumber" autoComplete="off" />
                </label>
                <label>
                  {person}’s name
                  <input name="patientName" autoComplete="off" />
                </label>
              </>
            )}
          </div>
          {places && (
            <PlaceSearch
              label={kind === 'SHIPPED' || kind === 'MOVED' || kind === 'ISSUED' ? 'To where' : 'Where'}
              onChoose={setPlace}
            />
          )}
          <div className="row">
            {place && (
              <p>
                {place.path}{' '}
                <button type="button" className="link" onClick={() => setPlace(undefined)}>
                  Remove
                </button>
              </p>
            )}
            <button className="primary">Record</button>
          </div>
        </form>
        {record.error && <Failure error={record.error} />}
        {record.data && (
          <Notice tone={record.data.length > 0 ? 'danger' : 'good'}>
            <strong>Recorded.</strong> {record.data.map(({ message }) => message).join(' ')}
          </Notice>
        )}
      </Section>
    </div>
  );
}

function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
