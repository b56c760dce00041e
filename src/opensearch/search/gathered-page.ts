import type { CursorPosition } from "../../engine/prepared-search.ts";
import type { Source } from "../mapping/encode.ts";
import { CHUNKS, valueFieldName } from "../mapping/fields.ts";
import { unsupported } from "../services/failure.ts";
import type { Dsl, RawHit, SortValue } from "../services/searching.ts";
import { type Aggregated, aggregationsOf, readAggregations } from "./aggregations.ts";
import type { Matches } from "./matches.ts";
import { checkedAfter, comparing, sortOf } from "./order.ts";
import type { Page } from "./page.ts";

const MAX_GATHERED = 50_000;
const PAGE_SIZE = 10_000;

interface Gathered {
  raw: RawHit;
  score: number;
  position: CursorPosition;
  chunk?: number;
}

/**
 * For `distinct` and `perChunk`, whose hits are not OpenSearch's documents. Its own collapsing leaves totals and
 * facets as they were, so the gateway reads the order of all matches and picks from them.
 */
export async function readGatheredPage(matches: Matches): Promise<Page> {
  const { reader, search, indexes } = matches;
  const { offset, limit, order, include } = search;
  const after = checkedAfter(search);
  const views = new Map<string, Gathered[]>();
  for (const ignoring of [[], ...search.aggregations.flatMap((one) => (one.type === "error" ? [] : [one.ignoring]))]) {
    const filter = matches.restOfFilter(ignoring);
    if (!views.has(JSON.stringify(filter))) views.set(JSON.stringify(filter), await gather(matches, filter));
  }
  const keptWithout = (ignoring: readonly string[]): Gathered[] =>
    views.get(JSON.stringify(matches.restOfFilter(ignoring))) ?? [];
  const filterOf = (ignoring: readonly string[]): Dsl => among(matches, keptWithout(ignoring));

  const kept = keptWithout([]);
  const compare = comparing(order);
  const rest = after ? kept.filter(({ position }) => compare(position, after) > 0) : kept.slice(offset);
  const page = rest.slice(0, limit);
  const { hits, aggregations } = await reader.rank<Source, Aggregated>(indexes, {
    query: matches.query,
    post_filter: among(matches, page),
    size: page.length,
    include_named_queries_score: include.explanation,
    aggs: aggregationsOf(matches, filterOf),
  });
  const fetched = new Map(hits.hits.map((raw) => [`${raw._index} ${raw._id}`, raw]));
  return {
    total: kept.length,
    hits: page.flatMap((hit) => {
      const raw = fetched.get(`${hit.raw._index} ${hit.raw._id}`);
      return raw ? [{ ...hit, raw }] : [];
    }),
    hasNext: rest.length > limit,
    partial: false,
    aggregations: await readAggregations(matches, filterOf, aggregations),
  };
}

async function gather(matches: Matches, filter: Dsl): Promise<Gathered[]> {
  const { reader, search, indexes } = matches;
  const { distinct, perChunk, minScore = 0, order } = search;
  const field = distinct && valueFieldName(distinct);
  const body = {
    query: matches.narrowedTo(filter),
    size: PAGE_SIZE,
    sort: sortOf(matches),
    track_scores: true,
    track_total_hits: true,
  };
  const all: Gathered[] = [];
  let after: SortValue[] | undefined;
  do {
    const { hits } = await reader.rank(indexes, {
      ...body,
      _source: false,
      docvalue_fields: field && [field],
      search_after: after,
    });
    if (hits.total.value > MAX_GATHERED) {
      throw unsupported(
        `distinct or perChunk over more than ${MAX_GATHERED} matches`,
        "Narrow the query or the filter.",
      );
    }
    for (const raw of hits.hits)
      all.push(...(perChunk ? byChunk(raw, matches) : [{ raw, score: raw._score ?? 0, position: raw.sort }]));
    after = hits.hits.at(PAGE_SIZE - 1)?.sort;
  } while (after);

  const compare = comparing(order);
  if (perChunk) all.sort((a, b) => compare(a.position, b.position));
  const seen = new Set<unknown>();
  return all.filter(({ raw, score }) => {
    const value = field && raw.fields?.[field]?.[0];
    return score >= minScore && (value === undefined || (!seen.has(value) && seen.add(value)));
  });
}

/**
 * A hit for each chunk that has the query's words, or is near it in meaning. If the words are spread over several, the
 * best one stands in.
 */
function byChunk(raw: RawHit, matches: Matches): Gathered[] {
  const chunks = Object.values(raw.inner_hits ?? {}).flatMap(({ hits }) => hits.hits);
  const near = matches.plans[matches.targetOf(raw)].meaning?.near.get(raw._id);
  const score = raw._score ?? 0;
  const placeOf = ({ fields }: (typeof chunks)[number]): number => fields[`${CHUNKS}.place`][0];
  const forWords = new Map(chunks.map((chunk) => [placeOf(chunk), chunk._score]));
  const places = new Set([
    ...chunks.filter(({ matched_queries }) => matched_queries).map(placeOf),
    ...(near?.chunks.keys() ?? []),
  ]);
  if (places.size === 0 && chunks.length === 0) return [{ raw, score, position: [...raw.sort, -1] }];
  return Array.from(places.size > 0 ? places : [placeOf(chunks[0])], (chunk) => {
    const lessMeaning = near?.chunks.size ? near.score - (near.chunks.get(chunk) ?? 0) : 0;
    const own = Math.max(0, score - (chunks.at(0)?._score ?? 0) + (forWords.get(chunk) ?? 0) - lessMeaning);
    const position = [...raw.sort.map((value, n) => (matches.search.order[n]?.type === "score" ? own : value)), chunk];
    return { raw, score: own, position, chunk };
  });
}

function among(matches: Matches, hits: readonly Gathered[]): Dsl {
  return matches.inEachIndex(({ index }) => {
    const name = matches.reader.concrete(index);
    return { ids: { values: hits.filter(({ raw }) => raw._index === name).map(({ raw }) => raw._id) } };
  });
}
