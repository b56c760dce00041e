import type { Found, Sort } from "./api.ts";
import { decidesDistinct } from "./distinct.ts";
import { parseFilterText } from "./filter-text.ts";
import { geoFilters } from "./geo-params.ts";
import type { Operation } from "./operation.ts";
import type { SearchParams } from "./protocol.ts";
import { refinementFilters } from "./refinements.ts";
import type { RemoteIndex } from "./remote-index.ts";

export interface Search {
  index: RemoteIndex;
  params: SearchParams;
  sort: Sort[];
  limit: number;
  offset: number;
  /** Whether a person searched, rather than a widget counted. */
  analytics: boolean;
}

/** Adds one `search` to the operation, with these fields beside its totals. */
export function selectSearch(operation: Operation, search: Search, fields: readonly string[]): () => Found {
  const { index, params, sort, limit, offset, analytics } = search;
  const names = [params.facets ?? [], index.fields?.map(({ name }) => name) ?? []].flat();
  const filters = [
    ...refinementFilters(params, names),
    ...(params.filters?.trim() ? [parseFilterText(params.filters)] : []),
    ...geoFilters(params, index.options.geoField),
  ];
  const searched = params.restrictSearchableAttributes;
  const options = {
    ...index.options.options,
    ...(decidesDistinct(params, index.options) && { distinct: undefined }),
    ...(params.enableRules === false && { rules: false }),
    ...(searched?.length && { fields: searched.map((name) => ({ name })) }),
    ...(String(params.typoTolerance) === "false" && { typos: { enabled: false } }),
    ...(!analytics && { analytics }),
  };

  const args = [
    `index: ${operation.variable("String!", index.name)}`,
    `query: ${operation.variable("String", params.query)}`,
    `filter: ${operation.variable("Filter", filters.length > 0 ? { and: filters } : undefined)}`,
    `sort: ${operation.variable("[Sort!]", sort.length > 0 ? [...sort, { field: "_score" }] : undefined)}`,
    `limit: ${operation.variable("Int", limit)}`,
    `offset: ${operation.variable("Int", offset)}`,
    `options: ${operation.variable("SearchOptions", options)}`,
  ];
  return operation.select(`search(${args.join(", ")}) { total tookMs partial ${fields.join(" ")} }`);
}

export function facetField(
  operation: Operation,
  n: number,
  facet: { field: string; limit: number; search?: string; countBy?: string },
  { sortFacetValuesBy }: SearchParams,
): string {
  const args = [
    `field: ${operation.variable("String!", facet.field)}`,
    `limit: ${operation.variable("Int", facet.limit)}`,
    ...(facet.search ? [`search: ${operation.variable("String", facet.search)}`] : []),
    ...(facet.countBy === undefined ? [] : [`countBy: ${operation.variable("String", facet.countBy)}`]),
    ...(sortFacetValuesBy === "alpha" ? ["order: VALUE"] : []),
  ];
  return `facet${n}: facet(${args.join(", ")}) { values { value count } }`;
}
