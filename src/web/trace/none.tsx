import type { ReactNode } from 'react';
import type { Trace } from './load-trace';

/** An empty list, which must not read as "nobody" while there are gaps. */
export function None({ trace, children }: { trace: Trace; children: string }): ReactNode {
  return (
    <p>
      {children} {trace.gaps.totalCount > 0 && <strong>The gaps may hide some: close them first.</strong>}
    </p>
  );
}
