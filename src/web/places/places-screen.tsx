import type { ReactNode } from 'react';
import { useApi } from '../api/use-api';
import { DemoStories } from '../demo-stories';
import { amendRoute, hrefOf, useRoute } from '../route';
import { DateField } from '../ui/date-field';
import { Needs } from '../ui/needs';
import { Loaded, Notice } from '../ui/states';
import { PlaceDetail } from './place-detail';
import { PLACE } from './place-query';
import { PlaceSearch } from './place-search';
import { PlaceTree } from './place-tree';

export function PlacesScreen(): ReactNode {
  return (
    <div className="places">
      <Needs scope="directory" to="see the places">
        <Panes />
      </Needs>
    </div>
  );
}

function Panes(): ReactNode {
  const { id, asOf } = useRoute().params;
  const query = useApi(PLACE, { id: id ?? '', asOf }, { enabled: id !== undefined });
  const chosen = query.data?.location;
  return (
    <>
      <aside aria-label="Hierarchy">
        <PlaceSearch label="Find a place" asOf={asOf} onChoose={(place) => amendRoute({ id: place.id })} />
        <div className="row">
          <DateField
            label="As it was on"
            value={asOf}
            onChange={(date) => amendRoute({ asOf: date }, 'replace')}
          />
          {asOf && <button onClick={() => amendRoute({ asOf: undefined })}>Today</button>}
        </div>
        {asOf && (
          <small>A place that was at the top then, and has moved since, is found only by search.</small>
        )}
        <PlaceTree asOf={asOf} line={chosen ? [chosen, ...chosen.ancestors].map((place) => place.id) : []} />
      </aside>
      <div key={id} className="pane stack">
        {id === undefined ? (
          <Welcome />
        ) : (
          <Loaded query={query}>
            {({ location }) =>
              location ? (
                <PlaceDetail place={location} asOf={asOf} />
              ) : (
                <Notice tone="warning">No place has this id. Search for it by name.</Notice>
              )
            }
          </Loaded>
        )}
      </div>
    </>
  );
}

function Welcome(): ReactNode {
  return (
    <>
      <h1>Places</h1>
      <p className="lead">
        Choose a place to see who runs it, what it holds and how it has moved. To follow a donor, a unit or a
        recipient, <a href={hrefOf('investigate')}>start an investigation</a>.
      </p>
      <DemoStories />
    </>
  );
}
