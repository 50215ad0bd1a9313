// The buttons that mend a finding, or dismiss it.
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useApi } from '../api/use-api';
import { useIsBound, useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { LocationInput } from '../generated/graphql';
import { EditDialog } from '../places/edit/edit-dialog';
import { edited, updatePlace } from '../places/edit/edits';
import { MergeDialog } from '../places/edit/merge-dialog';
import { MoveDialog } from '../places/edit/move-dialog';
import { PLACE } from '../places/details/place-query';
import { Failure } from '../ui/states';
import type { Finding } from './findings-query';

const DISMISS = graphql(`
  mutation DismissFinding($id: ID!, $undo: Boolean) {
    dismissFindings(ids: [$id], undo: $undo)
  }
`);

const RESTORE = graphql(`
  mutation RestoreLostValue($id: ID!, $finding: ID!) {
    restoreLostValue(id: $id, finding: $finding) {
      code
      message
    }
  }
`);

export function valueOf(words: string | null): string {
  return words === null ? 'nothing' : `“${words}”`;
}

export function Mends({
  finding: { id, code, places, organizations, resourceIds, conflict },
  dismissed,
}: {
  finding: Finding;
  dismissed: boolean;
}): ReactNode {
  const [dialog, setDialog] = useState<'edit' | 'move' | 'merge'>();
  const close = (): void => setDialog(undefined);
  const [first, second] = places.filter(({ resolved }) => resolved);
  const change = useMutation({
    async mutationFn(input: LocationInput | 'dismiss' | 'restore') {
      if (input === 'restore') {
        const { restoreLostValue: userErrors } = await request(RESTORE, {
          id: resourceIds[0] ?? '',
          finding: id,
        });
        return void edited({ id, userErrors });
      }
      if (input !== 'dismiss') return void (first && (await updatePlace(first, input)));
      await request(DISMISS, { id, undo: dismissed });
      await queryClient.invalidateQueries();
    },
  });
  const whole = useApi(PLACE, { id: first?.id ?? '' }, { enabled: dialog === 'edit' }).data?.location;
  const isBound = useIsBound();
  if (!useScope('write')) return <span className="muted">That needs the scope write.</span>;
  const button = (label: string, onClick: () => void): ReactNode => (
    <button disabled={change.isPending} onClick={onClick}>
      {label}
    </button>
  );
  const position = first?.position;
  const [keep, duplicate] = first ? [first, second] : organizations.filter(({ resolved }) => resolved);
  const lacksParent = code === 'UNRESOLVED_REFERENCE' && first?.ancestors[0]?.id === places[0]?.id;
  return (
    <div className="row screen-only">
      {conflict && button(`Put back ${valueOf(conflict.lost)}`, () => change.mutate('restore'))}
      {code.startsWith('DUPLICATE') &&
        duplicate &&
        !dismissed &&
        button('Compare and merge', () => setDialog('merge'))}
      {first && !dismissed && !conflict && (
        <>
          {code === 'SWAPPED_COORDINATES' &&
            position &&
            button('Swap them', () =>
              change.mutate({
                position: { ...position, latitude: position.longitude, longitude: position.latitude },
              }),
            )}
          {code === 'ACTIVE_UNDER_INACTIVE' &&
            button('Close it too', () => change.mutate({ status: 'INACTIVE' }))}
          {code === 'KIND_WITH_DETAILS' &&
            button('It is a single place', () => change.mutate({ mode: 'INSTANCE' }))}
          {(lacksParent || code === 'OUTSIDE_BOUNDARY' || code === 'ACTIVE_UNDER_INACTIVE') &&
            button('Choose the parent', () => setDialog('move'))}
          {code !== 'UNRESOLVED_REFERENCE' &&
            button(code.includes('POSITION') ? 'Set the position' : 'Edit', () => setDialog('edit'))}
        </>
      )}
      {!isBound &&
        button(dismissed ? 'Bring back' : conflict ? `Keep ${valueOf(conflict.present)}` : 'Dismiss', () =>
          change.mutate('dismiss'),
        )}
      {change.error && <Failure error={change.error} />}
      {dialog === 'edit' && whole && <EditDialog place={whole} onClose={close} />}
      {dialog === 'move' && first && <MoveDialog place={first} onClose={close} />}
      {dialog === 'merge' && keep && <MergeDialog first={keep.id} second={duplicate?.id} onClose={close} />}
    </div>
  );
}
