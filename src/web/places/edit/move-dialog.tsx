import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { FormDialog } from '../../ui/form-dialog';
import { nameOf } from '../../ui/format';
import { Needs } from '../../ui/needs';
import { updatePlace } from './edits';
import { isOrganization } from '../details/organization-query';
import type { Place } from '../details/place-query';
import { PlaceSearch } from '../place-search';

interface Destination {
  id?: string;
  path: string;
  kind?: string;
}

export function MoveDialog({
  place,
  onClose,
}: {
  place: Pick<Place, 'id' | 'name' | 'version' | 'source' | 'ancestors'>;
  onClose: () => void;
}): ReactNode {
  const [destination, setDestination] = useState<Destination>();
  const move = useMutation({
    mutationFn: (to: string | undefined) => updatePlace(place, { partOf: to ?? null }, 'Not moved.'),
    onSuccess: onClose,
  });

  function choose(chosen: Destination): void {
    move.reset();
    setDestination(chosen);
  }

  return (
    <FormDialog
      title={`Move ${nameOf(place)}`}
      action="Move"
      ready={destination !== undefined && !move.isPending}
      error={move.error}
      onConfirm={() => move.mutate(destination?.id)}
      onClose={onClose}
    >
      <Needs scope="write" to="move a place">
        <p className="muted">Its parts and units go with it. The history keeps where it was.</p>
        <PlaceSearch
          label="Move into"
          source={place.source}
          organizations={isOrganization(place.id)}
          onChoose={choose}
        />
        {place.ancestors.length > 0 && (
          <p>
            <button className="link" onClick={() => choose({ path: 'The top level' })}>
              Or move it to the top level
            </button>
          </p>
        )}
      </Needs>
      {destination && (
        <p>
          New position: <strong>{destination.path}</strong> {destination.kind && `(${destination.kind})`}
        </p>
      )}
    </FormDialog>
  );
}
