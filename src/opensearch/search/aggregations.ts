import type { PreparedAggregation, PreparedRange } from "../../engine/prepared-search.ts";
import type { AggregationResult } from "../../engine/search-result.ts";
import { fieldName } from "../mapping/fields.ts";
import { distanceScript } from "../query/geo.ts";
import type { Dsl } from "../services/searching.ts";
import { type Bucket, facetAggregation, readFacet } from "./facet.ts";
import type { Matches } from "./matches.ts";
import { geoPathsOf } from "./order.ts";

/** The documents to count, given the fields whose filters are left out. */
export type FilterOf = (ignoring: readonly string[]) => Dsl;

type Answerable = Exclude<PreparedAggregation, { type: "error" }>;

interface Found {
  buckets: Bucket[];
  count: number;
  min: number;
  max: number;
  avg: number;
  sum: number;
}

/** By the aggregation's place in the request. */
export type Aggregated = Record<number, { found?: Found }>;

export function aggregationsOf(matches: Matches, filterOf: FilterOf): Dsl {
  const entries = matches.search.aggregations.flatMap((request, n) => {
    if (request.type === "error" || ("ranges" in request && request.ranges.length === 0)) return [];
    return [[n, { filter: filterOf(request.ignoring), aggs: { found: aggregationOf(request, matches) } }]];
  });
  return Object.fromEntries(entries);
}

export function readAggregations(
  matches: Matches,
  filterOf: FilterOf,
  aggregated: Aggregated | undefined,
): Promise<AggregationResult[]> {
  return Promise.all(
    matches.search.aggregations.map((request, n): AggregationResult | Promise<AggregationResult> => {
      const found = aggregated?.[n]?.found;
      switch (request.type) {
        case "error":
          return request;
        case "facet":
          return readFacet(request, found?.buckets ?? [], matches, filterOf(request.ignoring));
        case "stats": {
          if (!found?.count) return { type: "stats", count: 0 };
          const { count, min, max, avg, sum } = found;
          return { type: "stats", count, min, max, avg, sum };
        }
        default: {
          const counts = new Map(found?.buckets.map(({ key, doc_count }) => [key, doc_count]));
          return {
            type: "ranges",
            ranges: request.ranges.map(({ shown }, at) => ({ ...shown, count: counts.get(String(at)) ?? 0 })),
          };
        }
      }
    }),
  );
}

function aggregationOf(request: Answerable, { search, reader }: Matches): Dsl {
  switch (request.type) {
    case "facet":
      return facetAggregation(request, search);
    case "stats":
      return { stats: { field: fieldName(request.scale, request.field) } };
    case "ranges":
      return { range: { field: fieldName(request.scale, request.field), ranges: request.ranges.map(bounds) } };
    case "distanceRanges": {
      const script = distanceScript(geoPathsOf(search, reader), request.from, "meters < 0 ? null : meters");
      return { range: { script, ranges: request.ranges.map(bounds) } };
    }
  }
}

/** OpenSearch sorts the ranges, so each is known by a key. */
function bounds({ min, max }: PreparedRange, at: number): Dsl {
  return { key: String(at), from: Number.isFinite(min) ? min : undefined, to: Number.isFinite(max) ? max : undefined };
}
