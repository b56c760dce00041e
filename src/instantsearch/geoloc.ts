import type { GeoPoint } from "./protocol.ts";

const LATITUDE = /^(lat|latitude)([ _]?deg)?$/i;
const LONGITUDE = /^(lng|lon|long|longitude)([ _]?deg)?$/i;

/** As on the server, a document's own latitude and longitude stand in for a top-level geo field that it lacks. */
export function geolocOf(data: Record<string, unknown>, field: string): GeoPoint | undefined {
  if (data[field] !== undefined || field.includes(".")) return geolocAt(data, field);
  const own = (name: RegExp): unknown => Object.entries(data).find(([key]) => name.test(key))?.[1];
  return point(own(LATITUDE), own(LONGITUDE));
}

/** The first place at a dotted path, in any of the forms that the server reads. An area gives its middle. */
function geolocAt(value: unknown, path: string): GeoPoint | undefined {
  if (path === "") return pointOf(value);
  if (Array.isArray(value)) return value.map((item) => geolocAt(item, path)).find(Boolean);
  return Object.entries(value ?? {})
    .filter(([key]) => `${path}.`.startsWith(`${key}.`))
    .map(([key, inner]) => geolocAt(inner, path.slice(key.length + 1)))
    .find(Boolean);
}

function pointOf(value: unknown): GeoPoint | undefined {
  if (typeof value === "string") return pointOf(value.split(","));
  if (Array.isArray(value)) return point(value[0], value[1]) ?? value.map(placeInList).find(Boolean);
  if (typeof value !== "object" || value === null) return undefined;

  const place = value as Record<string, unknown>;
  if (Array.isArray(place.coordinates)) return middleOfGeometry(place.coordinates.flat(3));
  return (
    point(place.lat ?? place.latitude, place.lng ?? place.lon ?? place.long ?? place.longitude) ??
    middle(point(place.north, place.east), point(place.south, place.west))
  );
}

function placeInList(item: unknown): GeoPoint | undefined {
  return typeof item === "string" && !item.includes(",") ? undefined : pointOf(item);
}

function point(...coordinates: [lat: unknown, lng: unknown]): GeoPoint | undefined {
  const [lat, lng] = coordinates.map((each) => (typeof each === "object" || each === "" ? Number.NaN : Number(each)));
  return Number.isFinite(lat + lng) ? { lat, lng } : undefined;
}

function middle(northEast: GeoPoint | undefined, southWest: GeoPoint | undefined): GeoPoint | undefined {
  if (!northEast || !southWest) return undefined;
  const lng = (northEast.lng + southWest.lng) / 2;
  const crossesAntimeridian = southWest.lng > northEast.lng;
  return { lat: (northEast.lat + southWest.lat) / 2, lng: crossesAntimeridian ? lng + (lng > 0 ? -180 : 180) : lng };
}

/** GeoJSON puts longitude first. A lone position may have an altitude. */
function middleOfGeometry(numbers: unknown[]): GeoPoint | undefined {
  if (numbers.length <= 3) return point(numbers[1], numbers[0]);
  const [lngs, lats] = [0, 1].map((axis) => numbers.filter((_, n) => n % 2 === axis).map(Number));
  const corner = (pick: (a: number, b: number) => number): GeoPoint | undefined =>
    point(...([lats, lngs].map((values) => values.reduce((a, b) => pick(a, b))) as [number, number]));
  return middle(corner(Math.max), corner(Math.min));
}
