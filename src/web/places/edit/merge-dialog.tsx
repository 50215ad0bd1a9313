// Shows two places side by side, and merges them.
import { useMutation } from '@tanstack/react-query';
import { Fragment, type ReactNode, useState } from 'react';
import { request } from '../../api/request';
import { graphql } from '../../generated';
import type { EditedFragment } from '../../generated/graphql';
import { amendRoute } from '../../route';
import { FormDialog } from '../../ui/form-dialog';
import { joined, nameOf, number, sentence } from '../../ui/format';
import { Needs } from '../../ui/needs';
import { conceptWords } from '../code-words';
import { edited } from './edits';
import { addressText } from '../details/place-facts';
import { isOrganization, usePlace } from '../details/organization-query';
import type { Place } from '../details/place-query';
import { PlaceSearch } from '../place-search';

const MERGE = graphql(`
  mutation MergePlaces($keep: ID!, $remove: ID!, $organizations: Boolean!) {
    mergeLocations(keep: $keep, remove: $remove) @skip(if: $organizations) {
      ...Edited
    }
    mergeOrganizations(keep: $keep, remove: $remove) @include(if: $organizations) {
      id
      userErrors {
        code
        message
      }
    }
  }
`);

const COMPARED: Record<string, (place: Place) => string | null | undefined> = {
  Name: ({ name }) => name,
  In: ({ ancestors }) => ancestors.map(nameOf).toReversed().join(' > '),
  Identifiers: ({ identifiers }) =>
    joined(
      identifiers.map(({ value }) => value),
      ', ',
    ),
  Kind: ({ form, types }) => joined([form, ...types].map(conceptWords)),
  Status: ({ status }) => status && sentence(status),
  Position: ({ position }) => position && `${position.latitude}, ${position.longitude}`,
  Address: ({ address }) => address && addressText(address),
  Contact: ({ telecom }) =>
    joined(
      telecom.map(({ value }) => value),
      ', ',
    ),
  'Other names': ({ aliases }) => joined(aliases, ', '),
  Parts: ({ childCount }) => number(childCount),
};

interface MergeDialogProps {
  first: string;
  /** Without it, the dialog asks for the other place. */
  second?: string;
  onClose: (kept?: string) => void;
}

export function MergeDialog({ first, second, onClose }: MergeDialogProps): ReactNode {
  const [other, setOther] = useState(second);
  const [keepsFirst, setKeepsFirst] = useState(true);
  const [one, two, organizations] = [usePlace(first), usePlace(other), isOrganization(first)];
  const pair = [one.place, two.place].filter((place) => !!place);
  const [keep, remove] = keepsFirst ? pair : pair.toReversed();
  const merge = useMutation({
    async mutationFn() {
      const done = await request(MERGE, { keep: keep?.id ?? '', remove: remove?.id ?? '', organizations });
      const payload = (done.mergeLocations ?? done.mergeOrganizations) as EditedFragment;
      // The screen may lose this dialog as soon as it is read again, so the offer to undo goes into the URL.
      if (payload.id) amendRoute({ merged: remove?.id }, 'replace');
      return edited(payload, 'Not merged.');
    },
    onSuccess: (kept) => onClose(kept),
  });
  const rows = Object.entries(COMPARED).filter(([, read]) => pair.some(read));
  return (
    <FormDialog
      title={`Merge two ${organizations ? 'organizations' : 'places'}`}
      action="Merge"
      ready={remove !== undefined && !merge.isPending}
      error={merge.error ?? one.error ?? two.error}
      onConfirm={() => merge.mutate()}
      onClose={() => onClose()}
    >
      <Needs scope="write" to="merge places">
        {!remove && (
          <PlaceSearch
            label={`The duplicate of ${keep ? nameOf(keep) : 'this place'}`}
            source={keep?.source}
            organizations={organizations}
            onChoose={({ id }) => setOther(id === first ? undefined : id)}
          />
        )}
        {remove && (
          <>
            <div className="compared">
              <span />
              {pair.map((place, index) => (
                <label key={index} className="check">
                  <input
                    type="radio"
                    name="keep"
                    aria-label={`Keep ${nameOf(place)} (${index === 0 ? 'left' : 'right'})`}
                    checked={place === keep}
                    onChange={() => setKeepsFirst(index === 0)}
                  />
                  Keep this one
                </label>
              ))}
              {rows.map(([label, read]) => (
                <Fragment key={label}>
                  <span className="muted">{label}</span>
                  {pair.map((place, index) => (
                    <span key={index} className={new Set(pair.map(read)).size > 1 ? 'strong' : undefined}>
                      {read(place) || '–'}
                    </span>
                  ))}
                </Fragment>
              ))}
            </div>
            <p className="muted">
              What differs is in bold. The one that you keep gains the other’s parts, units, identifiers and
              name, and keeps its own details. This can be undone.
            </p>
          </>
        )}
      </Needs>
    </FormDialog>
  );
}
