import { badInput } from "../../core/errors.ts";
import type { PreparedAggregation, PreparedSearch, ValueField } from "../../engine/prepared-search.ts";
import { placePins } from "../../engine/search/pins.ts";
import { correctQuery, type PlannedSearch, planSearch } from "../../engine/search/planner.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { Counts, GroupsData, SearchData } from "../../engine/search-result.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { collectorFor } from "../collector/aggregations.ts";
import { collect } from "../collector/collector.ts";
import { countGroups, firstOfEachGroup, groupsBy } from "../collector/distinct.ts";
import { facetOf } from "../collector/facet.ts";
import { Groupings } from "../collector/grouping.ts";
import { type Ranked, topHits } from "../collector/top-hits.ts";
import { Deadline } from "../deadline.ts";
import type { ReadContext } from "../index-view.ts";
import { countHits, Matches } from "../matches.ts";
import { reaching } from "../score/scorer.ts";
import { Scoring } from "../scoring.ts";
import type { Searcher } from "../searcher.ts";
import { inquire } from "./answers.ts";
import { applyCallbacks, sortByCallback } from "./callbacks.ts";
import { groupsOf } from "./groups.ts";
import { type HitOptions, hitsOf, identify } from "./hits.ts";
import { perChunk } from "./per-chunk.ts";
import { Profile } from "./profile.ts";

/** One search from start to end: plan, match, filter, rank, count. */
export class SearchRun {
  readonly #request: SearchRequest;
  readonly #planned: PlannedSearch;
  readonly #prepared: PreparedSearch;
  readonly #searchers: readonly Searcher[];
  readonly #scorings: readonly Scoring[];
  readonly #context: ReadContext;
  readonly #profile: Profile | undefined;
  /** Once `timeoutMs` has passed, the search leaves out what it has not begun. */
  readonly #patience: Deadline;
  /** The field of `distinct`, when only the page must know which hit stands for a group. */
  readonly #collapsed: ValueField | undefined;
  readonly #groupings = new Groupings();
  #partial = false;

  constructor(request: SearchRequest, prepared: PreparedSearch, searchers: readonly Searcher[], context: ReadContext) {
    const timeoutMs = request.options?.timeoutMs;
    this.#request = request;
    this.#context = context;
    this.#searchers = searchers;
    this.#profile = prepared.include.profile ? new Profile() : undefined;
    this.#patience = timeoutMs === undefined ? Deadline.NEVER : new Deadline(timeoutMs);
    const contexts = searchers.map((searcher) => searcher.context);
    this.#planned = inquire(planSearch(prepared, contexts), searchers, context, () => this.#hurried());
    this.#prepared = this.#planned.search;
    this.#scorings = searchers.map((searcher, n) => new Scoring(searcher, this.#planned.plans[n]));
    const needsEveryGroup = prepared.after || prepared.aggregations.length > 0 || request.callbacks?.sort;
    this.#collapsed = needsEveryGroup ? undefined : prepared.distinct;
    this.#profile?.step("plan");
  }

