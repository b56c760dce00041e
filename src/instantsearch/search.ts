import { type Found, hasStats, type Sort } from "./api.ts";
import { type Distinct, distinctOf } from "./distinct.ts";
import { geoSort } from "./geo-params.ts";
import { retrieved, toHit } from "./hit.ts";
import type { Operation } from "./operation.ts";
import type { Hit, SearchParams, SearchRequest, SearchResponse } from "./protocol.ts";
import type { RemoteIndex } from "./remote-index.ts";
import { facetField, selectSearch } from "./search-field.ts";

/** Algolia's defaults. */
const HITS_PER_PAGE = 20;
const VALUES_PER_FACET = 100;
/** The server's defaults for a facet's `limit`, and for `offset + limit`. */
const MAX_VALUES_PER_FACET = 1_000;
const MAX_WINDOW = 100_000;
/** ratingMenu adds up the count of every value, whatever limit other widgets set. 0 to 5 in hundredths is this many. */
const VALUES_PER_NUMBER_FACET = 501;

export function asksForAllFacets({ facets = [] }: SearchParams): boolean {
  return [facets].flat().includes("*");
}

/** Adds a request to the operation. Call the result once that has been sent, and the index has its fields. */
export function askSearch(
  operation: Operation,
  { indexName, params = {} }: SearchRequest,
  index: RemoteIndex,
  order: Sort[],
): () => SearchResponse {
  const { query = "", page = 0, hitsPerPage = HITS_PER_PAGE } = params;
  const named = [params.facets ?? []].flat().flatMap((name) => (name === "*" ? (index.facets ?? []) : name));
  const facets = [...new Set(named)];
  const sort = [...order, ...geoSort(params, index.options.geoField)];
  const analytics = params.analytics !== false && hitsPerPage > 0;
  const distinct = distinctOf(params, index.options);
  const paging = { limit: hitsPerPage, offset: page * hitsPerPage };
  const hits = hitsPerPage > 0 ? hitsField(operation, params) : "";
  const read = selectSearch(operation, { index, params, sort, ...paging, analytics }, [
    distinct ? groupsField(operation, distinct, paging, hits) : hits,
    "rules { data }",
    ...facets.flatMap((name, n) => facetFields(operation, name, n, index, params)),
  ]);

  return () => {
    const found = read();
    const { total } = found.groups ?? found;
    const userData = found.rules?.map(({ data }) => data).filter((data) => data !== null) ?? [];
    const pages = Math.min(Math.ceil(total / hitsPerPage), Math.floor(MAX_WINDOW / hitsPerPage));
    return {
      hits: hitsOf(found, params, index),
      nbHits: total,
      nbPages: hitsPerPage > 0 ? pages : 0,
      page,
      hitsPerPage,
      processingTimeMS: Math.ceil(found.tookMs),
      query,
      params: queryString(params),
      index: indexName,
      ...facetResults(found, facets, index, params),
      exhaustiveNbHits: !found.partial,
      exhaustiveFacetsCount: !found.partial,
      ...(userData.length > 0 && { userData }),
      renderingContent: { facetOrdering: { facets: { order: [...(index.facets ?? [])] } } },
    };
  };
}

function hitsField(operation: Operation, params: SearchParams): string {
  const fields = operation.variable("[String!]", retrieved(params).only);
  return `hits { documentId document { data(fields: ${fields}) } matches { field item start end term } }`;
}

/** Pages and the total then count groups. */
function groupsField(
  operation: Operation,
  { field, hitsPerGroup }: Distinct,
  paging: { limit: number; offset: number },
  hits: string,
): string {
  const counts = Object.entries({ ...paging, hitsPerGroup }).map(
    ([name, count]) => `${name}: ${operation.variable("Int", count)}`,
  );
  const args = [`field: ${operation.variable("String!", field)}`, ...counts];
  return `groups(${args.join(", ")}) { total ${hits && `groups { ${hits} }`} }`;
}

function hitsOf({ hits = [], groups }: Found, params: SearchParams, { geoField }: RemoteIndex): Hit[] {
  if (!groups?.groups) return hits.map((hit) => toHit(hit, params, geoField));
  return groups.groups.flatMap((group) =>
    group.hits.map((hit, place) => ({ ...toHit(hit, params, geoField), _distinctSeqID: place })),
  );
}

/** A field that is not known yet may turn out to be a number. */
function facetFields(
  operation: Operation,
  name: string,
  n: number,
  index: RemoteIndex,
  params: SearchParams,
): string[] {
  const field = index.field(name);
  const limit = valueLimit(params, !field || field.type === "NUMBER");
  const countBy = distinctOf(params, index.options)?.countBy;
  const facet = facetField(operation, n, { field: name, limit, countBy }, params);
  if (field && !hasStats(field)) return [facet];
  return [facet, `stats${n}: stats(field: ${operation.variable("String!", name)}) { count min max avg sum }`];
}

function facetResults(
  found: Found,
  names: readonly string[],
  index: RemoteIndex,
  params: SearchParams,
): Pick<SearchResponse, "facets" | "facets_stats"> {
  const facets = names.map((name, n) => {
    const values = found[`facet${n}`]?.values.slice(0, valueLimit(params, index.field(name)?.type === "NUMBER"));
    return [name, Object.fromEntries(values?.map(({ value, count }) => [value, count]) ?? [])];
  });
  const stats = names.flatMap((name, n) => {
    const { count, ...summary } = found[`stats${n}`] ?? { count: 0 };
    return count > 0 ? [[name, summary]] : [];
  });
  return { facets: Object.fromEntries(facets), facets_stats: Object.fromEntries(stats) };
}

function valueLimit({ maxValuesPerFacet = VALUES_PER_FACET }: SearchParams, ofNumbers: boolean): number {
  return Math.min(Math.max(maxValuesPerFacet, ofNumbers ? VALUES_PER_NUMBER_FACET : 0), MAX_VALUES_PER_FACET);
}

function queryString(params: SearchParams): string {
  const pairs = Object.entries(params)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]): [string, string] => [name, typeof value === "string" ? value : JSON.stringify(value)]);
  return String(new URLSearchParams(pairs));
}
