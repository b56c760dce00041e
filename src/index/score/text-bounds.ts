import { CLOSENESS_BONUS, MISSING_STOP_WORD_SHARE, START_BONUS, WHOLE_BONUS } from "../../engine/ranking.ts";
import { scratch } from "../arena.ts";
import { BLOCK_SIZE, blockCount } from "../bitmap.ts";
import type { TextQuery } from "../query/text-query.ts";
import { LEVELS } from "../query/weighting.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { IMPACT_UNIT, type Impacts, WHOLE } from "./impacts.ts";
import type { WordOrder } from "./word-order.ts";

/** More than the kernels' single precision can be off by. */
const ROUNDING = 1e-5;
/** Slots share so many bits of a mask, round and round. */
const MASK_BITS = 12;
/** Beside so many other words, a stop word is taken to be everywhere: its long list would rule out little. */
const ENOUGH_WITHOUT_STOP_WORDS = 3;
const GREATEST_CELL = 0xffff;

/** A word or a phrase of the query, tied to the dictionary. */
export interface ScoredTerm {
  slot: number;
  weight: number;
  stopWord: boolean;
  exact: readonly TextQuery[];
  /** These count only in a document that has none of `exact`. */
  typos: readonly TextQuery[];
  impacts(reader: SegmentReader): Impacts;
}

interface Part {
  bit: number;
  /** What one unit of its impact is worth. */
  unit: number;
  /** By four bits of a cell, the most that the opening bonus can be: if the query starts, and if it ends, with it. */
  firsts: Float64Array | undefined;
  lasts: Float64Array | undefined;
}

/** What is known of some documents, or some blocks, before any of their tokens are read. */
class Sums {
  readonly words: Float64Array;
  /** A bit for each slot that has a term. */
  readonly slots: Int32Array;
  readonly firsts: Float64Array;
  readonly lasts: Float64Array;

  constructor(length: number) {
    this.words = scratch(Float64Array, length);
    this.slots = scratch(Int32Array, length);
    this.firsts = scratch(Float64Array, length);
    this.lasts = scratch(Float64Array, length);
  }

  add(at: number, cell: number, { bit, unit, firsts, lasts }: Part): void {
    this.words[at] += unit * (cell >>> 8);
    this.slots[at] |= bit;
    if (firsts !== undefined && firsts[(cell >>> 4) & 15] > this.firsts[at])
      this.firsts[at] = firsts[(cell >>> 4) & 15];
    if (lasts !== undefined && lasts[cell & 15] > this.lasts[at]) this.lasts[at] = lasts[cell & 15];
  }

  reset(at: number, to: Sums): void {
    this.words[at] = to.words[0];
    this.slots[at] = to.slots[0];
    this.firsts[at] = to.firsts[0];
    this.lasts[at] = to.lasts[0];
  }
}

/** Bounds words, closeness and the opening bonus by the terms' impacts, a block at a time. */
export class TextBounds {
  readonly #size: number;
  readonly #order: WordOrder | undefined;
  readonly #parts: (Part & { impacts: Impacts })[] = [];
  /** What every document is granted. */
  readonly #base = new Sums(1);
  readonly #inBlock = new Sums(BLOCK_SIZE);
  /** The slots without which there is no opening bonus. */
  #needed = 0;
  /** By mask, the most that closeness can multiply by; 0 until it is worked out. */
  readonly #factors: Float64Array;

  /** `shares`: for each of LEVELS, the greatest share of a field. */
  constructor(
    terms: readonly ScoredTerm[],
    order: WordOrder | undefined,
    shares: readonly number[],
    reader: SegmentReader,
  ) {
    const slots = terms[terms.length - 1].slot + 1;
    const sparing = terms.filter(({ stopWord }) => !stopWord).length >= ENOUGH_WITHOUT_STOP_WORDS;
    this.#size = reader.size;
    this.#order = order;
    this.#factors = scratch(Float64Array, 1 << Math.min(slots, MASK_BITS));
    this.#base.words[0] = ROUNDING;
    for (const term of terms) {
      const { slot, weight, stopWord } = term;
      const [bit, ends] = [1 << (slot % MASK_BITS), slot === slots - 1];
      const best = bestQualities(term, reader);
      const kept = MISSING_STOP_WORD_SHARE ** slot * Math.max(best.whole, best.partial);
      const first = (whole: boolean): number => kept * (START_BONUS + (whole || !ends ? WHOLE_BONUS : 0));
      const last = (whole: boolean): number =>
        Math.max(best.partial * START_BONUS, whole ? best.whole * (START_BONUS + WHOLE_BONUS) : 0);
      const part = {
        bit,
        unit: weight * IMPACT_UNIT,
        firsts: order && slot <= order.lastFirst ? byLevel(shares, first) : undefined,
        lasts: order && ends ? byLevel(shares, last) : undefined,
      };
      if (order && !order.optional[slot]) this.#needed |= bit;
      if (stopWord && sparing) this.#base.add(0, GREATEST_CELL, part);
      else this.#parts.push({ ...part, impacts: term.impacts(reader) });
    }
  }

  maxScores(): Float64Array {
    const blocks = blockCount(this.#size);
    const sums = new Sums(blocks);
    for (let block = 0; block < blocks; block++) sums.reset(block, this.#base);
    for (const part of this.#parts) {
      const { maxima } = part.impacts;
      for (let block = 0; block < blocks; block++) if (maxima[block] !== 0) sums.add(block, maxima[block], part);
    }
    for (let block = 0; block < blocks; block++) sums.words[block] = this.#total(sums, block);
    return sums.words;
  }

  bound(block: number, docs: Int32Array, count: number, bounds: Float64Array): void {
    const sums = this.#inBlock;
    // The sums of other documents than these are left to grow: nothing reads them before they are reset.
    for (let n = 0; n < count; n++) sums.reset(docs[n] % BLOCK_SIZE, this.#base);
    for (const part of this.#parts) {
      const { starts, offsets, cells } = part.impacts;
      for (let at = starts[block], end = starts[block + 1]; at < end; at++) sums.add(offsets[at], cells[at], part);
    }
    for (let n = 0; n < count; n++) bounds[n] = this.#total(sums, docs[n] % BLOCK_SIZE);
  }

  #total({ words, slots, firsts, lasts }: Sums, at: number): number {
    const mask = slots[at];
    const opening = (mask & this.#needed) === this.#needed ? Math.min(firsts[at], lasts[at]) : 0;
    return words[at] * (this.#factors[mask] || this.#factorOf(mask)) + opening;
  }

  #factorOf(mask: number): number {
    const most = this.#order?.maxCloseness((slot) => (mask & (1 << (slot % MASK_BITS))) !== 0) ?? 0;
    this.#factors[mask] = 1 + CLOSENESS_BONUS * most;
    return this.#factors[mask];
  }
}

function bestQualities({ exact, typos }: ScoredTerm, reader: SegmentReader): { whole: number; partial: number } {
  const best = { whole: 0, partial: 0 };
  for (const query of [...exact, ...typos]) {
    for (const { quality, partial } of query.postings(reader)) {
      if (partial) best.partial = Math.max(best.partial, quality);
      else best.whole = Math.max(best.whole, quality);
    }
  }
  return best;
}

function byLevel(shares: readonly number[], bonus: (whole: boolean) => number): Float64Array {
  const table = scratch(Float64Array, 16);
  for (const [n, level] of LEVELS.entries()) {
    table[level] = shares[n] * bonus(false);
    table[level | WHOLE] = shares[n] * bonus(true);
  }
  return table;
}
