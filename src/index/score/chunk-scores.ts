import { saturate } from "../../engine/ranking.ts";
import { byPosition, type Occurrence } from "../query/occurrences.ts";
import type { Chunk } from "../segment/chunk-table.ts";

/** One term of the query in a document, each chunk of which is seen with the document's short fields. */
export class TermInChunks {
  /** By chunk. Chunks are of about one size, so length does not count; a chunk's weight counts as a field's does. */
  readonly impacts: Float64Array;
  readonly #all: readonly Occurrence[];
  /** Those in no chunk. */
  readonly #common: readonly Occurrence[];
  /** For each chunk, where its occurrences start and stop among all. */
  readonly #ranges: Uint32Array;

  constructor(all: readonly Occurrence[], chunks: readonly Chunk[]) {
    const inChunk = new Uint8Array(all.length);
    this.#all = all;
    this.#ranges = new Uint32Array(chunks.length * 2);
    for (const [chunk, [from, to]] of chunks.entries()) {
      this.#ranges[chunk * 2] = firstFrom(all, from);
      this.#ranges[chunk * 2 + 1] = firstFrom(all, to);
      inChunk.fill(1, this.#ranges[chunk * 2], this.#ranges[chunk * 2 + 1]);
    }
    this.#common = all.filter((_, at) => inChunk[at] === 0);
    const commonFrequency = this.#common.reduce((sum, { worth }) => sum + worth, 0);
    const commonQuality = this.#common.reduce((best, { quality }) => Math.max(best, quality), 0);

    this.impacts = Float64Array.from(chunks, ([, , weight], chunk) => {
      let frequency = commonFrequency;
      let quality = commonQuality;
      for (let at = this.#ranges[chunk * 2]; at < this.#ranges[chunk * 2 + 1]; at++) {
        frequency += all[at].field.weight;
        quality = Math.max(quality, all[at].quality);
      }
      return quality * saturate(frequency * weight);
    });
  }

  /** Whether it stands in the chunk itself. */
  isIn(chunk: number): boolean {
    return this.#ranges[chunk * 2] < this.#ranges[chunk * 2 + 1];
  }

  isWith(chunk: number): boolean {
    return this.#common.length > 0 || this.isIn(chunk);
  }

  occurrences(chunk: number): Occurrence[] {
    const inside = this.#all.slice(this.#ranges[chunk * 2], this.#ranges[chunk * 2 + 1]);
    return this.#common.length === 0 ? inside : inside.concat(this.#common).sort(byPosition);
  }
}

function firstFrom(occurrences: readonly Occurrence[], position: number): number {
  let low = 0;
  for (let high = occurrences.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (occurrences[middle].position < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
