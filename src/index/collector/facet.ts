import { facetOrder, valueFilter } from "../../engine/facet-values.ts";
import type { PreparedFacet } from "../../engine/prepared-search.ts";
import type { AggregationResult } from "../../engine/search-result.ts";
import { scratch } from "../arena.ts";
import { TopHeap } from "../heap.ts";
import type { Matches } from "../matches.ts";
import { isPlace, textKey } from "../segment/column-keys.ts";
import { DocValues } from "../values/doc-values.ts";
import type { Collector } from "./collector.ts";
import { ValueCounts } from "./value-counts.ts";

/** A column with more values than this would fill the cache with their bitmaps. */
const MAX_INTERSECTED_VALUES = 64;
/** Intersecting the bitmaps of so many documents takes as long as looking up one hit's values. */
const DOCS_PER_LOOKUP = 200;
const MIN_INTERSECTED_HITS = 2_000;

/** Counts the hits that have each value of a field. */
export class FacetCollector implements Collector<AggregationResult> {
  readonly #request: PreparedFacet;
  readonly #counts = new ValueCounts();

  constructor(request: PreparedFacet) {
    this.#request = request;
  }

  collect(matches: Matches): void {
    const values = DocValues.of(matches.reader, this.#request.field);
    if (values) this.#counts.add(values, countOrdinals(values, matches));
  }

  result(): AggregationResult {
    const [request, counts] = [this.#request, this.#counts];
    const { field, limit, order, include } = request;
    const compare = facetOrder(request);
    const wanted = valueFilter(request);
    const top = new TopHeap(limit, compare);
    let totalValues = 0;
    counts.forEach((key, count) => {
      if (isPlace(key) || (wanted && !wanted(counts.text(key)))) return;
      totalValues++;
      if (order === "VALUE" || count >= (top.last?.count ?? 0)) top.add({ value: counts.text(key), count });
    });

    const values = top.sorted();
    const missing = new Set(include);
    for (const { value } of values) missing.delete(value);
    for (const value of missing) values.push({ value, count: counts.of(textKey(value)) });
    return { type: "facet", field, values: missing.size > 0 ? values.sort(compare) : values, totalValues };
  }
}

/** A value that a document's list repeats counts once. */
function countOrdinals(values: DocValues, matches: Matches): Uint32Array {
  const { keys, starts, ordinals, repeats } = values.column;
  const worthIntersecting = Math.max(MIN_INTERSECTED_HITS, (keys.length * matches.reader.size) / DOCS_PER_LOOKUP);
  if (!matches.listed && keys.length <= MAX_INTERSECTED_VALUES && matches.count >= worthIntersecting)
    return Uint32Array.from(matches.docs.countsIn(values.bitmaps()));

  const counts = scratch(Uint32Array, keys.length);
  matches.eachBatch((docs, count) => {
    for (let n = 0; n < count; n++) {
      for (let at = starts[docs[n]], end = starts[docs[n] + 1]; at < end; at++) counts[ordinals[at]] += 1 - repeats[at];
    }
  });
  return counts;
}
