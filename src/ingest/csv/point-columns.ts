import { LATITUDE, LONGITUDE } from "../../engine/fields/own-point.ts";
import { wordsOf } from "./column-kind.ts";

const POINT_NAMES = ["location", "coordinates"];

/** The columns that spell a point, and a free name for it. */
export interface PointColumns {
  lat: string;
  lng: string;
  name: string;
}

export function pointColumns(names: readonly string[]): PointColumns | undefined {
  const lat = names.find((name) => LATITUDE.test(wordsOf(name)));
  const lng = names.find((name) => LONGITUDE.test(wordsOf(name)));
  const name = POINT_NAMES.find((free) => !names.some((taken) => taken.toLowerCase() === free));
  return lat === undefined || lng === undefined || name === undefined ? undefined : { lat, lng, name };
}
