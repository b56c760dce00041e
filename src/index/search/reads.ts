/** All that the store asks of the index. Each call is synchronous, and runs inside one read transaction. */

import { enforcedCondition, requireIndex, requireUnfiltered } from "../../engine/access.ts";
import { suggest as suggestions } from "../../engine/assist/suggest.ts";
import { compileFilter } from "../../engine/compile-filter.ts";
import { fieldsUnder } from "../../engine/fields/lookup.ts";
import type { IndexInfo, Term } from "../../engine/index-info.ts";
import { type QueryVectors, type Unembedded, unembedded, withVectors } from "../../engine/prepare/meaning.ts";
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
import { withArena } from "../arena.ts";
import type { Ranked } from "../collector/top-hits.ts";
import { documentCount, type IndexView, type ReadContext, transientView } from "../index-view.ts";
import { Matches } from "../matches.ts";
import { filterQuery } from "../query/filter-query.ts";
import { Scoring } from "../scoring.ts";
import { Searcher } from "../searcher.ts";
import { SegmentReader } from "../segment-reader.ts";
import { commonestTerms, startingWith } from "../terms/vocabulary.ts";
import { inquire } from "./answers.ts";
import { hitsOf } from "./hits.ts";
import { findAlike, keyTermsOf } from "./more-like.ts";
import { SearchRun } from "./search-run.ts";

export { segmentStats } from "./stats.ts";

type Views = readonly IndexView[];

export type EmbeddedRequest = SearchRequest & { vectors?: QueryVectors };

/** A model cannot be waited for inside a transaction, so a search that needs one says so, and is asked again. */
export function search(views: Views, request: EmbeddedRequest, context: ReadContext): SearchData | Unembedded {
  const indexes = infosOf(views);
  const asked = prepareSearch(request, indexes, context.scopes, context.limits, context.analyzers);
  const lacking = unembedded(asked, request.vectors);
  if (lacking) return lacking;
  const prepared = withVectors(asked, request.vectors);
  const searchers = prepared.targets.map(
    (target) => new Searcher(views[indexes.indexOf(target.index)], target, context),
  );
  return withArena(() => new SearchRun(request, prepared, searchers, context).run());
}

export function suggest(views: Views, request: SuggestRequest, context: ReadContext): Suggestion[] {
  const view = viewOf(views, request.index, context);
  const target = prepareTarget(view.info, { filter: request.filter }, context.scopes, context.limits);
  const inquiry = suggestions(request, target, context.analyzers.of(view.info.settings), context.limits);
  return withArena(() => inquire(inquiry, [new Searcher(view, target, context)], context));
}

export function moreLike(views: Views, request: MoreLikeRequest, context: ReadContext): HitsData {
  const limit = checkCount(request.limit ?? 10, "limit", context.limits.maxLimit);
  checkCount(request.ids.length, "The number of ids", context.limits.maxLimit);
  return withArena(() => findAlike(viewOf(views, request.index, context), { ...request, limit }, context));
}

export function keyTerms(
  views: Views,
  { index, id, fields, limit = 10 }: KeyTermsRequest,
  context: ReadContext,
): ScoredTerm[] {
  const options = { fields, limit: checkCount(limit, "limit", context.limits.maxLimit) };
  return keyTermsOf(viewOf(views, index, context), [id], options, context).map(({ text, score }) => ({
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
  const scopes = SegmentReader.allOf(view, context.deadline).map((reader) => ({ reader, fields }));
  const start =
    context.analyzers
      .of(info.settings)
      .tokens(prefix)
      .map(({ term }) => term)
      .at(0) ?? prefix;
  return commonestTerms(scopes, startingWith(start), limit, { occurrences: true });
}

export function countDocuments(views: Views, name: string, context: ReadContext): number {
  const view = viewOf(views, name, context);
  const enforced = enforcedCondition(view.info, context.scopes, context.limits);
  if (!enforced) return documentCount(view);
  const query = filterQuery(enforced);
  return SegmentReader.allOf(view, context.deadline).reduce(
    (sum, reader) => sum + query.docs(reader, reader.live).count,
    0,
  );
}

/** For a delete, so a filter that could mean everything by mistake is refused. */
export function versionsWhere(view: IndexView, filter: Filter, { scopes, limits, deadline }: ReadContext): number[] {
  const enforced = enforcedCondition(view.info, scopes, limits);
  const conditions = [compileFilter(filter, view.info, limits, { strict: true }), ...(enforced ? [enforced] : [])];
  const query = filterQuery({ type: "and", conditions });
  const versions = SegmentReader.allOf(view, deadline).flatMap((reader) => {
    const ofDoc = reader.segment.versions();
    return query
      .docs(reader, reader.live)
      .toArray()
      .map((doc) => ofDoc[doc]);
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
  const searcher = new Searcher(transientView(info, rows, context.analyzers), target, context);
  const [matches] = Matches.allOf(new Scoring(searcher, inquire(planAlert(searcher.context), [searcher], context)));
  const all: Ranked[] = [];
  matches.each((hit) => all.push({ matches, hit, position: [] }));
  return hitsOf(all, { byScore: false });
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
