import type { DictionaryWriter } from "./dictionary-writer.ts";
import { leadOf, lengthCode } from "./postings.ts";
import { stringOrder } from "./string-order.ts";
import { StringTable } from "./string-table.ts";
import { EDGES, Tokens } from "./tokens.ts";
import { release, UintList } from "./uint-list.ts";

/** Collects tokens in the order of the documents, and writes them in the order of their keys. */
export class Inverter {
  readonly #keys = new StringTable();
  /** For each token, its key's number and its spot. */
  readonly #tokenKeys = new UintList();
  readonly #tokenSpots = new UintList();
  /** For each field of each document, in a row: the token after its last, the document, and what `endField` takes. */
  readonly #stops = new UintList();
  readonly #docs = new UintList();
  readonly #fields = new UintList();
  readonly #lengths = new UintList();
  readonly #ends = new UintList();
  /** For each key's number, its ordinal in the dictionary. */
  #ordinals = new Uint32Array(0);

  get tokens(): number {
    return this.#tokenKeys.length;
  }

  get keys(): readonly string[] {
    return this.#keys.strings;
  }

  /** Returns the key's number: its index in `keys`. */
  add(key: string, spot: number): number {
    const { strings } = this.#keys;
    const known = strings.length;
    const number = this.#keys.numberOf(key);
    if (number === known) strings[number] = detached(key);
    this.#tokenKeys.push(number);
    this.#tokenSpots.push(spot);
    return number;
  }

  mark(token: number, edge: number): void {
    this.#tokenSpots.items[token] |= edge;
  }

  /** The tokens added since the last call are this field's. `end` is a position after them. */
  endField(doc: number, field: number, length: number, end: number): void {
    this.#stops.push(this.tokens);
    this.#docs.push(doc);
    this.#fields.push(field);
    this.#lengths.push(length);
    this.#ends.push(end);
  }

  writeTo(dictionary: DictionaryWriter): void {
    const { starts, sorted } = this.#sortByKey();
    const [docs, fields, lengths] = [this.#docs.items, this.#fields.items, this.#lengths.view().map(lengthCode)];
    this.#ordinals = new Uint32Array(this.keys.length);
    for (const number of stringOrder(this.keys)) {
      for (let at = starts[number], end = starts[number + 1]; at < end; ) {
        const from = at;
        const row = sorted[from] >>> 2;
        let lead = 0;
        for (; at < end && sorted[at] >>> 2 === row; at++) lead = Math.max(lead, sorted[at] & 3);
        dictionary.postings.add(docs[row], fields[row], at - from, lead, lengths[row]);
      }
      this.#ordinals[number] = dictionary.endKey(this.keys[number]);
    }
    release(sorted);
  }

  /** The tokens of each of so many documents. Only once, and after `writeTo`: it lets the tokens go. */
  *documents(count: number): Generator<Tokens> {
    const tokens = new Tokens();
    for (let doc = 0, row = 0; doc < count; doc++) {
      tokens.clear();
      for (; row < this.#docs.length && this.#docs.items[row] === doc; row++) this.#copy(row, tokens);
      yield tokens;
    }
    release(this.#tokenKeys.items);
    release(this.#tokenSpots.items);
  }

  #copy(row: number, into: Tokens): void {
    const [keys, spots, stops] = [this.#tokenKeys.items, this.#tokenSpots.items, this.#stops.items];
    for (let token = row > 0 ? stops[row - 1] : 0; token < stops[row]; token++)
      into.add(this.#ordinals[keys[token]], spots[token]);
    into.addField(this.#fields.items[row], this.#lengths.items[row], this.#ends.items[row]);
  }

  /** A counting sort, which keeps each key's tokens in the order of the documents. A token becomes row << 2 | lead. */
  #sortByKey(): { starts: Uint32Array; sorted: Uint32Array } {
    const { tokens } = this;
    const [keys, spots, stops] = [this.#tokenKeys.items, this.#tokenSpots.items, this.#stops.view()];
    const starts = new Uint32Array(this.keys.length + 1);
    for (let token = 0; token < tokens; token++) starts[keys[token] + 1]++;
    for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];

    const next = starts.slice();
    const sorted = new Uint32Array(tokens);
    for (let row = 0, token = 0; row < stops.length; row++) {
      for (; token < stops[row]; token++) sorted[next[keys[token]]++] = (row << 2) | leadOf(spots[token] & EDGES);
    }
    return { starts, sorted };
  }
}

/** V8 makes a long substring a view of its source, and a key must not keep a whole document's text alive. */
function detached(key: string): string {
  return key.length < 13 ? key : structuredClone(key);
}
