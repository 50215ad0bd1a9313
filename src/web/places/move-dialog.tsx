import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ApiError } from '../api/api-error';
import { request } from '../api/request';
import { graphql } from '../generated';
import { FormDialog } from '../ui/form-dialog';
import { nameOf } from '../ui/format';
import { Needs } from '../ui/needs';
import type { Place } from './place-query';
import { PlaceSearch } from './place-search';

const MOVE = graphql(`
  mutation Move($id: ID!, $to: ID, $ifVersion: String) {
    moveLocation(id: $id, to: $to, ifVersion: $ifVersion) {
      userErrors {
        code
        message
      }
    }
  }
`);

const REFUSALS: Partial<Record<string, string>> = {
  HIERARCHY_LOOP: 'A place cannot go into itself or one of its own parts.',
  STALE_VERSION: 'Someone changed this place since you opened it. Check it, then move it again.',
};

interface Destination {
  id?: string;
  path: string;
}

export function MoveDialog({ place, onClose }: { place: Place; onClose: () => void }): ReactNode {
  const queryClient = useQueryClient();
  const [destination, setDestination] = useState<Destination>();
  const move = useMutation({
    async mutationFn(to: string | undefined) {
      const { moveLocation } = await request(MOVE, { id: place.id, to, ifVersion: place.version });
      const [refusal] = moveLocation.userErrors;
      if (refusal)
        throw new ApiError(refusal.code, `Not moved. ${REFUSALS[refusal.code] ?? ''} ${refusal.message}`);
    },
    onSuccess: onClose,
    onSettled: () => void queryClient.invalidateQueries(),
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
        <PlaceSearch label="Move into" onChoose={choose} />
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
          New position: <strong>{destination.path}</strong>
        </p>
      )}
    </FormDialog>
  );
}
