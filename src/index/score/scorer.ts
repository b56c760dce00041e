import { scratch } from "../arena.ts";
import { Bitmap, BLOCK_SIZE, blockCount } from "../bitmap.ts";
import type { Deadline } from "../deadline.ts";

/** Gives documents of a segment a number, the higher the better. */
export interface Scorer {
  score(doc: number): number;
  /** What these documents can score at most, which is far cheaper to tell. */
  bounds(docs: Bitmap): Bounds;
}

/** A collector asks about a block's documents only if the block can reach its page, and scores only those that can. */
export interface Bounds {
  /** For each block, a number that none of its documents exceeds. The caller may change the array. */
  maxScores(): Float64Array;
  /** Lists documents of the block, each with a number that it does not exceed. Those below `least` may be left out. */
  bound(block: number, least: number, into: Candidates): void;
}

/** The first `count` of each array. */
export class Candidates {
  readonly docs = scratch(Int32Array, BLOCK_SIZE);
  readonly bounds = scratch(Float64Array, BLOCK_SIZE);
  count = 0;
}

/** For a number that has no cheaper bound than itself. `most`: by block, or for all. */
export function plainScorer(score: (doc: number) => number, most: Float64Array | number = Infinity): Scorer {
  return {
    score,
    bounds: (docs) => ({
      maxScores() {
        const maxima = scratch(Float64Array, blockCount(docs.size));
        if (typeof most === "number") return maxima.fill(most);
        maxima.set(most);
        return maxima;
      },
      bound(block, _least, into) {
        into.count = docs.read(block, into.docs);
        for (let n = 0; n < into.count; n++) into.bounds[n] = score(into.docs[n]);
      },
    }),
  };
}

/** Those of `among` that score at least `least`. */
export function reaching(least: number, scorer: Scorer, among: Bitmap, deadline: Deadline): Bitmap {
  const [bounds, found, kept] = [scorer.bounds(among), new Candidates(), Bitmap.scratch(among.size)];
  for (const [block, most] of bounds.maxScores().entries()) {
    if (most < least) continue;
    deadline.check();
    bounds.bound(block, least, found);
    for (let n = 0; n < found.count; n++)
      if (found.bounds[n] >= least && scorer.score(found.docs[n]) >= least) kept.add(found.docs[n]);
  }
  return kept;
}
