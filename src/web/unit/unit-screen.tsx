// A bag's own page: what it is, whether it is on hold, what has happened to it, and a form for what happens next.
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/request';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { UnitPageQuery } from '../generated/graphql';
import { startHref } from '../investigate/starts';
import { useSourceNames } from '../places/source-choice';
import { hrefOf, presentParams, useRoute } from '../route';
import { ScanBox } from '../scanner/scan-box';
import { DONATION_FIRST, isProductBarcode, withSecondBarcode } from '../scanner/second-barcode';
import { nameOfPerson } from '../trace/people';
import { Badge } from '../ui/badge';
import { Facts } from '../ui/facts';
import { joined, sentence, time } from '../ui/format';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { Loaded, Notice } from '../ui/states';
import { UnitEventForm } from './unit-event-form';

const UNIT_PAGE = graphql(`
  query UnitPage($label: String!, $places: Boolean!) {
    unitsLabelled(label: $label) {
      id
      printedLabel
      description
      component
      fate
      onHold
      collected
      expirationDate
      holder @include(if: $places) {
        name
      }
      events {
        kind
        at
        certain
        place @include(if: $places) {
          path
        }
        person {
          ...Person
        }
        origin {
          source
          text
        }
      }
    }
  }
`);

type Unit = UnitPageQuery['unitsLabelled'][number];

export function UnitScreen(): ReactNode {
  const { label } = useRoute().params;
  const [refusal, setRefusal] = useState<string>();
  function show(text: string): void {
    const whole = withSecondBarcode(presentParams().label, text) ?? text;
    // A text without a digit may be a name, which must not get into the URL.
    const cause = isProductBarcode(whole)
      ? DONATION_FIRST
      : /\d/.test(whole)
        ? undefined
        : 'That is no label.';
    setRefusal(cause);
    location.assign(hrefOf('unit', { label: cause ? undefined : whole }));
  }
  return (
    <div className="page stack">
      {!label && (
        <>
          <h1>Unit</h1>
          <p className="lead">Scan a bag to see what has happened to it, and to record what happens next.</p>
        </>
      )}
      <Needs scope="trace" to="see a unit">
        <div className="card screen-only">
          <ScanBox
            autoFocus
            label="Label"
            placeholder="Donation number, then product code"
            action="Show"
            onText={show}
          />
        </div>
        {refusal && <Notice tone="warning">{refusal}</Notice>}
        {label && <UnitsLabelled key={label} label={label} />}
      </Needs>
    </div>
  );
}

function UnitsLabelled({ label }: { label: string }): ReactNode {
  const places = useScope('directory');
  const query = useQuery({
    queryKey: ['unit', label],
    queryFn: () => request(UNIT_PAGE, { label, places }),
    // An old copy may not show a hold.
    gcTime: 0,
  });
  return (
    <Loaded query={query}>
      {({ unitsLabelled: [unit, ...others] }) => (
        <>
          {!unit ? (
            <Notice tone="warning">
              <strong>No unit on record matches “{label}”.</strong> Check it. If it is right, what happened to
              it can still be recorded.
            </Notice>
          ) : others.length > 0 ? (
            <Choices units={[unit, ...others]} />
          ) : (
            <UnitPage unit={unit} />
          )}
          {others.length === 0 && <UnitEventForm unit={label} />}
        </>
      )}
    </Loaded>
  );
}

function Choices({ units }: { units: Unit[] }): ReactNode {
  return (
    <>
      <p>This number is on {units.length} units. Scan the product code, or choose one.</p>
      <div className="choices">
        {units.map(({ id, description, printedLabel, fate, onHold }) => (
          <a key={id} className="button" href={hrefOf('unit', { label: id })}>
            <strong>{description ?? 'Unit'}</strong>
            <small className="code">{printedLabel ?? id}</small>
            <span>
              <Badge code={fate} /> {onHold && <Badge code="ON_HOLD" tone="danger" />}
            </span>
          </a>
        ))}
      </div>
    </>
  );
}

function UnitPage({ unit }: { unit: Unit }): ReactNode {
  const {
    id,
    printedLabel,
    description,
    component,
    fate,
    onHold,
    collected,
    expirationDate,
    holder,
    events,
  } = unit;
  const sources = useSourceNames();
  return (
    <>
      <header className="title">
        <div>
          <h1>
            {description ?? (component ? sentence(component) : 'Unit')} <Badge code={fate} />
          </h1>
          <p className="muted code">{printedLabel ?? id}</p>
        </div>
        <div className="actions">
          <a className="button" href={startHref({ kind: 'PRODUCT', value: id })}>
            Trace it
          </a>
        </div>
      </header>
      {onHold && (
        <Notice tone="danger">
          <strong>On hold.</strong> A case has this bag on its list to stop. It must not be used.
        </Notice>
      )}
      <Section title="What has happened">
        <Facts
          facts={{
            Component: component && sentence(component),
            Collected: time(collected),
            Expires: time(expirationDate),
            'Last holder': holder?.name,
          }}
        />
        {events.length === 0 && <p className="muted">No event is on record.</p>}
        <ol className="timeline" aria-label="Events">
          {events.map(({ kind, at, certain, place, person, origin }, index) => (
            <li key={index}>
              <strong>{sentence(kind)}</strong>{' '}
              {joined([time(at) || 'no date', place?.path, person && nameOfPerson(person)])}{' '}
              {!certain && <Badge code="POSSIBLE" />}
              <small>
                {origin &&
                  joined([
                    sources.find(({ name }) => name === origin.source)?.displayName ?? origin.source,
                    origin.text,
                  ])}
              </small>
            </li>
          ))}
        </ol>
      </Section>
    </>
  );
}
