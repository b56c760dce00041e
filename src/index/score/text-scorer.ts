import { flatMap } from "../../core/lists.ts";
import { CLOSENESS_BONUS, saturate } from "../../engine/ranking.ts";
import type { Bitmap } from "../bitmap.ts";
import { byPosition, type Occurrence, OccurrenceFinder } from "../query/occurrences.ts";
import type { TextQuery } from "../query/text-query.ts";
import type { ChunkMap } from "../segment/chunk-table.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { TermInChunks } from "./chunk-scores.ts";
import { type Bounds, plainScorer, type Scorer } from "./scorer.ts";
import { type ScoredTerm, TextBounds } from "./text-bounds.ts";
import type { BySlot, WordOrder } from "./word-order.ts";

const FEW_OCCURRENCES = 32;

/** With no words, every document scores 1. */
const EVEN = plainScorer(() => 1, 1);

/** The part of a plan that scores text, tied to the dictionary. */
export interface TextScoring {
  /** In the order of their slots. */
  terms: readonly ScoredTerm[];
  /** Undefined when the order of words does not count. */
  order: WordOrder | undefined;
  /** For each level of the impacts, the greatest share of a field. */
  shares: readonly number[];
  /** From relevance feedback. */
  related: readonly { query: TextQuery; weight: number }[];
}

/** The parts of a score before boosts. docs/ranking.md says what each is. */
export interface Relevance {
  words: number;
  closeness: number;
  opening: number;
  related: number;
}

export function totalOf({ words, closeness, opening, related }: Relevance): number {
  return words * (1 + CLOSENESS_BONUS * closeness) + opening + related;
}

/** A document's chunks, for the terms of the query. */
export interface Chunked {
  terms: readonly TermInChunks[];
  /** `Relevance.words` of each chunk. */
  sums: Float64Array;
  relevance(chunk: number): Relevance;
}

/** Scores a document from its tokens, and bounds it from the terms' impacts. */
export class TextScorer implements Scorer {
  readonly #scoring: TextScoring;
  readonly #reader: SegmentReader;
  /** The only documents that the related words count for. */
  readonly #favoured: Bitmap | undefined;
  readonly #chunks: ChunkMap;
  #finder: OccurrenceFinder | undefined;

  constructor(scoring: TextScoring, reader: SegmentReader, favoured: Bitmap | undefined) {
    this.#scoring = scoring;
    this.#reader = reader;
    this.#favoured = favoured;
    this.#chunks = reader.segment.chunks().byDocument;
  }

