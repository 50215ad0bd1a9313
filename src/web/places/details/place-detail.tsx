import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { amendRoute, hrefOf } from '../../route';
import { Badge } from '../../ui/badge';
import { nameOf, time } from '../../ui/format';
import { instantOf } from '../../ui/local-time';
import { Needs } from '../../ui/needs';
import { Section } from '../../ui/section';
import { Failure, Notice } from '../../ui/states';
import { Breadcrumbs } from './breadcrumbs';
import { EditDialog } from '../edit/edit-dialog';
import { updatePlace } from '../edit/edits';
import { MergeDialog } from '../edit/merge-dialog';
import { MoveDialog } from '../edit/move-dialog';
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
  const [dialog, setDialog] = useState<'edit' | 'add' | 'move' | 'merge'>();
  const close = (): void => setDialog(undefined);
  const isClosed = place.status === 'INACTIVE';
  const toggle = useMutation({
    mutationFn: () => updatePlace(place, { status: isClosed ? 'ACTIVE' : 'INACTIVE' }),
  });
  return (
    <>
      <Breadcrumbs ancestors={place.ancestors} />
      <h1>
        {nameOf(place)} {place.status && <Badge code={place.status} />}
      </h1>
      <div className="actions wrapping">
        {place.resolved && !asOf && (
          <>
            <button onClick={() => setDialog('edit')}>Edit…</button>
            <button onClick={() => setDialog('add')}>Add a part…</button>
            <button onClick={() => setDialog('move')}>Move…</button>
            <button onClick={() => setDialog('merge')}>Merge…</button>
            <button disabled={toggle.isPending} onClick={() => toggle.mutate()}>
              {isClosed ? 'Reopen' : 'Close it down'}
            </button>
          </>
        )}
        <a className="button" href={hrefOf('incident', { place: place.id })}>
          Trace an incident
        </a>
      </div>
      {toggle.error && <Failure error={toggle.error} />}
      {dialog === 'edit' && <EditDialog place={place} onClose={close} />}
      {dialog === 'add' && <EditDialog parent={place} onClose={close} />}
      {dialog === 'move' && <MoveDialog place={place} onClose={close} />}
      {dialog === 'merge' && (
        <MergeDialog
          first={place.id}
          onClose={(kept) => {
            close();
            if (kept) amendRoute({ id: kept });
          }}
        />
      )}
      {asOf && (
        <Notice tone="info">
          The tree and the units held are as they were at the end of {time(asOf)}. Names and other details are
          today’s.{' '}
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
