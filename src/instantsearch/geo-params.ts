import type { Filter, Sort } from "./api.ts";
import { badInput } from "./operation.ts";
import type { Coordinates, GeoPoint, SearchParams } from "./protocol.ts";
import { numberIn } from "./refinements.ts";

/** As in Algolia, a box overrides a polygon, and either overrides the radius. */
export function geoFilters(params: SearchParams, field: string | undefined): Filter[] {
  const boxes = rowsOf(params.insideBoundingBox, "insideBoundingBox").flatMap(boxesOf);
  if (boxes.length > 0) return [{ or: boxes.map((within) => ({ field, within })) }];

  const polygons = rowsOf(params.insidePolygon, "insidePolygon");
  if (polygons.length > 0) return [{ or: polygons.map((corners) => ({ field, polygon: corners.map(onGlobe) })) }];

  const center = centerOf(params);
  const radius = numberIn(String(params.aroundRadius));
  return center && radius !== undefined ? [{ field, near: { ...center, radius } }] : [];
}

export function geoSort(params: SearchParams, field: string | undefined): Sort[] {
  const distanceFrom = centerOf(params);
  return distanceFrom ? [{ field, distanceFrom }] : [];
}

function centerOf({ aroundLatLng }: SearchParams): GeoPoint | undefined {
  const [points] = rowsOf(aroundLatLng, "aroundLatLng");
  return points && onGlobe(points[0]);
}

function rowsOf(coordinates: Coordinates | undefined, name: string): GeoPoint[][] {
  if (!coordinates?.length) return [];
  const rows = typeof coordinates[0] === "object" ? (coordinates as readonly unknown[]) : [coordinates];
  return rows.map((row) => {
    const parts = String(row).split(",");
    const numbers = parts.flatMap((part) => numberIn(part) ?? []);
    if (numbers.length < parts.length || numbers.length % 2 > 0) {
      throw badInput(`${name} must hold pairs of latitude and longitude, not "${row}".`);
    }
    return pairsOf(numbers).map(([lat, lng]) => ({ lat, lng }));
  });
}

/**
 * Any two opposite corners. Maps send the north-east and the south-west one, so a northern corner that lies more than
 * half the globe west of the southern one means a box across the antimeridian.
 */
function boxesOf(corners: GeoPoint[]): Filter["within"][] {
  if (corners.length % 2 > 0) throw badInput("insideBoundingBox needs four numbers for each box.");
  return pairsOf(corners).map(([first, second]) => {
    const [upper, lower] = first.lat >= second.lat ? [first, second] : [second, first];
    const latitudes = { north: upper.lat, south: lower.lat };
    const westward = lower.lng - upper.lng;
    if (Math.abs(westward) >= 360) return { ...latitudes, east: 180, west: -180 };
    const [east, west] = westward > 0 && westward <= 180 ? [lower, upper] : [upper, lower];
    return { ...latitudes, east: onGlobe(east).lng, west: onGlobe(west).lng };
  });
}

/** A map that is dragged past the antimeridian goes on counting. */
function onGlobe({ lat, lng }: GeoPoint): GeoPoint {
  return { lat, lng: Math.abs(lng) <= 180 ? lng : lng - 360 * Math.round(lng / 360) };
}

function pairsOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: items.length / 2 }, (_, n) => items.slice(2 * n, 2 * n + 2));
}
