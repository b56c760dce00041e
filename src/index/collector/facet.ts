import { facetOrder, includedValues, valueFilter } from "../../engine/facet-values.ts";
import type { PreparedFacet } from "../../engine/prepared-search.ts";
import type { Counts } from "../../engine/search-result.ts";
import { scratch } from "../arena.ts";
import { TopHeap } from "../heap.ts";
import type { Matches } from "../matches.ts";
import { isPlace, textKey } from "../segment/column-keys.ts";
import { DocValues } from "../values/doc-values.ts";
import { spellingsOf } from "../values/spellings.ts";
import type { Groupings } from "./grouping.ts";
import { ValueCounts } from "./value-counts.ts";

/** A column with more values than this would fill the cache with their bitmaps. */
const MAX_INTERSECTED_VALUES = 64;
/** Intersecting the bitmaps of so many documents takes as long as looking up one hit's values. */
const DOCS_PER_LOOKUP = 200;
const MIN_INTERSECTED_HITS = 2_000;

/** Counts the hits, or with `countBy` the groups, that have each value of a field. */
export function facetOf(request: PreparedFacet, segments: readonly Matches[], groupings: Groupings): Counts {
  const { field, limit, order, caseless } = request;
  const counts = countValues(request, segments, groupings);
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
  const missing = includedValues(request);
  for (const { value } of values) missing.delete(value);
  for (const value of missing.keys()) values.push({ value, count: counts.of(textKey(value)) });
  if (missing.size > 0) values.sort(compare);
  if (caseless) {
    const texts = values.map(({ value }) => value);
    for (const [n, spelling] of spellingsOf(texts, field, segments).entries())
      values[n].value = spelling ?? missing.get(texts[n]) ?? texts[n];
  }
  return { type: "facet", field, values, totalValues };
}

function countValues(request: PreparedFacet, segments: readonly Matches[], groupings: Groupings): ValueCounts {
  const { countBy } = request;
  const grouping = countBy && groupings.of(segments, countBy, countBy.several);
  const singly = grouping?.alone ?? segments;
  const columns = segments.map(({ reader, count }) => (count > 0 ? DocValues.toCount(reader, request) : undefined));
  const byOrdinal = columns.map((values, n) => values && countOrdinals(values, singly[n]));
  grouping?.countShared(request, byOrdinal);

  const counts = new ValueCounts();
  for (const n of [...segments.keys()].sort((a, b) => segments[b].count - segments[a].count)) {
    const [values, own] = [columns[n], byOrdinal[n]];
    if (values && own) counts.add(values, own);
  }
  return counts;
}

function countOrdinals(values: DocValues, matches: Matches): Uint32Array {
  matches.reader.deadline.check();
  const { keys } = values.column;
  const worthIntersecting = Math.max(MIN_INTERSECTED_HITS, (keys.length * matches.reader.size) / DOCS_PER_LOOKUP);
  if (!matches.listed && keys.length <= MAX_INTERSECTED_VALUES && matches.count >= worthIntersecting)
    return Uint32Array.from(matches.docs.countsIn(values.bitmaps()));
  return values.countIn(matches, scratch(Uint32Array, keys.length));
}
