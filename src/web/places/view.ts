// Which part of the registry the Places screen shows.
import { hrefOf, useRoute } from '../route';

export interface View {
  source?: string;
  asOf?: string;
  organizations?: boolean;
}

export function useView(): View {
  const { source, asOf, show } = useRoute().params;
  return show === 'organizations' ? { source, organizations: true } : { source, asOf };
}

/** A link to a place that keeps the chosen source and day. */
export function placeHref(id: string, { source, asOf, organizations }: View = {}): string {
  return hrefOf('places', { id, source, asOf, show: organizations ? 'organizations' : undefined });
}
