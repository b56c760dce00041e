import type { Meaning } from "../../engine/search/plan.ts";
import { type Bitmap, BLOCK_SIZE } from "../bitmap.ts";
import { refOf } from "../query/query.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { type Bounds, plainScorer, type Scorer } from "./scorer.ts";

/** Adds to the score for words what the documents near in meaning earn. */
export class BlendedScorer implements Scorer {
  readonly #words: Scorer;
  readonly #meaning: Meaning;
  readonly #firstRef: number;
  /** By block, its near documents. */
  readonly #near = new Map<number, number[]>();

  constructor(words: Scorer, meaning: Meaning, reader: SegmentReader) {
    this.#words = meaning.alone ? plainScorer(() => 0, 0) : words;
    this.#meaning = meaning;
    this.#firstRef = Number(refOf(reader, 0));
    for (const ref of meaning.near.keys()) {
      const doc = Number(ref) - this.#firstRef;
      const block = Math.floor(doc / BLOCK_SIZE);
      if (doc >= 0 && doc < reader.size) this.#near.set(block, [...(this.#near.get(block) ?? []), doc]);
    }
  }

  /** What its meaning earns a document, or one of its chunks. */
  earned(doc: number, chunk = -1): number {
    const near = this.#meaning.near.get(this.#firstRef + doc);
    return (chunk < 0 || near?.chunks.size === 0 ? near?.score : near?.chunks.get(chunk)) ?? 0;
  }

  isNear(doc: number, chunk: number): boolean {
    return this.#meaning.near.get(this.#firstRef + doc)?.chunks.has(chunk) ?? false;
  }

  /** The blend, given the score for words. */
  total(words: number, doc: number, chunk: number): number {
    return (this.#meaning.alone ? 0 : words) + this.earned(doc, chunk);
  }

  score(doc: number): number {
    return this.#words.score(doc) + this.earned(doc);
  }

  bounds(docs: Bitmap): Bounds {
    const words = this.#words.bounds(docs);
    const mostIn = (near: readonly number[]): number => Math.max(...near.map((doc) => this.earned(doc)));
    return {
      maxScores: () => {
        const maxima = words.maxScores();
        for (const [block, near] of this.#near) maxima[block] = Math.max(0, maxima[block]) + mostIn(near);
        return maxima;
      },
      bound: (block, least, into) => {
        const near = this.#near.get(block);
        const leastWords = near ? least - mostIn(near) : least;
        words.bound(block, leastWords, into);
        for (const doc of near?.filter((each) => docs.has(each)) ?? []) {
          let at = into.docs.subarray(0, into.count).indexOf(doc);
          if (at < 0) {
            at = into.count++;
            [into.docs[at], into.bounds[at]] = [doc, Math.max(0, leastWords)];
          }
          into.bounds[at] += this.earned(doc);
        }
      },
    };
  }
}
