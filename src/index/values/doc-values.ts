import { fieldValues } from "../../engine/fields/values.ts";
import type { ValueField } from "../../engine/prepared-search.ts";
import { readScale } from "../../query/scales.ts";
import { withoutCase } from "../../text/fold.ts";
import { Bitmap, BLOCK_SIZE, blockCount } from "../bitmap.ts";
import { Column, ColumnWriter } from "../segment/column.ts";
import { isHashed, isPlace, needsHash, textKey } from "../segment/column-keys.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { Collation } from "./collation.ts";
import { GeoIndex } from "./geo-index.ts";

/** The greatest of some numbers, in each document and in each block. Minus infinity where there is none. */
export interface Maxima {
  byDocument: Float64Array;
  byBlock: Float64Array;
  byteLength: number;
}

/** How values are ordered: as numbers, as dates, or as text in a locale. */
export type Measure = { scale: "number" | "date" } | { scale: "text"; locale: string };

/** One field of one segment, with the ways to read its values. Each way is worked out on first use, and cached. */
export class DocValues {
  readonly reader: SegmentReader;
  readonly #name: string;
  readonly #number: number;
  /** Of a caseless reading: the values as they are spelt. */
  readonly #spelt: DocValues | undefined;
  #column: Column | undefined;
  /** For each ordinal, a live document that has it, plus one. */
  #examples: Uint32Array | undefined;

  private constructor(reader: SegmentReader, name: string, number: number, spelt?: DocValues) {
    this.reader = reader;
    this.#name = name;
    this.#number = number;
    this.#spelt = spelt;
  }

  /** Undefined when no document of the segment has the field. */
  static of(reader: SegmentReader, name: string | undefined): DocValues | undefined {
    const number = name === undefined ? undefined : reader.segment.fieldNumber(name);
    return name === undefined || number === undefined ? undefined : new DocValues(reader, name, number);
  }

  /** The reading in which the values that the field holds equal share an ordinal. */
  static toCount(reader: SegmentReader, { field, caseless }: ValueField): DocValues | undefined {
    const values = DocValues.of(reader, field);
    return caseless ? values?.caseless() : values;
  }

  get column(): Column {
    const spelt = this.#spelt;
    this.#column ??= spelt ? this.#keep("column", () => foldedColumn(spelt)) : this.reader.segment.column(this.#number);
    return this.#column;
  }

