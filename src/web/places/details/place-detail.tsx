import type { ReactNode } from 'react';
import { amendRoute, hrefOf } from '../../route';
import { Badge } from '../../ui/badge';
import { nameOf, time } from '../../ui/format';
import { instantOf } from '../../ui/local-time';
import { Needs } from '../../ui/needs';
import { Section } from '../../ui/section';
import { Notice } from '../../ui/states';
import { Breadcrumbs } from './breadcrumbs';
import { EditButtons } from '../edit/edit-buttons';
import { PlaceFacts } from './place-facts';
import { PlaceHistory } from './place-history';
import { PlaceMap } from '../map/place-map';
import { PlaceParts } from './place-parts';
import type { Place } from './place-query';
import { PlaceStock } from './place-stock';
import { placeHref, useView } from '../view';

export function PlaceDetail({ place }: { place: Place }): ReactNode {
  const view = useView();
  const { asOf } = view;
  const then = place.asItWas ?? (asOf ? undefined : place);
  return (
    <>
      <Breadcrumbs ancestors={place.ancestors.map((each) => ({ ...each, ...each.asItWas }))} />
      <h1>
        {then?.name ?? nameOf(place)} {then?.status && <Badge code={then.status} />}
      </h1>
      <div className="actions wrapping">
        {place.resolved && !asOf && <EditButtons place={place} />}
        <a className="button" href={hrefOf('incident', { place: place.id })}>
          Trace an incident
        </a>
      </div>
      {asOf && (
        <Notice tone="info">
          {then
            ? `The tree, the name, the status and the units held are as they were at the end of ${time(asOf)}. The other details are today’s.`
            : `This place was added after ${time(asOf)}.`}{' '}
          <button className="link" onClick={() => amendRoute({ asOf: undefined })}>
            Back to today
          </button>
        </Notice>
      )}
      {place.mergedInto && (
        <Notice tone="info">
          It has since been merged into{' '}
          <a href={placeHref(place.mergedInto.id, { source: view.source })}>{nameOf(place.mergedInto)}</a>.
        </Notice>
      )}
      {!place.resolved && !place.mergedInto && (
        <Notice tone="warning">Other records refer to this place, but it has not been imported.</Notice>
      )}
      <Section title="Details">
        <PlaceFacts place={place} />
      </Section>
      {place.childCount > 0 && !asOf && (
        <Section title="Parts">
          <PlaceParts id={place.id} />
        </Section>
      )}
      {!place.mergedInto && <PlaceMap place={place} />}
      <Section title="Units held">
        <Needs scope="trace" to="see the units held here">
          <PlaceStock id={place.id} asOf={instantOf(asOf, 'end')} />
        </Needs>
      </Section>
      <Section title="History">
        <PlaceHistory place={place} />
      </Section>
    </>
  );
}
