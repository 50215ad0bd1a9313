import { type ReactNode, useState } from 'react';
import { number } from './format';
import { Table, type TableProps } from './table';

interface ShortenedProps {
  total: number;
  limit: number;
  children: (rowClass: (index: number) => string | undefined) => ReactNode;
}

/** Shows the first rows and says how many there are. The rest stay in the page, so that a printed report has all. */
function Shortened({ total, limit, children }: ShortenedProps): ReactNode {
  const [whole, setWhole] = useState(false);
  return (
    <div>
      {children((index) => (whole || index < limit ? undefined : 'print-only'))}
      {total > limit && (
        <p className="more screen-only">
          {!whole && `The first ${limit} of ${number(total)}. `}
          <button className="link" onClick={() => setWhole(!whole)}>
            {whole ? 'Show fewer' : `Show all ${number(total)}`}
          </button>
        </p>
      )}
    </div>
  );
}

export function ShortTable<Row>(props: TableProps<Row>): ReactNode {
  return (
    <Shortened total={props.rows.length} limit={10}>
      {(rowClass) => <Table {...props} rowClass={rowClass} />}
    </Shortened>
  );
}

export function ShortList({ items }: { items: ReactNode[] }): ReactNode {
  return (
    <Shortened total={items.length} limit={5}>
      {(rowClass) => (
        <ul>
          {items.map((item, index) => (
            <li key={index} className={rowClass(index)}>
              {item}
            </li>
          ))}
        </ul>
      )}
    </Shortened>
  );
}
