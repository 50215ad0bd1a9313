// What a list of places would do to those that its source has, and the offer to close and rename.
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useId, useState } from 'react';
import { count, joined } from '../../ui/format';
import { ShortList } from '../../ui/shortened';
import { Loading, Notice } from '../../ui/states';
import { compare, type FollowUp, type ImportOptions, type Listed } from '../upload';
import type { UploadItem } from '../upload-items';

interface ListChangesProps {
  item: UploadItem;
  options: ImportOptions;
  onChoose: (followUp: FollowUp | undefined) => void;
}

export function ListChanges({ item, options, onChoose }: ListChangesProps): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['comparison', useId(), options.mapping],
    queryFn: async () => compare(item.name, await item.read(), options),
    staleTime: 'static',
    gcTime: 0,
  });
  const [closes, setCloses] = useState(false);
  const [renames, setRenames] = useState(true);
  useEffect(
    () =>
      onChoose(
        data && {
          close: closes ? data.gone.map(({ id }) => id) : [],
          rename: renames ? data.renamed.map(({ id, to, isLevel }) => ({ id, to, isLevel })) : [],
        },
      ),
    [data, closes, renames, onChoose],
  );
  if (error) return <Notice>{error.message}</Notice>;
  if (!data) return <Loading>Comparing it with what the source has…</Loading>;
  if (data.known === 0) return null;
  const { added, changed, moved, gone } = data;
  const renamed = data.renamed.filter(({ name, newName }) => name !== newName);
  return (
    <>
      <h3>What this list changes</h3>
      {added.length + changed.length + moved.length + gone.length + renamed.length === 0 && <p>Nothing.</p>}
      <Group title="Added" rows={added} />
      <Group title="Changed" rows={changed} more={({ elements }) => elements.join(', ')} />
      <Group title="Moved" rows={moved} more={({ from }) => `was in ${from ?? 'no other'}`} />
      <Group title="Spelt anew" rows={renamed} more={({ newName }) => `now ${newName}`} />
      {data.renamed.length > 0 && (
        <label className="check">
          <input type="checkbox" checked={renames} onChange={() => setRenames(!renames)} />
          Rename {count(renamed.length, 'place')}, and make no second one
        </label>
      )}
      <Group title="Open in the list, and staying closed until you reopen them" rows={data.closedHere} />
      <Group title="No longer in the list" rows={gone} />
      {gone.length > 0 && (
        <label className="check">
          <input type="checkbox" checked={closes} onChange={() => setCloses(!closes)} />
          This is the whole list: close the {count(gone.length, 'place')} that it lacks
        </label>
      )}
    </>
  );
}

function Group<Row extends Listed>({
  title,
  rows,
  more,
}: {
  title: string;
  rows: Row[];
  more?: (row: Row) => string;
}): ReactNode {
  if (rows.length === 0) return null;
  return (
    <div>
      <strong>
        {title} ({rows.length})
      </strong>
      <ShortList
        items={rows.map((row) => (
          <>
            {row.name} <span className="muted">{joined([row.within, more?.(row)])}</span>
          </>
        ))}
      />
    </div>
  );
}
