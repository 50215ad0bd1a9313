// The form that adds a place, or changes one.
import { useMutation } from '@tanstack/react-query';
import { lazy, type ReactNode, useState } from 'react';
import { hasCode } from '../../api/api-error';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import type { LocationInput, LocationStatus } from '../../generated/graphql';
import { amendRoute } from '../../route';
import { Boundary } from '../../ui/boundary';
import { FormDialog } from '../../ui/form-dialog';
import { nameOf } from '../../ui/format';
import { Needs } from '../../ui/needs';
import { randomKey } from '../../ui/random-key';
import { conceptWords } from '../code-words';
import { isOrganization } from '../details/organization-query';
import { CodeInUse } from './code-in-use';
import { edited, updatePlace } from './edits';
import { addressText } from '../details/place-facts';
import type { Place } from '../details/place-query';
import type { Point } from '../map/shapes';
import { useSourceNames } from '../source-choice';

const PositionPicker = lazy(async () => ({
  default: (await import('../map/position-picker')).PositionPicker,
}));

const CREATE = graphql(`
  mutation CreatePlace($id: String, $source: String, $input: LocationInput!) {
    createLocation(id: $id, source: $source, input: $input) {
      ...Edited
    }
  }
`);
const STATUS_NAMES: Record<LocationStatus | '', string> = {
  '': 'Not stated',
  ACTIVE: 'Active',
  SUSPENDED: 'Suspended',
  INACTIVE: 'Closed',
};

interface EditDialogProps {
  /** The place to change. Without it, one is added to `parent`, or else at the top of `source`. */
  place?: Place;
  parent?: Place;
  source?: string;
  onClose: () => void;
}

type Form = Record<
  | 'name'
  | 'aliases'
  | 'description'
  | 'code'
  | 'type'
  | 'status'
  | 'address'
  | 'phone'
  | 'latitude'
  | 'longitude',
  string
>;

function formOf(place: Place | undefined): Form {
  return {
    name: place?.name ?? '',
    aliases: place?.aliases.join('; ') ?? '',
    description: place?.description ?? '',
    code: place?.identifiers.at(-1)?.value ?? '',
    type: conceptWords(place?.types[0] ?? null) ?? '',
    status: place ? (place.status ?? '') : 'ACTIVE',
    address: place?.address ? addressText(place.address) : '',
    phone: place?.telecom.find(({ system }) => system === 'phone')?.value ?? '',
    latitude: String(place?.position?.latitude ?? ''),
    longitude: String(place?.position?.longitude ?? ''),
  };
}

/** Undefined unless both are numbers on the globe. A decimal comma counts as a point. */
function positionIn({ latitude, longitude }: Form): Point | undefined {
  const [north = NaN, east = NaN] = [latitude, longitude].map((text) =>
    text.trim() ? Number(text.replace(',', '.')) : NaN,
  );
  return Math.abs(north) <= 90 && Math.abs(east) <= 180 ? { latitude: north, longitude: east } : undefined;
}

/** Only what was changed is sent, since the form shows less than the record holds. */
function changesIn(form: Form, before: Form, isNew: boolean): LocationInput {
  const changed = <Value,>(names: (keyof Form)[], value: Value): Value | undefined =>
    names.some((name) => form[name] !== before[name]) ? value : undefined;
  return {
    name: changed(['name'], form.name.trim()),
    aliases: changed(
      ['aliases'],
      form.aliases
        .split(';')
        .map((alias) => alias.trim())
        .filter(Boolean),
    ),
    description: changed(['description'], form.description.trim() || null),
    status:
      !isNew && form.status === before.status ? undefined : ((form.status || null) as LocationStatus | null),
    type: changed(['type'], form.type),
    address: changed(['address'], form.address),
    phone: changed(['phone'], form.phone),
    code: changed(['code'], form.code),
    position: changed(['latitude', 'longitude'], positionIn(form) ?? null),
  };
}

