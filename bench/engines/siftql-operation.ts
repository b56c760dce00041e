import { AS_QUESTIONS } from "../../src/cli/eval/metrics.ts";
import { POPULARITY_WEIGHT } from "../../src/engine/prepare/boosts.ts";
import type { SearchOptions } from "../../src/engine/search-request.ts";
import type { Filter, Sort } from "../../src/query/filter.ts";
import type { Shape } from "../data/shape.ts";
import { FACET_VALUES, HITS, type Search } from "./contender.ts";

export interface Operation {
  query: string;
  variables: Record<string, unknown>;
}

/** As an application would send it: one text for each kind of search, and what changes in variables. */
export function searchOperation(shape: Shape, search: Search): Operation {
  const { text, fullPage, facets = [] } = search;
  const hit = [`documentId document { data(fields: ["${shape.title}"]) }`];
  if (fullPage) hit.push(`highlight(field: "${shape.title}")`);
  if (fullPage && shape.text) hit.push(`snippet(field: "${shape.text}")`);
  const selection = [
    `hits { ${hit.join(" ")} }`,
    ...(fullPage ? ["total"] : []),
    ...facets.map((field, n) => `f${n}: facet(field: "${field}", limit: ${FACET_VALUES}) { values { value count } }`),
  ];
  const parameters = "$index: String!, $text: String!, $filter: Filter, $sort: [Sort!], $options: SearchOptions";
  const args = `index: $index, query: $text, filter: $filter, sort: $sort, options: $options, limit: ${HITS}`;
  return {
    query: `query (${parameters}) { search(${args}) { ${selection.join(" ")} } }`,
    variables: {
      text,
      filter: filterOf(shape, search),
      sort: sortOf(search),
      options:
        (search.semantic ?? search.vector) === undefined
          ? optionsOf(search)
          : { ...optionsOf(search), semantic: search.semantic, vector: search.vector },
    },
  };
}

function optionsOf({ question, best, popularity, distinct }: Search): SearchOptions | undefined {
  if (question) return AS_QUESTIONS;
  if (popularity !== undefined) return { boosts: [{ field: popularity, weight: POPULARITY_WEIGHT }] };
  if (distinct !== undefined) return { distinct };
  return best ? { match: "BEST" } : undefined;
}

function filterOf({ geo }: Shape, { filter, within }: Search): Filter | undefined {
  if (within) return { field: geo, near: within };
  if (!filter) return undefined;
  const { equal, atLeast } = filter;
  return {
    and: [
      { field: equal.field, eq: equal.value },
      { field: atLeast.field, gte: atLeast.value },
    ],
  };
}

function sortOf({ descending, nearest }: Search): Sort[] | undefined {
  if (nearest) return [{ distanceFrom: nearest }];
  return descending === undefined ? undefined : [{ field: descending, direction: "DESC" }];
}
