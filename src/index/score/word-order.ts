import {
  AFTER_ARTICLE_SHARE,
  MISSING_STOP_WORD_SHARE,
  START_BONUS,
  STOP_WORD_PAIR_SHARE,
  WHOLE_BONUS,
} from "../../engine/ranking.ts";
import type { Plan } from "../../engine/search/plan.ts";
import type { Occurrence } from "../query/occurrences.ts";
import { ENDS_VALUE, OPENS_VALUE, STARTS_VALUE, VALUE_GAP } from "../segment/tokens.ts";

/** Words further apart than this are not close at all. It stays below the gap between values. */
const MAX_GAP = VALUE_GAP / 2;

/** For each slot of the query, where a document has its terms. */
export type BySlot = readonly (readonly Occurrence[])[];

interface Pair {
  first: number;
  second: number;
  weight: number;
}

/** Judges how well a document keeps the query's words together and in order. */
export class WordOrder {
  /** By slot: whether it holds only stop words. */
  readonly optional: readonly boolean[];
  /** The last slot at which a value may start and still earn the opening bonus, having skipped stop words. */
  readonly lastFirst: number;
  /** Neighbouring words, and those that only stop words part. Their weights add up to 1. */
  readonly pairs: Pair[] = [];

  constructor(slots: Plan["slots"]) {
    const optional = slots.map((terms) => terms.every(({ stopWord }) => stopWord));
    this.optional = optional;
    this.lastFirst = Math.max(0, optional.indexOf(false));
    for (let second = 1, needed = optional[0] ? -1 : 0; second < slots.length; second++) {
      if (optional[second - 1] || optional[second])
        this.pairs.push({ first: second - 1, second, weight: STOP_WORD_PAIR_SHARE });
      if (optional[second]) continue;
      if (needed >= 0) this.pairs.push({ first: needed, second, weight: 1 });
      needed = second;
    }
    const sum = this.pairs.reduce((total, { weight }) => total + weight, 0);
    for (const pair of this.pairs) pair.weight /= sum;
  }

  /** From 0 to 1, which is all the words side by side as they were typed. */
  closeness(found: BySlot): number {
    let closeness = 0;
    for (const { first, second, weight } of this.pairs) {
      if (found[first].length === 0 || found[second].length === 0) continue;
      const gap = smallestGap(found[first], found[second], second - first - 1);
      if (gap <= MAX_GAP) closeness += weight / (1 + gap);
    }
    return closeness;
  }

  /** The bonus for a value that starts with the whole query, by the shares of the fields. */
  opening(found: BySlot): number {
    let best = 0;
    for (let slot = 0, kept = 1; slot <= this.lastFirst; slot++, kept *= MISSING_STOP_WORD_SHARE) {
      for (const first of found[slot]) {
        if ((first.edges & OPENS_VALUE) === 0) continue;
        const share = first.field.share * (first.edges & STARTS_VALUE ? 1 : AFTER_ARTICLE_SHARE);
        best = Math.max(best, kept * share * this.#rest(found, slot, first));
      }
    }
    return best;
  }

  /** What the query is worth from `slot` on, where its term was found as `from`. Takes the first way on that fits. */
  #rest(found: BySlot, slot: number, from: Occurrence): number {
    let last = from;
    let quality = from.quality;
    for (let n = slot + 1; n < found.length; n++) {
      let next: Occurrence | undefined;
      for (const one of found[n]) if (follows(last, one) && (!next || one.quality > next.quality)) next = one;
      if (!next && (!this.optional[n] || n === found.length - 1)) return 0;
      quality *= next ? next.quality : MISSING_STOP_WORD_SHARE;
      last = next ?? last;
    }
    return quality * (START_BONUS + (last.edges & ENDS_VALUE && !last.partial ? WHOLE_BONUS : 0));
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
