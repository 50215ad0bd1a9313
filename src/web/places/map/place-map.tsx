import { useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode } from 'react';
import { Boundary } from '../../ui/boundary';
import { Section } from '../../ui/section';
import { Failure } from '../../ui/states';
import type { Place } from '../details/place-query';
import { loadRootShapes, loadShapes, type Shape } from './shapes';

const MapCanvas = lazy(async () => ({ default: (await import('./map-canvas')).MapCanvas }));

/** The API's limit. */
const MOST_PLACES = 20_000;

function reachOf({ childCount, descendantCount }: Place): { maxDepth?: number; note?: string } {
  if (descendantCount <= MOST_PLACES) return {};
  return childCount <= MOST_PLACES
    ? { maxDepth: 1, note: 'Only this place and those directly in it are drawn. Choose one to see more.' }
    : { maxDepth: 0, note: 'This place has too many parts to draw. Choose one in the tree.' };
}

/** A map of a place and its parts. Nothing is shown if none of them has a position or a boundary. */
export function PlaceMap({ place }: { place: Place }): ReactNode {
  const { maxDepth, note } = reachOf(place);
  const query = useQuery({
    queryKey: ['shapes', place.id, maxDepth],
    queryFn: () => loadShapes(place.id, maxDepth),
  });
  return <ShapesSection {...query} note={note} />;
}

/** All of a source's places, or of every source's. */
export function RootsMap({ source }: { source: string | undefined }): ReactNode {
  const query = useQuery({
    queryKey: ['shapes of roots', source],
    queryFn: () => loadRootShapes(source, MOST_PLACES),
  });
  return <ShapesSection {...query} data={query.data?.shapes} note={query.data?.note} />;
}

function ShapesSection({
  data: shapes = [],
  error,
  refetch,
  note,
}: {
  data: Shape[] | undefined;
  error: Error | null;
  refetch: () => unknown;
  note: string | undefined;
}): ReactNode {
  if (error) return <Failure error={error} retry={refetch} />;
  if (shapes.length === 0) return null;
  return (
    <Section title="Map">
      <Boundary>
        <MapCanvas shapes={shapes} />
      </Boundary>
      {note && <p className="muted">{note}</p>}
    </Section>
  );
}
