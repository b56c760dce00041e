import type { PreparedAggregation, PreparedRange } from "../../engine/prepared-search.ts";
import type { Counts, Groups } from "../../engine/search-result.ts";
import { fieldName } from "../mapping/fields.ts";
import { distanceScript } from "../query/geo.ts";
import type { Dsl } from "../services/searching.ts";
import type { Bucket } from "./all-buckets.ts";
import { facetAggregation, readFacet } from "./facet.ts";
import { groupCounts } from "./group-counts.ts";
import { readGroups } from "./groups.ts";
import type { Matches } from "./matches.ts";
import { geoPathsOf } from "./order.ts";
import type { PageHit } from "./page.ts";

/** The documents to count, given the fields whose filters are left out. */
export type FilterOf = (ignoring: readonly string[]) => Dsl;

export type PageAggregation = Counts | ({ type: "groups" } & Groups<PageHit>);

type Answerable = Exclude<PreparedAggregation, { type: "error" }>;

interface Found {
  buckets: Bucket[];
  /** The buckets of `groupCounts`. */
  value?: Bucket[];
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
): Promise<PageAggregation[]> {
  return Promise.all(
    matches.search.aggregations.map(async (request, n): Promise<PageAggregation> => {
      const found = aggregated?.[n]?.found;
      switch (request.type) {
        case "error":
          return request;
        case "facet":
          return readFacet(request, found?.value ?? found?.buckets ?? [], matches, filterOf(request.ignoring));
        case "groups": {
          const total = found?.value?.at(0)?.doc_count ?? 0;
          return { type: "groups", total, groups: await readGroups(request, total, matches, filterOf([])) };
        }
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
    case "groups":
      return groupCounts(request);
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
