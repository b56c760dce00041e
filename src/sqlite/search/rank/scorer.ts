import { CLOSENESS_BONUS } from "../../../engine/ranking.ts";
import type { Chunk } from "../../segment/chunk-table.ts";
import { scratch } from "../arena.ts";
import { reaching } from "../doc-sets.ts";
import { OPENING_UNIT } from "../lists/tally.ts";
import { FieldTable } from "../lists/weighting.ts";
import type { Shard } from "../shard.ts";
import { boostFactors } from "./boosts.ts";
import { WordInChunks } from "./chunk-scores.ts";
import { byPosition, Evidence, type Occurrence } from "./evidence.ts";
import { type Scores, type Scoring, tierScores } from "./scoring.ts";
import type { Placed } from "./word-order.ts";
import { WordSums } from "./word-sums.ts";

/** A score before boosts is `words * (1 + CLOSENESS_BONUS * closeness) + opening + related`. */
export interface Relevance {
  words: number;
  closeness: number;
  opening: number;
  related: number;
}

/** A document's chunks, for the words of the query. */
export interface Chunked {
  /** In the order of the query. */
  words: readonly WordInChunks[];
  /** `Relevance.words` of each chunk. */
  sums: Float64Array;
  relevance(chunk: number): Relevance;
}

/** Scores a shard's hits: a bound for each from the word lists, and on demand the score, for which it reads positions. */
export class Scorer implements Scores {
  readonly bounds: Float64Array;
  readonly evidence: Evidence;
  readonly #scoring: Scoring;
  readonly shard: Shard;
  readonly #docs: Uint32Array;
  readonly #tiers: Float64Array;
  readonly #sums: WordSums;
  readonly #factors: Float64Array | undefined;
  readonly #chunks: ReadonlyMap<number, readonly Chunk[]>;
  #table: FieldTable | undefined;

  constructor(scoring: Scoring, shard: Shard, docs: Uint32Array) {
    this.#scoring = scoring;
    this.shard = shard;
    this.#docs = docs;
    this.#chunks = shard.segment.chunks();
    this.evidence = new Evidence(shard);
    this.#sums = new WordSums(scoring, shard, docs);
    this.#tiers = tierScores(scoring, shard, docs);
    if (scoring.leaves.length === 0) this.#sums.words.fill(1);
    this.#factors = scoring.boosts.length > 0 ? boostFactors(scoring.boosts, shard, docs) : undefined;
    this.bounds = this.#bound();
    this.focus(Number.NEGATIVE_INFINITY);
  }

