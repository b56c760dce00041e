/**
 * A field's values, for filters, sorts and facets:
 *
 *   json     its distinct keys (column-keys.ts), sorted; a key's index here is its ordinal
 *   series   a document for each value, so one with a list comes several times
 *   uint     an ordinal for each value
 */
import { ByteReader, ByteWriter } from "./bytes.ts";
import { stringOrder } from "./string-order.ts";
import { StringTable } from "./string-table.ts";
import { UintList } from "./uint-list.ts";

/** What V8 spends on a short string in an array, beside its characters. */
const STRING_BYTES = 28;

export class ColumnWriter {
  readonly #keys = new StringTable();
  readonly #docs = new UintList();
  readonly #values = new UintList();

  /** Documents must not fall. */
  add(doc: number, key: string): void {
    this.#docs.push(doc);
    this.#values.push(this.#keys.numberOf(key));
  }

  finish(): Uint8Array {
    const { strings } = this.#keys;
    const order = stringOrder(strings);
    const ordinals = new Uint32Array(order.length);
    const keys: string[] = [];
    for (const number of order) ordinals[number] = keys.push(strings[number]) - 1;
    const out = new ByteWriter();
    out.json(keys);
    out.series(this.#docs.view());
    for (const number of this.#values.view()) out.uint(ordinals[number]);
    return out.take();
  }
}

export class Column {
  readonly keys: readonly string[];
  /** Document d has the `ordinals` from `starts[d]` up to `starts[d + 1]`, in the order they were written. */
  readonly starts: Uint32Array;
  readonly ordinals: Uint32Array;
  /** 1 beside an ordinal that its document already had. */
  readonly repeats: Uint8Array;
  readonly byteLength: number;

  constructor(bytes: Uint8Array, documents: number) {
    const reader = new ByteReader(bytes);
    this.keys = reader.json();
    const keyBytes = reader.at + this.keys.length * STRING_BYTES;
    const docs = reader.series(Uint32Array);
    this.starts = new Uint32Array(documents + 1);
    this.ordinals = new Uint32Array(docs.length);
    this.repeats = new Uint8Array(docs.length);
    const lastDocs = new Int32Array(this.keys.length).fill(-1);
    for (let at = 0; at < docs.length; at++) {
      const ordinal = reader.uint();
      this.starts[docs[at] + 1]++;
      this.ordinals[at] = ordinal;
      if (lastDocs[ordinal] === docs[at]) this.repeats[at] = 1;
      lastDocs[ordinal] = docs[at];
    }
    for (let doc = 0; doc < documents; doc++) this.starts[doc + 1] += this.starts[doc];
    this.byteLength = keyBytes + this.starts.byteLength + docs.length * 5;
  }

  /** -1 when no document has it. */
  ordinalOf(key: string): number {
    const at = this.#firstFrom(key, 0, this.keys.length);
    return this.keys[at] === key ? at : -1;
  }

  /** `ordinalOf` each of another column's keys. Gallops, since both are sorted and the next is mostly near. */
  ordinalsOf(other: Column): Int32Array {
    const { keys } = this;
    const ordinals = new Int32Array(other.keys.length);
    for (let n = 0, at = 0; n < ordinals.length; n++) {
      const key = other.keys[n];
      let step = 1;
      for (; at + step <= keys.length && keys[at + step - 1] < key; step *= 2) at += step;
      at = this.#firstFrom(key, at, Math.min(at + step - 1, keys.length));
      ordinals[n] = keys[at] === key ? at : -1;
    }
    return ordinals;
  }

  /** The first ordinal from `low` up to `high` whose key is not less, or else `high`. */
  #firstFrom(key: string, low: number, high: number): number {
    let [from, to] = [low, high];
    while (from < to) {
      const middle = (from + to) >>> 1;
      if (this.keys[middle] < key) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}
