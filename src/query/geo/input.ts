import { badInput, SiftqlError } from "../../core/errors.ts";
import { listOf, numberIn, objectOf, oneOf, type Reader } from "../../core/input.ts";
import { boxFault } from "./region.ts";
import type { GeoBox, GeoCircle, GeoPoint } from "./shapes.ts";

/** Every candidate is tested against every edge. This many trace a country's border well enough. */
const MAX_POLYGON_CORNERS = 10_000;

const lat = numberIn(-90, 90);
const lng = numberIn(-180, 180);

export const readPoint: Reader<GeoPoint> = objectOf<GeoPoint, "lat" | "lng">({ lat, lng }, ["lat", "lng"]);

export const readCircle: Reader<GeoCircle> = objectOf<GeoCircle, "lat" | "lng" | "radius">(
  { lat, lng, radius: numberIn(0), unit: oneOf(["METERS", "KILOMETERS", "MILES", "FEET"]) },
  ["lat", "lng", "radius"],
);

const readEdges = objectOf<GeoBox, keyof GeoBox>({ north: lat, south: lat, east: lng, west: lng }, [
  "north",
  "south",
  "east",
  "west",
]);

export const readBox: Reader<GeoBox> = (value, where) => {
  const box = readEdges(value, where);
  const fault = boxFault(box);
  if (fault) throw badInput(`In ${where}, ${fault}.`, { path: where });
  return box;
};

export const readPolygon: Reader<GeoPoint[]> = (value, where) => {
  if (Array.isArray(value) && value.length > MAX_POLYGON_CORNERS) {
    const message = `${where} has ${value.length} corners, and the limit is ${MAX_POLYGON_CORNERS}.`;
    throw new SiftqlError("LIMIT_EXCEEDED", message, { path: where });
  }
  const corners = listOf(readPoint)(value, where);
  if (corners.length < 3) throw badInput(`${where} needs at least 3 corners.`, { path: where });
  return corners;
};
