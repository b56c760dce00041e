import type { Boost } from "../../engine/prepared-search.ts";
import type { Bitmap } from "../bitmap.ts";
import { filterQuery } from "../query/filter-query.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { DocValues } from "../values/doc-values.ts";
import type { Bounds, Scorer } from "./scorer.ts";

/** A mean is kept to so many digits that neither the order of adding nor a small write changes it. */
const MEAN_DIGITS = 3;

/** Gives each boost by a number that has no `halfAt` the mean of its field. */
export function settleBoosts(boosts: readonly Boost[], readers: readonly SegmentReader[]): readonly Boost[] {
  return boosts.map((boost) => {
    if (boost.type !== "number" || boost.halfAt !== undefined) return boost;
    const parts = readers.flatMap((reader) => DocValues.of(reader, boost.field)?.totals() ?? []);
    const mean = parts.reduce((sum, part) => sum + part.sum, 0) / parts.reduce((sum, { count }) => sum + count, 0);
    return { ...boost, halfAt: mean > 0 ? Number(mean.toPrecision(MEAN_DIGITS)) : 1 };
  });
}

/** How far a boost applies, from 0 to 1. */
interface Strength {
  weight: number;
  of(doc: number): number;
  /** At least that of each document of the block. */
  maxIn(block: number): number;
}

/** A constant for the documents of a set. */
export interface TierDocs {
  score: number;
  docs: Bitmap;
}

/** Multiplies another scorer's scores by the boosts and the index's weight, and then adds the tiers. */
export class BoostedScorer implements Scorer {
  readonly #base: Scorer;
  readonly #weight: number;
  readonly #strengths: readonly Strength[];
  /** The sum of the tiers that all the matches are in, and the other tiers. */
  readonly #common: number;
  readonly #tiers: readonly TierDocs[];

  /** `among`: the only documents that it is asked about. */
  constructor(
    base: Scorer,
    { boosts, weight, tiers }: { boosts: readonly Boost[]; weight: number; tiers: readonly TierDocs[] },
    reader: SegmentReader,
    among: Bitmap,
  ) {
    this.#base = base;
    this.#weight = weight;
    this.#strengths = boosts
      .map((boost) => strengthOf(boost, reader, among))
      .filter((strength) => strength !== undefined);
    const common = tiers.slice(0, tiers.findIndex(({ docs }) => docs !== among) >>> 0);
    this.#common = common.reduce((sum, { score }) => sum + score, 0);
    this.#tiers = tiers.slice(common.length);
  }

  bounds(docs: Bitmap): Bounds {
    const base = this.#base.bounds(docs);
    return {
      maxScores: () => {
        const maxima = base.maxScores();
        for (let block = 0; block < maxima.length; block++)
          maxima[block] = this.#maxTiers(block) + this.#maxFactor(block) * maxima[block];
        return maxima;
      },
      bound: (block, least, into) => {
        const factor = this.#maxFactor(block);
        base.bound(block, factor > 0 ? (least - this.#maxTiers(block)) / factor : -Infinity, into);
        for (let n = 0; n < into.count; n++) into.bounds[n] = this.total(into.docs[n], into.bounds[n]);
      },
    };
  }

  score(doc: number): number {
    return this.total(doc, this.#base.score(doc));
  }

  /** What a document's relevance becomes. */
  total(doc: number, relevance: number): number {
    const tiers = this.#tiers;
    let sum = this.#common;
    for (let n = 0; n < tiers.length; n++) if (tiers[n].docs.has(doc)) sum += tiers[n].score;
    return sum + this.factor(doc) * relevance;
  }

  factor(doc: number): number {
    const strengths = this.#strengths;
    let factor = 1;
    let unburied = 1;
    for (let n = 0; n < strengths.length; n++) {
      const change = strengths[n].weight * strengths[n].of(doc);
      if (change < 0) unburied *= 1 + change;
      else factor += change;
    }
    return this.#weight * factor * unburied;
  }

  #maxFactor(block: number): number {
    let factor = 1;
    for (const strength of this.#strengths) if (strength.weight > 0) factor += strength.weight * strength.maxIn(block);
    return this.#weight * factor;
  }

  #maxTiers(block: number): number {
    let sum = this.#common;
    for (const { docs, score } of this.#tiers) if (docs.hasAnyIn(block)) sum += score;
    return sum;
  }
}

/** Undefined when the segment lacks the field. */
function strengthOf(boost: Boost, reader: SegmentReader, among: Bitmap): Strength | undefined {
  const { weight } = boost;
  if (boost.type === "filter") {
    const docs = filterQuery(boost.condition).docs(reader, among);
    return { weight, of: (doc) => Number(docs.has(doc)), maxIn: (block) => Number(docs.hasAnyIn(block)) };
  }
  const values = DocValues.of(reader, boost.field);
  if (!values) return undefined;
  const { halfAt = 1 } = boost;
  if (boost.type === "nearness") {
    const places = values.geo();
    return { weight, of: (doc) => halfAt / (halfAt + places.meters(boost.from, doc)), maxIn: () => 1 };
  }
  const { byDocument, byBlock } = values.maxima({ scale: boost.type === "recency" ? "date" : "number" }, 1);
  // Both rise with the value, also once they are rounded.
  const curve =
    boost.type === "recency"
      ? (date: number): number => halfAt / (halfAt + Math.max(0, boost.now - date))
      : (value: number): number => (value > 0 ? 1 - halfAt / (value + halfAt) : 0);
  return { weight, of: (doc) => curve(byDocument[doc]), maxIn: (block) => curve(byBlock[block]) };
}
