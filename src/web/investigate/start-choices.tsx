// What is shown when a typed text finds nothing, or several things.
import type { ReactNode } from 'react';
import { nameOfPerson, personFacts } from '../trace/people';
import { joined, sentence } from '../ui/format';
import { Notice } from '../ui/states';
import { type Start, START_TYPES, TRACE_KINDS } from './starts';

export function NothingFound({ text, children }: { text: string; children: ReactNode }): ReactNode {
  return (
    <Notice tone="warning">
      <strong>
        Nothing on record matches “{text}”, {children}.
      </strong>{' '}
      Check it, or import the records that hold it. A name must be given in whole words.
    </Notice>
  );
}

export function StartChoices({
  starts,
  hrefFor,
  children,
}: {
  children?: ReactNode;
  starts: Start[];
  hrefFor: (start: Start) => string;
}): ReactNode {
  return (
    <div className="choices">
      {starts.map((start) => (
        <a key={start.kind + start.value} className="button" href={hrefFor(start)}>
          <strong>{start.person?.details?.name ?? start.label}</strong>
          <span className="muted">
            {joined([
              start.person && sentence(start.kind),
              TRACE_KINDS[START_TYPES[start.kind].asks[0]].text,
            ])}
          </span>
          {start.person && <small>{personFacts(start.person) || nameOfPerson(start.person)}</small>}
        </a>
      ))}
      {children}
    </div>
  );
}
