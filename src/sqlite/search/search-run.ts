import { badInput } from "../../core/errors.ts";
import { didYouMean } from "../../engine/assist/did-you-mean.ts";
import { pageInfo } from "../../engine/page-cursor.ts";
import type { PreparedAggregation, PreparedSearch } from "../../engine/prepared-search.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { AggregationResult, SearchData } from "../../engine/search-result.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { inquire } from "./answers.ts";
import { applyCallbacks, sortByCallback } from "./callbacks.ts";
import { aggregate } from "./columns/aggregate.ts";
import { Deadline } from "./deadline.ts";
import { type HitOptions, hitsOf } from "./hits.ts";
import type { IndexSearch } from "./index-search.ts";
import type { ReadContext } from "./index-view.ts";
import { Profile } from "./profile.ts";
import { distinct } from "./rank/distinct.ts";
import { addFeedback } from "./rank/feedback.ts";
import { perChunk } from "./rank/per-chunk.ts";
import { type Ranked, rank } from "./rank/ranking.ts";
import { rankPage } from "./rank/shortlist.ts";
import { countHits, type Selection } from "./selection.ts";

/** One search from start to end: match, filter, rank, count. */
export class SearchRun {
  readonly #request: SearchRequest;
  readonly #prepared: PreparedSearch;
  readonly #searches: readonly IndexSearch[];
  readonly #context: ReadContext;
  readonly #profile: Profile | undefined;
  /** Once `timeoutMs` has passed, the search leaves out what it has not begun. */
  readonly #patience: Deadline;
  #partial = false;
  #relaxed = false;

  constructor(
    request: SearchRequest,
    prepared: PreparedSearch,
    searches: readonly IndexSearch[],
    context: ReadContext,
  ) {
    this.#request = request;
    this.#prepared = prepared;
    this.#searches = searches;
    this.#context = context;
    this.#profile = prepared.include.profile ? new Profile() : undefined;
    const timeoutMs = request.options?.timeoutMs;
    this.#patience = timeoutMs === undefined ? Deadline.NEVER : new Deadline(timeoutMs);
    const tier = Math.max(...searches.map((search) => search.tier));
    for (const search of searches) search.tier = tier;
  }

