import { scratch } from "../arena.ts";
import { greater } from "../branchless.ts";
import { align, NO_DOCS } from "../doc-sets.ts";
import { Among } from "../lists/among.ts";
import type { Reading } from "../lists/reading.ts";
import { IMPACT_UNIT, LAST } from "../lists/tally.ts";
import { wordList, wordListFor } from "../lists/word-lists.ts";
import type { Shard } from "../shard.ts";
import { NONE, type Role, roleOf } from "./roles.ts";
import type { Scoring } from "./scoring.ts";

/** What the word lists alone, without positions, tell about each of a shard's hits. */
export class WordSums {
  /** The words' weights times their impacts. */
  readonly words: Float64Array;
  readonly related: Float64Array;
  /** A bit for each place in the query, counted round in 32s, at which the hit has occurrences. */
  readonly placed: Int32Array;
  /** In OPENING_UNITs. The lesser is the opening bonus if the query has one place, and else a bound on it. */
  readonly firsts: Uint8Array;
  readonly lasts: Uint8Array;
  readonly #docs: Uint32Array;
  readonly #shard: Shard;
  /** Which readings last touched each hit, and the best impact that they gave it. */
  readonly #stamps: Int32Array;
  readonly #best: Uint16Array;

  constructor(scoring: Scoring, shard: Shard, docs: Uint32Array) {
    const size = docs.length;
    this.words = scratch(Float64Array, size);
    this.related = scratch(Float64Array, size);
    this.placed = scratch(Int32Array, size);
    this.#stamps = scratch(Int32Array, size);
    this.#best = scratch(Uint16Array, size);
    this.firsts = scratch(Uint8Array, size);
    this.lasts = scratch(Uint8Array, size);
    this.#docs = docs;
    this.#shard = shard;

    let stamp = 0;
    for (const [slot, leaves] of scoring.slots.entries()) {
      const role = { bit: 1 << slot, ...roleOf(slot, scoring) };
      for (const leaf of leaves) {
        shard.deadline.check();
        stamp += 2;
        for (const reading of leaf.sound.readings) this.#add(reading, leaf.weight, stamp, role);
        for (const reading of leaf.typos.readings) this.#add(reading, leaf.weight, stamp + 1, role);
      }
    }
    if (scoring.related.length > 0) this.#addRelated(scoring);
  }

  /** Of one word's readings only the best counts. An odd stamp is a typo's, which counts only for want of the word. */
  #add(reading: Reading, weight: number, stamp: number, role: Role & { bit: number }): void {
    const { docs, impacts, openings } = wordList(reading, this.#shard);
    const { count, left, right } = align(this.#docs, docs);
    const { words, placed, firsts, lasts } = this;
    const stamps = this.#stamps;
    const best = this.#best;
    const { bit, first, kept, last } = role;
    for (let n = 0; n < count; n++) {
      const hit = left[n];
      const at = right[n];
      if (stamps[hit] !== stamp) {
        if (stamp & 1 && stamps[hit] === stamp - 1) continue;
        stamps[hit] = stamp;
        best[hit] = 0;
      }
      if (openings[at * 3 + LAST] !== 0) placed[hit] |= bit;
      if (impacts[at] > best[hit]) {
        words[hit] += weight * IMPACT_UNIT * (impacts[at] - best[hit]);
        best[hit] = impacts[at];
      }
      if (first !== NONE) firsts[hit] = greater(firsts[hit], Math.ceil(kept * openings[at * 3 + first]));
      if (last !== NONE) lasts[hit] = greater(lasts[hit], openings[at * 3 + last]);
    }
  }

  #addRelated({ related, favoured }: Scoring): void {
    const aligned = align(this.#docs, favoured.get(this.#shard) ?? NO_DOCS);
    const hits = aligned.left.slice(0, aligned.count);
    if (hits.length === 0) return;
    const chosen = new Among(
      hits.map((hit) => this.#docs[hit]),
      this.#shard.segment,
    );
    for (const { reading, weight } of related) {
      const { docs, impacts } = wordListFor(reading, this.#shard, chosen);
      const { count, left, right } = align(chosen.docs, docs);
      for (let n = 0; n < count; n++) this.related[hits[left[n]]] += weight * IMPACT_UNIT * impacts[right[n]];
    }
  }
}
