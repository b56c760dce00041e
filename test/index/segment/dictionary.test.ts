import fc from "fast-check";
import { expect, test } from "vitest";
import { BlockReader, BlockWriter } from "../../../src/index/segment/blocks.ts";
import { Cache } from "../../../src/index/segment/cache.ts";
import { Dictionary, keysOf } from "../../../src/index/segment/dictionary.ts";
import { DictionaryWriter } from "../../../src/index/segment/dictionary-writer.ts";
import { termOf, wordKey } from "../../../src/index/segment/term-keys.ts";
import { termsNear } from "../../../src/index/segment/typo-walk.ts";

const word = (maxLength) => fc.string({ unit: fc.constantFrom(..."abcdя"), minLength: 1, maxLength, size: "max" });

/** Enough keys for several blocks, some of them spellings with accents. */
const keys = [
  ...new Set(fc.sample(word(10), { numRuns: 30_000 }).map((term, n) => wordKey(term, n % 5 ? term : `${term}\u0301`))),
].sort();
const terms = [...new Set(keys.map(termOf))];
const dictionary = dictionaryOf(keys);

function dictionaryOf(sorted) {
  const blocks = [];
  const stream = new BlockWriter((_number, bytes, checksum) => blocks.push({ bytes, checksum }));
  const writer = new DictionaryWriter(stream);
  for (const key of sorted) {
    writer.postings.add(0, 0, 1, 0, 1);
    writer.endKey(key);
  }
  const groups = writer.finish();
  stream.flush();
  const cache = new Cache(1e9).of(1);
  return new Dictionary(groups, new BlockReader(1, (number) => blocks[number], cache), cache);
}

/** Optimal string alignment, straight from its definition. */
function distance(a, b) {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) rows[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        rows[i][j] = Math.min(rows[i][j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

const bruteForce = (candidates, typed, edits) =>
  candidates
    .map((term) => [term, distance(typed, term)])
    .filter(([, spent]) => spent <= edits)
    .sort();

test("look-ups across blocks equal a scan of the keys", () => {
  expect([...dictionary.words()].length).toBeGreaterThan(2);
  const blockEdges = [...dictionary.words()].map(({ block }) => termOf(block.group.firstKey));
  const same = fc.property(fc.oneof(word(6), fc.constantFrom(...blockEdges)), (text) => {
    expect(dictionary.key(text).flatMap(keysOf)).toEqual(keys.filter((key) => key === text));
    expect(dictionary.word(text).flatMap(keysOf)).toEqual(keys.filter((key) => termOf(key) === text));
    expect(dictionary.longerThan(text).flatMap(keysOf)).toEqual(
      keys.filter((key) => key.startsWith(text) && termOf(key) !== text),
    );
  });
  fc.assert(same);
});

test("the typo walk equals a brute-force edit distance", () => {
  const same = fc.property(word(9), fc.nat(3), (typed, edits) => {
    expect([...termsNear(dictionary.tries(), typed, edits)].sort()).toEqual(bruteForce(terms, typed, edits));
  });
  fc.assert(same, { numRuns: 30 });
});

test("the walk finds the starts of terms too", () => {
  const starts = [...new Set(terms.flatMap((term) => [...term].map((_, at) => term.slice(0, at + 1))))];
  const same = fc.property(word(7), (typed) => {
    expect([...termsNear(dictionary.tries(), typed, 1, true)].sort()).toEqual(bruteForce(starts, typed, 1));
  });
  fc.assert(same, { numRuns: 8 });
});

test("the longest word that may have typos has them at both ends", () => {
  const longest = "abcdefghijklmnopqrstuvwxyzabcd";
  const found = termsNear(dictionaryOf([`${longest}xx`, `x${longest.slice(1, -1)}x`]).tries(), longest, 2);
  expect([...found.values()]).toEqual([2, 2]);
});