  /** The same field with each text `withoutCase`. */
  caseless(): DocValues {
    return new DocValues(this.reader, this.#name, this.#number, this);
  }

  /** For each ordinal, that of its text in `caseless()`. */
  caselessOrdinals(): Uint32Array {
    return this.#keep("caseless ordinals", () => {
      const [{ keys, ordinals }, folded] = [this.column, this.caseless().column];
      const found = new Uint32Array(keys.length);
      for (let at = 0; at < ordinals.length; at++) found[ordinals[at]] = folded.ordinals[at];
      return found;
    });
  }

  /** Undefined for a point or an area, and for a long text that no live document has any more. */
  text(ordinal: number): string | undefined {
    const { reader } = this;
    const key = this.column.keys[ordinal];
    if (!isHashed(key)) return isPlace(key) ? undefined : key;
    const doc = this.#findExamples()[ordinal] - 1;
    if (doc < 0) return undefined;
    reader.deadline.check();
    const values = fieldValues(JSON.parse(reader.read(doc).body), reader.view.info.settings);
    const own = values.filter(({ path }) => path === this.#name).map(({ text }) => text);
    const texts = (this.#spelt ? own.map(withoutCase) : own).filter(needsHash);
    return texts.length === 1 ? texts[0] : texts.find((text) => textKey(text) === key);
  }

  /** By ordinal; NaN where a value is not of the scale. */
  numbers(scale: "number" | "date"): Float64Array {
    return this.#keep(scale, () => Float64Array.from(this.column.keys, readScale(scale)));
  }

  collation(locale: string): Collation {
    const texts = (): (string | undefined)[] => this.column.keys.map((_, ordinal) => this.text(ordinal));
    return this.#keep(`collation ${locale}`, () => new Collation(texts(), locale));
  }

  geo(): GeoIndex {
    return this.#keep("geo", () => new GeoIndex(this.column));
  }

  /** Of the values times `sign`; for text, of their ranks. */
  maxima(measure: Measure, sign: 1 | -1): Maxima {
    return this.#keep(`maxima ${sign} ${measure.scale === "text" ? measure.locale : measure.scale}`, () => {
      const values = measure.scale === "text" ? this.collation(measure.locale).ranks : this.numbers(measure.scale);
      return maximaOf(this.column, values, sign, this.reader.size);
    });
  }

  /** How many numbers the live documents have, and their sum. */
  totals(): { count: number; sum: number } {
    const add = (docs: Bitmap): { count: number; sum: number; byteLength: number } => {
      const [{ starts, ordinals }, numbers] = [this.column, this.numbers("number")];
      const total = { count: 0, sum: 0, byteLength: 0 };
      docs.each((doc) => {
        for (let at = starts[doc]; at < starts[doc + 1]; at++) {
          if (Number.isNaN(numbers[ordinals[at]])) continue;
          total.count++;
          total.sum += numbers[ordinals[at]];
        }
      });
      return total;
    };
    const { deleted, size } = this.reader;
    const all = this.#keep("totals", () => add(Bitmap.all(size)));
    if (!deleted) return all;
    const gone = this.#keep(`totals of ${deleted.count} deleted`, () => add(deleted));
    return { count: all.count - gone.count, sum: all.sum - gone.sum };
  }

  /** By ordinal, the documents that have the value. Only for a column with few values. */
  bitmaps(): readonly Bitmap[] {
    return this.#keep("bitmaps", () => {
      const { keys, starts, ordinals } = this.column;
      const bitmaps = keys.map(() => new Bitmap(this.reader.size));
      for (let doc = 0; doc < this.reader.size; doc++)
        for (let at = starts[doc]; at < starts[doc + 1]; at++) bitmaps[ordinals[at]].add(doc);
      return { bitmaps, byteLength: bitmaps.reduce((sum, { byteLength }) => sum + byteLength, 0) };
    }).bitmaps;
  }

  /** For each of this column's ordinals, the same value's in another segment's column, or -1. */
  ordinalsIn(other: DocValues): Int32Array {
    return this.#keep(`in ${other.reader.segment.id}`, () => other.column.ordinalsOf(this.column));
  }

  /**
   * For each ordinal, a number that the same value has in all segments: its place among the keys of the `earlier`
   * columns laid end to end, where it first occurs, or else among this column's after them.
   */
  globalOrdinals(earlier: readonly DocValues[]): Int32Array {
    return this.#keep(`after ${earlier.map(({ reader }) => reader.segment.id).join()}`, () => {
      let base = earlier.reduce((sum, { column }) => sum + column.keys.length, 0);
      const numbers = new Int32Array(this.column.keys.length).map((_, own) => base + own);
      for (const { column } of earlier.toReversed()) {
        this.reader.deadline.check();
        base -= column.keys.length;
        const ordinals = column.ordinalsOf(this.column);
        for (let own = 0; own < numbers.length; own++) if (ordinals[own] >= 0) numbers[own] = base + ordinals[own];
      }
      return numbers;
    });
  }

  /** By ordinal, how many live documents have the value. */
  docFreqs(): Uint32Array {
    const { live, deleted } = this.reader;
    return this.#keep(`docFreqs with ${deleted?.count} deleted`, () =>
      this.countIn(live, new Uint32Array(this.column.keys.length)),
    );
  }

  /** Adds one to each value's count for each document that has it, even twice. */
  countIn(among: Pick<Bitmap, "eachBatch">, counts: Uint32Array): Uint32Array {
    const { starts, ordinals, repeats } = this.column;
    among.eachBatch((docs, count) => {
      for (let n = 0; n < count; n++) {
        for (let at = starts[docs[n]], end = starts[docs[n] + 1]; at < end; at++)
          counts[ordinals[at]] += 1 - repeats[at];
      }
    });
    return counts;
  }

  /** For each document, the `globalOrdinals` of its first value, or -1. */
  firstGlobalOrdinals(earlier: readonly DocValues[]): Int32Array {
    return this.#keep(`first after ${earlier.map(({ reader }) => reader.segment.id).join()}`, () => {
      const [{ starts, ordinals }, numbers] = [this.column, this.globalOrdinals(earlier)];
      const firsts = new Int32Array(this.reader.size).fill(-1);
      for (let doc = 0; doc < firsts.length; doc++)
        if (starts[doc] < starts[doc + 1]) firsts[doc] = numbers[ordinals[starts[doc]]];
      return firsts;
    });
  }

  #keep<T extends { byteLength: number }>(what: string, make: () => T): T {
    return this.reader.segment.cache.get(`${what} of ${this.#spelt ? "caseless " : ""}${this.#number}`, () => {
      this.reader.deadline.check();
      return make();
    });
  }

  #findExamples(): Uint32Array {
    if (this.#examples) return this.#examples;
    const { keys, starts, ordinals } = this.column;
    const examples = new Uint32Array(keys.length);
    this.reader.live.each((doc) => {
      for (let at = starts[doc]; at < starts[doc + 1]; at++) examples[ordinals[at]] = doc + 1;
    });
    this.#examples = examples;
    return examples;
  }
}

/** Its values stand at the same places as those of the column that it is made from. */
function foldedColumn(spelt: DocValues): Column {
  const { keys, starts, ordinals } = spelt.column;
  const folded = keys.map((key, ordinal) => {
    const text = spelt.text(ordinal);
    return text === undefined ? key : textKey(withoutCase(text));
  });
  const [writer, { size }] = [new ColumnWriter(), spelt.reader];
  for (let doc = 0; doc < size; doc++)
    for (let at = starts[doc]; at < starts[doc + 1]; at++) writer.add(doc, folded[ordinals[at]]);
  return new Column(writer.finish(), size);
}

function maximaOf({ starts, ordinals }: Column, values: Float64Array, sign: number, size: number): Maxima {
  const byDocument = new Float64Array(size);
  const byBlock = new Float64Array(blockCount(size)).fill(Number.NEGATIVE_INFINITY);
  for (let doc = 0; doc < size; doc++) {
    let most = Number.NEGATIVE_INFINITY;
    for (let at = starts[doc]; at < starts[doc + 1]; at++)
      if (sign * values[ordinals[at]] > most) most = sign * values[ordinals[at]];
    byDocument[doc] = most;
    const block = Math.floor(doc / BLOCK_SIZE);
    if (most > byBlock[block]) byBlock[block] = most;
  }
  return { byDocument, byBlock, byteLength: byDocument.byteLength + byBlock.byteLength };
}
