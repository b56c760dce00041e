import { distinctOf } from "./distinct.ts";
import { marked, typedSpans } from "./marks.ts";
import type { Operation } from "./operation.ts";
import type { FacetSearchRequest, FacetSearchResponse } from "./protocol.ts";
import type { RemoteIndex } from "./remote-index.ts";
import { facetField, selectSearch } from "./search-field.ts";

/** Algolia's default and limit. */
const FACET_HITS = 10;
const MAX_FACET_HITS = 100;

/** Adds a search within a facet's values to the operation. Call the result once that has been sent. */
export function askFacetSearch(
  operation: Operation,
  { params }: FacetSearchRequest,
  index: RemoteIndex,
): () => FacetSearchResponse {
  const { facetName: field, facetQuery: search = "", maxFacetHits = FACET_HITS } = params;
  const countBy = distinctOf(params, index.options)?.countBy;
  const read = selectSearch(operation, { index, params, sort: [], limit: 0, offset: 0, analytics: false }, [
    facetField(operation, 0, { field, search, countBy, limit: Math.min(maxFacetHits, MAX_FACET_HITS) }, params),
  ]);

  return () => {
    const { facet0, partial, tookMs } = read();
    const facetHits = (facet0?.values ?? []).map(({ value, count }) => ({
      value,
      highlighted: marked(value, typedSpans(value, search), params),
      count,
    }));
    return { facetHits, exhaustiveFacetsCount: !partial, processingTimeMS: Math.ceil(tookMs) };
  };
}
