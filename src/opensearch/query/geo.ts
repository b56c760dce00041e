/** Exact geometry as Painless scripts, which follow query/geo. OpenSearch's own geo types round, and cannot sort areas. */
import { EARTH_RADIUS } from "../../query/geo/distance.ts";
import { flatten } from "../../query/geo/polygon.ts";
import { boundsOf, splitAtAntimeridian } from "../../query/geo/region.ts";
import type { GeoPoint, Region } from "../../query/geo/shapes.ts";
import { fieldName } from "../mapping/fields.ts";
import { COORDINATE_BITS, STEPS_PER_DEGREE } from "../mapping/values.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf } from "./dsl.ts";

/** A box is north, south, east, west. */
const BOXES = `
  double degrees(long packed) { return ((packed & ${2 ** COORDINATE_BITS - 1}L) - ${180 * STEPS_PER_DEGREE}L) / ${STEPS_PER_DEGREE}.0; }
  double[] boxAt(def sides, int n) {
    return new double[] { degrees(sides[n]), degrees(sides[n + 1]), degrees(sides[n + 2]), degrees(sides[n + 3]) };
  }
  double wrap(double lng) { return Math.abs(lng) <= 180 ? lng : lng - 360 * Math.round(lng / 360); }
  boolean covers(double east, double west, double lng) {
    if (west > east) return lng >= west || lng <= east;
    return (lng >= west && lng <= east) || (lng == 180 && west == -180) || (lng == -180 && east == 180);
  }
  boolean sharePole(def a, double[] b) { return (a.north == 90 && b[0] == 90) || (a.south == -90 && b[1] == -90); }`;

const DISTANCES = `${BOXES}
  double haversine(double from, double to, double across) {
    double narrowing = Math.abs(from) == 90 || Math.abs(to) == 90 ? 0 : Math.cos(Math.toRadians(from)) * Math.cos(Math.toRadians(to));
    double along = Math.sin(Math.toRadians(to - from) / 2);
    double round = Math.sin(Math.toRadians(across) / 2);
    return 2 * ${EARTH_RADIUS} * Math.asin(Math.min(1, Math.sqrt(along * along + narrowing * round * round)));
  }
  double metersTo(double lat, double lng, double[] b) {
    if (b[0] == b[1] && b[2] == b[3]) return haversine(lat, b[0], wrap(b[2] - lng));
    if (covers(b[2], b[3], lng)) return Math.toRadians(Math.max(0, Math.max(lat - b[0], b[1] - lat))) * ${EARTH_RADIUS};
    double across = Math.min(Math.abs(wrap(b[3] - lng)), Math.abs(wrap(b[2] - lng)));
    double at = Math.toRadians(lat);
    double foot = Math.toDegrees(Math.atan2(Math.sin(at), Math.cos(at) * Math.cos(Math.toRadians(across))));
    if (foot > b[1] && foot < b[0]) return haversine(lat, foot, across);
    return Math.min(haversine(lat, b[0], across), haversine(lat, b[1], across));
  }`;

/** Leaves `meters` at the distance to the document's nearest place, and negative when it has none. */
const NEAREST = `${DISTANCES}
  String field = params.field ?: params.fields[doc['_index'].value];
  double meters = -1;
  if (field != null && doc.containsKey(field)) {
    def sides = doc[field];
    for (int n = 0; n < sides.size(); n += 4) {
      double to = metersTo(params.lat, params.lng, boxAt(sides, n));
      if (meters < 0 || to < meters) meters = to;
    }
  }`;

const forEachBox = (test: string): string => `
  if (!doc.containsKey(params.field)) return false;
  def sides = doc[params.field];
  for (int n = 0; n < sides.size(); n += 4) {
    double[] b = boxAt(sides, n);
    if (b[1] > params.north || b[0] < params.south) continue;
    if (sharePole(params, b)) return true;
    ${test}
  }
  return false;`;

const MEETS_BOX =
  BOXES + forEachBox("if (covers(params.east, params.west, b[3]) || covers(b[2], b[3], params.west)) return true;");

const MEETS_POLYGON = `${BOXES}
  double side(double[] edge, double lat, double lng) {
    return Math.signum((edge[3] - edge[1]) * (lat - edge[0]) - (edge[2] - edge[0]) * (lng - edge[1]));
  }
  boolean ringMeets(List ring, double north, double south, double east, double west) {
    boolean inside = false;
    for (int n = 1; n < ring.size(); n++) {
      double[] e = new double[] { ring[n - 1].lat, ring[n - 1].lng, ring[n].lat, ring[n].lng };
      boolean apart = Math.min(e[0], e[2]) > north || Math.max(e[0], e[2]) < south || Math.min(e[1], e[3]) > east || Math.max(e[1], e[3]) < west;
      if (!apart && Math.abs(side(e, north, east) + side(e, north, west) + side(e, south, east) + side(e, south, west)) < 4) return true;
      if ((e[0] > south) != (e[2] > south) && side(e, south, west) == Math.signum(e[2] - e[0])) inside = !inside;
    }
    return inside;
  }${forEachBox(`double east = b[2] < b[3] ? b[2] + 360 : b[2];
    for (double shift = 360 * Math.floor((params.west - east) / 360); b[3] + shift <= params.east; shift += 360) {
      if (east + shift >= params.west && ringMeets(params.ring, b[0], b[1], east + shift, b[3] + shift)) return true;
    }`)}`;

/** The path that holds the places; or, by concrete index, each one's own. */
export type GeoPaths = string | ReadonlyMap<string, string>;

/** A script that ends with `result`, which may use `meters`. */
export function distanceScript(paths: GeoPaths, { lat, lng }: GeoPoint, result: string, params: object = {}): Dsl {
  const source =
    typeof paths === "string"
      ? { field: fieldName("boxes", paths) }
      : { fields: Object.fromEntries(Array.from(paths, ([index, path]) => [index, fieldName("boxes", path)])) };
  return { source: `${NEAREST}\n  return ${result};`, params: { ...source, lat, lng, ...params } };
}

/** The index narrows the documents to those within the region's bounds, and the script tests only these. */
export function regionQuery(path: string, region: Region, prefix: string): Dsl {
  const bounds = boundsOf(region);
  const overlap = (role: "latitudes" | "longitudes", gte: number, lte: number): Dsl => ({
    range: { [prefix + fieldName(role, path)]: { gte, lte, relation: "intersects" } },
  });
  return allOf([
    overlap("latitudes", bounds.south, bounds.north),
    anyOf(splitAtAntimeridian(bounds).map(({ west, east }) => overlap("longitudes", west, east))),
    { script: { script: regionScript(path, region, prefix) } },
  ]);
}

function regionScript(path: string, region: Region, prefix: string): Dsl {
  const field = prefix + fieldName("boxes", path);
  switch (region.type) {
    case "circle":
      return distanceScript(path, region.center, "meters >= 0 && meters <= params.radius", {
        field,
        radius: region.meters,
      });
    case "box":
      return { source: MEETS_BOX, params: { field, ...region.box } };
    case "polygon":
      return { source: MEETS_POLYGON, params: { field, ...flatten(region.corners) } };
  }
}
