import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useApi } from '../api/use-api';
import { amendRoute, hrefOf, useRoute } from '../route';
import { DateField } from '../ui/date-field';
import { Needs } from '../ui/needs';
import { Loaded, Notice } from '../ui/states';
import { EditDialog } from './edit/edit-dialog';
import { OrganizationDetail } from './details/organization-detail';
import { ORGANIZATION } from './details/organization-query';
import { PlaceDetail } from './details/place-detail';
import { PLACE } from './details/place-query';
import { RootsMap } from './map/place-map';
import { PlaceSearch } from './place-search';
import { PlaceTree } from './tree/place-tree';
import { SourceChoice } from './source-choice';
import { useView, variablesOfDay } from './view';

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
  const { id } = useRoute().params;
  const view = useView();
  const { source, asOf, organizations } = view;
  const [isAdding, setAdding] = useState(false);
  const place = useApi(
    PLACE,
    { id: id ?? '', ...variablesOfDay(asOf) },
    { enabled: id !== undefined && !organizations },
  );
  const organization = useApi(
    ORGANIZATION,
    { id: id ?? '' },
    { enabled: id !== undefined && organizations === true },
  );
  const chosen = organizations ? organization.data?.organization : place.data?.location;
  // On a phone the details stand below the tree, out of sight.
  const pane = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (chosen?.id && matchMedia('(width < 640px)').matches) pane.current?.scrollIntoView();
  }, [chosen?.id]);
  const missing = (
    <Notice tone="warning">
      No {organizations ? 'organization' : 'place'} has this id. Search for it by name.
    </Notice>
  );
  return (
    <>
      <aside aria-label="Hierarchy">
        <div className="row">
          <div className="segments" role="group" aria-label="Show">
            <button
              aria-pressed={!organizations}
              onClick={() => amendRoute({ show: undefined, id: undefined })}
            >
              Places
            </button>
            <button
              aria-pressed={organizations === true}
              onClick={() => amendRoute({ show: 'organizations', id: undefined })}
            >
              Organizations
            </button>
          </div>
          {!organizations && !asOf && (
            <button aria-label="Add a top-level place" onClick={() => setAdding(true)}>
              Add…
            </button>
          )}
        </div>
        <PlaceSearch
          label={organizations ? 'Find an organization' : 'Find a place'}
          {...view}
          onChoose={(found) => amendRoute({ id: found.id })}
        />
        <div className="row">
          <SourceChoice />
          {!organizations && (
            <DateField
              label="As it was on"
              value={asOf}
              onChange={(date) => amendRoute({ asOf: date }, 'replace')}
            />
          )}
          {asOf && <button onClick={() => amendRoute({ asOf: undefined })}>Today</button>}
        </div>
        <PlaceTree
          key={`${source} ${organizations}`}
          view={view}
          line={chosen ? [chosen, ...chosen.ancestors].map((each) => each.id) : []}
        />
      </aside>
      <div key={id} ref={pane} className="pane stack">
        {isAdding && <EditDialog source={source} onClose={() => setAdding(false)} />}
        {id === undefined ? (
          <>
            <Welcome />
            {!organizations && <RootsMap source={source} />}
          </>
        ) : organizations ? (
          <Loaded query={organization}>
            {(data) =>
              data.organization ? <OrganizationDetail organization={data.organization} /> : missing
            }
          </Loaded>
        ) : (
          <Loaded query={place}>
            {({ location }) => (location ? <PlaceDetail place={location} /> : missing)}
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
    </>
  );
}
