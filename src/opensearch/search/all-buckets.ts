import type { Dsl } from "../services/searching.ts";

export interface Bucket<Key = string> {
  key: Key;
  doc_count: number;
}

export interface Listed {
  page: { buckets: Bucket<{ value: string }>[] };
}

const VALUES_PER_PAGE = 20_000;

/** Every term of a field with its exact count, a page at a time. `ask` runs a search with the aggregations given. */
export async function allBuckets(
  field: string,
  ask: (aggs: Dsl) => Promise<{ aggregations: Listed }>,
): Promise<Bucket[]> {
  const sources = [{ value: { terms: { field } } }];
  const all: Bucket[] = [];
  let after: { value: string } | undefined;
  do {
    const { buckets } = (await ask({ page: { composite: { sources, size: VALUES_PER_PAGE, after } } })).aggregations
      .page;
    for (const { key, doc_count } of buckets) all.push({ key: key.value, doc_count });
    after = buckets.at(VALUES_PER_PAGE - 1)?.key;
  } while (after);
  return all;
}
