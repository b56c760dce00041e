import fc from "fast-check";
import { expect, test } from "vitest";
import { Bitmap } from "../../../src/index/bitmap.ts";
import { BlockReader, BlockWriter } from "../../../src/index/segment/blocks.ts";
import { ByteReader, ByteWriter } from "../../../src/index/segment/bytes.ts";
import { Cache } from "../../../src/index/segment/cache.ts";
import { ForwardIndex, ForwardIndexWriter } from "../../../src/index/segment/forward-index.ts";
import { lengthCode, ROUGH_LENGTHS } from "../../../src/index/segment/postings.ts";
import { stringOrder } from "../../../src/index/segment/string-order.ts";
import { StringTable } from "../../../src/index/segment/string-table.ts";
import { spotOf, Tokens, VALUE_GAP } from "../../../src/index/segment/tokens.ts";
import { mayFollow, WordPairsWriter } from "../../../src/index/segment/word-pairs.ts";

test("integers, series and JSON read back as they were written", () => {
  const parts = [fc.array(fc.nat(2 ** 32 - 1)), fc.array(fc.nat(2 ** 51)), fc.string({ unit: "binary" })];
  const roundTrip = fc.property(...parts, (uints, series, text) => {
    const out = new ByteWriter();
    for (const value of uints) out.uint(value);
    out.series(series);
    out.json(`${text}\ud800`);
    const reader = new ByteReader(out.take());
    expect(uints.map(() => reader.uint())).toEqual(uints);
    expect([...reader.series(Float64Array)]).toEqual(series);
    expect(reader.json()).toBe(`${text}\ud800`);
  });
  fc.assert(roundTrip);
});

test("a length is rounded down, by less than 5%", () => {
  const near = fc.property(fc.oneof(fc.nat(100), fc.nat(400_000)), (length) => {
    expect(ROUGH_LENGTHS[lengthCode(length)]).toBeLessThanOrEqual(length);
    expect(ROUGH_LENGTHS[lengthCode(length)]).toBeGreaterThanOrEqual(length * 0.95);
  });
  fc.assert(near);
});

test("the forward index gives back a document's tokens, short or long, whole or filtered", () => {
  const KEYS = 40_000;
  const key = fc.oneof(fc.nat(20), fc.nat(KEYS - 1));
  const token = fc.tuple(key, fc.constantFrom(0, 1, 1, 1, 2, VALUE_GAP + 1, 900), fc.nat(7));
  const documents = fc.array(fc.array(token, { maxLength: 900, size: "max" }), { maxLength: 6 });
  const docFreqs = new Uint32Array(KEYS).map((_, n) => 1 + (n % 7));
  const same = fc.property(documents, key, fc.nat(5_000), (steps, first, more) => {
    const { blocks, writer, reader } = emptyStream();
    const out = new ForwardIndexWriter(writer, docFreqs);
    const written = steps.map((ofDocument) => {
      const tokens = new Tokens();
      let position = 0;
      for (const [key, step, edges] of ofDocument) {
        position += step;
        tokens.add(key, spotOf(position, edges));
      }
      tokens.addField(3, ofDocument.length, position + 1);
      const pairs = pairsOf(tokens);
      out.add(tokens);
      return pairs;
    });
    const entry = out.finish();
    writer.flush();
    expect(blocks.length).toBeGreaterThan(0);

    const forward = new ForwardIndex(entry, reader);
    const wanted = Bitmap.of(
      Array.from({ length: Math.min(more, KEYS - first) }, (_, n) => first + n),
      KEYS,
    );
    const filter = { bits: wanted.words, hasAnyIn: (from, to) => from < first + more && to >= first };
    for (const [doc, pairs] of written.entries()) {
      const read = forward.read(doc, new Tokens());
      expect([read.fields.items[0], read.lengths.items[0]]).toEqual([3, pairs.length]);
      expect(pairsOf(read)).toEqual(pairs);
      expect(pairsOf(forward.read(doc, new Tokens(), filter))).toEqual(pairs.filter(([, key]) => wanted.has(key)));
    }
  });
  fc.assert(same, { numRuns: 15 });
});

