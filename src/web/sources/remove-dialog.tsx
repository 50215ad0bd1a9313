import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import { hrefOf } from '../route';
import { FormDialog } from '../ui/form-dialog';

const REMOVE = graphql(`
  mutation RemoveSource($name: String!, $confirm: String!) {
    removeSource(name: $name, confirm: $confirm)
  }
`);

export function RemoveDialog({ name, onClose }: { name: string; onClose: () => void }): ReactNode {
  const queryClient = useQueryClient();
  const [confirm, setConfirm] = useState('');
  const remove = useMutation({
    mutationFn: () => request(REMOVE, { name, confirm }),
    onSuccess: () => location.assign(hrefOf('sources')),
    onSettled: () => void queryClient.invalidateQueries(),
  });
  return (
    <FormDialog
      title={`Remove ${name}`}
      action="Remove for good"
      ready={confirm === name && !remove.isPending}
      error={remove.error}
      onConfirm={() => remove.mutate()}
      onClose={onClose}
    >
      <p>
        This deletes all its records and their history. Traces will no longer find its recipients. It cannot
        be undone.
      </p>
      <label>
        Type its name to go on
        <input value={confirm} onChange={({ target }) => setConfirm(target.value)} />
      </label>
    </FormDialog>
  );
}
