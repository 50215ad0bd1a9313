import type { ReactNode } from 'react';

/** Terms with their values. One with no value is left out. */
export function Facts({ facts }: { facts: Record<string, string | null | undefined | string[]> }): ReactNode {
  const rows = Object.entries(facts)
    .map(([term, value]) => ({ term, values: [value].flat().filter(Boolean) }))
    .filter(({ values }) => values.length > 0);
  return (
    <dl className="facts">
      {rows.map(({ term, values }) => (
        <div key={term}>
          <dt>{term}</dt>
          {values.map((value, index) => (
            <dd key={index}>{value}</dd>
          ))}
        </div>
      ))}
    </dl>
  );
}
