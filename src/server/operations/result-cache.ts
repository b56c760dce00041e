import { LRUCache } from "lru-cache";
import type { IndexInfo } from "../../engine/index-info.ts";
import type { SearchResult } from "../../engine/search-result.ts";
import type { SearchInterceptor } from "./intercept-searches.ts";
import type { Metrics } from "./metrics.ts";

/** Estimates. A document is held as text, and may come to be held parsed and highlighted as well. */
const BYTES_PER_CHARACTER = 4;
const BYTES_PER_HIT = 600;
const BYTES_PER_FACET_VALUE = 120;
const BYTES_PER_RESULT = 2_000;

interface Entry {
  result: SearchResult;
  /** The catalog just before the search. */
  indexes: readonly IndexInfo[];
}

/**
 * An entry is good only while the change log still ends where its snapshot stood, which is asked at every hit: so a
 * write by any process is seen at once. It lies below the resolvers, so analytics count cached searches too.
 */
export function resultCache({ bytes, ttlMs }: { bytes: number; ttlMs: number }, metrics: Metrics): SearchInterceptor {
  const entries = new LRUCache<string, Entry>({ maxSize: bytes, maxEntrySize: Math.ceil(bytes / 8), ttl: ttlMs });
  metrics.gauge("siftql_result_cache_bytes", "Estimated size of the result cache.", () => entries.calculatedSize);

  return async (request, engine, scopes) => {
    if (request.include?.profile || request.callbacks) return engine.search(request);
    const start = performance.now();
    const key = JSON.stringify([{ ...request, deadline: undefined }, scopes]);
    const indexes = await engine.listIndexes();
    const entry = entries.get(key);
    const current = entry && Date.now() < (entry.result.expiresAt ?? Number.POSITIVE_INFINITY);
    if (current && sameItems(entry.indexes, indexes) && entry.result.changeCursor === (await engine.changeCursor())) {
      metrics.cacheHits.inc();
      return { ...entry.result, tookMs: performance.now() - start };
    }
    metrics.cacheMisses.inc();
    const result = await engine.search(request);
    if (!result.partial) entries.set(key, { result, indexes }, { size: 2 * key.length + sizeOf(result) });
    return result;
  };
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a === b || (a.length === b.length && a.every((item, n) => item === b[n]));
}

function sizeOf({ hits, aggregations }: SearchResult): number {
  let bytes = BYTES_PER_RESULT;
  for (const hit of hits) bytes += BYTES_PER_HIT + BYTES_PER_CHARACTER * hit.document.json.length;
  for (const aggregation of aggregations) {
    if (aggregation.type !== "facet") continue;
    for (const { value } of aggregation.values) bytes += BYTES_PER_FACET_VALUE + 2 * value.length;
  }
  return bytes;
}
