import type { Feature, Point as GeoPoint } from 'geojson';
import {
  circleMarker,
  divIcon,
  geoJSON,
  type LatLng,
  type Layer,
  type Map as LeafletMap,
  marker,
} from 'leaflet';
import { type ReactNode, useEffect, useRef } from 'react';
import Supercluster, { type ClusterProperties } from 'supercluster';
import { useViewer } from '../../api/viewer';
import { amendRoute } from '../../route';
import { count, nameOf, number } from '../../ui/format';
import { asText, baseMap } from './base-map';
import type { Shape, ShapeProperties } from './shapes';

/** More labels than this would cover each other, so they show on hover. Fewer points are not clustered. */
const MOST_LABELS = 12;

export function MapCanvas({ shapes }: { shapes: Shape[] }): ReactNode {
  const viewer = useViewer();
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!element.current) return;
    const map = baseMap(element.current, viewer);
    const isFew = shapes.length <= MOST_LABELS;
    const linked = (layer: Layer, place: ShapeProperties, permanent: boolean): Layer =>
      layer
        .bindTooltip(asText(nameOf(place)), { permanent, sticky: !permanent, offset: [4, 0] })
        .on('click', () => amendRoute({ id: place.id }));
    const isPoint = (shape: Shape): shape is Feature<GeoPoint, ShapeProperties> =>
      shape.geometry.type === 'Point';
    map.fitBounds(geoJSON(shapes).getBounds(), {
      padding: [24, 24],
      maxZoom: viewer.tileUrl || shapes.length > 1 ? 15 : 6,
      animate: false,
    });
    geoJSON<ShapeProperties>(
      shapes.filter((shape) => !isPoint(shape)),
      {
        style: { className: 'map-area' },
        onEachFeature: ({ properties }, layer) => linked(layer, properties, false),
      },
    ).addTo(map);

    const clusters = new Supercluster<ShapeProperties>({ radius: 70, minPoints: isFew ? Infinity : 4 }).load(
      shapes.filter(isPoint),
    );
    const points = geoJSON<ShapeProperties | ClusterProperties>(undefined, {
      pointToLayer: ({ properties }, at) =>
        'cluster' in properties
          ? clusterMarker(
              map,
              at,
              properties.point_count,
              clusters.getClusterExpansionZoom(properties.cluster_id),
            )
          : linked(circleMarker(at, { radius: 6, className: 'map-point' }), properties, isFew),
    }).addTo(map);
    const draw = (): void => {
      const view = map.getBounds().pad(0.3);
      points.clearLayers();
      for (const each of clusters.getClusters(
        [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()],
        Math.floor(map.getZoom()),
      ))
        points.addData(each);
    };
    map.on('moveend', draw);
    draw();
    // After a resize, Leaflet sends `moveend` with a delay, even if the map is gone by then.
    return () => void map.off('moveend', draw).remove();
  }, [shapes, viewer]);
  return <div ref={element} className="map" role="group" aria-label="Positions and boundaries" />;
}

function clusterMarker(map: LeafletMap, at: LatLng, total: number, opensAt: number): Layer {
  const icon = divIcon({ className: 'map-cluster', html: asText(number(total)), iconSize: [34, 34] });
  return marker(at, { icon, title: count(total, 'place') }).on('click keypress', () =>
    map.setView(at, opensAt, { animate: false }),
  );
}