  focus(least: number): void {
    // A document with chunks may be several hits, and the hits are then no set.
    if (this.#chunks.size === 0) this.evidence.expect(() => reaching(least, this.bounds, this.#docs));
  }

  score(hit: number): number {
    const sure = this.#scoring.order === undefined && !this.#isChunked(hit);
    return sure ? this.bounds[hit] : this.total(hit, this.relevance(hit));
  }

  total(hit: number, { words, closeness, opening, related }: Relevance): number {
    return this.tier(hit) + this.factor(hit) * (words * (1 + CLOSENESS_BONUS * closeness) + opening + related);
  }

  tier(hit: number): number {
    return this.#tiers[hit];
  }

  /** The boosts and the index's weight. */
  factor(hit: number): number {
    return this.#scoring.indexWeight * (this.#factors ? this.#factors[hit] : 1);
  }

  /** Of the document, or of its best chunk. */
  relevance(hit: number): Relevance {
    const chunked = this.#isChunked(hit) && this.chunked(hit);
    if (chunked) return bestChunk(chunked);
    const { order } = this.#scoring;
    const { words, related, placed: present } = this.#sums;
    const relevance = { words: words[hit], closeness: 0, opening: this.#openingBound(hit), related: related[hit] };
    if (!order || (order.reach(present[hit]) === 0 && relevance.opening === 0)) return relevance;
    const placed = this.#bySlot(this.#occurrences(hit));
    relevance.closeness = order.closeness(placed);
    relevance.opening = this.#opening(hit, () => placed);
    return relevance;
  }

  /** Undefined for a document without chunks. */
  chunked(hit: number): Chunked | undefined {
    const doc = this.#docs[hit];
    const chunks = this.#chunks.get(doc);
    if (!chunks) return undefined;
    const { leaves, order } = this.#scoring;
    // A long query repeats its commonest words, which a long document is full of.
    const known = new Map<string, { found: Occurrence[]; inChunks: WordInChunks }>();
    const seen = leaves.map((leaf) => {
      this.shard.deadline.check();
      const key = leaf.sound.readings.map((reading) => reading.key).join() + leaf.term.text;
      const found = known.get(key)?.found ?? this.evidence.of(leaf, doc, true);
      const word = known.get(key) ?? { found, inChunks: new WordInChunks(found, chunks, doc, this.#fields()) };
      known.set(key, word);
      return word;
    });
    const words = seen.map(({ inChunks }) => inChunks);
    const sums = new Float64Array(chunks.length).fill(leaves.length > 0 ? 0 : 1);
    for (const [n, leaf] of leaves.entries()) {
      const weight = leaf.weight;
      for (let chunk = 0; chunk < sums.length; chunk++) sums[chunk] += weight * words[n].impacts[chunk];
    }
    const opening = this.#opening(hit, () => this.#bySlot(seen.map(({ found }) => found)));
    const relevance = (chunk: number): Relevance => ({
      words: sums[chunk],
      closeness: order?.closeness(this.#bySlot(words.map((word) => word.occurrences(chunk)))) ?? 0,
      opening,
      related: this.#sums.related[hit],
    });
    return { words, sums, relevance };
  }

  #opening(hit: number, placed: () => Placed): number {
    const { order } = this.#scoring;
    const bound = this.#openingBound(hit);
    return order && bound > 0 ? Math.min(bound, order.opening(placed(), this.#fields().shares)) : bound;
  }

  #bound(): Float64Array {
    const { words, related, placed } = this.#sums;
    const { order } = this.#scoring;
    const bounds = scratch(Float64Array, this.#docs.length);
    for (let hit = 0; hit < bounds.length; hit++) {
      const most =
        (this.#isChunked(hit) ? 1 : words[hit]) * (order ? 1 + CLOSENESS_BONUS * order.reach(placed[hit]) : 1);
      bounds[hit] = this.tier(hit) + this.factor(hit) * (most + this.#openingBound(hit) + related[hit]);
    }
    return bounds;
  }

  #isChunked(hit: number): boolean {
    return this.#chunks.size > 0 && this.#scoring.leaves.length > 0 && this.#chunks.has(this.#docs[hit]);
  }

  #openingBound(hit: number): number {
    return this.#scoring.openings ? Math.min(this.#sums.firsts[hit], this.#sums.lasts[hit]) * OPENING_UNIT : 0;
  }

  #occurrences(hit: number): Occurrence[][] {
    return this.#scoring.leaves.map((leaf) => this.evidence.of(leaf, this.#docs[hit], true));
  }

  #bySlot(byLeaf: readonly Occurrence[][]): Placed {
    const { slots } = this.#scoring;
    if (slots.length === byLeaf.length) return byLeaf;
    let next = 0;
    return slots.map((leaves) => leaves.flatMap(() => byLeaf[next++]).sort(byPosition));
  }

  #fields(): FieldTable {
    this.#table ??= FieldTable.of(this.#scoring.weighting, this.shard.segment);
    return this.#table;
  }
}

/** Reads closeness only for chunks whose words alone bring them within its reach of the best. */
function bestChunk({ sums, relevance }: Chunked): Relevance {
  const worth = ({ words, closeness }: Relevance): number => words * (1 + CLOSENESS_BONUS * closeness);
  const [first, ...others] = [...sums.keys()].sort((a, b) => sums[b] - sums[a]);
  let best = relevance(first);
  for (const chunk of others) {
    if (sums[chunk] * (1 + CLOSENESS_BONUS) <= worth(best)) break;
    const rival = relevance(chunk);
    if (worth(rival) > worth(best)) best = rival;
  }
  return best;
}
