import { includedValues } from "../../engine/facet-values.ts";
import type { PreparedFacet, PreparedSearch } from "../../engine/prepared-search.ts";
import type { Counts } from "../../engine/search-result.ts";
import { valueFieldName } from "../mapping/fields.ts";
import { fromUnitOrder, inUnitOrder, valueKey } from "../mapping/values.ts";
import type { Dsl } from "../services/searching.ts";
import { allBuckets, type Bucket, type Listed } from "./all-buckets.ts";
import { listFacet } from "./facet-values.ts";
import { groupCounts } from "./group-counts.ts";
import type { Matches } from "./matches.ts";
import { shownValues } from "./shown-values.ts";

const FIRST_VALUES = 1_000;
/** Shared by a search's facets. It leaves room for ranges under OpenSearch's 65,535 buckets. */
const FIRST_BUCKETS = 50_000;

export function facetAggregation(request: PreparedFacet, search: PreparedSearch): Dsl {
  if (request.countBy) return groupCounts(request.countBy, request);
  return { terms: { field: valueFieldName(request), size: firstValues(search) } };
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
): Promise<Counts> {
  const complete = request.countBy !== undefined || first.length < firstValues(matches.search);
  const buckets = complete ? first : await allValues(request, matches, filter);
  const counts = new Map(buckets.map(({ key, doc_count }) => [fromUnitOrder(key), doc_count]));
  const included = new Map(Array.from(includedValues(request), ([text, given]) => [valueKey(text), given]));
  const { values, totalValues } = listFacet({ ...request, include: [...included.keys()] }, counts);
  const terms = values.map(({ value }) => inUnitOrder(value));
  const texts = await shownValues(terms, request, matches);
  const shown = values.map(({ value: key, count }, n) => ({
    value: (request.caseless ? (texts[n] ?? included.get(key)) : (included.get(key) ?? texts[n])) ?? key,
    count,
  }));
  return { type: "facet", field: request.field, values: shown, totalValues };
}

function allValues(request: PreparedFacet, matches: Matches, filter: Dsl): Promise<Bucket[]> {
  const { reader, indexes, search } = matches;
  const body = { query: matches.narrowedTo(filter), min_score: search.minScore, size: 0, track_total_hits: false };
  return allBuckets(valueFieldName(request), (aggs) => reader.rank<unknown, Listed>(indexes, { ...body, aggs }));
}
