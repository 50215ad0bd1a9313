import type { ReactNode } from 'react';

export interface TableProps<Row> {
  rows: Row[];
  /** Each heading with what goes under it. `false` leaves the column out. */
  columns: Record<string, false | ((row: Row) => ReactNode)>;
  rowClass?: (index: number) => string | undefined;
}

export function Table<Row>({ rows, columns, rowClass }: TableProps<Row>): ReactNode {
  const shown = Object.entries(columns).flatMap(([heading, cell]) => (cell ? { heading, cell } : []));
  return (
    <table>
      <thead>
        <tr>
          {shown.map(({ heading }) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index} className={rowClass?.(index)}>
            {shown.map(({ heading, cell }) => (
              <td key={heading} data-heading={heading}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