  run(): SearchData {
    const { offset, limit, aggregations } = this.#prepared;
    const matches = this.#match();
    this.#profile?.step("match", matches);
    const narrowed = this.#narrow(matches);
    this.#profile?.step("filter", narrowed);
    const ranked = this.#rank(narrowed);
    const { page, pageInfo } = placePins(
      this.#planned.asked,
      ranked.slice(offset, offset + limit),
      ranked.length > offset + limit,
      identify,
    );
    this.#profile?.step("rank");
    const { hits, patterns } = hitsOf(page, this.#hitOptions());
    this.#profile?.step("read documents");
    const counted = aggregations.map((aggregation) => this.#aggregate(aggregation, matches, narrowed));
    this.#profile?.step("aggregate");
    return {
      total: this.#total(narrowed, ranked),
      hits,
      patterns,
      pageInfo,
      aggregations: counted,
      didYouMean: this.#didYouMean(),
      relaxed: this.#planned.relaxed,
      rules: this.#prepared.rules,
      expiresAt: this.#prepared.expiresAt,
      partial: this.#partial,
      warnings: this.#prepared.warnings,
      profile: this.#profile?.report(this.#scorings),
    };
  }

  #match(): Matches[] {
    const matches: Matches[] = [];
    for (const scoring of this.#scorings) {
      for (const reader of scoring.searcher.readers)
        if (countHits(matches) === 0 || !this.#hurried()) matches.push(Matches.of(scoring, reader));
    }
    return matches;
  }

  /** `ignoring`: the fields whose filters are left out. */
  #narrow(all: readonly Matches[], ignoring: readonly string[] = []): Matches[] {
    const { minScore, order, distinct } = this.#prepared;
    const { callbacks } = this.#request;
    const narrowed = all.map((unfiltered) => {
      const { filters } = unfiltered.scoring.target;
      const kept = ignoring.length === 0 ? filters : filters.filter((filter) => !testsOnly(filter, ignoring));
      let matches = unfiltered.filtered(kept);
      if (this.#prepared.perChunk) matches = perChunk(matches);
      if (callbacks) matches = applyCallbacks(matches, callbacks, this.#context.analyzers);
      return minScore === undefined || matches.count === 0 ? matches : scoringAtLeast(minScore, matches);
    });
    return distinct === this.#collapsed ? narrowed : firstOfEachGroup(narrowed, distinct as ValueField, order);
  }

  /** One more than the page needs, to tell whether another follows. */
  #rank(matches: readonly Matches[]): Ranked[] {
    const { order, offset, limit, after } = this.#prepared;
    const sort = this.#request.callbacks?.sort;
    if (sort) {
      if (after) throw badInput("A search with a sort callback pages by offset, not by after.");
      return sortByCallback(matches, order, sort, this.#context.analyzers);
    }
    const groups = this.#collapsed === undefined ? undefined : groupsBy(this.#collapsed);
    return topHits(matches, order, offset + limit + 1, { after, groups });
  }

  #total(matches: readonly Matches[], ranked: readonly Ranked[]): number {
    if (this.#collapsed === undefined) return countHits(matches);
    return this.#request.skipTotal ? ranked.length : countGroups(matches, this.#collapsed);
  }

  #aggregate(request: PreparedAggregation, all: readonly Matches[], narrowed: readonly Matches[]): Counts | GroupsData {
    if (request.type === "error") return request;
    if (request.type === "groups") {
      if (this.#request.callbacks?.sort) throw badInput("A search with a sort callback cannot be grouped.");
      return groupsOf(request, this.#groupings.of(narrowed, request), this.#prepared, this.#hitOptions());
    }
    const { ignoring } = request;
    const ignores = this.#scorings.some(({ target }) => target.filters.some((filter) => testsOnly(filter, ignoring)));
    const counted = ignores ? this.#narrow(all, ignoring) : narrowed;
    return request.type === "facet"
      ? facetOf(request, counted, this.#groupings)
      : collect(collectorFor(request), counted);
  }

  #hitOptions(): HitOptions {
    const { origin, order, include } = this.#prepared;
    const field = order.find((key) => key.type === "distance")?.field;
    return {
      byScore: order[0].type === "score",
      origin: origin && { from: origin, field },
      explanation: include.explanation,
    };
  }

  #didYouMean(): string | undefined {
    if (!this.#prepared.include.didYouMean || this.#hurried()) return undefined;
    const contexts = this.#searchers.map(({ context }) => context);
    return inquire(correctQuery(this.#planned, contexts), this.#searchers, this.#context);
  }

  #hurried(): boolean {
    this.#partial ||= this.#patience.remaining <= 0;
    return this.#partial;
  }
}

function scoringAtLeast(least: number, matches: Matches): Matches {
  if (matches.listed) return matches.where((hit) => matches.scoreOf(hit) >= least);
  return matches.within(reaching(least, matches.scorers.boosted, matches.docs, matches.reader.deadline));
}
