import { badInput } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import { EARTH_RADIUS, metersToBox, RADIANS } from "./distance.ts";
import { coversLongitude, unwrappedEast, wrapLongitude } from "./longitudes.ts";
import { flatten, polygonMeets, sharePole } from "./polygon.ts";
import type { GeoBox, GeoPoint, Region } from "./shapes.ts";

/** In degrees, about 10 cm. It absorbs rounding, and carries bounds that end at 180 over to -180. */
const MARGIN = 1e-6;

/** Whether a document's point or area shares any point with the region. */
export function regionTest(region: Region): (box: GeoBox) => boolean {
  switch (region.type) {
    case "circle":
      return (box) => metersToBox(region.center, box) <= region.meters;
    case "box":
      return (box) => boxesMeet(region.box, box);
    case "polygon": {
      const polygon = flatten(region.corners);
      return (box) => polygonMeets(polygon, box);
    }
  }
}

/** A box that everything which passes `regionTest` overlaps. It may cross the antimeridian. */
export function boundsOf(region: Region): GeoBox {
  switch (region.type) {
    case "circle":
      return widen(circleBounds(region.center, region.meters));
    case "box":
      return widen({ ...region.box, east: unwrappedEast(region.box) });
    case "polygon":
      return widen(flatten(region.corners));
  }
}

/** One or two boxes, each with its west no greater than its east. */
export function splitAtAntimeridian(box: GeoBox): GeoBox[] {
  if (box.west <= box.east) return [box];
  return [
    { ...box, east: 180 },
    { ...box, west: -180 },
  ];
}

/** `where` starts the message, as in `The sort's distanceFrom`. */
export function checkPoint(point: GeoPoint, where: string): void {
  const fault = pointFault(point.lat, point.lng);
  if (fault) throw badInput(`${where}: ${fault}.`);
}

function pointFault(lat: unknown, lng: unknown): string | undefined {
  if (!isWithin(lat, 90)) return `the latitude must be a number from -90 to 90, not ${quote(lat)}`;
  if (!isWithin(lng, 180)) return `the longitude must be a number from -180 to 180, not ${quote(lng)}`;
  return undefined;
}

export function boxFault({ north, south, east, west }: GeoBox): string | undefined {
  const fault = pointFault(north, east) ?? pointFault(south, west);
  return fault ?? (south > north ? `south (${south}) must not be greater than north (${north})` : undefined);
}

function isWithin(degrees: unknown, limit: number): boolean {
  return typeof degrees === "number" && Math.abs(degrees) <= limit;
}

function boxesMeet(a: GeoBox, b: GeoBox): boolean {
  if (a.south > b.north || b.south > a.north) return false;
  return coversLongitude(a, b.west) || coversLongitude(b, a.west) || sharePole(a, b);
}

function circleBounds({ lat, lng }: GeoPoint, meters: number): GeoBox {
  const angle = meters / EARTH_RADIUS;
  const across = Math.asin(Math.min(1, Math.sin(angle) / Math.cos(lat * RADIANS))) / RADIANS;
  return { north: lat + angle / RADIANS, south: lat - angle / RADIANS, east: lng + across, west: lng - across };
}

/** Takes longitudes that may run past 180, and latitudes that may run past a pole. */
function widen(flat: GeoBox): GeoBox {
  const north = Math.min(90, flat.north + MARGIN);
  const south = Math.max(-90, flat.south - MARGIN);
  const east = flat.east + MARGIN;
  const west = flat.west - MARGIN;
  if (north === 90 || south === -90 || east - west >= 360) return { north, south, east: 180, west: -180 };
  return { north, south, east: wrapLongitude(east), west: wrapLongitude(west) };
}
