/** All that the store asks of the index. Each call is synchronous, and runs inside one read transaction. */

import { enforcedCondition, requireIndex, requireUnfiltered } from "../../engine/access.ts";
import { suggest as suggestions } from "../../engine/assist/suggest.ts";
import { compileFilter } from "../../engine/compile-filter.ts";
import { fieldsUnder } from "../../engine/fields/lookup.ts";
import type { IndexInfo, Term } from "../../engine/index-info.ts";
import { checkCount } from "../../engine/prepare/numbers.ts";
import { prepareSearch } from "../../engine/prepare/search.ts";
import { requirePath } from "../../engine/prepare/searched-fields.ts";
import { prepareTarget } from "../../engine/prepare/target.ts";
import { planAlert } from "../../engine/search/planner.ts";
import type {
  KeyTermsRequest,
  MoreLikeRequest,
  SearchRequest,
  SuggestRequest,
  TermsRequest,
} from "../../engine/search-request.ts";
import type { DocumentRow, HitsData, ScoredTerm, SearchData, Suggestion } from "../../engine/search-result.ts";
import type { Filter } from "../../query/filter.ts";
import { inquire } from "./answers.ts";
import { withArena } from "./arena.ts";
import { passing, passingAll } from "./columns/filter.ts";
import { hitsOf } from "./hits.ts";
import { IndexReader, IndexSearch } from "./index-search.ts";
import type { IndexView, ReadContext } from "./index-view.ts";
import { findAlike, keyTermsOf } from "./more-like.ts";
import { SearchRun } from "./search-run.ts";
import { documentCount, Shard } from "./shard.ts";
import { transientView } from "./transient-view.ts";
import { commonestTerms, startingWith } from "./vocabulary.ts";

export { segmentStats } from "./segment-stats.ts";

type Views = readonly IndexView[];

export function search(views: Views, request: SearchRequest, context: ReadContext): SearchData {
  const indexes = infosOf(views);
  const prepared = prepareSearch(request, indexes, context.scopes, context.limits);
  const readers = prepared.targets.map(
    (target) => new IndexReader(views[indexes.indexOf(target.index)], target, context),
  );
  return withArena(() => new SearchRun(request, prepared, readers, context).run());
}

export function suggest(views: Views, request: SuggestRequest, context: ReadContext): Suggestion[] {
  const view = viewOf(views, request.index, context);
  const target = prepareTarget(view.info, { filter: request.filter }, context.scopes, context.limits);
  return inquire(
    suggestions(request, target, context.analyzers.of(view.info.settings), context.limits),
    [new IndexReader(view, target, context)],
    context,
  );
}

export function moreLike(views: Views, request: MoreLikeRequest, context: ReadContext): HitsData {
  const limit = checkCount(request.limit ?? 10, "limit", context.limits.maxLimit);
  checkCount(request.ids.length, "The number of ids", context.limits.maxLimit);
  return findAlike(viewOf(views, request.index, context), { ...request, limit }, context);
}

export function keyTerms(
  views: Views,
  { index, id, fields, limit = 10 }: KeyTermsRequest,
  context: ReadContext,
): ScoredTerm[] {
  const options = { fields, limit: checkCount(limit, "limit", context.limits.maxLimit) };
  return keyTermsOf(viewOf(views, index, context), [id], options, context).terms.map(({ text, score }) => ({
    text,
    score,
  }));
}

export function terms(
  views: Views,
  { index, prefix = "", field, limit = 20 }: TermsRequest,
  context: ReadContext,
): Term[] {
  const view = viewOf(views, index, context);
  const { info } = view;
  requireUnfiltered(context.scopes, "terms");
  checkCount(limit, "limit", context.limits.maxLimit);
  if (field !== undefined) requirePath(info, field);
  const chosen = field === undefined ? info.fields : fieldsUnder(info, field);
  const fields = chosen.filter(({ searchable, returned }) => searchable && returned).map(({ name }) => name);
  const corners = Shard.allOf(view, context.deadline).map((shard) => ({ shard, fields }));
  const start =
    context.analyzers
      .of(info.settings)
      .tokens(prefix)
      .map(({ term }) => term)
      .at(0) ?? prefix;
  return commonestTerms(corners, startingWith(start), limit, { occurrences: true });
}

export function countDocuments(views: Views, name: string, context: ReadContext): number {
  const view = viewOf(views, name, context);
  const enforced = enforcedCondition(view.info, context.scopes, context.limits);
  if (!enforced) return documentCount(view);
  return Shard.allOf(view, context.deadline).reduce(
    (sum, shard) => sum + passing(enforced, shard, shard.docs).length,
    0,
  );
}

/** For a delete, so a filter that could mean everything by mistake is refused. */
export function versionsWhere(view: IndexView, filter: Filter, { scopes, limits, deadline }: ReadContext): number[] {
  const enforced = enforcedCondition(view.info, scopes, limits);
  const conditions = [compileFilter(filter, view.info, limits, { strict: true }), ...(enforced ? [enforced] : [])];
  const versions = Shard.allOf(view, deadline).flatMap((shard) => {
    const ofDoc = shard.segment.versions();
    return Array.from(passingAll(conditions, shard, shard.docs), (doc) => ofDoc[doc]);
  });
  return versions.sort((a, b) => a - b);
}

/** Which of these documents, in their order, match all the words and the filter. Each is judged as if it were alone. */
export function matchDocuments(
  info: IndexInfo,
  rows: readonly DocumentRow[],
  { query, filter }: { query?: string; filter?: Filter },
  context: ReadContext,
): HitsData {
  const target = prepareTarget(info, { query, filter }, context.scopes, context.limits);
  const reader = new IndexReader(transientView(info, rows, context.analyzers), target, context);
  const [selection] = new IndexSearch(reader, inquire(planAlert(reader.query), [reader], context)).selectAll();
  const all = Array.from(selection.docs, (_, hit) => ({ selection, hit, position: [selection.scores.score(hit)] }));
  return hitsOf(all, { byScore: true });
}

function viewOf(views: Views, name: string, { scopes }: ReadContext): IndexView {
  const indexes = infosOf(views);
  return views[indexes.indexOf(requireIndex(indexes, name, scopes))];
}

const infos = new WeakMap<Views, readonly IndexInfo[]>();

function infosOf(views: Views): readonly IndexInfo[] {
  const known = infos.get(views) ?? views.map(({ info }) => info);
  infos.set(views, known);
  return known;
}
