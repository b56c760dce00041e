/**
 * Each document's tokens. Postings say which documents have a word; this says where. Scoring a document or testing it
 * for a phrase is therefore one short read, however many words a prefix stands for.
 *
 * The documents lie one after another, followed by where each starts and the last one ends (4 bytes each), and by the
 * ordinals of the commonest keys as a series. A document is:
 *
 *   uint   how many fields have words; then for each its number, its length, and its end's distance from the last end
 *   uint   how many tokens it has
 *
 * A short document's tokens follow in order of position. Each is one position after the last and has no edges, unless
 * a mark comes before it:
 *
 *   uint   below MARKS, a mark: step << 3 | edges, where a step is an index into STEPS, or else a uint that follows
 *   uint   MARKS + the key's index among the commonest; or for any other key, MARKS + their number + its ordinal
 *
 * A long document's tokens are sorted by key, in pages that can be skipped:
 *
 *   uint   the page's last key, as a distance from that of the page before; and then the page's bytes
 *   uint   for each token, its key's distance from the one before; and its spot, as a distance if the key is the same
 */
import type { BlockReader, BlockWriter, Extent } from "./blocks.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import type { ForwardIndexEntry } from "./format.ts";
import { EDGE_BITS, EDGES, spotOf, type Tokens, VALUE_GAP } from "./tokens.ts";

const MARKS = 32;
const STEPS = [0, 1, VALUE_GAP + 1];
const BEFORE_FIRST = -(VALUE_GAP + 1);
/** As many as fit in two bytes. */
const COMMON_KEYS = 2 ** 14 - MARKS;
/** Up to here it is quicker to read all of a document than to find its pages and sort what they hold. */
const MAX_SHORT_TOKENS = 512;
const TOKENS_PER_PAGE = 32;
const FLUSH_BYTES = 1 << 16;

/** The keys that a reader wants, by their ordinals. */
export interface KeyFilter {
  /** A bit for each key. */
  readonly bits: Int32Array;
  /** Both ends included. */
  hasAnyIn(first: number, last: number): boolean;
}

export class ForwardIndexWriter {
  readonly #stream: BlockWriter;
  readonly #start: number;
  readonly #out = new ByteWriter();
  readonly #page = new ByteWriter();
  readonly #offsets = new ByteWriter();
  readonly #common: number[];
  /** By ordinal. */
  readonly #codes: Uint32Array;

  constructor(stream: BlockWriter, docFreqs: Uint32Array) {
    this.#stream = stream;
    this.#start = stream.length;
    const repeated: number[] = [];
    for (let key = 0; key < docFreqs.length; key++) if (docFreqs[key] > 1) repeated.push(key);
    const common = repeated.sort((a, b) => docFreqs[b] - docFreqs[a]).slice(0, COMMON_KEYS);
    this.#common = common;
    this.#codes = docFreqs.map((_, key) => MARKS + common.length + key);
    for (const [index, key] of common.entries()) this.#codes[key] = MARKS + index;
    this.#offsets.fixed(0);
  }

  add(tokens: Tokens): void {
    const out = this.#out;
    const { fields, lengths, ends, keys } = tokens;
    out.uint(fields.length);
    for (let n = 0; n < fields.length; n++) {
      out.uint(fields.items[n]);
      out.uint(lengths.items[n]);
      out.uint(ends.items[n] - (n > 0 ? ends.items[n - 1] : 0));
    }
    out.uint(keys.length);
    if (keys.length > MAX_SHORT_TOKENS) this.#addLong(tokens);
    else this.#addShort(tokens);
    this.#offsets.fixed(this.#stream.length + out.length - this.#start);
    if (out.length >= FLUSH_BYTES) this.#stream.append(out.take());
  }

