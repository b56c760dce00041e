import { badInput, SiftqlError } from "../../core/errors.ts";
import { oneOf } from "../../core/input.ts";
import type { Limits } from "../../core/limits.ts";
import { METERS_PER } from "../../query/geo/distance.ts";
import { checkPoint } from "../../query/geo/region.ts";
import type { DistanceUnit } from "../../query/geo/shapes.ts";
import { numberOf, readScale } from "../../query/scales.ts";
import { scaleOf } from "../fields/lookup.ts";
import type { PreparedAggregation, SearchTarget } from "../prepared-search.ts";
import type {
  Aggregation,
  DistanceRangesRequest,
  FacetRequest,
  GroupsRequest,
  RangesRequest,
} from "../search-request.ts";
import { localeOf } from "./locale.ts";
import { checkCount } from "./numbers.ts";
import { prepareRange } from "./ranges.ts";
import { requireGeoField, returnedField, type Searched, unusable, valueField } from "./searched-fields.ts";

const DEFAULT_FACET_LIMIT = 10;
const DEFAULT_GROUPS = { limit: 20, hitsPerGroup: 3 };

const readFacetOrder = oneOf(["COUNT", "VALUE"]);
const readUnit = oneOf(Object.keys(METERS_PER) as DistanceUnit[]);

export interface AggregationContext {
  searched: Searched;
  targets: readonly SearchTarget[];
  limits: Limits;
}

/** One that cannot be answered becomes an error, and fails alone. */
export function prepareAggregation(request: Aggregation, context: AggregationContext): PreparedAggregation {
  try {
    return prepared(request, context);
  } catch (error) {
    if (error instanceof SiftqlError) return { type: "error", ...error.toData() };
    throw error;
  }
}

function prepared(request: Aggregation, context: AggregationContext): PreparedAggregation {
  if ("ranges" in request) checkCount(request.ranges.length, "The number of ranges", context.limits.maxLimit);
  switch (request.type) {
    case "facet":
      return facet(request, context);
    case "groups":
      return groups(request, context);
    case "ranges":
      return ranges(request, context);
    case "distanceRanges":
      return distanceRanges(request, context);
    case "stats": {
      const scale = measuredScale(request.field, context.searched, "stats") ?? "number";
      return { type: "stats", field: request.field, scale, ignoring: ownFilters(request) };
    }
    default:
      throw badInput("An aggregation's type must be facet, groups, ranges, distanceRanges or stats.");
  }
}

function facet(request: FacetRequest, { searched, limits }: AggregationContext): PreparedAggregation {
  const { field, limit = DEFAULT_FACET_LIMIT, order = "COUNT", include = [], ignoreFilters = [] } = request;
  const info = returnedField(searched, field, "a facet");
  const { countBy } = request;
  checkCount(include.length, "The number of values to include", limits.maxLimit);
  return {
    type: "facet",
    ...valueField(field, info, "a facet"),
    countBy:
      countBy === undefined ? undefined : valueField(countBy, returnedField(searched, countBy, "countBy"), "countBy"),
    scale: info ? scaleOf(info) : "text",
    locale: localeOf(searched.settings),
    limit: checkCount(limit, "A facet's limit", limits.maxLimit),
    order: readFacetOrder(order, "A facet's order"),
    search: request.search || undefined,
    startsWith: request.startsWith || undefined,
    include: [...new Set(include)],
    ignoring: [...ownFilters(request), ...ignoreFilters],
  };
}

function groups(request: GroupsRequest, { searched, limits }: AggregationContext): PreparedAggregation {
  const { field, limit = DEFAULT_GROUPS.limit, offset = 0, hitsPerGroup = DEFAULT_GROUPS.hitsPerGroup } = request;
  checkCount(limit, "The limit of groups", limits.maxLimit);
  checkCount(offset, "The offset of groups", Infinity);
  checkCount(hitsPerGroup, "hitsPerGroup", limits.maxLimit);
  checkCount(offset + limit, "offset + limit of groups", limits.maxWindow);
  checkCount(limit * hitsPerGroup, "limit times hitsPerGroup", limits.maxWindow);
  const by = valueField(field, returnedField(searched, field, "groups"), "groups");
  return { type: "groups", ...by, limit, offset, hitsPerGroup, ignoring: [] };
}

function ranges(request: RangesRequest, { searched }: AggregationContext): PreparedAggregation {
  const scale = measuredScale(request.field, searched, "ranges") ?? scaleOfBounds(request);
  const kind = `a ${scale} for field "${request.field}"`;
  return {
    type: "ranges",
    field: request.field,
    scale,
    ranges: request.ranges.map((range) => prepareRange(range, readScale(scale), kind)),
    ignoring: ownFilters(request),
  };
}

function distanceRanges(
  request: DistanceRangesRequest,
  { searched, targets }: AggregationContext,
): PreparedAggregation {
  const { from, unit = "METERS" } = request;
  checkPoint(from, "distanceRanges");
  const meters = METERS_PER[readUnit(unit, "unit")];
  const fields = targets.flatMap(({ geoField }) => geoField ?? []);
  if (fields.length === 0) requireGeoField(searched, undefined, "distanceRanges");
  for (const field of fields) returnedField(searched, field, "distanceRanges");
  return {
    type: "distanceRanges",
    from,
    ranges: request.ranges.map((range) => prepareRange(range, (text) => numberOf(text) * meters, "a number")),
    ignoring: request.multiSelect ? fields : [],
  };
}

/** Undefined while the field's type is unknown. */
function measuredScale(field: string, searched: Searched, use: string): "number" | "date" | undefined {
  const info = returnedField(searched, field, use);
  const scale = info && scaleOf(info);
  if (scale !== "text") return scale;
  if (info?.mixed) return "number";
  throw unusable(field, "holds neither numbers nor dates", use);
}

function scaleOfBounds(request: RangesRequest): "number" | "date" {
  const bounds = request.ranges.flatMap(({ from, to }) => [from ?? 0, to ?? 0]);
  return bounds.some((bound) => Number.isNaN(numberOf(String(bound)))) ? "date" : "number";
}

function ownFilters({ field, multiSelect }: { field: string; multiSelect?: boolean }): string[] {
  return multiSelect ? [field] : [];
}
