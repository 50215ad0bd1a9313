// The buttons that change a place or an organization, with their dialogs.
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { amendRoute } from '../../route';
import { Failure } from '../../ui/states';
import { isOrganization } from '../details/organization-query';
import type { Place } from '../details/place-query';
import { EditDialog } from './edit-dialog';
import { updatePlace } from './edits';
import { MergeDialog } from './merge-dialog';
import { MoveDialog } from './move-dialog';

export function EditButtons({ place }: { place: Place }): ReactNode {
  const [dialog, setDialog] = useState<'edit' | 'add' | 'move' | 'merge'>();
  const close = (): void => setDialog(undefined);
  const isClosed = place.status === 'INACTIVE';
  const toggle = useMutation({
    mutationFn: () => updatePlace(place, { status: isClosed ? 'ACTIVE' : 'INACTIVE' }),
  });
  return (
    <>
      <button onClick={() => setDialog('edit')}>Edit…</button>
      {!isOrganization(place.id) && <button onClick={() => setDialog('add')}>Add a part…</button>}
      <button onClick={() => setDialog('move')}>Move…</button>
      <button onClick={() => setDialog('merge')}>Merge…</button>
      {/* It is not disabled meanwhile, since it would lose the focus. */}
      <button onClick={() => toggle.mutate()}>{isClosed ? 'Reopen' : 'Close it down'}</button>
      {toggle.error && <Failure error={toggle.error} />}
      {dialog === 'edit' && <EditDialog place={place} onClose={close} />}
      {dialog === 'add' && <EditDialog parent={place} onClose={close} />}
      {dialog === 'move' && <MoveDialog place={place} onClose={close} />}
      {dialog === 'merge' && (
        <MergeDialog
          first={place.id}
          onClose={(kept) => {
            close();
            if (kept) amendRoute({ id: kept });
          }}
        />
      )}
    </>
  );
}
