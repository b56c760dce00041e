import { badInput } from "../../core/errors.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import type { Aggregation, SearchRequest } from "../../engine/search-request.ts";
import { MATCHES } from "../../engine/settings.ts";
import type { Filter, Sort } from "../../query/filter.ts";
import type { QuerySyntax } from "../../query/tree.ts";
import { checkNames, choiceOf, countOf, flagOf, listOf } from "./query-string.ts";

const NAMES = ["q", "filter", "sort", "facet", "limit", "offset", "after", "highlight", "match", "syntax", "semantic"];
const SYNTAXES: readonly QuerySyntax[] = ["SEARCH_BOX", "STRICT", "PLAIN", "SQL"];
const TESTS = ["eq", "ne", "lt", "lte", "gt", "gte", "in", "notIn", "contains", "startsWith", "exists", "near"];
const FILTER_PARAM = /^filter\[([^\]]+)\](?:\[([^\]]*)\])?(?:\[\])?$/;

/** The search that a query string asks for. */
export function searchRequestOf(index: string, params: URLSearchParams): SearchRequest {
  checkNames(params, NAMES, FILTER_PARAM);
  return {
    index,
    query: params.get("q") ?? "",
    filter: filterOf(params),
    sort: params.has("sort") ? listOf(params, "sort").map(sortOf) : undefined,
    limit: countOf(params, "limit"),
    offset: countOf(params, "offset"),
    after: params.get("after") || undefined,
    options: {
      match: choiceOf(params, "match", MATCHES),
      syntax: choiceOf(params, "syntax", SYNTAXES),
      semantic: params.get("semantic") ? Number(params.get("semantic")) : undefined,
    },
    aggregations: listOf(params, "facet").map((field): Aggregation => ({ type: "facet", field })),
  };
}

function sortOf(text: string): Sort {
  // An unescaped + arrives as a space.
  const [, sign, field] = /^([-+ ]?)(.*)$/s.exec(text) ?? [];
  return sign ? { field, direction: sign === "-" ? "DESC" : "ASC" } : { field };
}

function filterOf(params: URLSearchParams): Filter | undefined {
  const and = params.getAll("filter").map(parseFilter);
  for (const name of new Set(params.keys())) {
    const [, field, test] = FILTER_PARAM.exec(name) ?? [];
    if (field !== undefined) and.push(...testsOf(field, test || "eq", name, params));
  }
  return and.length > 0 ? { and } : undefined;
}

/** Values stay text, which a filter reads by the type of its field. */
function testsOf(field: string, test: string, name: string, params: URLSearchParams): Filter[] {
  const values = params.getAll(name);
  if (!TESTS.includes(test)) {
    throw badInput(`${name}: there is no test "${test}".${didYouMeanHint(test, TESTS)}`, { parameter: name });
  }
  if (test === "eq" && values.length > 1) return [{ field, in: values }];
  if (test === "in" || test === "notIn") return [{ field, [test]: listOf(params, name) }];
  if (test === "exists") return [{ field, exists: flagOf(params, name) }];
  return values.map((value) => (test === "near" ? { field, near: circleOf(value, name) } : { field, [test]: value }));
}

function circleOf(text: string, name: string): Filter["near"] {
  const numbers = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (numbers.length !== 3 || !numbers.every(Number.isFinite)) {
    throw badInput(`${name} must be LAT,LNG,METERS, not "${text}".`, { parameter: name });
  }
  const [lat, lng, radius] = numbers;
  return { lat, lng, radius };
}

function parseFilter(text: string): Filter {
  try {
    return JSON.parse(text);
  } catch {
    throw badInput("filter must be a Filter as JSON, or be written like filter[price][lt]=50.", {
      parameter: "filter",
    });
  }
}
