import { isHashed } from "../segment/column-keys.ts";
import type { DocValues } from "../values/doc-values.ts";

/** Adds up segments' counts of a field's values. The first segment's ordinals stand for all, so that few are counted by their text. */
export class ValueCounts {
  readonly #columns: DocValues[] = [];
  #counts: Uint32Array = new Uint32Array(0);
  readonly #others = new Map<string, number>();

  /** `counts`: by ordinal. The array may be kept and changed. */
  add(values: DocValues, counts: Uint32Array): void {
    if (this.#columns.push(values) === 1) {
      this.#counts = counts;
      return;
    }
    const [{ keys }, inFirst] = [values.column, values.ordinalsIn(this.#columns[0])];
    for (let ordinal = 0; ordinal < counts.length; ordinal++) {
      if (counts[ordinal] === 0) continue;
      if (inFirst[ordinal] >= 0) this.#counts[inFirst[ordinal]] += counts[ordinal];
      else this.#others.set(keys[ordinal], (this.#others.get(keys[ordinal]) ?? 0) + counts[ordinal]);
    }
  }

  forEach(visit: (key: string, count: number) => void): void {
    const counts = this.#counts;
    const keys = this.#columns[0]?.column.keys;
    for (let ordinal = 0; ordinal < counts.length; ordinal++)
      if (counts[ordinal] > 0) visit(keys[ordinal], counts[ordinal]);
    for (const [key, count] of this.#others) visit(key, count);
  }

  of(key: string): number {
    return this.#others.get(key) ?? this.#counts[this.#columns[0]?.column.ordinalOf(key)] ?? 0;
  }

  text(key: string): string {
    if (!isHashed(key)) return key;
    for (const values of this.#columns) {
      const ordinal = values.column.ordinalOf(key);
      const text = ordinal < 0 ? undefined : values.text(ordinal);
      if (text !== undefined) return text;
    }
    throw new Error("A counted value is in no live document.");
  }
}
