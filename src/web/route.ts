import { useSyncExternalStore } from 'react';

const SCREENS = [
  'today',
  'places',
  'quality',
  'investigate',
  'recall',
  'unit',
  'incident',
  'common',
  'ledger',
  'figures',
  'cases',
  'alerts',
  'sources',
] as const;
export type Screen = (typeof SCREENS)[number];

/**
 * The parameters in the URL. URLs get shared and kept in histories, so a person may appear here only as a pseudonym.
 */
export type Params = Partial<Record<string, string>>;

interface Route {
  screen: Screen;
  params: Params;
}

function parse(hash: string): Route {
  const [, name, query] = /^#\/(\w*)\??(.*)$/.exec(hash) ?? [];
  return {
    // Links from earlier releases: #/import has the import form, and one with parameters but no screen is to a place.
    screen:
      SCREENS.find((screen) => screen === name) ??
      (name === 'import' ? 'sources' : query ? 'places' : 'today'),
    params: Object.fromEntries([...new URLSearchParams(query)].filter(([, value]) => value)),
  };
}

function subscribe(onChange: () => void): () => void {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

export function useRoute(): Route {
  return parse(useSyncExternalStore(subscribe, () => location.hash));
}

export function hrefOf(screen: Screen, params: Params = {}): string {
  const query = new URLSearchParams(
    Object.entries(params).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ).toString();
  return `#/${screen}${query && `?${query.replace(/%2F|%3A/g, decodeURIComponent)}`}`;
}

export function presentParams(): Params {
  return parse(location.hash).params;
}

/** Changes some parameters of the present view. With `replace`, Back skips the change. */
export function amendRoute(changes: Params, how: 'assign' | 'replace' = 'assign'): void {
  const { screen, params } = parse(location.hash);
  location[how](hrefOf(screen, { ...params, ...changes }));
}
