import type { CursorPosition } from "../../engine/prepared-search.ts";
import type { Source } from "../mapping/encode.ts";
import type { RawHit } from "../services/searching.ts";
import { type Aggregated, aggregationsOf, type PageAggregation, readAggregations } from "./aggregations.ts";
import type { Matches } from "./matches.ts";
import { checkedAfter, sortOf } from "./order.ts";

export interface PageHit {
  raw: RawHit<Source>;
  score: number;
  position: CursorPosition;
  chunk?: number;
}

export interface Page {
  total: number;
  hits: PageHit[];
  hasNext: boolean;
  partial: boolean;
  aggregations: PageAggregation[];
}

/** Hits, total and aggregations in one request, and so from one view of each shard. */
export async function readPage(matches: Matches, timeoutMs: number | undefined): Promise<Page> {
  const { reader, search, indexes } = matches;
  const { limit, offset, minScore, include } = search;
  const filterOf = (ignoring: readonly string[]) => matches.restOfFilter(ignoring);
  const body = {
    query: matches.query,
    post_filter: matches.restOfFilter(),
    min_score: minScore,
    from: offset,
    size: limit + 1,
    sort: sortOf(matches),
    search_after: checkedAfter(search),
    track_scores: true,
    track_total_hits: true,
    include_named_queries_score: include.explanation,
    aggs: aggregationsOf(matches, filterOf),
  };
  const { hits, aggregations, timed_out } = await reader.rank<Source, Aggregated>(indexes, body, timeoutMs);
  return {
    total: hits.total.value,
    hits: hits.hits.slice(0, limit).map((raw) => ({ raw, score: raw._score ?? 0, position: raw.sort })),
    hasNext: hits.hits.length > limit,
    partial: timed_out,
    aggregations: await readAggregations(matches, filterOf, aggregations),
  };
}
