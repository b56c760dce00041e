import { MISSING_STOP_WORD_SHARE, START_BONUS, STOP_WORD_PAIR_SHARE, WHOLE_BONUS } from "../../../engine/ranking.ts";
import { ENDS_VALUE, STARTS_VALUE, VALUE_GAP } from "../../segment/postings.ts";
import { PARTIAL } from "../lists/occurrences.ts";
import type { Leaf } from "../plan/leaf.ts";
import type { Occurrence } from "./evidence.ts";

/** Words further apart than this are not close at all. It stays below the gap between values. */
const MAX_GAP = VALUE_GAP / 2;
const FEW_PLACES = 10;

/** For each place in the query, where a document has its word. */
export type Placed = readonly (readonly Occurrence[])[];

interface Pair {
  first: number;
  second: number;
  weight: number;
}

/** Judges how well a document keeps the query's words together and in order. */
export class WordOrder {
  readonly #optional: readonly boolean[];
  /** Neighbouring words, and those that only stop words part. Their weights add up to 1. */
  readonly #pairs: Pair[] = [];
  /** `reach` for each set of a few places. */
  readonly #reaches: Float64Array;
  /** The last place that an opening can start from. */
  readonly lastFirst: number;

  constructor(slots: readonly (readonly Leaf[])[]) {
    this.#optional = slots.map((leaves) => leaves.every(({ term }) => term.stopWord));
    this.lastFirst = Math.max(0, this.#optional.indexOf(false));
    for (let second = 1, needed = this.#optional[0] ? -1 : 0; second < slots.length; second++) {
      if (this.#optional[second - 1] || this.#optional[second])
        this.#pairs.push({ first: second - 1, second, weight: STOP_WORD_PAIR_SHARE });
      if (this.#optional[second]) continue;
      if (needed >= 0) this.#pairs.push({ first: needed, second, weight: 1 });
      needed = second;
    }
    const sum = this.#pairs.reduce((total, { weight }) => total + weight, 0);
    for (const pair of this.#pairs) pair.weight /= sum;
    this.#reaches = new Float64Array(slots.length <= FEW_PLACES ? 1 << slots.length : 0).map((_, placed) =>
      this.#sumPairs(placed),
    );
  }

  /** The most that closeness can be in a document that has the words at these places, given as bits. */
  reach(placed: number): number {
    return this.#reaches.length > 0 ? this.#reaches[placed] : this.#sumPairs(placed);
  }

  /** From 0 to 1, which is all the words side by side as they were typed. */
  closeness(placed: Placed): number {
    let closeness = 0;
    for (const { first, second, weight } of this.#pairs) {
      const gap = smallestGap(placed[first], placed[second], second - first - 1);
      if (gap <= MAX_GAP) closeness += weight / (1 + gap);
    }
    return closeness;
  }

  /** The bonus for a value that starts with the whole query, by the shares of the fields. */
  opening(placed: Placed, shares: Float64Array): number {
    let best = 0;
    for (let slot = 0, kept = 1; slot <= this.lastFirst; slot++, kept *= MISSING_STOP_WORD_SHARE) {
      for (const first of placed[slot]) {
        if (first.flags & STARTS_VALUE)
          best = Math.max(best, kept * shares[first.field] * this.#goOn(placed, slot, first));
      }
    }
    return best;
  }

  #sumPairs(placed: number): number {
    let sum = 0;
    for (const { first, second, weight } of this.#pairs)
      if (placed & (1 << first) && placed & (1 << second)) sum += weight;
    return sum;
  }

  /** What the rest of the query is worth after the word at `slot` was found as `from`. Takes the first way on that fits. */
  #goOn(placed: Placed, slot: number, from: Occurrence): number {
    let last = from;
    let quality = from.quality;
    for (let n = slot + 1; n < placed.length; n++) {
      let next: Occurrence | undefined;
      for (const one of placed[n]) if (follows(last, one) && (!next || one.quality > next.quality)) next = one;
      if (!next && (!this.#optional[n] || n === placed.length - 1)) return 0;
      quality *= next ? next.quality : MISSING_STOP_WORD_SHARE;
      last = next ?? last;
    }
    const whole = (last.flags & (ENDS_VALUE | PARTIAL)) === ENDS_VALUE;
    return quality * (START_BONUS + (whole ? WHOLE_BONUS : 0));
  }
}

function follows(a: Occurrence, b: Occurrence): boolean {
  return b.position === a.end || (b.position === a.position && a.shared && b.shared);
}

/** How many words too many stand between the nearest two. The wrong order costs one more. */
function smallestGap(firsts: readonly Occurrence[], seconds: readonly Occurrence[], allowed: number): number {
  let smallest = Number.POSITIVE_INFINITY;
  let from = 0;
  for (const a of firsts) {
    while (from < seconds.length && seconds[from].position < a.position) from++;
    if (from > 0) smallest = Math.min(smallest, Math.max(0, a.position - seconds[from - 1].end) + 1);
    for (let n = from; n < seconds.length; n++) {
      if (follows(a, seconds[n])) return 0;
      if (seconds[n].position < a.end) continue;
      smallest = Math.min(smallest, Math.max(0, seconds[n].position - a.end - allowed));
      break;
    }
    if (smallest === 0) break;
  }
  return smallest;
}
