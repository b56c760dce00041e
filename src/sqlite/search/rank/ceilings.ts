import { CLOSENESS_BONUS } from "../../../engine/ranking.ts";
import { scratch } from "../arena.ts";
import { greater, lesser } from "../branchless.ts";
import { align } from "../doc-sets.ts";
import { IMPACT_UNIT, OPENING_UNIT, type WordList } from "../lists/tally.ts";
import { wordList } from "../lists/word-lists.ts";
import type { Readings } from "../plan/leaf.ts";
import type { Selection } from "../selection.ts";
import type { Shard } from "../shard.ts";
import { NONE, roleOf } from "./roles.ts";
import { type Scoring, tierScores } from "./scoring.ts";

/** With fewer hits, there is too little to save. */
const MANY_HITS = 500;
/** Ceilings take a pass over whole word lists, which does not pay for fewer hits than one in so many documents. */
const MAX_SPARSENESS = 64;
/** The impacts of a word with less of the query's weight are not added up: every hit is given that weight. */
const SLIGHT_WEIGHT = 0.01;
/** More than sums in single precision can be off by. */
const ROUNDING = 1e-5;

/** By document, and at least as much as what `WordSums` finds. */
interface RoughSums {
  words: Float32Array;
  /** To be added to each of `words`. */
  slight: number;
  firsts: Uint8Array;
  lasts: Uint8Array;
}

/**
 * For each hit, a score that it cannot pass without related words: looser than a scorer's bound, and far cheaper.
 * Undefined where that does not pay, or does not hold.
 */
export function ceilingsOf({ docs, shard, search, settled }: Selection): Float64Array | undefined {
  if (docs.length < Math.max(MANY_HITS, shard.segment.size / MAX_SPARSENESS) || settled) return undefined;
  const { scoring } = search;
  if (scoring.slots.length < 2 || scoring.boosts.length > 0 || shard.segment.chunks().size > 0) return undefined;
  const ceilings = tierScores(scoring, shard, docs);
  addRelevance(ceilings, docs, roughSums(scoring, shard), scoring);
  return ceilings;
}

function addRelevance(ceilings: Float64Array, docs: Uint32Array, sums: RoughSums, scoring: Scoring): void {
  const { words, slight, firsts, lasts } = sums;
  const wordUnit = scoring.indexWeight * (scoring.order ? 1 + CLOSENESS_BONUS : 1);
  const openingUnit = scoring.indexWeight * OPENING_UNIT;
  for (let hit = 0; hit < docs.length; hit++) {
    const doc = docs[hit];
    ceilings[hit] += (words[doc] + slight) * wordUnit + lesser(firsts[doc], lasts[doc]) * openingUnit;
  }
}

function roughSums(scoring: Scoring, shard: Shard): RoughSums {
  const { size } = shard.segment;
  const [firsts, lasts] = [scratch(Uint8Array, size), scratch(Uint8Array, size)];
  const sums = { words: scratch(Float32Array, size), slight: ROUNDING, firsts, lasts };
  const listsOf = ({ readings }: Readings): WordList[] => readings.map((reading) => wordList(reading, shard));
  for (const [slot, leaves] of scoring.slots.entries()) {
    const { first, kept, last } = roleOf(slot, scoring);
    for (const leaf of leaves) {
      shard.deadline.check();
      const [own, ...others] = listsOf(leaf.sound);
      const slips = listsOf(leaf.typos);
      for (const list of scoring.openings ? [own, ...others, ...slips] : []) {
        if (first !== NONE) raiseOpenings(firsts, list, first, kept);
        if (last !== NONE) raiseOpenings(lasts, list, last, 1);
      }
      if (leaf.weight < SLIGHT_WEIGHT) {
        sums.slight += leaf.weight;
        continue;
      }
      addImpacts(sums.words, own, leaf.weight);
      for (const list of others) addExcess(sums.words, list, own, leaf.weight);
      for (const list of slips) addImpacts(sums.words, list, leaf.weight);
    }
  }
  return sums;
}

function addImpacts(sums: Float32Array, { docs, impacts }: WordList, weight: number): void {
  const unit = weight * IMPACT_UNIT;
  for (let at = 0; at < docs.length; at++) sums[docs[at]] += unit * impacts[at];
}

/** Of a word's readings only the best counts, so another adds just what it has over the word's own. */
function addExcess(sums: Float32Array, list: WordList, own: WordList, weight: number): void {
  addImpacts(sums, list, weight);
  const { count, left, right } = align(list.docs, own.docs);
  for (let n = 0; n < count; n++)
    sums[list.docs[left[n]]] -= weight * IMPACT_UNIT * lesser(list.impacts[left[n]], own.impacts[right[n]]);
}

function raiseOpenings(most: Uint8Array, { docs, openings }: WordList, which: number, share: number): void {
  const in256ths = Math.ceil(share * 256) | 0;
  for (let at = 0; at < docs.length; at++) {
    const doc = docs[at];
    most[doc] = greater(most[doc], (openings[at * 3 + which] * in256ths + 255) >> 8);
  }
}
