import { badInput, SiftqlError } from "../../core/errors.ts";
import { oneOf, readText } from "../../core/input.ts";
import type { Limits } from "../../core/limits.ts";
import { requireUnfiltered } from "../access.ts";
import type { Analyzers } from "../analyzers.ts";
import type { IndexInfo } from "../index-info.ts";
import { checkCursor, readCursor } from "../page-cursor.ts";
import type { PreparedSearch } from "../prepared-search.ts";
import type { Scope } from "../scope.ts";
import { offsetOf } from "../search/pins.ts";
import type { SearchOptions, SearchRequest } from "../search-request.ts";
import { DEFAULT_MATCH, MATCHES } from "../settings.ts";
import { prepareAggregation } from "./aggregations.ts";
import { currentHour } from "./boosts.ts";
import { bothFilters } from "./filters.ts";
import { lazyFingerprint } from "./fingerprint.ts";
import { indexWeight, searchedIndexes } from "./indexes.ts";
import { meaningOf } from "./meaning.ts";
import { checkCount } from "./numbers.ts";
import { completeFirst, orderOf, settleOrigin } from "./order.ts";
import { readQuery, syntaxOf } from "./query.ts";
import { withRules } from "./rules.ts";
import { combined, typedField, valueField } from "./searched-fields.ts";
import { targetsOf } from "./target.ts";

const DEFAULT_LIMIT = 20;

const readMatch = oneOf(MATCHES);

/** @param all Every index, whatever the scopes. */
export function prepareSearch(
  request: SearchRequest,
  all: readonly IndexInfo[],
  scopes: readonly Scope[],
  limits: Limits,
  analyzers: Analyzers,
): PreparedSearch {
  const { query = "", options = {}, include = {}, sort = [], aggregations = [] } = request;
  const indexes = searchedIndexes(request, all, scopes);
  if (include.explanation) requireUnfiltered(scopes, "explanation");
  if (include.profile) requireUnfiltered(scopes, "profile");
  const searched = combined(indexes);
  checkOptions(options);

  const parsed = readQuery(query, options, searched, limits);
  const limit = checkCount(parsed.limit ?? request.limit ?? DEFAULT_LIMIT, "limit", limits.maxLimit);
  const offset = checkOffset(parsed.offset ?? request.offset ?? 0, limit, request.after, limits);
  const cursor = request.after === undefined ? undefined : readCursor(readText(request.after, "after"));
  const now = cursor?.now ?? currentHour();

  const { tree } = parsed;
  const filter = bothFilters(request.filter, parsed.filter);
  const meaning = meaningOf(tree, options, indexes);
  // The order by meaning alone is that of similarity, which no boost that was not asked for should disturb.
  const settled = meaning?.share === 1 ? { boosts: [], ...options } : options;
  const targets = targetsOf(indexes, { searched, tree, filter, options: settled, scopes, limits, now });
  for (const target of targets) target.weight = indexWeight(target.index, request.weights);
  const order = orderOf(parsed.sort ? [...parsed.sort, ...sort] : sort, searched);
  const origin = settleOrigin(order, targets);

  const match = readMatch(options.match ?? searched.settings.match ?? DEFAULT_MATCH, "options.match");
  const { fields, prefix = true, typos, language, distinct, boosts, perChunk = false } = options;
  const ranking: unknown[] = [match, fields, prefix, typos, language, distinct, boosts, perChunk, request.weights];
  if (meaning) ranking.push(meaning.share, options.vector);
  // With no index to check them against, a filter and boosts are unchecked input, and not to be walked.
  const fingerprint = lazyFingerprint(targets.length > 0 ? [request.index, tree, filter, order, ranking] : []);
  const plain: PreparedSearch = {
    text: parsed.text,
    typed: options.tree === undefined ? query : parsed.text,
    syntax: options.tree === undefined ? syntaxOf(options) : "SEARCH_BOX",
    match,
    meaning,
    warnings: [],
    targets,
    order,
    limit,
    offset,
    after: undefined,
    fingerprint,
    now,
    distinct: distinct === undefined ? undefined : valueField(distinct, typedField(searched, distinct), "distinct"),
    perChunk,
    minScore: options.minScore,
    origin,
    aggregations: aggregations.map((aggregation) => prepareAggregation(aggregation, { searched, targets, limits })),
    rules: [],
    expiresAt: undefined,
    include,
  };
  const search = options.rules === false ? plain : withRules(plain, analyzers, limits);
  if (!cursor) return search;
  const resumed = cursor.fingerprint === fingerprint() ? search : completeFirst(search);
  const after = checkCursor(cursor, resumed.fingerprint(), resumed.order);
  const skipped = offsetOf(after, resumed);
  return skipped === undefined
    ? { ...resumed, after }
    : { ...resumed, offset: checkCount(skipped, "after", limits.maxWindow) };
}

function checkOptions({ minScore, timeoutMs }: SearchOptions): void {
  if (minScore !== undefined && !Number.isFinite(minScore)) throw badInput("minScore must be a finite number.");
  if (timeoutMs !== undefined) checkCount(timeoutMs, "timeoutMs", Infinity);
}

function checkOffset(offset: number, limit: number, after: string | undefined, { maxWindow }: Limits): number {
  checkCount(offset, "offset", Infinity);
  if (after !== undefined && offset > 0) throw badInput("Give either after or offset, not both.");
  if (after !== undefined || offset + limit <= maxWindow) return offset;
  throw new SiftqlError(
    "LIMIT_EXCEEDED",
    `offset + limit is ${offset + limit}, and the most allowed is ${maxWindow}. Page with after, which reaches any depth.`,
    { limit: maxWindow },
  );
}