export function EditDialog({ place, parent, source: chosenSource, onClose }: EditDialogProps): ReactNode {
  // The version that the form was filled from, so that a change made meanwhile is not overwritten.
  const [opened] = useState(place);
  const [newId] = useState(randomKey);
  const [form, setForm] = useState(formOf(place));
  const [source, setSource] = useState(parent?.source ?? chosenSource ?? 'default');
  const sources = useSourceNames();
  const save = useMutation({
    async mutationFn(isRetry: boolean): Promise<string> {
      const input = changesIn(form, formOf(opened), !opened);
      if (!opened) {
        const { createLocation } = await request(CREATE, {
          id: newId,
          source,
          input: { ...input, partOf: parent?.id },
        });
        // An earlier try went in, although its answer was lost.
        const isIn = createLocation.userErrors[0]?.code === 'ALREADY_EXISTS';
        return isIn
          ? updatePlace(
              { id: `${source === 'default' ? '' : `${source}/`}Location/${newId}`, version: null },
              input,
            )
          : edited(createLocation);
      }
      return Object.values(input).every((value) => value === undefined)
        ? opened.id
        : updatePlace(isRetry && place ? place : opened, input);
    },
    onSuccess(id) {
      onClose();
      if (!opened) amendRoute({ id });
    },
  });
  const [position, isPlace] = [positionIn(form), !isOrganization(place?.id)];
  const isMisplaced = !position && (form.latitude + form.longitude).trim() !== '';
  const field = (name: keyof Form, label: string): ReactNode => (
    <label>
      {label}
      <input
        autoComplete="off"
        value={form[name]}
        onChange={({ target }) => setForm({ ...form, [name]: target.value })}
      />
    </label>
  );
  return (
    <FormDialog
      title={
        place
          ? `Edit ${nameOf(place)}`
          : parent
            ? `Add a place to ${nameOf(parent)}`
            : 'Add a top-level place'
      }
      action="Save"
      ready={form.name.trim() !== '' && !isMisplaced && !save.isPending}
      error={save.error}
      onConfirm={() => save.mutate(hasCode(save.error, 'STALE_VERSION'))}
      onClose={onClose}
    >
      <Needs scope="write" to="edit a place">
        {field('name', 'Name (required)')}
        <div className="pairs">
          {field('code', 'Code')}
          {field('type', 'Type')}
          <label>
            Status
            <select value={form.status} onChange={({ target }) => setForm({ ...form, status: target.value })}>
              {Object.entries(STATUS_NAMES)
                .filter(([value]) => isPlace || value !== 'SUSPENDED')
                .map(([value, name]) => (
                  <option key={value} value={value}>
                    {name}
                  </option>
                ))}
            </select>
          </label>
          {field('phone', 'Phone')}
          {field('address', 'Address')}
          {field('aliases', 'Other names, with ; between them')}
          {isPlace && field('latitude', 'Latitude')}
          {isPlace && field('longitude', 'Longitude')}
        </div>
        {form.code !== formOf(opened).code && (
          <CodeInUse id={place?.id} source={place?.source ?? source} code={form.code} />
        )}
        {isMisplaced && (
          <small role="status">
            Give both in degrees: a latitude from −90 to 90, and a longitude from −180 to 180.
          </small>
        )}
        {isPlace && (
          <Boundary>
            <PositionPicker
              position={position}
              around={parent?.id ?? place?.ancestors[0]?.id}
              onPick={({ latitude, longitude }) =>
                setForm((now) => ({ ...now, latitude: String(latitude), longitude: String(longitude) }))
              }
            />
          </Boundary>
        )}
        {isPlace && field('description', 'Description')}
        {!place && !parent && sources.length > 0 && (
          <label>
            In the source
            <select value={source} onChange={({ target }) => setSource(target.value)}>
              {[...new Set(['default', ...sources.map(({ name }) => name)])].map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
        )}
      </Needs>
    </FormDialog>
  );
}
