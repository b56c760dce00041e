import { badInput } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { quote } from "../../core/quote.ts";
import type { Filter } from "../../query/filter.ts";
import { languageCode } from "../../text/languages.ts";
import { enforcedCondition } from "../access.ts";
import { geoFieldOf } from "../fields/lookup.ts";
import type { IndexInfo } from "../index-info.ts";
import type { SearchTarget } from "../prepared-search.ts";
import type { Scope } from "../scope.ts";
import type { SearchOptions, SearchRequest } from "../search-request.ts";
import { readTypos } from "../settings-readers.ts";
import { type BoostContext, boostsFor, currentHour } from "./boosts.ts";
import { checkChosenFields, fieldWeightsOf } from "./field-weights.ts";
import { bothFilters, conditionFor, conjunctsOf } from "./filters.ts";
import { readQuery } from "./query.ts";

/** What the targets of one search have in common. */
export interface TargetRequest extends BoostContext {
  filter: Filter | undefined;
  options: SearchOptions;
  scopes: readonly Scope[];
}

/** For work on one index that is not a whole search: suggestions, similar documents, alerts. */
export function prepareTarget(
  index: IndexInfo,
  { query = "", filter, options = {} }: Pick<SearchRequest, "query" | "filter" | "options">,
  scopes: readonly Scope[],
  limits: Limits,
): SearchTarget {
  const { tree, filter: stated } = readQuery(query, options, index, limits);
  const request = {
    searched: index,
    tree,
    filter: bothFilters(filter, stated),
    options,
    scopes,
    limits,
    now: currentHour(),
  };
  return targetsOf([index], request)[0];
}

/** One for each index, with a weight of 1. */
export function targetsOf(indexes: readonly IndexInfo[], request: TargetRequest): SearchTarget[] {
  const { searched, tree, filter, options, scopes, limits } = request;
  if (options.fields) checkChosenFields(searched, options.fields);
  const language = languageOf(options);
  const typos = options.typos && readTypos(options.typos, "options.typos");
  return indexes.map((index) => ({
    index,
    weight: 1,
    tree,
    maxWords: limits.maxQueryWords,
    fieldWeights: fieldWeightsOf(index, options.fields),
    prefix: options.prefix ?? true,
    typos: typos ? { ...index.settings.typos, ...typos } : index.settings.typos,
    language,
    filters: filter ? conjunctsOf(conditionFor(filter, index, searched, limits)) : [],
    enforced: enforcedCondition(index, scopes, limits),
    boosts: boostsFor(index, options.boosts, request),
    hidden: [],
    pins: [],
    geoField: geoFieldOf(index),
  }));
}

function languageOf({ language }: SearchOptions): string | undefined {
  if (language === undefined || language === "auto") return undefined;
  const code = language === "none" ? language : languageCode(language);
  if (code !== undefined) return code;
  throw badInput(`${quote(language)} is not a language. Give an ISO 639-1 code or an English name, auto or none.`);
}
