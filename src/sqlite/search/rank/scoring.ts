import type { Boost } from "../../../engine/prepared-search.ts";
import type { Tier } from "../../../engine/search/plan.ts";
import { scratch } from "../arena.ts";
import { align } from "../doc-sets.ts";
import type { Reading } from "../lists/reading.ts";
import type { Weighting } from "../lists/weighting.ts";
import type { Leaf } from "../plan/leaf.ts";
import type { Shard } from "../shard.ts";
import type { WordOrder } from "./word-order.ts";

/** All that decides the scores of one index's matches. */
export interface Scoring {
  leaves: readonly Leaf[];
  slots: readonly (readonly Leaf[])[];
  /** Undefined when the query has one place or none, or its words have no order. */
  order: WordOrder | undefined;
  /** Whether a value that starts with the query earns a bonus. */
  openings: boolean;
  weighting: Weighting;
  /** Terms that were not typed, from relevance feedback. */
  related: readonly RelatedTerm[];
  /** The only documents that the related terms count for. */
  favoured: ReadonlyMap<Shard, Uint32Array>;
  boosts: readonly Boost[];
  indexWeight: number;
  tiers: readonly (Tier & { docsIn(shard: Shard): Uint32Array })[];
}

export interface RelatedTerm {
  text: string;
  reading: Reading;
  weight: number;
}

export interface Scores {
  /** For each hit, a score that it cannot exceed. */
  readonly bounds: Float64Array;
  score(hit: number): number;
  /** Promises that, until the next call, only hits with at least this bound are scored. */
  focus?(least: number): void;
}

/** What the tiers add to the score of each of `docs`. */
export function tierScores({ tiers }: Scoring, shard: Shard, docs: Uint32Array): Float64Array {
  const scores = scratch(Float64Array, docs.length);
  for (const { score, docsIn } of tiers) {
    const { count, left } = align(docs, docsIn(shard));
    for (let n = 0; n < count; n++) scores[left[n]] += score;
  }
  return scores;
}
