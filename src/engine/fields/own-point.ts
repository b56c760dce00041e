import type { JsonObject } from "../../core/json.ts";
import { boxFault } from "../../query/geo/region.ts";
import { geoValueOf } from "./geo-value.ts";

export const LATITUDE = /^(lat|latitude)([ _]?deg)?$/i;
export const LONGITUDE = /^(lng|lon|long|longitude)([ _]?deg)?$/i;

/** The place on the globe that a document's top-level keys spell. It stands in for a `geoField` that the document lacks. */
export function ownPoint(document: JsonObject): { lat: number; lng: number } | undefined {
  const keys = Object.keys(document);
  const [lat, lng] = [LATITUDE, LONGITUDE].map((name) => keys.find((key) => name.test(key)));
  const box = lat && lng ? geoValueOf([document[lat], document[lng]], true)?.box : undefined;
  return box && !boxFault(box) ? { lat: box.north, lng: box.east } : undefined;
}
