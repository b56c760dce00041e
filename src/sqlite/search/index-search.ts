import { interpret } from "../../engine/interpret.ts";
import type { SearchTarget } from "../../engine/prepared-search.ts";
import { greatestFactor, MAX_RELEVANCE } from "../../engine/ranking.ts";
import type { Mode } from "../../engine/search/match-mode.ts";
import type { Condition } from "../../query/condition.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { passing, passingAll } from "./columns/filter.ts";
import type { IndexView, ReadContext } from "./index-view.ts";
import { Weighting } from "./lists/weighting.ts";
import { liveDocs } from "./lists/word-lists.ts";
import type { Leaf } from "./plan/leaf.ts";
import { Matcher } from "./plan/match.ts";
import { Plan } from "./plan/plan.ts";
import type { WordSources } from "./plan/word-reader.ts";
import { settleBoosts } from "./rank/boosts.ts";
import type { Scoring } from "./rank/scoring.ts";
import { WordOrder } from "./rank/word-order.ts";
import { Selection } from "./selection.ts";
import { documentCount, Shard } from "./shard.ts";

/** One index's part in a search: its plan, what matches within the caller's scope, and how that scores. */
export class IndexSearch {
  readonly view: IndexView;
  readonly target: SearchTarget;
  readonly shards: readonly Shard[];
  readonly analyzer: Analyzer;
  readonly words: WordSources;
  readonly plan: Plan;
  /** What a hit without typos gets on top. Searches of several indexes agree on the greatest. */
  tier: number;
  mode: Mode = "ALL";
  #scoring: Scoring | undefined;

  constructor(view: IndexView, target: SearchTarget, { analyzers, deadline }: ReadContext) {
    this.view = view;
    this.target = target;
    this.shards = Shard.allOf(view, deadline);
    this.analyzer = analyzers.of(view.info.settings);
    this.tier = MAX_RELEVANCE * greatestFactor(target.boosts) * target.weight;

    const weighting = Weighting.of(view, target.fieldWeights);
    const { chunking } = view.info.settings;
    const languages = target.language ? [target.language] : languagesOf(view);
    this.words = {
      shards: this.shards,
      weighting: (fields) => (fields ? Weighting.of(view, weightsWith(fields, target)).within(fields) : weighting),
      analyzer: this.analyzer,
      languages,
      typos: target.typos,
      chunked: chunking.enabled || chunking.field !== undefined,
      isSeen: (leaf) => this.#isSeen(leaf),
    };
    this.plan = new Plan(interpret(target, this.analyzer, languages), this.words);
  }

  get scoring(): Scoring {
    if (this.#scoring) return this.#scoring;
    const { leaves, slots } = this.plan;
    this.plan.weigh(documentCount(this.view));
    this.#scoring = {
      leaves,
      slots,
      order: slots.length > 1 ? new WordOrder(slots) : undefined,
      openings: true,
      weighting: this.words.weighting(undefined),
      related: [],
      favoured: new Map(),
      boosts: settleBoosts(this.target.boosts, this.shards),
      indexWeight: this.target.weight,
      tier: leaves.length > 0 ? this.tier : 0,
    };
    return this.#scoring;
  }

  /** Counts for selections that have not been scored yet. */
  rescore(changes: Partial<Scoring>): void {
    this.#scoring = { ...this.scoring, ...changes };
  }

  /** The shard's matches that the caller may see, before the request's own filter. */
  match(shard: Shard, { typos }: { typos: boolean }): Selection {
    const requirement = this.plan.requirement(this.mode);
    const sound = this.mode === "ALL" ? new Matcher(shard, { typos: false }).match(requirement) : undefined;
    const needsTypos = typos && this.plan.leaves.some((leaf) => !leaf.optional && leaf.typos.readings.length > 0);
    const docs = sound && !needsTypos ? sound : new Matcher(shard, { typos }).matchWhole(requirement);
    return new Selection(this, shard, this.visible(shard, docs), sound);
  }

  visible(shard: Shard, docs: Uint32Array): Uint32Array {
    return this.target.enforced ? passing(this.target.enforced, shard, docs) : docs;
  }

  filtered(selection: Selection, filters: readonly Condition[] = this.target.filters): Selection {
    return selection.withDocs(passingAll(filters, selection.shard, selection.docs));
  }

  /** Every hit, with typos, the scope and the filter. */
  selectAll(): Selection[] {
    return this.shards.map((shard) => this.filtered(this.match(shard, { typos: true })));
  }

  #isSeen(leaf: Leaf): boolean {
    if (!this.target.enforced) return leaf.known;
    return this.shards.some((shard) =>
      leaf.sound.readings.some((reading) => this.visible(shard, liveDocs(reading, shard)).length > 0),
    );
  }
}

function languagesOf({ info, segments }: IndexView): string[] {
  const { language, languageField } = info.settings;
  if (language !== "auto" && languageField === undefined) return [language];
  return [...new Set(segments.flatMap(({ segment }) => segment.directory.languages))].sort();
}

/** A field that the query names is searched even if the request's own list leaves it out. */
function weightsWith(paths: readonly string[], { index, fieldWeights }: SearchTarget): ReadonlyMap<string, number> {
  const added = index.fields.filter(
    ({ name, weight }) => paths.includes(name) && !fieldWeights.has(name) && weight > 0,
  );
  return added.length === 0
    ? fieldWeights
    : new Map([...fieldWeights, ...added.map(({ name, weight }) => [name, weight] as const)]);
}
