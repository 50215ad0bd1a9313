import type { ReactNode } from 'react';
import { Badge } from '../../ui/badge';
import { number } from '../../ui/format';
import type { PlaceRow, TreeRow } from './tree-rows';

const INDENT = 16;

interface TreeItemProps {
  id: string;
  row: TreeRow;
  box: { top: number; height: number };
  chosen: boolean;
  atCursor: boolean;
  onChoose: (row: PlaceRow) => void;
  onToggle: (row: PlaceRow) => void;
}

export function TreeItem({ id, row, box, chosen, atCursor, onChoose, onToggle }: TreeItemProps): ReactNode {
  const item = {
    id,
    role: 'treeitem',
    className: atCursor ? 'cursor' : undefined,
    style: { ...box, paddingLeft: (row.level - 1) * INDENT },
    'aria-level': row.level,
    'aria-selected': chosen,
  };
  if ('pending' in row)
    return (
      <div {...item}>
        <span className="twisty" />
        <span className="muted">Loading…</span>
      </div>
    );
  return (
    <div
      {...item}
      aria-expanded={row.parts > 0 ? row.open : undefined}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      onClick={() => onChoose(row)}
    >
      <span
        className="twisty"
        onClick={(event) => {
          event.stopPropagation();
          onToggle(row);
        }}
      />
      <span className="clipped" title={row.name}>
        {row.name}
      </span>
      {row.status && row.status !== 'ACTIVE' && <Badge code={row.status} />}
      {row.parts > 0 && row.isCounted !== false && <small aria-hidden>{number(row.parts)}</small>}
    </div>
  );
}
