import type { ReactNode } from 'react';
import type { PersonFragment, StartFragment } from '../generated/graphql';
import { hrefOf } from '../route';
import { Badge } from '../ui/badge';
import { duration, joined, period } from '../ui/format';
import { Contact } from '../ui/phones';
import { BagLabel } from '../unit/bag-label';
import type { Trace } from './load-trace';
import { personName, unitLabel, unitName } from './names';
import { nameOfPerson, personFacts } from './people';
import { showInLineage } from './selection';
import type { Recipient, Unit } from './trace-query';

export function PersonCell({ person }: { person: PersonFragment }): ReactNode {
  return (
    <>
      <button className="link strong" onClick={() => showInLineage(person.pseudonym)}>
        {nameOfPerson(person)}
      </button>
      {person.details ? (
        <small>{personFacts(person)}</small>
      ) : (
        <small className="code">{person.pseudonym}</small>
      )}
    </>
  );
}

export function HospitalsCell({ recipient }: { recipient: Recipient }): ReactNode {
  return [...Map.groupBy(recipient.bags, ({ hospital }) => hospital?.name)].map(([name, bags]) => (
    <div key={name}>
      {name}
      <small>{joined(bags.map(({ ward }) => ward))}</small>
      <small>
        <Contact text={bags[0]?.hospital?.contact} />
      </small>
    </div>
  ));
}

export function UnitCell({ trace, id }: { trace: Trace; id: string }): ReactNode {
  return (
    <>
      <button className="link" onClick={() => showInLineage(id)}>
        {unitName(trace, id)}
      </button>
      <small>
        <BagLabel id={id} text={unitLabel(trace, id)} />
      </small>
    </>
  );
}

export function ExposuresCell({ trace, recipient }: { trace: Trace; recipient: Recipient }): ReactNode {
  return recipient.bags.map(({ unit, sourceEvent, when, exposure, origins }, index) => (
    <div key={index}>
      {joined([
        unit ? unitName(trace, unit.id) : 'Part of a donation',
        period(when?.start, when?.end) || 'no date',
        exposure !== recipient.exposure && exposure.toLowerCase(),
      ])}
      <small>
        <BagLabel id={unit?.id} text={unit ? unitLabel(trace, unit.id) : sourceEvent?.printed} />
      </small>
      <small>
        {joined(
          origins.map(({ text }) => text),
          '; ',
        )}
      </small>
    </div>
  ));
}

const STARTS_SHOWN = 3;

export function StartsCell({
  trace,
  starts = [],
}: {
  trace: Trace;
  starts: StartFragment[] | undefined;
}): ReactNode {
  return (
    <>
      {starts.slice(0, STARTS_SHOWN).map(({ kind, value, label }, index) => (
        <small key={index}>{kind === 'DONOR' ? personName(trace, value) : label}</small>
      ))}
      {starts.length > STARTS_SHOWN && (
        <small>And {starts.length - STARTS_SHOWN} more, which the CSV lists</small>
      )}
    </>
  );
}

export function LastPlaceCell({ unit: { lastLocation } }: { unit: Pick<Unit, 'lastLocation'> }): ReactNode {
  if (!lastLocation) return <span className="muted">No place on record</span>;
  return (
    <a className="quiet" href={hrefOf('places', { id: lastLocation.id })}>
      {lastLocation.path}
    </a>
  );
}

export function PresenceCell({ unit: { inside } }: { unit: Unit }): ReactNode {
  if (!inside) return <span className="muted">Made from a unit that was there</span>;
  return inside.map(({ from, until, seconds, certain }, index) => (
    <div key={index}>
      {seconds !== null && duration(seconds)} {!certain && <Badge code="UNCERTAIN" />}
      <small>{period(from, until)}</small>
    </div>
  ));
}
