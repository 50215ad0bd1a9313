import { type ReactNode, useState } from 'react';
import { useApi } from '../api/use-api';
import { useScope } from '../api/viewer';
import { DemoStories } from '../demo-stories';
import { graphql } from '../generated';
import { PlaceSearch } from '../places/place-search';
import { amendRoute, type Params, useRoute } from '../route';
import { TraceView } from '../trace/trace-view';
import { period } from '../ui/format';
import { instantOf, localTime } from '../ui/local-time';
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
  const asked = place && from;
  return (
    <div className="page stack">
      {!asked && (
        <>
          <h1>Incident</h1>
          <p className="lead">
            A freezer failed, or a room was contaminated. Find every unit that was there at the time, and
            everyone who has received one.
          </p>
        </>
      )}
      <Needs scope="trace" to="trace an incident">
        <IncidentForm key={`${from} ${to}`} path={path} from={from} to={to} />
        {asked ? (
          <TraceView
            question={{ incident: true, id: place, during: { start: from, end: to } }}
            title={() => `Incident in ${found?.name ?? place}`}
            subtitle={`${path} and all its parts, ${period(from, to)}.`}
          />
        ) : (
          <DemoStories />
        )}
      </Needs>
    </div>
  );
}

function IncidentForm({ path, from, to }: Params): ReactNode {
  const [start, setStart] = useState(localTime(from));
  const [end, setEnd] = useState(localTime(to));
  const field = { type: 'datetime-local', max: '9999-12-31T23:59' };
  return (
    <form
      className="card stack screen-only"
      action={() => amendRoute({ from: instantOf(start), to: instantOf(end), select: undefined })}
    >
      <div className="row">
        <div className="start">
          <Needs scope="directory" to="choose a place">
            <PlaceSearch label="Place" onChoose={({ id }) => amendRoute({ place: id, select: undefined })} />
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
        <button className="primary" disabled={!path}>
          Trace
        </button>
      </div>
      <p className="muted">
        {path ? <strong>{path}.</strong> : 'Choose a place first.'} Times are in this computer’s zone,{' '}
        {Intl.DateTimeFormat().resolvedOptions().timeZone}.
      </p>
    </form>
  );
}
