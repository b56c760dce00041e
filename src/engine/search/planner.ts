import type { QueryNode } from "../../query/tree.ts";
import { didYouMean } from "../assist/did-you-mean.ts";
import type { KeyTerm } from "../assist/key-terms.ts";
import { completeFirst } from "../prepare/order.ts";
import type { PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { FEEDBACK, greatestFactor, MAX_RELEVANCE } from "../ranking.ts";
import { asDescription, blend, learnsFromMeaning, weightOf } from "./blend.ts";
import { BoundQuery } from "./bound-query.ts";
import { type QueryContext, wordExpansion } from "./expansions.ts";
import { feedbackFor } from "./feedback.ts";
import { about, ask, askAll, type Inquiry, together } from "./inquiry.ts";
import { makingRoomForPins } from "./pins.ts";
import type { DocumentRef, Plan, Requirement, Tier } from "./plan.ts";
import { plainTerm } from "./typos.ts";

export interface PlannedSearch {
  /** The search as it is to be run: its order may have gained a key, and its page room for pins. */
  search: PreparedSearch;
  /** The same with the page that was asked for, which `placePins` cuts from those hits. */
  asked: PreparedSearch;
  /** One for each target. */
  plans: readonly Plan[];
  relaxed: boolean;
}

type PlannedWords = Omit<PlannedSearch, "asked">;

/** BEST adds up to `partial` documents that lack some words, when fewer than `enough` have them all. */
const BEST = { enough: 10, partial: 100 };
/** A longer query that finds nothing is a sentence, which no typo would mend. */
const MAX_WIDENED_WORDS = 12;
/** More than relevance and the two tiers of BEST together. */
const PINNED_CEILINGS = 4;

/** Decides what a search means, the same way for both engines. `contexts` has one for each target. */
export function* planSearch(search: PreparedSearch, contexts: readonly QueryContext[]): Inquiry<PlannedSearch> {
  const byMeaningAlone = search.meaning?.share === 1 && search.targets.every(({ vector }) => vector);
  const {
    search: asked,
    relaxed,
    ...words
  } = yield* planWords(byMeaningAlone ? { ...search, match: "ALL" } : search, contexts);
  const plans = yield* blend(asked, words.plans, contexts);
  const curated = yield* together(search.targets.map((target, n) => about(target, curate(plans[n], target, search))));
  return { search: makingRoomForPins(asked), asked, plans: curated, relaxed };
}

/** Leaves out what rules hide, and ranks what they pin above all else, whether or not it has the words. */
function* curate(plan: Plan, { hidden, pins }: SearchTarget, search: PreparedSearch): Inquiry<Plan> {
  if (hidden.length === 0 && pins.length === 0) return plan;
  const located = yield* askAll([hidden, pins.map(({ id }) => id)].map((ids) => ({ ask: "locate", ids })));
  const [left, pinned] = located.map((refs): Requirement => ({ type: "documents", refs }));
  const shown = hidden.length > 0 ? butNot(plan.requirement, left) : plan.requirement;
  if (pins.length === 0) return { ...plan, requirement: shown };
  const score = ceilingOf(search, MAX_RELEVANCE + FEEDBACK.weight) * PINNED_CEILINGS;
  return {
    ...plan,
    requirement: { type: "or", requirements: [shown, pinned] },
    tiers: [...plan.tiers, { name: "pinned", detail: "A rule pins it", requirement: pinned, score }],
  };
}

function* planWords(search: PreparedSearch, contexts: readonly QueryContext[]): Inquiry<PlannedWords> {
  const { match } = search;
  const queries = yield* together(contexts.map((context) => about(context.target, BoundQuery.read(context))));
  if (match === "ANY") return { search, plans: yield* each(queries, anyWordPlan), relaxed: false };

  const mayRelax = match !== "ALL" && queries.some(({ relaxes }) => relaxes);
  const enough = match === "BEST" && mayRelax ? BEST.enough : 1;
  const { widened, matches } = yield* widenUntilFound(queries, enough);
  if (!mayRelax || matches >= enough) {
    return { search, plans: widened.map((query) => allWordsPlan(query, ceilingOf(search))), relaxed: false };
  }
  const partial = matches > 0 ? queries : yield* each(queries, asDescription);
  const relaxed = yield* each(partial, anyWordPlan);
  if (match === "AUTO") return { search, plans: relaxed, relaxed: true };
  return yield* withPartialMatches(search, matches > 0 ? widened : partial, relaxed);
}

/** The plan of a search for all the words of `tree`. Without `typos`, they must match as typed or by their forms. */
export function* planAllWords(context: QueryContext, tree: QueryNode, typos: boolean): Inquiry<Plan> {
  const settings = typos ? context.target.typos : { ...context.target.typos, enabled: false };
  const query = yield* BoundQuery.read({ ...context, target: { ...context.target, tree, typos: settings } });
  if (!typos) return query.plan(query.requirement("ALL", false));
  const { widened } = yield* widenUntilFound([query], 1);
  return allWordsPlan(widened[0], ceilingOf({ targets: [context.target] }));
}

/**
 * The plan for judging each written document as if it were alone in the index. Every word takes its typos, since
 * whether it is known would depend on which documents were written together.
 */
export function* planAlert(context: QueryContext): Inquiry<Plan> {
  const query = yield* BoundQuery.read({ ...context, alone: true });
  return allWordsPlan(query, ceilingOf({ targets: [context.target] }));
}

/** Finds documents by the key terms of others, each term weighted by how much it sets those apart. */
export function planLikeness(
  keyTerms: readonly KeyTerm[],
  without: readonly DocumentRef[],
  context: QueryContext,
): Plan {
  const { fieldWeights } = context.target;
  const terms = keyTerms.map(({ term, text }) => plainTerm(text, [wordExpansion(term, text, fieldWeights, context)]));
  const sum = keyTerms.reduce((total, { score }) => total + score, 0);
  const anyTerm: Requirement = {
    type: "or",
    requirements: terms.map((term) => ({ type: "term", term, typos: false })),
  };
  return {
    requirement: butNot(anyTerm, { type: "documents", refs: without }),
    slots: [terms],
    weights: new Map(terms.map((term, n) => [term, keyTerms[n].score / sum])),
    wordOrder: false,
    tiers: [],
    feedback: undefined,
    complete: undefined,
  };
}

/** The corrected query string. Of several indexes, those that have the words as typed are asked, if any does. */
export function* correctQuery(
  { search, plans }: PlannedSearch,
  contexts: readonly QueryContext[],
): Inquiry<string | undefined> {
  const knowing = contexts.filter((_, n) => plans[n].slots.flat().every(({ known }) => known));
  for (const { target, analyzer } of knowing.length > 0 ? knowing : contexts) {
    const corrected = yield* about(target, didYouMean(search, target, analyzer));
    if (corrected !== undefined) return corrected;
  }
  return undefined;
}

/** Tries the words as typed, then respaced, then as the starts of words, then each with typos. `matches` is exact below `enough`. */
function* widenUntilFound(
  queries: readonly BoundQuery[],
  enough: number,
): Inquiry<{ widened: readonly BoundQuery[]; matches: number }> {
  let widened = queries;
  let matches = enough === 1 && queries.some(surelyMatches) ? 1 : yield* countAllWords(queries, enough);
  if (queries.some(({ terms }) => terms.length > MAX_WIDENED_WORDS)) return { widened, matches };
  for (const step of ["withRespacings", "withStarts", "withNearMisses"] as const) {
    if (matches > 0) break;
    const before = widened;
    widened = yield* each(before, (query) => query[step]());
    if (widened.some((query, n) => query !== before[n])) matches = yield* countAllWords(widened, enough);
  }
  return { widened, matches };
}

/** Spares asking about an empty query, or about one word that is known. */
function surelyMatches({ terms, allWords }: BoundQuery): boolean {
  return terms.length === 0 || (allWords.type === "term" && allWords.term.known);
}

function* countAllWords(queries: readonly BoundQuery[], atMost: number): Inquiry<number> {
  const counts = yield* each(queries, ({ allWords }) => ask({ ask: "matches", requirement: allWords, atMost }));
  return counts.reduce((a, b) => a + b, 0);
}

function allWordsPlan(query: BoundQuery, ceiling: number): Plan {
  return { ...query.plan(query.allWords), tiers: query.terms.length > 0 ? [noTypoTier(query, ceiling)] : [] };
}

function* anyWordPlan(query: BoundQuery): Inquiry<Plan> {
  const plan = { ...query.plan(query.requirement("ANY")), complete: query.allWords };
  return learnsFromMeaning(plan, query.context) ? plan : { ...plan, feedback: yield* feedbackFor(plan, query.context) };
}

/** The best of the `relaxed` plans' other matches follow those that have all the words. */
function* withPartialMatches(
  search: PreparedSearch,
  queries: readonly BoundQuery[],
  relaxed: readonly Plan[],
): Inquiry<PlannedWords> {
  const tops = yield* each(queries, ({ allWords }, n) => {
    const plan = { ...relaxed[n], requirement: butNot(relaxed[n].requirement, allWords) };
    return ask({ ask: "top", plan, limit: BEST.partial, read: 0 });
  });
  const partial = tops
    .flatMap((top, n) => top.map(({ ref, score }) => ({ n, ref, score: score * search.targets[n].weight })))
    .sort((a, b) => b.score - a.score)
    .slice(0, BEST.partial);

  const ceiling = ceilingOf(search, MAX_RELEVANCE + FEEDBACK.weight);
  const plans = queries.map((query, n): Plan => {
    const { allWords } = query;
    const refs = partial.filter((hit) => hit.n === n).map(({ ref }) => ref);
    const tier = { name: "all words", detail: "Has every word of the query", requirement: allWords, score: ceiling };
    return {
      ...query.plan({ type: "or", requirements: [allWords, { type: "documents", refs }] }),
      tiers: [noTypoTier(query, ceiling), tier],
      feedback: relaxed[n].feedback,
      complete: allWords,
    };
  });
  return { search: partial.length > 0 ? completeFirst(search) : search, plans, relaxed: partial.length > 0 };
}

function noTypoTier(query: BoundQuery, score: number): Tier {
  const forgives = query.terms.some(({ typos }) => typos.length > 0);
  const requirement = forgives ? query.requirement("ALL", false) : query.allWords;
  return { name: "no typo", detail: "Has all the words without a typo", requirement, score };
}

/** The most that a hit of any of the indexes can score below the tiers. */
function ceilingOf(
  { targets, meaning }: Pick<PreparedSearch, "targets"> & Partial<PreparedSearch>,
  words = MAX_RELEVANCE,
): number {
  const relevance = words + (meaning ? weightOf(meaning.share) : 0);
  return relevance * Math.max(...targets.map(({ boosts, weight }) => greatestFactor(boosts) * weight));
}

function butNot(requirement: Requirement, excluded: Requirement): Requirement {
  return { type: "and", requirements: [requirement, { type: "not", requirement: excluded }] };
}

function each<T>(queries: readonly BoundQuery[], inquire: (query: BoundQuery, n: number) => Inquiry<T>): Inquiry<T[]> {
  return together(queries.map((query, n) => about(query.context.target, inquire(query, n))));
}
