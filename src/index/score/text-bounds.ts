import { CLOSENESS_BONUS, MISSING_STOP_WORD_SHARE, START_BONUS, WHOLE_BONUS } from "../../engine/ranking.ts";
import { lazy } from "../../text/lazy.ts";
import { scratch } from "../arena.ts";
import { type Bitmap, BLOCK_SIZE, blockCount } from "../bitmap.ts";
import { Workspace } from "../kernels/kernels.ts";
import type { TextQuery } from "../query/text-query.ts";
import { LEVELS } from "../query/weighting.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { IMPACT_UNIT, type Impacts, type Qualities, qualitiesOf, WHOLE } from "./impacts.ts";
import type { Bounds, Candidates } from "./scorer.ts";
import type { WordOrder } from "./word-order.ts";

/** More than the kernels' single precision can be off by. */
const ROUNDING = 1e-4;
/** Slots share so many bits of a mask, round and round. */
const MASK_BITS = 12;
/** Beside so many other words, a stop word is taken to be everywhere: its long list would rule out little. */
const ENOUGH_WITHOUT_STOP_WORDS = 3;

/** The structures of kernels/assembly/bounds.ts, in words of four bytes. */
const QUERY = { words: 0, first: 1, last: 2, slots: 3, needed: 4, size: 12 };
const TERM = { unit: 5, opens: 6, rival: 7, firsts: 8, lasts: 24, size: 40 };
/** For each document of a block: its sums, and its greatest impact in rival lists. */
const SUMS_BYTES = 17;

/** A word or a phrase of the query, tied to the dictionary. */
export interface ScoredTerm {
  slot: number;
  weight: number;
  stopWord: boolean;
  exact: readonly TextQuery[];
  /** These count only in a document that has none of `exact`. */
  typos: readonly TextQuery[];
  /** Undefined when they are not worth making to bound so many documents. */
  impacts(reader: SegmentReader, documents: number): readonly Impacts[] | undefined;
}

/** The impacts stay in a workspace of their own from one block to the next, while other kernels run in between. */
const ownWorkspace = lazy(() => new Workspace());
let resident: symbol | undefined;

/**
 * Bounds the score for text by the terms' impacts:
 *
 * - words, by the sum of the impacts;
 * - closeness, by the pairs of which the document has both words;
 * - the opening bonus, by the lesser of what the first word and the last allow, if every needed word is there.
 */
export class TextBounds implements Bounds {
  readonly #id = Symbol();
  readonly #terms: readonly ScoredTerm[];
  readonly #order: WordOrder | undefined;
  readonly #shares: readonly number[];
  readonly #reader: SegmentReader;
  readonly #docs: Bitmap;
  /** Addresses. */
  #query = 0;
  #output = 0;

  /** `shares`: for each of LEVELS, the greatest share of a field. `docs`: those to bound. */
  constructor(
    { terms, order, shares }: { terms: readonly ScoredTerm[]; order: WordOrder | undefined; shares: readonly number[] },
    reader: SegmentReader,
    docs: Bitmap,
  ) {
    this.#terms = terms;
    this.#order = order;
    this.#shares = shares;
    this.#reader = reader;
    this.#docs = docs;
  }

