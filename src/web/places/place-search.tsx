import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { nextCursor, type Page } from '../api/page';
import { request } from '../api/request';
import { graphql } from '../generated';
import type { ConceptFragment } from '../generated/graphql';
import { joined, nameOf, number } from '../ui/format';
import { instantOf } from '../ui/local-time';
import { Loaded } from '../ui/states';
import { useDebounced } from '../ui/use-debounced';
import { conceptWords } from './code-words';
import type { View } from './view';

const SEARCH = graphql(`
  query PlaceSearch(
    $text: String!
    $source: String
    $asOf: DateTime
    $after: String
    $organizations: Boolean! = false
  ) {
    locations(filter: { text: $text, source: $source }, first: 20, after: $after) @skip(if: $organizations) {
      totalCount
      nodes {
        id
        name
        path(asOf: $asOf)
        status
        form {
          ...Concept
        }
        types {
          ...Concept
        }
        ancestors(asOf: $asOf) {
          id
          name
        }
      }
      pageInfo {
        ...More
      }
    }
    organizations(filter: { text: $text, source: $source }, first: 20, after: $after)
      @include(if: $organizations) {
      totalCount
      nodes {
        id
        name
        path
        types {
          ...Concept
        }
        ancestors {
          id
          name
        }
      }
      pageInfo {
        ...More
      }
    }
  }
`);

export interface FoundPlace {
  id: string;
  name: string | null;
  path: string;
  /** In words, such as a district or a clinic. */
  kind: string;
  ancestors: { id: string; name: string | null }[];
}

type Hit = Omit<FoundPlace, 'kind'> & {
  form?: ConceptFragment | null;
  types: ConceptFragment[];
  status?: string | null;
};

/** A name that has been typed, and not chosen yet. */
export interface Typed {
  /** Set if the name fits only one place. */
  chooseOnly: (() => void) | undefined;
}

interface PlaceSearchProps extends View {
  onTyped?: (typed: Typed | undefined) => void;
  label: string;
  onChoose: (place: FoundPlace) => void;
}

/** A search box for places or organizations, which follows https://www.w3.org/WAI/ARIA/apg/patterns/combobox/ */
export function PlaceSearch({ label, onChoose, onTyped, ...view }: PlaceSearchProps): ReactNode {
  const listId = useId();
  const [text, setText] = useState('');
  const [active, setActive] = useState(0);
  const name = useDebounced(text.trim());
  const query = useInfiniteQuery({
    queryKey: ['search', name, view],
    async queryFn({ pageParam: after, signal }) {
      const { locations, organizations } = await request(
        SEARCH,
        { text: name, after, ...view, asOf: instantOf(view.asOf, 'end') },
        signal,
      );
      const page = (locations ?? organizations) as Page<Hit>;
      const kindOf = ({ form, types, status }: Hit): string =>
        joined([...[form ?? null, ...types].map(conceptWords), status === 'INACTIVE' && 'closed'], ', ');
      return { ...page, nodes: page.nodes.map((hit): FoundPlace => ({ ...hit, kind: kindOf(hit) })) };
    },
    initialPageParam: undefined as string | undefined,
    getNextPageParam: nextCursor,
    enabled: name !== '',
    placeholderData: keepPreviousData,
  });
  const showMore = (): void => void (query.hasNextPage && query.fetchNextPage({ cancelRefetch: false }));
  const open = text.trim() !== '' && name !== '';
  const found = (open && query.data?.pages.flatMap(({ nodes }) => nodes)) || [];
  const outdated = name !== text.trim() || query.isPlaceholderData;

  function choose(place: FoundPlace): void {
    setText('');
    onChoose(place);
  }

  const exact = found.filter((place) => place.name?.toLowerCase() === name.toLowerCase());
  const [only, other] = outdated ? [] : exact.length > 0 ? exact : found;
  const [isTyped, onlyFit] = [text.trim() !== '', other ? undefined : only];
  const latestChoose = useRef(choose);
  useEffect(() => {
    latestChoose.current = choose;
  });
  useEffect(
    () => onTyped?.(isTyped ? { chooseOnly: onlyFit && (() => latestChoose.current(onlyFit)) } : undefined),
    [isTyped, onlyFit, onTyped],
  );

  function onKeyDown(event: KeyboardEvent): void {
    if (text === '') return;
    if (event.key === 'ArrowDown' && active >= found.length - 2) showMore();
    if (event.key === 'ArrowDown') setActive(Math.max(0, Math.min(active + 1, found.length - 1)));
    else if (event.key === 'ArrowUp') setActive(Math.max(active - 1, 0));
    else if (event.key === 'Escape') setText('');
    else if (event.key !== 'Enter') return;
    else if (found[active] && !outdated) choose(found[active]);
    event.preventDefault();
  }

  return (
    <div className="search">
      <label>
        {label}
        <input
          role="combobox"
          aria-autocomplete="list"
          aria-expanded={found.length > 0}
          aria-controls={listId}
          aria-activedescendant={found[active] && `${listId}-${active}`}
          autoComplete="off"
          placeholder="Its name or code"
          value={text}
          onChange={({ target }) => {
            setText(target.value);
            setActive(0);
          }}
          onKeyDown={onKeyDown}
        />
      </label>
      {open && (
        // preventDefault keeps the focus in the input. Otherwise the list would close before the click lands.
        <div className="suggestions" onMouseDown={(event) => event.preventDefault()}>
          <ul
            id={listId}
            role="listbox"
            aria-label="Places found"
            aria-busy={outdated}
            hidden={found.length === 0}
          >
            {found.map((place, index) => (
              <li
                key={place.id}
                id={`${listId}-${index}`}
                role="option"
                aria-selected={index === active}
                ref={index === active ? keepInView : undefined}
                onClick={() => choose(place)}
              >
                {nameOf(place)} <span className="muted">{place.kind}</span>
                <small>{place.ancestors.map(nameOf).toReversed().join(' > ')}</small>
              </li>
            ))}
          </ul>
          <Loaded query={query} waiting="Searching…">
            {({ pages }) => (
              <p className="muted" role="status">
                {found.length === 0 &&
                  `No ${view.organizations ? 'organization' : 'place'} has such a name or code. Try fewer words.`}
                {query.hasNextPage && (
                  <>
                    The best {found.length} of {number(pages[0]?.totalCount ?? 0)}.{' '}
                    <button type="button" className="link" onClick={showMore}>
                      Show more
                    </button>
                  </>
                )}
              </p>
            )}
          </Loaded>
        </div>
      )}
    </div>
  );
}

function keepInView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
