// Which part of the registry the Places screen shows.
import { hrefOf, useRoute } from '../route';
import { instantOf } from '../ui/local-time';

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

/** The variables by which a query asks for the end of that day, or for today. */
export function variablesOfDay(day: string | undefined): { asOf?: string; then?: string; past: boolean } {
  const asOf = instantOf(day, 'end');
  return { asOf, then: asOf, past: asOf !== undefined };
}
