import { badInput } from "../../core/errors.ts";
import { pageInfo } from "../../engine/page-cursor.ts";
import type { PreparedAggregation, PreparedSearch } from "../../engine/prepared-search.ts";
import { correctQuery, type PlannedSearch, planSearch } from "../../engine/search/planner.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { AggregationResult, SearchData } from "../../engine/search-result.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { inquire } from "./answers.ts";
import { applyCallbacks, sortByCallback } from "./callbacks.ts";
import { aggregate } from "./columns/aggregate.ts";
import { Deadline } from "./deadline.ts";
import { type HitOptions, hitsOf } from "./hits.ts";
import { type IndexReader, IndexSearch } from "./index-search.ts";
import type { ReadContext } from "./index-view.ts";
import { Profile } from "./profile.ts";
import { distinct } from "./rank/distinct.ts";
import { perChunk } from "./rank/per-chunk.ts";
import { type Ranked, rank } from "./rank/ranking.ts";
import { rankPage } from "./rank/shortlist.ts";
import { countHits, type Selection } from "./selection.ts";

/** One search from start to end: match, filter, rank, count. */
export class SearchRun {
  readonly #request: SearchRequest;
  readonly #planned: PlannedSearch;
  readonly #prepared: PreparedSearch;
  readonly #searches: readonly IndexSearch[];
  readonly #context: ReadContext;
  readonly #profile: Profile | undefined;
  /** Once `timeoutMs` has passed, the search leaves out what it has not begun. */
  readonly #patience: Deadline;
  #partial = false;

  constructor(request: SearchRequest, prepared: PreparedSearch, readers: readonly IndexReader[], context: ReadContext) {
    this.#request = request;
    this.#context = context;
    this.#profile = prepared.include.profile ? new Profile() : undefined;
    const timeoutMs = request.options?.timeoutMs;
    this.#patience = timeoutMs === undefined ? Deadline.NEVER : new Deadline(timeoutMs);
    const queries = readers.map(({ query }) => query);
    this.#planned = inquire(planSearch(prepared, queries), readers, context, () => this.#hurried());
    this.#prepared = this.#planned.search;
    this.#searches = readers.map((reader, n) => new IndexSearch(reader, this.#planned.plans[n]));
    this.#profile?.step("plan");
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
      relaxed: this.#planned.relaxed,
      partial: this.#partial,
      profile: this.#profile?.report(this.#searches),
    };
  }

  #select(): { matches: Selection[]; selections: Selection[] } {
    const matches: Selection[] = [];
    for (const search of this.#searches) {
      for (const shard of search.reader.shards) {
        if (countHits(matches) === 0 || !this.#hurried()) matches.push(search.match(shard));
      }
    }
    this.#profile?.step("match", matches);
    const selections = this.#narrow(matches);
    this.#profile?.step("filter", selections);
    return { matches, selections };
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

  #didYouMean(): string | undefined {
    if (!this.#prepared.include.didYouMean || this.#hurried()) return undefined;
    const readers = this.#searches.map(({ reader }) => reader);
    return inquire(
      correctQuery(
        this.#planned,
        readers.map(({ query }) => query),
      ),
      readers,
      this.#context,
    );
  }

  #byScore(): boolean {
    return this.#prepared.order[0].type === "score";
  }

  #hurried(): boolean {
    this.#partial ||= this.#patience.remaining <= 0;
    return this.#partial;
  }
}
