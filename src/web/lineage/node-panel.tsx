import type { ReactNode } from 'react';
import { START_TYPES, startHref, TRACE_KINDS } from '../investigate/starts';
import { ExposuresCell } from '../trace/cells';
import type { Trace } from '../trace/load-trace';
import { Reach } from '../trace/people';
import { select } from '../trace/selection';
import type { LineageNode } from '../trace/trace-query';
import { Badge } from '../ui/badge';
import { Facts } from '../ui/facts';
import { nodeCaption } from './captions';
import { UnitDetails } from './unit-details';

export function NodePanel({ trace, node }: { trace: Trace; node: LineageNode }): ReactNode {
  const { title, detail, badge } = nodeCaption(trace, node);
  const start = { kind: node.kind === 'UNIT' ? 'PRODUCT' : node.kind, value: node.id } as const;
  const [person, recipient] = [trace.people.get(node.id), trace.recipientsById.get(node.id)];
  return (
    <aside className="stack" aria-label="Selection">
      <header className="title">
        <div>
          <h3>
            {title} {badge && <Badge code={badge} />}
          </h3>
          <small>{detail}</small>
        </div>
        <button className="link screen-only" onClick={() => select(undefined)}>
          Close
        </button>
      </header>
      {person && (
        <Facts
          facts={{
            Contact: person.records.length > 0 ? <Reach person={person} /> : null,
            Pseudonym: node.id,
          }}
        />
      )}
      {recipient && (
        <div>
          <h4>Received</h4>
          <ExposuresCell trace={trace} recipient={recipient} />
        </div>
      )}
      {trace.unitsById.has(node.id) && <UnitDetails trace={trace} id={node.id} />}
      <div className="row screen-only">
        {START_TYPES[start.kind].asks.map((ask) => (
          <a key={ask} className="button" href={startHref(start, { ask })}>
            {TRACE_KINDS[ask].name}
          </a>
        ))}
      </div>
    </aside>
  );
}
