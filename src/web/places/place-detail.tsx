import { type ReactNode, useState } from 'react';
import { amendRoute, hrefOf } from '../route';
import { Badge } from '../ui/badge';
import { nameOf, time } from '../ui/format';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { Notice } from '../ui/states';
import { MoveDialog } from './move-dialog';
import { PlaceFacts } from './place-facts';
import { PlaceHistory } from './place-history';
import { PlaceMap } from './place-map';
import type { Place } from './place-query';
import { PlaceStock } from './place-stock';

export function PlaceDetail({ place, asOf }: { place: Place; asOf: string | undefined }): ReactNode {
  const [moving, setMoving] = useState(false);
  return (
    <>
      {place.ancestors.length > 0 && (
        <nav aria-label="Breadcrumbs" className="breadcrumbs">
          {place.ancestors.toReversed().map((above) => (
            <a key={above.id} href={hrefOf('places', { id: above.id, asOf })}>
              {nameOf(above)}
            </a>
          ))}
        </nav>
      )}
      <header className="title">
        <h1>
          {nameOf(place)} {place.status && <Badge code={place.status} />}
        </h1>
        <div className="actions">
          <a className="button" href={hrefOf('incident', { place: place.id })}>
            Trace an incident
          </a>
          {place.resolved && !asOf && <button onClick={() => setMoving(true)}>Move…</button>}
        </div>
      </header>
      {moving && <MoveDialog place={place} onClose={() => setMoving(false)} />}
      {asOf && (
        <Notice tone="info">
          The tree and the units held are as they were at the end of {time(asOf)} (UTC). Names and other
          details are today’s.{' '}
          <button className="link" onClick={() => amendRoute({ asOf: undefined })}>
            Back to today
          </button>
        </Notice>
      )}
      {!place.resolved && (
        <Notice tone="warning">Other records refer to this place, but it has not been imported.</Notice>
      )}
      <Section title="Details">
        <PlaceFacts place={place} />
      </Section>
      <PlaceMap place={place} />
      <Section title="Units held">
        <Needs scope="trace" to="see the units held here">
          <PlaceStock id={place.id} asOf={asOf} />
        </Needs>
      </Section>
      <Section title="History">
        <PlaceHistory place={place} />
      </Section>
    </>
  );
}
