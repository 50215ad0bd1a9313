// How a person is shown, on every screen.
import type { ReactNode } from 'react';
import type { PersonFragment } from '../generated/graphql';
import { joined, sentence, time } from '../ui/format';
import { Contact, Phones } from '../ui/phones';

/**
 * A person's name, or else their id. A caller without the identity scope gets the role, and enough of the pseudonym to
 * tell people apart.
 */
export function nameOfPerson({ pseudonym, details, records }: PersonFragment): string {
  const [role = '', code = ''] = pseudonym.split('-');
  return (
    details?.name ??
    (details?.numbers[0] && `${sentence(role)} ${details.numbers[0]}`) ??
    records[0]?.id ??
    `${sentence(role)} ${code.slice(0, 8)}`
  );
}

export function personFacts({ details }: PersonFragment): string {
  const { numbers = [], birthDate, died } = details ?? {};
  return joined([
    ...numbers,
    birthDate && `born ${time(birthDate)}`,
    died && (died === 'yes' ? 'has died' : `died ${time(died)}`),
  ]);
}

export function Reach({ person: { details } }: { person: PersonFragment }): ReactNode {
  if (!details) return null;
  return (
    <>
      {details.telecom.length > 0 ? <Phones numbers={details.telecom} /> : 'No phone on record'}
      {details.address && <small>{details.address}</small>}
      {details.nextOfKin.map((kin) => (
        <small key={kin}>
          <Contact text={kin} />
        </small>
      ))}
    </>
  );
}
