import type { ServerResponse } from "node:http";
import type { Context } from "../../../resolvers/context.ts";
import { recordSearch } from "../../../resolvers/search.ts";
import { SiftqlError } from "../../core/errors.ts";
import type { AggregationResult, FacetValue, Hit } from "../../engine/search-result.ts";
import { JSON_TYPE, sendFresh } from "../http/send.ts";
import { listOf } from "./query-string.ts";
import { searchRequestOf } from "./search-params.ts";

/** GET /indexes/NAME/search. The time goes in a header, so that equal results have equal ETags. */
export async function search(
  response: ServerResponse,
  context: Context,
  index: string,
  params: URLSearchParams,
): Promise<void> {
  const request = searchRequestOf(index, params);
  const result = await context.engine.search(request);
  const { total, pageInfo, relaxed, partial, warnings } = result;
  recordSearch(request, total, context);
  const highlighted = listOf(params, "highlight");
  const hits = result.hits.map((hit) => hitText(hit, highlighted));
  const rest = JSON.stringify({
    facets: Object.fromEntries(result.aggregations.flatMap(facetEntry)),
    pageInfo,
    relaxed,
    partial,
    ...(warnings.length > 0 && { warnings }),
  });
  const body = `{"total":${total},"hits":[${hits.join(",")}],${rest.slice(1)}`;
  sendFresh(response, JSON_TYPE, body, { "server-timing": `search;dur=${result.tookMs.toFixed(2)}` });
}

function hitText(hit: Hit, highlighted: readonly string[]): string {
  const { document, score, distance, similarity } = hit;
  const highlights =
    highlighted.length > 0
      ? Object.fromEntries(highlighted.map((field) => [field, hit.highlight(field) ?? null]))
      : undefined;
  const head = JSON.stringify({ documentId: document.id, score, distance, similarity, highlights });
  return `${head.slice(0, -1)},"document":${document.json}}`;
}

function facetEntry(aggregation: AggregationResult): [string, FacetValue[]][] {
  if (aggregation.type === "error") throw SiftqlError.from(aggregation);
  return aggregation.type === "facet" ? [[aggregation.field, aggregation.values]] : [];
}