  maxScores(): Float64Array {
    const space = this.#load();
    const blocks = blockCount(this.#reader.size);
    space.kernels.boundBlocks(this.#query, blocks, this.#output);
    const maxima = scratch(Float64Array, blocks);
    maxima.set(new Float64Array(space.bytes.buffer, this.#output, blocks));
    return maxima;
  }

  bound(block: number, least: number, into: Candidates): void {
    const { kernels, integers, floats } = this.#load();
    into.count = kernels.boundDocuments(this.#query, block, least, this.#output);
    for (let n = 0, at = this.#output / 4; n < into.count; n++, at += 2) {
      into.docs[n] = integers[at];
      into.bounds[n] = floats[at + 1];
    }
  }

  #load(): Workspace {
    const space = ownWorkspace();
    if (resident === this.#id) return space;
    resident = undefined;
    const [terms, order, reader] = [this.#terms, this.#order, this.#reader];
    const slots = terms[terms.length - 1].slot + 1;
    const sparing = terms.filter(({ stopWord }) => !stopWord).length >= ENOUGH_WITHOUT_STOP_WORDS;
    const pairs = order?.pairs ?? [];

    const lists = terms.map((term) => (term.stopWord && sparing ? undefined : term.impacts(reader, this.#docs.count)));
    space.begin();
    const addresses = lists.map((ofTerm = []) => ofTerm.map(({ bytes }) => space.put(bytes)));
    const docs = space.put(this.#docs.bytes);
    const sums = space.reserve(BLOCK_SIZE * SUMS_BYTES);
    this.#output = space.reserve(Math.max(BLOCK_SIZE, blockCount(reader.size)) * 8);
    const query = space.reserve(QUERY.size * 4);
    const firstTerm = space.reserve(addresses.reduce((sum, { length }) => sum + length, 1) * TERM.size * 4);
    const firstPair = space.reserve(pairs.length * 8);
    const factors = space.reserve(4 << Math.min(slots, MASK_BITS));
    const { integers, floats } = space;
    space.bytes.fill(0, query, space.top);

    const base = query / 4;
    let at = firstTerm / 4;
    floats[base + QUERY.words] = ROUNDING;
    for (const [n, term] of terms.entries()) {
      const [ofTerm, bit] = [lists[n], bitOf(term.slot)];
      if (order && !order.optional[term.slot]) integers[base + QUERY.needed] |= bit;
      for (let list = 0; ofTerm && list < ofTerm.length; list++, at += TERM.size) {
        const { maximaAt, offsetsAt, cellsAt, qualities } = ofTerm[list];
        const address = addresses[n][list];
        integers.set([address, address + maximaAt, address + offsetsAt, address + cellsAt, bit], at);
        floats[at + TERM.unit] = term.weight * IMPACT_UNIT;
        integers[at + TERM.opens] = Number(this.#tabulateOpenings(term.slot, qualities, floats, at));
        integers[at + TERM.rival] = ofTerm.length > 1 ? list + 1 : 0;
      }
      if (ofTerm) continue;
      // Without impacts, every document is taken to have the term at its best.
      const best = LEVELS[0] | WHOLE;
      this.#tabulateOpenings(term.slot, qualitiesOf([...term.exact, ...term.typos], reader), floats, at);
      floats[base + QUERY.words] += term.weight;
      floats[base + QUERY.first] = Math.max(floats[base + QUERY.first], floats[at + TERM.firsts + best]);
      floats[base + QUERY.last] = Math.max(floats[base + QUERY.last], floats[at + TERM.lasts + best]);
      integers[base + QUERY.slots] |= bit;
      floats.fill(0, at, at + TERM.size);
    }
    for (const [n, { first, second, weight }] of pairs.entries()) {
      integers[firstPair / 4 + n * 2] = bitOf(first) | bitOf(second);
      floats[firstPair / 4 + n * 2 + 1] = CLOSENESS_BONUS * weight;
    }
    integers.set(
      [firstTerm, at * 4, firstPair, firstPair + pairs.length * 8, factors, sums, docs],
      base + QUERY.needed + 1,
    );
    this.#query = query;
    resident = this.#id;
    return space;
  }

  /** By four bits of a cell, the most that the opening bonus can be. False if the term can neither start nor end one. */
  #tabulateOpenings(slot: number, { whole, partial }: Qualities, into: Float32Array, at: number): boolean {
    const order = this.#order;
    const starts = order !== undefined && slot <= order.lastFirst;
    const ends = order !== undefined && slot === order.optional.length - 1;
    if (!starts && !ends) return false;
    const [firsts, lasts] = [at + TERM.firsts, at + TERM.lasts];
    const first = starts ? MISSING_STOP_WORD_SHARE ** slot * Math.max(whole, partial) : 0;
    for (const [n, level] of LEVELS.entries()) {
      const share = this.#shares[n];
      into[firsts + level] = share * first * (START_BONUS + (ends ? 0 : WHOLE_BONUS));
      into[firsts + (level | WHOLE)] = share * first * (START_BONUS + WHOLE_BONUS);
      if (!ends) continue;
      into[lasts + level] = share * partial * START_BONUS;
      into[lasts + (level | WHOLE)] = share * Math.max(partial * START_BONUS, whole * (START_BONUS + WHOLE_BONUS));
    }
    return true;
  }
}

function bitOf(slot: number): number {
  return 1 << (slot % MASK_BITS);
}
