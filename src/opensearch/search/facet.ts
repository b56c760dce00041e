import { fieldValues } from "../../engine/fields/values.ts";
import type { PreparedFacet, PreparedSearch } from "../../engine/prepared-search.ts";
import type { AggregationResult } from "../../engine/search-result.ts";
import type { Source } from "../mapping/encode.ts";
import { fieldName } from "../mapping/fields.ts";
import { fromUnitOrder, inUnitOrder, isShortened, valueKey } from "../mapping/values.ts";
import { term } from "../query/dsl.ts";
import type { Dsl } from "../services/searching.ts";
import { listFacet } from "./facet-values.ts";
import type { Matches } from "./matches.ts";

export interface Bucket<Key = string> {
  key: Key;
  doc_count: number;
}

const FIRST_VALUES = 1_000;
/** Shared by a search's facets. It leaves room for ranges under OpenSearch's 65,535 buckets. */
const FIRST_BUCKETS = 50_000;
const VALUES_PER_PAGE = 20_000;

export function facetAggregation({ field }: PreparedFacet, search: PreparedSearch): Dsl {
  return { terms: { field: fieldName("value", field), size: firstValues(search) } };
}

function firstValues({ aggregations }: PreparedSearch): number {
  return Math.min(FIRST_VALUES, Math.ceil(FIRST_BUCKETS / aggregations.length));
}

/**
 * A list of top terms is approximate when shards leave values out. One that is not full left out nothing, so its
 * counts are exact. Otherwise all values are paged through.
 */
export async function readFacet(
  request: PreparedFacet,
  first: readonly Bucket[],
  matches: Matches,
  filter: Dsl,
): Promise<AggregationResult> {
  const buckets = first.length < firstValues(matches.search) ? first : await allValues(request, matches, filter);
  const counts = new Map(buckets.map(({ key, doc_count }) => [fromUnitOrder(key), doc_count]));
  const included = new Map(request.include.map((value) => [valueKey(value), value]));
  const { values, totalValues } = listFacet({ ...request, include: [...included.keys()] }, counts);
  const whole = values.map(async ({ value: key, count }) => ({
    value: included.get(key) ?? (isShortened(key) ? await wholeValue(key, request.field, matches) : key),
    count,
  }));
  return { type: "facet", field: request.field, values: await Promise.all(whole), totalValues };
}

async function allValues({ field }: PreparedFacet, matches: Matches, filter: Dsl): Promise<Bucket[]> {
  type Listed = { page: { buckets: Bucket<{ value: string }>[] } };
  const { reader, indexes, search } = matches;
  const sources = [{ value: { terms: { field: fieldName("value", field) } } }];
  const body = { query: matches.narrowedTo(filter), min_score: search.minScore, size: 0, track_total_hits: false };
  const all: Bucket[] = [];
  let after: { value: string } | undefined;
  do {
    const aggs = { page: { composite: { sources, size: VALUES_PER_PAGE, after } } };
    const { buckets } = (await reader.rank<unknown, Listed>(indexes, { ...body, aggs })).aggregations.page;
    for (const { key, doc_count } of buckets) all.push({ key: key.value, doc_count });
    after = buckets.at(VALUES_PER_PAGE - 1)?.key;
  } while (after);
  return all;
}

/** Only a document holds the whole of a long value. */
async function wholeValue(key: string, path: string, { reader, indexes }: Matches): Promise<string> {
  for (const index of indexes) {
    const { hits } = await reader.lookUp(index, {
      query: term(fieldName("value", path), inUnitOrder(key)),
      size: 1,
      terminate_after: 1,
    });
    const values = hits.hits.flatMap(({ _source }) =>
      fieldValues(JSON.parse((_source as Source).body), index.settings),
    );
    const value = values.find((other) => other.path === path && valueKey(other.text) === key);
    if (value) return value.text;
  }
  return key;
}
