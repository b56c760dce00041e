import type { SearchTarget } from "../../engine/prepared-search.ts";
import type { QueryContext } from "../../engine/search/expansions.ts";
import type { Expansion, Plan, QueryTerm, Requirement } from "../../engine/search/plan.ts";
import type { Condition } from "../../query/condition.ts";
import type { Pattern } from "../../text/token.ts";
import { passing, passingAll } from "./columns/filter.ts";
import type { IndexView, ReadContext } from "./index-view.ts";
import { Weighting } from "./lists/weighting.ts";
import { Leaf, type Readings, readExpansion, type WordSources } from "./plan/leaf.ts";
import { Matcher } from "./plan/match.ts";
import { settleBoosts } from "./rank/boosts.ts";
import type { Scoring } from "./rank/scoring.ts";
import { WordOrder } from "./rank/word-order.ts";
import { Selection } from "./selection.ts";
import { Shard } from "./shard.ts";

/** However common a word is, it is no stop word to the highlighter. */
const MIN_SHOWN_WEIGHT = 0.05;

/** One index as one search reads it. It remembers what the planner has asked. */
export class IndexReader {
  readonly view: IndexView;
  readonly shards: readonly Shard[];
  readonly query: QueryContext;
  readonly words: WordSources;
  readonly #readings = new Map<Expansion, Readings>();
  readonly #matched = new Map<Requirement, Map<Shard, Uint32Array>>();

  constructor(view: IndexView, target: SearchTarget, { analyzers, deadline }: ReadContext) {
    const { chunking } = view.info.settings;
    const analyzer = analyzers.of(view.info.settings);
    const heaviest = Math.max(...target.fieldWeights.values());
    this.view = view;
    this.shards = Shard.allOf(view, deadline);
    this.query = { target, analyzer, languages: target.language ? [target.language] : languagesOf(view) };
    this.words = {
      shards: this.shards,
      weighting: (fields) => Weighting.of(view, fields, heaviest),
      analyzer,
      chunked: chunking.enabled || chunking.field !== undefined,
    };
  }

  readonly read = (expansion: Expansion): Readings => {
    const readings = this.#readings.get(expansion) ?? readExpansion(expansion, this.words);
    this.#readings.set(expansion, readings);
    return readings;
  };

  /** The shard's matches that the caller may see, before the request's own filter. */
  match(requirement: Requirement, shard: Shard): Uint32Array {
    const byShard = this.#matched.get(requirement) ?? new Map<Shard, Uint32Array>();
    let docs = byShard.get(shard);
    if (!docs) {
      const { enforced } = this.query.target;
      docs = new Matcher(shard, (term) => new Leaf(term, this.read)).match(requirement);
      if (enforced) docs = passing(enforced, shard, docs);
      this.#matched.set(requirement, byShard.set(shard, docs));
    }
    return docs;
  }
}

/** One index's part in a search: what its plan matches, and how that scores. */
export class IndexSearch {
  readonly reader: IndexReader;
  readonly view: IndexView;
  readonly target: SearchTarget;
  readonly plan: Plan;
  readonly leaves: readonly Leaf[];
  #scoring: Scoring | undefined;

  constructor(reader: IndexReader, plan: Plan, target = reader.query.target) {
    this.reader = reader;
    this.view = reader.view;
    this.target = target;
    this.plan = plan;
    this.leaves = plan.slots.flat().map((term) => new Leaf(term, reader.read));
    for (const leaf of this.leaves) leaf.weight = plan.weights.get(leaf.term) ?? 0;
  }

  get scoring(): Scoring {
    if (this.#scoring) return this.#scoring;
    const { plan, leaves, reader, target } = this;
    const slots = plan.slots.map((terms) => terms.map((term) => this.leafOf(term)));
    const { words = [], among: refs = [] } = plan.feedback ?? {};
    const favoured: Requirement = { type: "documents", refs };
    this.#scoring = {
      leaves,
      slots,
      order: plan.wordOrder && slots.length > 1 ? new WordOrder(slots) : undefined,
      openings: plan.wordOrder,
      weighting: reader.words.weighting(target.fieldWeights),
      related: words.map(({ text, expansion, weight }) => ({
        text,
        reading: reader.read(expansion).readings[0],
        weight,
      })),
      favoured: new Map(words.length > 0 ? reader.shards.map((shard) => [shard, reader.match(favoured, shard)]) : []),
      boosts: settleBoosts(target.boosts, reader.shards),
      indexWeight: target.weight,
      tiers: plan.tiers.map((tier) => ({ ...tier, docsIn: (shard) => reader.match(tier.requirement, shard) })),
    };
    return this.#scoring;
  }

  leafOf(term: QueryTerm): Leaf {
    return this.leaves.find((leaf) => leaf.term === term) as Leaf;
  }

  match(shard: Shard): Selection {
    return new Selection(this, shard, this.reader.match(this.plan.requirement, shard));
  }

  filtered(selection: Selection, filters: readonly Condition[] = this.target.filters): Selection {
    return selection.withDocs(passingAll(filters, selection.shard, selection.docs));
  }

  /** Every hit, within the scope and the filter. */
  selectAll(): Selection[] {
    return this.reader.shards.map((shard) => this.filtered(this.match(shard)));
  }

  patterns(): Pattern[] {
    return this.leaves.flatMap(({ sound, typos, term, weight }, word) =>
      [...sound.forms, ...typos.forms].map(({ atStart = false, ...form }) => {
        return { ...form, word, atStart, weight: term.stopWord ? 0 : Math.max(weight, MIN_SHOWN_WEIGHT) };
      }),
    );
  }
}

function languagesOf({ info, segments }: IndexView): string[] {
  const { language, languageField } = info.settings;
  if (language !== "auto" && languageField === undefined) return [language];
  return [...new Set(segments.flatMap(({ segment }) => segment.directory.languages))].sort();
}
