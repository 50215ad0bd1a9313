import type { ReactNode } from 'react';
import { Facts } from '../../ui/facts';
import { count, joined, nameOf, number, period, sentence } from '../../ui/format';
import { Contact } from '../../ui/phones';
import { conceptWords } from '../code-words';
import { isOrganization } from './organization-query';
import type { Place } from './place-query';
import { UndoMerge } from '../edit/undo-merge';
import { placeHref } from '../view';

export function PlaceFacts({ place }: { place: Place }): ReactNode {
  const { address, position, responsibleOrganization: organization, childCount, descendantCount } = place;
  return (
    <Facts
      facts={{
        Organization: organization && (
          <a href={placeHref(organization.id, { organizations: true })}>{nameOf(organization)}</a>
        ),
        Kind: joined([place.form, ...place.types].map(conceptWords)),
        Description: place.description,
        'Also called': joined(place.aliases, ', '),
        Contains: joined(
          [
            childCount > 0 && count(childCount, isOrganization(place.id) ? 'organization' : 'place'),
            descendantCount > childCount && `${number(descendantCount)} with their parts`,
          ],
          ', ',
        ),
        Address: address && addressText(address),
        Contact: place.telecom.map(({ value }) => <Contact text={value} />),
        Hours: place.hoursOfOperation.map(hoursText),
        Closed: place.closures.map(({ description, during }) =>
          joined([description, period(during?.start, during?.end)]),
        ),
        Position: position && `${position.latitude}, ${position.longitude}`,
        Identifiers: place.identifiers.map(({ system, value }) => (
          <>
            {value}
            <small>{system}</small>
          </>
        )),
        ...Object.fromEntries(place.columns.map(({ heading, value }) => [`“${heading}”`, value])),
        'Merged into it': place.merged.map((other) => (
          <>
            {nameOf(other)} <UndoMerge id={other.id} />
          </>
        )),
        Record: place.id,
      }}
    />
  );
}

export function addressText({
  text,
  lines,
  postalCode,
  city,
  district,
  state,
  country,
}: NonNullable<Place['address']>): string {
  return text ?? joined([...lines, city, district, state, postalCode, country], ', ');
}

function hoursText({ days, allDay, opens, closes }: Place['hoursOfOperation'][number]): string {
  const hours = allDay ? 'all day' : joined([opens?.slice(0, 5), closes?.slice(0, 5)], ' to ');
  return joined([days.length === 7 ? 'Every day' : days.map(sentence).join(', '), hours]);
}
