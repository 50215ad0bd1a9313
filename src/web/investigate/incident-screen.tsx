import { type ReactNode, useEffect, useState } from 'react';
import { useApi } from '../api/use-api';
import { useScope } from '../api/viewer';
import { DemoStories } from '../demo-stories';
import { graphql } from '../generated';
import { PlaceSearch, type Typed } from '../places/place-search';
import { amendRoute, useRoute } from '../route';
import { TraceView } from '../trace/trace-view';
import { period } from '../ui/format';
import { instantOf, localPeriod, localTime, TIME_ZONE } from '../ui/local-time';
import { Needs } from '../ui/needs';

const PLACE = graphql(`
  query IncidentPlace($id: ID!) {
    location(id: $id) {
      name
      path
    }
  }
`);

export function IncidentScreen(): ReactNode {
  const { place, from, to } = useRoute().params;
  const enabled = useScope('directory') && place !== undefined;
  const found = useApi(PLACE, { id: place ?? '' }, { enabled }).data?.location;
  const path = found?.path ?? place;
  const [isEdited, setEdited] = useState(false);
  const asked = place && from && !isEdited;
  return (
    <div className="page stack">
      {!(place && from) && (
        <>
          <h1>Incident</h1>
          <p className="lead">
            A freezer failed, or a room was contaminated. Find every unit that was there at the time, and
            everyone who has received one.
          </p>
        </>
      )}
      <Needs scope="trace" to="trace an incident">
        <IncidentForm key={`${from} ${to}`} path={path} from={from} to={to} onEdited={setEdited} />
        {asked ? (
          <TraceView
            question={{ incident: true, id: place, during: localPeriod(from, to) }}
            title={() => `Incident in ${found?.name ?? place}`}
            subtitle={`${path} and all its parts, ${period(from, to)}.`}
          />
        ) : (
          !from && <DemoStories />
        )}
      </Needs>
    </div>
  );
}

interface IncidentFormProps extends Record<'path' | 'from' | 'to', string | undefined> {
  /** Says whether the form differs from what was traced. That answer must then go. */
  onEdited: (isEdited: boolean) => void;
}

function IncidentForm({ path, from, to, onEdited }: IncidentFormProps): ReactNode {
  const [start, setStart] = useState(localTime(from));
  const [end, setEnd] = useState(localTime(to));
  const [typed, setTyped] = useState<Typed>();
  const isEdited = typed !== undefined || start !== localTime(from) || end !== localTime(to);
  useEffect(() => onEdited(isEdited), [isEdited, onEdited]);
  const field = { type: 'datetime-local', max: '9999-12-31T23:59' };
  // A time that was not touched stays the instant that it was, also in the hour that comes twice.
  const times = {
    from: start === localTime(from) ? from : instantOf(start),
    to: end === localTime(to) ? to : instantOf(end, 'end'),
    select: undefined,
  };
  return (
    <form
      className="card stack screen-only"
      action={() => (typed ? typed.chooseOnly?.() : amendRoute(times))}
    >
      <div className="row">
        <div className="start">
          <Needs scope="directory" to="choose a place">
            <PlaceSearch
              label="Place"
              onTyped={setTyped}
              onChoose={({ id }) => amendRoute({ place: id, ...(start && times) })}
            />
          </Needs>
        </div>
        <label>
          From
          <input {...field} required value={start} onChange={({ target }) => setStart(target.value)} />
        </label>
        <label>
          Until (empty if it goes on)
          <input {...field} min={start} value={end} onChange={({ target }) => setEnd(target.value)} />
        </label>
        <button className="primary" disabled={typed ? !typed.chooseOnly : !path}>
          Trace
        </button>
      </div>
      <p className="muted">
        {typed ? (
          'Choose the place among those that are found.'
        ) : path ? (
          <strong>{path}.</strong>
        ) : (
          'Choose a place first.'
        )}{' '}
        Times are in this computer’s zone, {TIME_ZONE}.
      </p>
    </form>
  );
}