  finish(): ForwardIndexEntry {
    const stream = this.#stream;
    stream.append(this.#out.take());
    const tokens: Extent = [this.#start, stream.length - this.#start];
    this.#out.series(this.#common);
    return { tokens, offsets: stream.append(this.#offsets.take()), common: stream.append(this.#out.take()) };
  }

  #addShort({ keys, spots }: Tokens): void {
    const out = this.#out;
    for (let n = 0, position = BEFORE_FIRST; n < keys.length; n++) {
      const spot = spots.items[n];
      const step = (spot >>> EDGE_BITS) - position;
      position += step;
      if (step !== 1 || (spot & EDGES) !== 0) {
        const usual = STEPS.indexOf(step);
        out.uint(spotOf(usual < 0 ? STEPS.length : usual, spot & EDGES));
        if (usual < 0) out.uint(step);
      }
      out.uint(this.#codes[keys.items[n]]);
    }
  }

  #addLong({ keys, spots }: Tokens): void {
    const [out, page] = [this.#out, this.#page];
    sortTogether(keys.view(), spots.view());
    for (let from = 0, key = 0; from < keys.length; from += TOKENS_PER_PAGE) {
      const keyBefore = key;
      for (let n = from, spot = 0; n < Math.min(from + TOKENS_PER_PAGE, keys.length); n++) {
        page.uint(keys.items[n] - key);
        page.uint(spots.items[n] - (keys.items[n] === key ? spot : 0));
        key = keys.items[n];
        spot = spots.items[n];
      }
      out.uint(key - keyBefore);
      out.uint(page.length);
      out.bytes(page.take());
    }
  }
}

const reader = new ByteReader();

export class ForwardIndex {
  readonly #entry: ForwardIndexEntry;
  readonly #stream: BlockReader;
  readonly #common: Uint32Array;

  constructor(entry: ForwardIndexEntry, stream: BlockReader) {
    this.#entry = entry;
    this.#stream = stream;
    this.#common = new ByteReader(stream.read(entry.common)).series(Uint32Array);
  }

  get byteLength(): number {
    return this.#common.byteLength;
  }

  /** Fills `into` with the document's fields, and with those of its tokens that pass the filter. */
  read(doc: number, into: Tokens, filter?: KeyFilter): Tokens {
    const { tokens, offsets } = this.#entry;
    const from = this.#stream.seek(reader, offsets[0] + doc * 4, 8).fixed();
    const length = reader.fixed() - from;
    this.#stream.seek(reader, tokens[0] + from, length);
    const stop = reader.at + length;
    into.clear();
    for (let fields = reader.uint(), end = 0; fields > 0; fields--) {
      const [field, words] = [reader.uint(), reader.uint()];
      end += reader.uint();
      into.addField(field, words, end);
    }
    if (reader.uint() > MAX_SHORT_TOKENS) readLong(stop, into, filter);
    else readShort(stop, this.#common, into, filter?.bits);
    return into;
  }
}

function readShort(stop: number, common: Uint32Array, into: Tokens, wanted: Int32Array | undefined): void {
  const { bytes } = reader;
  let { at } = reader;
  for (let position = BEFORE_FIRST, step = 1, edges = 0; at < stop; ) {
    // The hottest loop of scoring. Varints of one byte and of two are about as common, so no branch tells them apart.
    const first = bytes[at];
    const second = bytes[at + (first >>> 7)] & -(first >>> 7);
    let code = (first & 0x7f) | ((second & 0x7f) << 7);
    at += 1 + (first >>> 7);
    for (let shift = 14, byte = second; byte >= 0x80; shift += 7) {
      byte = bytes[at++];
      code |= (byte & 0x7f) << shift;
    }
    if (code < MARKS) {
      edges = code & EDGES;
      reader.at = at;
      step = code >>> EDGE_BITS < STEPS.length ? STEPS[code >>> EDGE_BITS] : reader.uint();
      at = reader.at;
      continue;
    }
    position += step;
    const key = code - MARKS < common.length ? common[code - MARKS] : code - MARKS - common.length;
    if (wanted === undefined || (wanted[key >>> 5] & (1 << key)) !== 0) into.add(key, spotOf(position, edges));
    step = 1;
    edges = 0;
  }
}

function readLong(stop: number, into: Tokens, filter: KeyFilter | undefined): void {
  for (let key = 0; reader.at < stop; ) {
    const lastKey = key + reader.uint();
    const pageEnd = reader.uint() + reader.at;
    if (!filter || filter.hasAnyIn(key, lastKey)) {
      for (let spot = 0; reader.at < pageEnd; ) {
        const step = reader.uint();
        key += step;
        spot = (step === 0 ? spot : 0) + reader.uint();
        if (!filter || (filter.bits[key >>> 5] & (1 << key)) !== 0) into.add(key, spot);
      }
    }
    key = lastKey;
    reader.at = pageEnd;
  }
  sortTogether(into.spots.view(), into.keys.view());
}

/** Sorts pairs by their first number and then their second, as 64-bit integers, which the native sort is quick at. */
function sortTogether(firsts: Uint32Array, seconds: Uint32Array): void {
  const pairs = new BigUint64Array(firsts.length);
  const halves = new Uint32Array(pairs.buffer);
  for (let n = 0; n < firsts.length; n++) {
    halves[n * 2] = seconds[n];
    halves[n * 2 + 1] = firsts[n];
  }
  pairs.sort();
  for (let n = 0; n < firsts.length; n++) {
    seconds[n] = halves[n * 2];
    firsts[n] = halves[n * 2 + 1];
  }
}
