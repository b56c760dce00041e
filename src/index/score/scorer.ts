import { scratch } from "../arena.ts";
import { Bitmap, BLOCK_SIZE, blockCount } from "../bitmap.ts";
import type { Deadline } from "../deadline.ts";

/**
 * Gives each document of a segment a number, the higher the better, in three steps that grow closer and dearer.
 * A collector goes to the next step only for what can still reach its page.
 */
export interface Scorer {
  /** For each block, a number that none of its documents exceeds. The caller may change the array. */
  maxScores(): Float64Array;
  /** Writes a number that each of the first `count` of `docs`, which lie in `block`, does not exceed. */
  bound(block: number, docs: Int32Array, count: number, bounds: Float64Array): void;
  score(doc: number): number;
}

/** For a number that has no cheaper bound than itself. */
export function plainScorer(size: number, score: (doc: number) => number, most = Number.POSITIVE_INFINITY): Scorer {
  return {
    maxScores: () => scratch(Float64Array, blockCount(size)).fill(most),
    bound(_block, docs, count, bounds) {
      for (let n = 0; n < count; n++) bounds[n] = score(docs[n]);
    },
    score,
  };
}

/** Those of `among` that score at least `least`. */
export function reaching(least: number, scorer: Scorer, among: Bitmap, deadline: Deadline): Bitmap {
  const [docs, bounds] = [scratch(Int32Array, BLOCK_SIZE), scratch(Float64Array, BLOCK_SIZE)];
  const kept = Bitmap.scratch(among.size);
  for (const [block, most] of scorer.maxScores().entries()) {
    const count = most >= least ? among.read(block, docs) : 0;
    if (count === 0) continue;
    deadline.check();
    scorer.bound(block, docs, count, bounds);
    for (let n = 0; n < count; n++) if (bounds[n] >= least && scorer.score(docs[n]) >= least) kept.add(docs[n]);
  }
  return kept;
}
