import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../../api/request';
import { useScope } from '../../api/viewer';
import { graphql } from '../../generated';
import type { EditedFragment } from '../../generated/graphql';
import { amendRoute, useRoute } from '../../route';
import { Failure, Notice } from '../../ui/states';
import { isOrganization } from '../details/organization-query';
import { edited } from './edits';

const UNMERGE = graphql(`
  mutation UnmergePlace($id: ID!, $organizations: Boolean!) {
    unmergeLocation(id: $id) @skip(if: $organizations) {
      ...Edited
    }
    unmergeOrganization(id: $id) @include(if: $organizations) {
      id
      userErrors {
        code
        message
      }
    }
  }
`);

export function UndoMerge({ id }: { id: string }): ReactNode {
  const undo = useMutation({
    async mutationFn() {
      const done = await request(UNMERGE, { id, organizations: isOrganization(id) });
      edited((done.unmergeLocation ?? done.unmergeOrganization) as EditedFragment, 'Not undone.');
      amendRoute({ merged: undefined }, 'replace');
    },
  });
  if (!useScope('write')) return null;
  return (
    <>
      <button className="link screen-only" disabled={undo.isPending} onClick={() => undo.mutate()}>
        Undo the merge
      </button>
      {undo.error && <Failure error={undo.error} />}
    </>
  );
}

/** For a screen on which the merged place is not otherwise shown. */
export function LastMerge(): ReactNode {
  const { merged } = useRoute().params;
  return (
    merged && (
      <Notice tone="good">
        The two are merged. <UndoMerge key={merged} id={merged} />
      </Notice>
    )
  );
}
