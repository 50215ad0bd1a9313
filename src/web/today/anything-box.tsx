// One box for a bag, a person, a place or a case. Text with only one meaning opens it at once.
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import { NothingFound, StartChoices } from '../investigate/start-choices';
import { findStarts, startHref } from '../investigate/starts';
import { hrefOf } from '../route';
import { ScanBox } from '../scanner/scan-box';
import { handOnScan } from '../scanner/use-scans';
import { count, nameOf } from '../ui/format';
import { Needs } from '../ui/needs';
import { Failure } from '../ui/states';

const PLACES = graphql(`
  query PlacesCalled($text: String!) {
    locations(filter: { text: $text }, first: 6) {
      totalCount
      nodes {
        id
        name
        path
      }
    }
  }
`);

export function AnythingBox(): ReactNode {
  const [trace, directory] = [useScope('trace'), useScope('directory')];
  const { data, error, isPending, mutate } = useMutation({
    async mutationFn(text: string) {
      const [starts, places] = await Promise.all([
        trace ? findStarts(text) : [],
        directory ? request(PLACES, { text }).then(({ locations }) => locations) : undefined,
      ]);
      return {
        text,
        starts,
        places: places?.nodes ?? [],
        more: (places?.totalCount ?? 0) - (places?.nodes.length ?? 0),
      };
    },
    onSuccess({ starts, places }) {
      const [only, other] = [
        ...starts.map((start) => startHref(start)),
        ...places.map(({ id }) => hrefOf('places', { id })),
      ];
      if (only && !other) location.assign(only);
    },
  });
  function find(text: string): void {
    if (/^CASE-\d+-\d+/i.test(text)) location.assign(hrefOf('cases', { id: text.replace(/\/.*/, '') }));
    // A bag's second barcode may follow, and the Investigate screen knows what to do with that.
    else if (/^[=&\]]/.test(text)) handOnScan(text);
    else mutate(text);
  }
  return (
    <div className="card row">
      <ScanBox
        autoFocus
        label="A bag, a person, a place or a case"
        placeholder="Scan a label, or type a number or a name"
        action={isPending ? 'Looking…' : 'Find'}
        onText={find}
      />
      <div className="outcome stack" aria-live="polite">
        {error && <Failure error={error} />}
        {data && data.starts.length + data.places.length === 0 && (
          <>
            <NothingFound text={data.text}>so nothing was traced</NothingFound>
            <Needs scope="trace" to="find a bag or a person" />
            {trace && <Needs scope="donor-identity" to="find a donor by number or name" />}
            {trace && <Needs scope="recipient-identity" to="find a recipient by number or name" />}
          </>
        )}
        {data && data.starts.length + data.places.length > 1 && (
          <>
            <p>“{data.text}” can mean several things. Which do you want?</p>
            <StartChoices starts={data.starts} hrefFor={(start) => startHref(start)}>
              {data.places.map((place) => (
                <a key={place.id} className="button" href={hrefOf('places', { id: place.id })}>
                  <strong>{nameOf(place)}</strong>
                  <span className="muted">Place</span>
                  <small>{place.path}</small>
                </a>
              ))}
            </StartChoices>
            {data.more > 0 && (
              <p className="muted">
                <a href={hrefOf('places')}>Places</a> finds {count(data.more, 'more place')}.
              </p>
            )}
          </>
        )}
      </div>
    </div>
  );
}
