import type { Scalar } from "../core/json.ts";
import type { GeoBox, GeoCircle, GeoPoint } from "./geo/shapes.ts";

/** Everything given in one filter must hold. On a list, a test holds when any item passes. */
export interface Filter {
  and?: readonly Filter[] | null;
  or?: readonly Filter[] | null;
  not?: Filter | null;
  /** A dotted path. The geo tests default to the index's geo field. */
  field?: string | null;
  /** One item of the list in `field` passes all of this. Its paths are written in full. */
  some?: Filter | null;
  eq?: Scalar | null;
  ne?: Scalar | null;
  lt?: Scalar | null;
  lte?: Scalar | null;
  gt?: Scalar | null;
  gte?: Scalar | null;
  in?: readonly Scalar[] | null;
  notIn?: readonly Scalar[] | null;
  contains?: string | null;
  startsWith?: string | null;
  exists?: boolean | null;
  near?: GeoCircle | null;
  within?: GeoBox | null;
  polygon?: readonly GeoPoint[] | null;
  /** Set by the engine: the test of a related index that this node stands for. */
  via?: string | null;
}

export type Direction = "ASC" | "DESC";

/** By a field, `_score`, `_closeness`, or the distance from a point. */
export interface Sort {
  field?: string;
  distanceFrom?: GeoPoint;
  direction?: Direction;
}

/** Every path that a filter names. */
export function filterPaths({ field, and, or, not, some }: Filter): string[] {
  const parts = [...(and ?? []), ...(or ?? []), not, some];
  return [...(field ? [field] : []), ...parts.flatMap((part) => (part ? filterPaths(part) : []))];
}

/** The same filter with each of its paths changed. */
export function withPaths(filter: Filter, change: (path: string) => string): Filter {
  const { field, and, or, not, some } = filter;
  const inner = (part: Filter): Filter => withPaths(part, change);
  return {
    ...filter,
    ...(field && { field: change(field) }),
    ...(and && { and: and.map(inner) }),
    ...(or && { or: or.map(inner) }),
    ...(not && { not: inner(not) }),
    ...(some && { some: inner(some) }),
  };
}