  bounds(docs: Bitmap): Bounds {
    const { terms, related } = this.#scoring;
    const text = terms.length > 0 ? new TextBounds(this.#scoring, this.#reader, docs) : EVEN.bounds(docs);
    if (!this.#favoured) return text;
    const most = related.reduce((sum, { weight }) => sum + weight, 0);
    return withBonus(text, this.#favoured, most);
  }

  score(doc: number): number {
    return totalOf(this.relevance(doc));
  }

  /** Of the document; or of one of its chunks, which is the best unless `chunk` says which. */
  relevance(doc: number, chunk = -1): Relevance {
    const { terms, order } = this.#scoring;
    if (terms.length === 0) return { words: 1, closeness: 0, opening: 0, related: 0 };
    const chunked = this.#chunks.size > 0 && this.chunked(doc);
    if (chunked) return chunk < 0 ? bestChunk(chunked) : chunked.relevance(chunk);

    const found = this.#find(doc);
    const byTerm = this.#byTerm(found);
    let words = 0;
    for (let n = 0; n < terms.length; n++) words += terms[n].weight * impactOf(byTerm[n]);
    const related = this.#related(doc, found);
    if (!order) return { words, closeness: 0, opening: 0, related };
    const bySlot = this.#bySlot(byTerm);
    return { words, closeness: order.closeness(bySlot), opening: order.opening(bySlot), related };
  }

  /** For each term, how well the document has it, from 0 to 1. */
  termImpacts(doc: number): number[] {
    return this.#byTerm(this.#find(doc)).map(impactOf);
  }

  /** Undefined for a document without chunks. */
  chunked(doc: number): Chunked | undefined {
    const chunks = this.#chunks.get(doc);
    if (!chunks) return undefined;
    const { terms, order } = this.#scoring;
    const found = this.#find(doc);
    const byTerm = this.#byTerm(found);
    const sums = new Float64Array(chunks.length).fill(terms.length > 0 ? 0 : 1);
    const inChunks = byTerm.map((occurrences, n) => {
      this.#reader.deadline.check();
      const term = new TermInChunks(occurrences, chunks);
      for (let chunk = 0; chunk < sums.length; chunk++) sums[chunk] += terms[n].weight * term.impacts[chunk];
      return term;
    });
    const opening = order?.opening(this.#bySlot(byTerm)) ?? 0;
    const related = this.#related(doc, found);
    const relevance = (chunk: number): Relevance => ({
      words: sums[chunk],
      closeness: order?.closeness(this.#bySlot(inChunks.map((term) => term.occurrences(chunk)))) ?? 0,
      opening,
      related,
    });
    return { terms: inChunks, sums, relevance };
  }

  /** Two lists for each term, without typos and with them; then one for each related word. */
  #find(doc: number): BySlot {
    const { terms, related } = this.#scoring;
    this.#finder ??= new OccurrenceFinder(
      flatMap(terms, ({ exact, typos }) => [exact, typos]).concat(related.map(({ query }) => [query])),
      this.#reader,
    );
    return this.#finder.find(doc);
  }

  #byTerm(found: BySlot): BySlot {
    return this.#scoring.terms.map((_, n) => (found[n * 2].length > 0 ? found[n * 2] : found[n * 2 + 1]));
  }

  #bySlot(byTerm: BySlot): BySlot {
    const { terms } = this.#scoring;
    if (terms[terms.length - 1].slot === terms.length - 1) return byTerm;
    const bySlot: Occurrence[][] = [];
    for (const [n, { slot }] of terms.entries()) bySlot[slot] = (bySlot[slot] ?? []).concat(byTerm[n]);
    return bySlot.map((occurrences) => occurrences.sort(byPosition));
  }

  #related(doc: number, found: BySlot): number {
    if (!this.#favoured?.has(doc)) return 0;
    const { terms, related } = this.#scoring;
    return related.reduce((sum, { weight }, n) => sum + weight * impactOf(found[terms.length * 2 + n]), 0);
  }
}

/** Allows some documents up to `most` more. */
function withBonus(bounds: Bounds, docs: Bitmap, most: number): Bounds {
  return {
    maxScores() {
      const maxima = bounds.maxScores();
      for (let block = 0; block < maxima.length; block++) if (docs.hasAnyIn(block)) maxima[block] += most;
      return maxima;
    },
    bound(block, least, into) {
      const any = docs.hasAnyIn(block);
      bounds.bound(block, any ? least - most : least, into);
      if (any) for (let n = 0; n < into.count; n++) if (docs.has(into.docs[n])) into.bounds[n] += most;
    },
  };
}

/** BM25F's saturated frequency times the quality of the match, for the best pool. */
function impactOf(occurrences: readonly Occurrence[]): number {
  const pooled = byPool(occurrences);
  let best = 0;
  for (let n = 0, frequency = 0, quality = 0; n < pooled.length; n++) {
    frequency += pooled[n].worth;
    if (pooled[n].quality > quality) quality = pooled[n].quality;
    if (n + 1 < pooled.length && pooled[n + 1].pool === pooled[n].pool) continue;
    best = Math.max(best, quality * saturate(frequency));
    frequency = quality = 0;
  }
  return best;
}

/** A stable sort. Mostly there is nothing to move, or so little that to start the built-in sort costs more. */
function byPool(occurrences: readonly Occurrence[]): readonly Occurrence[] {
  let sorted: Occurrence[] | undefined;
  for (let n = 1; n < occurrences.length; n++) {
    const one = occurrences[n];
    if ((sorted ?? occurrences)[n - 1].pool <= one.pool) continue;
    if (occurrences.length > FEW_OCCURRENCES) return occurrences.toSorted((a, b) => a.pool - b.pool);
    sorted ??= occurrences.slice();
    let at = n;
    for (; at > 0 && sorted[at - 1].pool > one.pool; at--) sorted[at] = sorted[at - 1];
    sorted[at] = one;
  }
  return sorted ?? occurrences;
}

/** Works out closeness only for chunks whose words alone bring them within its reach of the best. */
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