  run(): SearchData {
    const { offset, limit, aggregations } = this.#prepared;
    const { matches, selections } = this.#select();
    const ranked = this.#rank(selections);
    const page = ranked.slice(offset, offset + limit);
    this.#profile?.step("rank");
    const { hits, patterns } = hitsOf(page, this.#hitOptions());
    this.#profile?.step("read documents");
    const counted = aggregations.map((aggregation) => this.#aggregate(aggregation, matches, selections));
    this.#profile?.step("aggregate");
    return {
      total: countHits(selections),
      hits,
      patterns,
      pageInfo: pageInfo(this.#prepared, page, ranked.length > offset + limit),
      aggregations: counted,
      didYouMean: this.#didYouMean(),
      relaxed: this.#relaxed,
      partial: this.#partial,
      profile: this.#profile?.report(this.#searches),
    };
  }

  #select(): { matches: Selection[]; selections: Selection[] } {
    const { match, offset, limit } = this.#prepared;
    if (match !== "ANY" && this.#typosOnlyFillThePage()) {
      const matches = this.#match("ALL", false);
      const selections = this.#narrow(matches);
      this.#profile?.step("match without typos", selections);
      if (countHits(selections) > offset + limit) return { matches, selections };
    }

    let matches = this.#match(match === "ANY" ? "ANY" : "ALL", true);
    this.#relaxed = match === "AUTO" && countHits(matches) === 0 && this.#searches.some(({ plan }) => plan.relaxes);
    if (this.#relaxed) matches = this.#match("ANY", true);
    this.#profile?.step("match", matches);
    if (match === "ANY" || this.#relaxed) this.#addFeedback(matches);
    const selections = this.#narrow(matches);
    this.#profile?.step("filter", selections);
    return { matches, selections };
  }

  /** Hits with typos come last, so they matter only if something counts them or the page has room. */
  #typosOnlyFillThePage(): boolean {
    const { aggregations, after } = this.#prepared;
    const { skipTotal, callbacks } = this.#request;
    return (
      skipTotal === true &&
      aggregations.length === 0 &&
      !after &&
      !callbacks &&
      this.#byScore() &&
      this.#prepared.order[0].descending
    );
  }

  #match(mode: IndexSearch["mode"], typos: boolean): Selection[] {
    const matches: Selection[] = [];
    for (const search of this.#searches) {
      search.mode = mode;
      for (const shard of search.shards) {
        if (countHits(matches) > 0 && this.#hurried()) return matches;
        matches.push(search.match(shard, { typos: typos && !this.#hurried() }));
      }
    }
    return matches;
  }

  /** Learns from the matches before the filter, so that a filter changes no score. */
  #addFeedback(matches: readonly Selection[]): void {
    for (const search of this.#searches) {
      const own = matches.filter((selection) => selection.search === search);
      if (!this.#hurried()) addFeedback(search, own, this.#context);
    }
    this.#profile?.step("feedback");
  }

  #narrow(matches: readonly Selection[], ignoring: readonly string[] = []): Selection[] {
    const { minScore, order, distinct: field } = this.#prepared;
    const { callbacks } = this.#request;
    const selections = matches.map((match) => {
      const { filters } = match.search.target;
      const kept = ignoring.length === 0 ? filters : filters.filter((filter) => !testsOnly(filter, ignoring));
      let selection = match.search.filtered(match, kept);
      if (this.#prepared.perChunk) selection = perChunk(selection);
      if (callbacks) selection = applyCallbacks(selection, callbacks, this.#context.analyzers);
      if (minScore === undefined || selection.docs.length === 0) return selection;
      const { scores } = selection;
      return selection.where((hit) => scores.bounds[hit] >= minScore && scores.score(hit) >= minScore);
    });
    return field === undefined ? selections : distinct(selections, field, order);
  }

  /** One more than the page needs, to tell whether another follows. */
  #rank(selections: readonly Selection[]): Ranked[] {
    const { order, offset, limit, after } = this.#prepared;
    const sort = this.#request.callbacks?.sort;
    if (sort) {
      if (after) throw badInput("A search with a sort callback pages by offset, not by after.");
      return sortByCallback(rank(selections, order, countHits(selections)), sort, this.#context.analyzers);
    }
    const count = offset + limit + 1;
    return after ? rank(selections, order, count, after) : rankPage(selections, order, count);
  }

  #aggregate(
    request: PreparedAggregation,
    matches: readonly Selection[],
    selections: readonly Selection[],
  ): AggregationResult {
    if (request.type === "error") return request;
    this.#context.deadline.check();
    const { ignoring } = request;
    const ignores = this.#searches.some(({ target }) => target.filters.some((filter) => testsOnly(filter, ignoring)));
    return aggregate(request, ignores ? this.#narrow(matches, ignoring) : selections);
  }

  #hitOptions(): HitOptions {
    const { origin, order, include } = this.#prepared;
    const field = order.find((key) => key.type === "distance")?.field;
    return { byScore: this.#byScore(), origin: origin && { from: origin, field }, explanation: include.explanation };
  }

  /** Of several indexes, those that have the words as typed are asked, if any does. */
  #didYouMean(): string | undefined {
    if (!this.#prepared.include.didYouMean || this.#hurried()) return undefined;
    const knowing = this.#searches.filter(({ plan, words }) => plan.leaves.every(words.isSeen));
    for (const { view, target, analyzer } of knowing.length > 0 ? knowing : this.#searches) {
      const corrected = inquire(didYouMean(this.#prepared, target, analyzer), view, target, this.#context);
      if (corrected !== undefined) return corrected;
    }
    return undefined;
  }

  #byScore(): boolean {
    return this.#prepared.order[0].type === "score";
  }

  #hurried(): boolean {
    this.#partial ||= this.#patience.remaining <= 0;
    return this.#partial;
  }
}