function pairsOf({ keys, spots }) {
  return Array.from(keys.view(), (key, n) => [spots.items[n], key]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

test("strings are numbered as a Map numbers them, and ordered as a plain sort orders them", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\0", "\uffff", "\ud83c"), maxLength: 7 });
  const same = fc.property(fc.array(text, { maxLength: 600, size: "max" }), (texts) => {
    const table = new StringTable();
    const distinct = [...new Set(texts)];
    expect(texts.map((one) => table.numberOf(one))).toEqual(texts.map((one) => distinct.indexOf(one)));
    expect(Array.from(stringOrder(distinct), (place) => distinct[place])).toEqual(distinct.toSorted());
  });
  fc.assert(same, { numRuns: 40 });
});

function emptyStream() {
  const blocks = [];
  const writer = new BlockWriter((_number, bytes, checksum) => blocks.push({ bytes, checksum }));
  return { blocks, writer, reader: new BlockReader(7, (number) => blocks[number], new Cache(100_000).of(7)) };
}

function storedStream(pieces) {
  const stream = emptyStream();
  const extents = pieces.map((piece) => stream.writer.append(piece));
  stream.writer.flush();
  return { ...stream, extents };
}

test("a stretch of the stream reads whole, however many blocks it crosses", () => {
  const pieces = [10, 65_526, 0, 400_000, 65_536, 3].map((size, n) => new Uint8Array(size).map((_, at) => at * n + 1));
  const { extents, reader } = storedStream(pieces);
  expect(extents.map((extent, n) => Buffer.compare(reader.read(extent), pieces[n]))).toEqual([0, 0, 0, 0, 0, 0]);
});

test("a changed byte is reported, with the way to mend it", () => {
  const { blocks, extents, reader } = storedStream([new Uint8Array(70_000)]);
  blocks[1].bytes[5] ^= 1;
  expect(() => reader.read(extents[0])).toThrow(/block 1 of segment 7 fails its checksum.*check --repair/);
});

test("the cache stays within its limit, and keeps what is used", () => {
  const cache = new Cache(1_000_000);
  const ofSegment = cache.of(1);
  let made = 0;
  const favourite = () => ofSegment.get("favourite", () => ({ byteLength: 10_000, number: made++ }));
  for (let n = 0; n < 1_000; n++) {
    favourite();
    ofSegment.get(n, () => new Uint8Array(10_000));
    expect(cache.bytes).toBeLessThanOrEqual(1_000_000);
  }
  expect(made).toBe(1);
  cache.forget(1);
  expect(cache.bytes).toBe(0);
});

test("what is quick to read does not push out what was slow to make", () => {
  const ofSegment = new Cache(1_000_000).of(1);
  const block = new Uint8Array(10_000);
  ofSegment.get("slow", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5) && block);
  for (let n = 0; n < 1_000; n++) ofSegment.get(n, () => block);
  expect(ofSegment.has("slow")).toBe(true);
});

test("the filter of word pairs passes every pair that stands side by side, and few others", () => {
  const keys = Array.from({ length: 2_000 }, (_, n) => n * 7);
  const tokens = new Tokens();
  // Two tokens share each position, as a word and its parts do.
  for (const [n, key] of keys.entries()) tokens.add(key, spotOf(n >> 1, 0));
  const writer = new WordPairsWriter(Uint32Array.of(8_000));
  writer.add(tokens);
  const { extents, reader } = storedStream([writer.finish()]);
  const passing = (distance) =>
    keys.slice(0, -distance).filter((key, n) => mayFollow(reader, extents[0], key, keys[(n & ~1) + distance])).length;
  expect([passing(2), passing(4) < 200]).toEqual([1_998, true]);
});
