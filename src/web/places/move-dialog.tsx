import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import { ApiError } from '../api/api-error';
import { request } from '../api/request';
import { graphql } from '../generated';
import { nameOf } from '../ui/format';
import { Needs } from '../ui/needs';
import { Failure } from '../ui/states';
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

function showModal(dialog: HTMLDialogElement | null): void {
  dialog?.showModal();
}

export function MoveDialog({ place, onClose }: { place: Place; onClose: () => void }): ReactNode {
  const heading = useId();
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
    <dialog ref={showModal} className="card stack" aria-labelledby={heading} onClose={onClose}>
      <h2 id={heading}>Move {nameOf(place)}</h2>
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
      {move.error && <Failure error={move.error} />}
      <form method="dialog" className="row end">
        <button>Cancel</button>
        <button
          type="button"
          className="primary"
          disabled={!destination || move.isPending}
          onClick={() => move.mutate(destination?.id)}
        >
          Move
        </button>
      </form>
    </dialog>
  );
}
