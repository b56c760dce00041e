import { badInput } from "../../core/errors.ts";
import { oneOf } from "../../core/input.ts";
import type { Condition } from "../../query/condition.ts";
import type { Direction, Sort } from "../../query/filter.ts";
import { checkPoint } from "../../query/geo/region.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import { scaleOf } from "../fields/lookup.ts";
import { allows } from "../fields/types.ts";
import type { OrderKey, PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { localeOf } from "./locale.ts";
import { checkCount } from "./numbers.ts";
import {
  isHidden,
  requireEquality,
  requireGeoField,
  returnedField,
  type Searched,
  unusable,
} from "./searched-fields.ts";

const BY_RELEVANCE: readonly OrderKey[] = [{ type: "score", descending: true }];
/** Each is read for every match, and carried in cursors. */
const MAX_SORT_KEYS = 32;

const readDirection = oneOf<Direction>(["ASC", "DESC"]);

export function orderOf(sort: readonly Sort[], searched: Searched): readonly OrderKey[] {
  checkCount(sort.length, "The number of sort keys", MAX_SORT_KEYS);
  return sort.length === 0 ? BY_RELEVANCE : sort.map((key) => orderKey(key, searched));
}

/** The search with hits that have all the words before those that lack some. An order by score has that already. */
export function completeFirst(search: PreparedSearch): PreparedSearch {
  const { order, after, fingerprint } = search;
  if (order[0].type === "complete" || (order[0].type === "score" && order[0].descending)) return search;
  return {
    ...search,
    order: [{ type: "complete", descending: true }, ...order],
    // A cursor without the key was made when every hit had all the words.
    after: after && [1, ...after],
    fingerprint: () => `${fingerprint()}+`,
  };
}

function orderKey({ field, distanceFrom, direction }: Sort, searched: Searched): OrderKey {
  const descending = direction !== undefined && readDirection(direction, "A sort's direction") === "DESC";
  if (distanceFrom) {
    checkPoint(distanceFrom, "the sort's distanceFrom");
    requireGeoField(searched, field, "sorting by distance");
    if (field !== undefined) returnedField(searched, field, "sorting");
    return { type: "distance", from: { lat: distanceFrom.lat, lng: distanceFrom.lng }, field, descending };
  }
  if (field === undefined) throw badInput("A sort key needs a field or distanceFrom.");
  if (field === "_score") return { type: "score", descending: direction !== "ASC" };
  if (field === "_closeness") return { type: "closeness", descending: direction !== "ASC" };
  const info = returnedField(searched, field, "sorting");
  requireEquality(field, info, info && allows(info.type, "distances") ? "sorting without distanceFrom" : "sorting");
  return {
    type: "field",
    field,
    scale: info ? scaleOf(info) : "text",
    locale: localeOf(searched.settings),
    descending,
  };
}

/**
 * Where distances are measured from: the sort's point, else the `near` filter's. Each target's `geoField` becomes the
 * field that this point goes with.
 */
export function settleOrigin(order: readonly OrderKey[], targets: readonly SearchTarget[]): GeoPoint | undefined {
  const sorted = order.find((key) => key.type === "distance");
  let origin = sorted?.from;
  for (const target of targets) {
    const near = sorted ? undefined : firstCircle(target.filters);
    if (near && isHidden(target.index, near.field)) return undefined;
    target.geoField = sorted?.field ?? near?.field ?? target.geoField;
    if (sorted && target.geoField !== undefined && isHidden(target.index, target.geoField)) {
      throw unusable(target.geoField, "is not returned", "sorting");
    }
    origin ??= near?.center;
  }
  return origin;
}

function firstCircle(conditions: readonly Condition[]): { field: string; center: GeoPoint } | undefined {
  for (const condition of conditions) {
    if (condition.type === "geo" && condition.region.type === "circle") {
      return { field: condition.field, center: condition.region.center };
    }
    const nested = "conditions" in condition ? firstCircle(condition.conditions) : undefined;
    if (nested) return nested;
  }
  return undefined;
}
