import { badInput } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import { requireIndex } from "../../engine/access.ts";
import { keyTerms as findKeyTerms, type KeyTerm, type KeyTermOptions } from "../../engine/assist/key-terms.ts";
import { suggest as findSuggestions } from "../../engine/assist/suggest.ts";
import { checkCount } from "../../engine/prepare/numbers.ts";
import { prepareTarget } from "../../engine/prepare/target.ts";
import type { SearchTarget } from "../../engine/prepared-search.ts";
import { blendLikeness } from "../../engine/search/blend.ts";
import { planLikeness } from "../../engine/search/planner.ts";
import type { KeyTermsRequest, MoreLikeRequest, SearchRequest, SuggestRequest } from "../../engine/search-request.ts";
import type { Hit, ScoredTerm, Suggestion } from "../../engine/search-result.ts";
import type { Cluster } from "../cluster.ts";
import { visibleRows } from "../documents/read.ts";
import { IndexContext } from "../query/index-context.ts";
import { bestHits, inquire } from "./answers.ts";
import { Reader } from "./reader.ts";

const DEFAULT_LIMIT = 10;
/** How many of the documents' key terms stand for them. */
const LIKENESS_TERMS = 25;

export function suggest(cluster: Cluster, request: SuggestRequest): Promise<Suggestion[]> {
  return Reader.run(cluster, request.deadline, async (reader) => {
    const context = await IndexContext.of(reader, targetOf(reader, request.index, { filter: request.filter }));
    return inquire(findSuggestions(request, context.target, context.analyzer, cluster.limits), [context]);
  });
}

export function keyTerms(
  cluster: Cluster,
  { index, id, fields, limit = DEFAULT_LIMIT }: KeyTermsRequest,
): Promise<ScoredTerm[]> {
  return Reader.run(cluster, undefined, async (reader) => {
    const terms = await keyTermsOf(reader, index, [id], {
      fields,
      limit: checkCount(limit, "limit", cluster.limits.maxLimit),
    });
    return terms.map(({ text, score }) => ({ text, score }));
  });
}

export function moreLike(cluster: Cluster, request: MoreLikeRequest): Promise<Hit[]> {
  const { index, ids, fields, filter } = request;
  return Reader.run(cluster, request.deadline, async (reader) => {
    const limit = checkCount(request.limit ?? DEFAULT_LIMIT, "limit", cluster.limits.maxLimit);
    checkCount(ids.length, "The number of ids", cluster.limits.maxLimit);
    const terms = await keyTermsOf(reader, index, ids, { fields, limit: LIKENESS_TERMS, heldByOthers: true });
    const options = { fields: fields?.map((name) => ({ name })) };
    const context = await IndexContext.of(reader, { ...targetOf(reader, index, { filter, options }), boosts: [] });
    const byWords = planLikeness(terms, ids, context);
    const plan = fields ? byWords : await inquire(blendLikeness(byWords, ids, limit, context.target), [context]);
    return terms.length === 0 && !plan.meaning ? [] : bestHits(plan, context, limit);
  });
}

function targetOf(reader: Reader, name: string, request: Pick<SearchRequest, "filter" | "options">): SearchTarget {
  const { scopes, limits } = reader.cluster;
  return prepareTarget(requireIndex(reader.indexes, name, scopes), request, scopes, limits);
}

async function keyTermsOf(
  reader: Reader,
  name: string,
  ids: readonly string[],
  options: KeyTermOptions,
): Promise<KeyTerm[]> {
  const index = requireIndex(reader.indexes, name, reader.cluster.scopes);
  const distinct = [...new Set(ids)];
  const documents = (await visibleRows(reader.cluster, index, distinct)).map((row, n) => {
    if (row) return JSON.parse(row.body);
    throw badInput(`Index ${quote(index.name)} has no document ${quote(distinct[n])}.`, {
      index: index.name,
      document: distinct[n],
    });
  });
  const context = await IndexContext.of(reader, targetOf(reader, name, {}));
  return inquire(findKeyTerms(documents, index, context.analyzer, options), [context]);
}
