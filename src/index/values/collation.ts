import { type Compare, collate } from "../../query/value-order.ts";

/** A column's values in the order of a language. Values that it holds equal share a rank. */
export class Collation {
  /** By ordinal; NaN for what is not text. */
  readonly ranks: Float64Array;
  readonly byteLength: number;
  readonly #texts: string[] = [];
  readonly #compare: Compare;

  constructor(texts: readonly (string | undefined)[], locale: string) {
    const compare = collate(locale);
    const order = texts.flatMap((text, ordinal) => (text === undefined ? [] : { text, ordinal }));
    order.sort((a, b) => compare(a.text, b.text));
    this.ranks = new Float64Array(texts.length).fill(Number.NaN);
    for (const [n, { text, ordinal }] of order.entries()) {
      if (n === 0 || compare(order[n - 1].text, text) !== 0) this.#texts.push(text);
      this.ranks[ordinal] = this.#texts.length - 1;
    }
    this.#compare = compare;
    this.byteLength = this.#texts.reduce((sum, text) => sum + text.length, texts.length * 16);
  }

  textAt(rank: number): string {
    return this.#texts[rank];
  }

  /** Halfway between two ranks for a text that the column lacks. */
  rankOf(text: string): number {
    let low = 0;
    for (let high = this.#texts.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.#compare(this.#texts[middle], text) < 0) low = middle + 1;
      else high = middle;
    }
    return low < this.#texts.length && this.#compare(this.#texts[low], text) === 0 ? low : low - 0.5;
  }
}
