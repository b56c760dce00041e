import { badInput } from "../../core/errors.ts";
import type { JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { scopeTest } from "../../engine/access.ts";
import { type KeyTerm, type KeyTermOptions, keyTerms } from "../../engine/assist/key-terms.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import { prepareTarget } from "../../engine/prepare/target.ts";
import { blendLikeness } from "../../engine/search/blend.ts";
import { planLikeness } from "../../engine/search/planner.ts";
import type { MoreLikeRequest } from "../../engine/search-request.ts";
import type { HitsData } from "../../engine/search-result.ts";
import { BY_SCORE, topHits } from "../collector/top-hits.ts";
import type { IndexView, ReadContext } from "../index-view.ts";
import { Matches } from "../matches.ts";
import { Scoring } from "../scoring.ts";
import { Searcher } from "../searcher.ts";
import { inquire } from "./answers.ts";
import { hitsOf } from "./hits.ts";

/** How many of the documents' key terms stand for them. */
const LIKENESS_TERMS = 25;

/** Finds documents by the key terms of others, each term weighted by how much it sets those apart, and by meaning. */
export function findAlike(
  view: IndexView,
  request: MoreLikeRequest & { limit: number },
  context: ReadContext,
): HitsData {
  const { ids, fields, filter, limit } = request;
  const terms = keyTermsOf(view, ids, { fields, limit: LIKENESS_TERMS, heldByOthers: true }, context);
  const options = { fields: fields?.map((name) => ({ name })), typos: { enabled: false } };
  const target = prepareTarget(view.info, { filter, options }, context.scopes, context.limits);
  const searcher = new Searcher(view, { ...target, boosts: [] }, context);
  const sources = searcher.locate(ids);
  const byWords = planLikeness(terms, sources, searcher.context);
  const plan = fields ? byWords : inquire(blendLikeness(byWords, sources, limit, target), [searcher], context);
  const others = Matches.allOf(new Scoring(searcher, plan));
  return hitsOf(topHits(others, BY_SCORE, limit), { byScore: true });
}

export function keyTermsOf(
  view: IndexView,
  ids: readonly string[],
  options: KeyTermOptions,
  context: ReadContext,
): KeyTerm[] {
  const { info } = view;
  const inScope = scopeTest(info, context.scopes, context.limits);
  const sources = [...new Set(ids)].map((id) => {
    const row = view.readDocument(id);
    const data: JsonObject | undefined = row && JSON.parse(row.body);
    if (row && data && (!inScope || inScope(fieldValues(data, info.settings)))) return data;
    throw badInput(`Index ${quote(info.name)} has no document ${quote(id)}.`, { index: info.name, document: id });
  });
  const inquiry = keyTerms(sources, info, context.analyzers.of(info.settings), options);
  return inquire(
    inquiry,
    [new Searcher(view, prepareTarget(info, {}, context.scopes, context.limits), context)],
    context,
  );
}
