import { lazy, type ReactNode, useMemo } from 'react';
import { useRoute } from '../route';
import type { Trace } from '../trace/load-trace';
import { LINEAGE_ID } from '../trace/selection';
import { Boundary } from '../ui/boundary';
import { Section } from '../ui/section';
import { graphOf } from './graph';
import { NodePanel } from './node-panel';

const Canvas = lazy(async () => ({ default: (await import('./canvas')).Canvas }));

export function LineageSection({ trace }: { trace: Trace }): ReactNode {
  const graph = useMemo(() => graphOf(trace), [trace]);
  const selected = graph.nodes.get(useRoute().params.select ?? '');
  if (graph.nodes.size === 0) return null;
  return (
    <Section id={LINEAGE_ID} title="Lineage">
      <p className="muted">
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
