import { lazy, type ReactNode, useEffect, useMemo } from 'react';
import { useRoute } from '../route';
import type { Trace } from '../trace/load-trace';
import { goTo, LINEAGE_ID } from '../trace/selection';
import { Badge } from '../ui/badge';
import { Boundary } from '../ui/boundary';
import { Section } from '../ui/section';
import { graphOf } from './graph';
import { NodePanel } from './node-panel';

const Canvas = lazy(async () => ({ default: (await import('./canvas')).Canvas }));

export function LineageSection({ trace }: { trace: Trace }): ReactNode {
  const graph = useMemo(() => graphOf(trace), [trace]);
  const selected = graph.nodes.get(useRoute().params.select ?? '');
  // A link that names a unit or a person opens at their details.
  useEffect(() => selected && goTo(LINEAGE_ID), []);
  if (graph.nodes.size === 0) return null;
  return (
    <Section id={LINEAGE_ID} title="Lineage">
      <p className="muted">
        {trace.gaps.totalCount > 0 && (
          <>
            <Badge code="INCOMPLETE" />{' '}
          </>
        )}
        Material flows from left to right. A dashed line is a step that is not confirmed.{' '}
        <span className="screen-only">Choose a person or a unit to light its chain.</span>
      </p>
      <div className="lineage">
        {selected && <NodePanel key={selected.id} trace={trace} node={selected} />}
        <Boundary>
          <Canvas trace={trace} graph={graph} selected={selected?.id} />
        </Boundary>
      </div>
    </Section>
  );
}
