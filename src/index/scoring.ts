import { flat } from "../core/lists.ts";
import type { Boost, SearchTarget } from "../engine/prepared-search.ts";
import type { Plan, QueryTerm } from "../engine/search/plan.ts";
import type { Pattern } from "../text/token.ts";
import { referredTo } from "./query/query.ts";
import { levelShares } from "./query/weighting.ts";
import { BlendedScorer } from "./score/blended-scorer.ts";
import { BoostedScorer, settleBoosts } from "./score/boosts.ts";
import type { ScoredTerm } from "./score/text-bounds.ts";
import { TextScorer, type TextScoring } from "./score/text-scorer.ts";
import { WordOrder } from "./score/word-order.ts";
import type { Searcher } from "./searcher.ts";
import type { SegmentReader } from "./segment-reader.ts";

/** However common a word is, it is no stop word to the highlighter. */
const MIN_SHOWN_WEIGHT = 0.05;

export interface Scorers {
  text: TextScorer;
  /** The text's score with meaning, in a search that has any. */
  blended: BlendedScorer | undefined;
  /** That score with boosts and tiers: a hit's score. */
  boosted: BoostedScorer;
}

/** A plan at work in one index. It makes each segment's scorers, on first use: a count or a sort needs none. */
export class Scoring {
  readonly searcher: Searcher;
  readonly plan: Plan;
  readonly target: SearchTarget;
  /** In the order of the query. */
  readonly terms: readonly QueryTerm[];
  readonly #scorers: Scorers[] = [];
  readonly #matchCounts = new Map<QueryTerm, number>();
  #text: TextScoring | undefined;
  #boosts: readonly Boost[] | undefined;

  constructor(searcher: Searcher, plan: Plan, target = searcher.context.target) {
    this.searcher = searcher;
    this.plan = plan;
    this.target = target;
    this.terms = flat(plan.slots);
  }

  /** They may be asked only about documents that the plan matches. */
  scorers(reader: SegmentReader): Scorers {
    this.#scorers[reader.number] ??= this.#makeScorers(reader);
    return this.#scorers[reader.number];
  }

  weightOf(term: QueryTerm): number {
    return this.plan.weights.get(term) ?? 0;
  }

  /** How many documents have the term in any form, or with a typo. */
  countMatches(term: QueryTerm): number {
    const { searcher } = this;
    const requirement = { type: "term", term, typos: true } as const;
    const count =
      this.#matchCounts.get(term) ??
      searcher.readers.reduce((sum, reader) => sum + searcher.match(requirement, reader).count, 0);
    this.#matchCounts.set(term, count);
    return count;
  }

  /** For a search for one word: equal for those that match and score this segment's documents alike. Else undefined. */
  cacheKey(reader: SegmentReader): string | undefined {
    const { searcher, plan, target, terms } = this;
    const { requirement, tiers } = plan;
    const isPlain =
      !plan.feedback && !plan.meaning && !target.enforced && tiers.every((tier) => tier.requirement === requirement);
    if (!isPlain || terms.length !== 1 || requirement.type !== "term" || terms[0].typos.length > 0) return undefined;
    const boosts = this.#settledBoosts();
    if (boosts.some(({ type }) => type !== "number")) return undefined;
    const queries = searcher.queries(terms[0].exact).map((query) => query.cacheKey(reader));
    return JSON.stringify([queries, plan.wordOrder, tiers.map(({ score }) => score), target.weight, boosts]);
  }

  /** What to highlight. */
  patterns(): Pattern[] {
    const patterns: Pattern[] = [];
    for (const [word, term] of this.terms.entries()) {
      const weight = term.stopWord ? 0 : Math.max(this.weightOf(term), MIN_SHOWN_WEIGHT);
      for (const expansion of [...term.exact, ...term.typos]) {
        const { query, forms } = this.searcher.expand(expansion);
        const atStart = expansion.type === "phrase" && expansion.atStart;
        for (const { terms, kind, extent } of forms)
          patterns.push({ word, terms, kind, extent, atStart, fields: query.weighting.names, weight });
      }
    }
    return patterns;
  }

  #makeScorers(reader: SegmentReader): Scorers {
    const { searcher, plan, target } = this;
    this.#text ??= this.#textScoring();
    const favoured = plan.feedback && referredTo(plan.feedback.among).docs(reader, reader.live);
    const text = new TextScorer(this.#text, reader, favoured);
    const tiers = plan.tiers.map(({ score, requirement }) => ({ score, docs: searcher.match(requirement, reader) }));
    const extras = { boosts: this.#settledBoosts(), weight: target.weight, tiers };
    const blended = plan.meaning && new BlendedScorer(text, plan.meaning, reader);
    return {
      text,
      blended,
      boosted: new BoostedScorer(blended ?? text, extras, reader, searcher.match(plan.requirement, reader)),
    };
  }

  #settledBoosts(): readonly Boost[] {
    this.#boosts ??= settleBoosts(this.target.boosts, this.searcher.readers);
    return this.#boosts;
  }

  #textScoring(): TextScoring {
    const { searcher, plan, target } = this;
    const scored = (term: QueryTerm, slot: number): ScoredTerm => {
      const [exact, typos] = [searcher.queries(term.exact), searcher.queries(term.typos)];
      const impacts: ScoredTerm["impacts"] = (reader, documents) => searcher.impacts(term, reader, documents);
      return { slot, weight: this.weightOf(term), stopWord: term.stopWord, exact, typos, impacts };
    };
    return {
      terms: flat(plan.slots.map((terms, slot) => terms.map((term) => scored(term, slot)))),
      order: plan.wordOrder && plan.slots.length > 0 ? new WordOrder(plan.slots) : undefined,
      shares: levelShares(target.fieldWeights),
      related: (plan.feedback?.words ?? []).map(({ expansion, weight }) => ({
        query: searcher.expand(expansion).query,
        weight,
      })),
    };
  }
}
